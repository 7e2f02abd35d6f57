// Shows one upload.

import { holdings, readsByKey } from './caller.js';
import { copyOnClick, stamp } from './dom.js';
import { duration, size } from './format.js';
import { showLabel, showPreview } from './preview.js';
import { grant } from './token.js';
import { namePath, serviceUrl } from './urls.js';

const LARGEST_PREVIEW = 32 * 1024 * 1024;
const BADGES = { queued: 'Queued', waiting: 'Waiting', paused: 'Paused', replaced: 'Replaced', failed: 'Failed', cancelled: 'Cancelled' };

export class UploadRow {
  #upload;
  #parts = stamp('upload-row');

  /** `start` puts the upload back in the queue. */
  constructor(upload, start) {
    const { root, thumb, name, toggle, cancel, copy, progress, link } = this.#parts;
    this.#upload = upload;
    this.element = root;
    name.textContent = upload.name;
    showLabel(thumb, upload.name);
    progress.max = Math.max(1, upload.file.size);
    progress.setAttribute('aria-label', upload.name);
    toggle.addEventListener('click', () => (upload.isActive ? upload.pause() : start()));
    cancel.addEventListener('click', () => upload.cancel());
    copyOnClick(copy, () => link.href);
  }

  showState() {
    const upload = this.#upload;
    const { root, badge, error, toggle, cancel, copy, progress, receipt } = this.#parts;
    const focused = document.activeElement;
    const stored = upload.state === 'stored';
    root.dataset.state = upload.state;
    badge.textContent = BADGES[upload.state] ?? '';
    error.textContent = upload.problem;
    toggle.textContent = upload.isActive ? 'Pause' : upload.isOpen ? 'Resume' : upload.remedy;
    toggle.hidden = upload.isOpen ? upload.isActive && !upload.isLarge : !upload.remedy;
    cancel.hidden = progress.hidden = !upload.isOpen;
    copy.hidden = receipt.hidden = !stored || Boolean(grant);
    if (stored) this.#showReceipt();
    this.showProgress();
    // Keep the keyboard focus in the row, but not on a button that a second Enter would trigger.
    if (focused?.hidden && root.contains(focused)) root.focus({ preventScroll: true });
  }

  showProgress() {
    this.#parts.progress.value = this.#upload.sent;
    this.#parts.status.textContent = describe(this.#upload);
  }

  #showReceipt() {
    const { thumb, badge, link, hash } = this.#parts;
    const { receipt, file, name } = this.#upload;
    badge.textContent = receipt.duplicate ? 'Already stored' : 'Stored';
    link.textContent = link.href = serviceUrl(receipt.url);
    holdings().then(
      (caller) => readsByKey(caller) || !receipt.name || (link.textContent = link.href = serviceUrl(namePath(receipt.name))),
      () => {},
    );
    hash.textContent = receipt.sha256;
    if (file.size <= LARGEST_PREVIEW) showPreview(thumb, name, () => file);
  }
}

function describe({ state, sent, file, meter, retryAt }) {
  const share = `${size(sent)} of ${size(file.size)}`;
  if (state === 'paused') return share;
  if (state === 'waiting') {
    return `${share} · trying again in ${duration(Math.max(1, (retryAt - performance.now()) / 1000))}`;
  }
  if (state !== 'sending') return size(file.size);
  if (sent === file.size) return `${size(file.size)} · finishing`;
  const { speed } = meter;
  return speed > 0 ? `${share} · ${size(speed)}/s · ${duration((file.size - sent) / speed)} left` : share;
}
