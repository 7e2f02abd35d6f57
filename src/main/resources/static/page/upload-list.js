// The queue of uploads, and the card that shows it.

import { allBookmarks, identityIn } from './bookmarks.js';
import { announce, byId } from './dom.js';
import { size } from './format.js';
import { interruptedRow } from './interrupted-row.js';
import { Lane } from './lane.js';
import { identityOf, withOwnNames } from './own-names.js';
import { mayAskAgain } from './token.js';
import { abandon } from './tus.js';
import { Upload } from './upload.js';
import { UploadRow } from './upload-row.js';

const TICK_MS = 250;

export class UploadList {
  // Browsers open six connections to a host. One is left for browsing.
  #smallLane = new Lane(3);
  #largeLane = new Lane(2);
  #registerLane = new Lane(2);
  #rows = new Map();
  #interrupted = new Map();
  #list = byId('upload-list');
  #onStored;
  #link;
  #tick = null;

  /** `link` is the file request that the page was opened with, if any. */
  constructor(onStored, link = null) {
    this.#link = link;
    this.#onStored = onStored;
    allBookmarks().forEach((bookmark) => this.#offerToResume(bookmark));
    byId('cancel-all').addEventListener('click', () => this.#cancelAll());
    byId('clear').addEventListener('click', () => this.#clearFinished());
    addEventListener('beforeunload', (event) => {
      if (this.#uploads.some((upload) => upload.isActive)) event.preventDefault();
    });
    this.#refresh();
  }

  get #uploads() {
    return [...this.#rows.keys()];
  }

  /** Takes a list of {file, name}. */
  add(picked) {
    const open = new Map(this.#uploads.filter((upload) => upload.isOpen).map((upload) => [upload.name, upload]));
    const batch = document.createDocumentFragment();
    for (const { file, name } of withOwnNames(picked, this.#namesInUse())) {
      const twin = open.get(name);
      if (twin && identityOf(twin.file) === identityOf(file)) {
        if (twin.state === 'paused') this.#start(twin);
        continue;
      }
      const upload = new Upload(file, name, () => this.#changed(upload), this.#link);
      const row = new UploadRow(upload, () => this.#start(upload));
      const first = this.#link?.takesOneFile && this.#firstFile();
      this.#rows.set(upload, row);
      batch.append(row.element);
      this.#dropOffers((bookmark) => bookmark.name === name && bookmark.size === file.size);
      if (first) upload.refuse(`This link accepts only one file, and that is “${first}”.`, this.#link.mayReplace ? 'Send this one instead' : '');
      else this.#start(upload);
    }
    this.#list.prepend(batch);
    this.#list.scrollTop = 0;
    this.#refresh();
  }

  /** On the main page, a file that is chosen later is meant as a new version. */
  #namesInUse() {
    if (!this.#link || this.#link.takesOneFile) return [];
    return [
      ...this.#link.sent,
      ...allBookmarks().map((bookmark) => ({ name: bookmark.name, identity: identityIn(bookmark) })),
      ...this.#uploads.map(({ name, file }) => ({ name, identity: identityOf(file) })),
    ];
  }

  /**
   * If the link forbids replacing, only the service knows whether a file that was sent still
   * exists.
   */
  #firstFile() {
    return (this.#uploads.find((upload) => upload.isOpen) ?? (this.#link.mayReplace ? this.#link.sent[0] : null))?.name;
  }

  /** The other uploads, if the link accepts only one file. */
  #rivalsOf(upload) {
    return this.#link?.takesOneFile ? this.#uploads.filter((other) => other !== upload) : [];
  }

  #start(upload) {
    mayAskAgain();
    this.#rivalsOf(upload).forEach((other) => other.isOpen && other.cancel());
    upload.requeue();
    if (this.#link?.expiresSoon) this.#registerLane.add(() => upload.register());
    const lane = upload.isLarge ? this.#largeLane : this.#smallLane;
    lane.add(async () => upload.state === 'queued' && upload.run());
  }

  #changed(upload) {
    this.#rows.get(upload)?.showState();
    if (upload.state === 'stored') {
      announce(`${upload.name} is stored`);
      this.#rivalsOf(upload).forEach((other) => other.state === 'stored' && other.noteReplaced());
      this.#onStored(upload);
    } else if (upload.state === 'failed') {
      announce(`${upload.name} failed. ${upload.problem}`);
    }
    this.#refreshSoon();
  }

  #offerToResume(bookmark) {
    const row = interruptedRow(bookmark, {
      onFile: (file) => {
        this.add([{ file, name: bookmark.name }]);
        this.#list.firstElementChild.focus();
      },
      onDiscard: () => {
        abandon(bookmark);
        this.#dropOffers((each) => each === bookmark);
        this.#refresh();
        byId('pick-files').focus();
      },
    });
    this.#interrupted.set(bookmark, row);
    this.#list.append(row);
  }

  #dropOffers(matches) {
    for (const [bookmark, row] of this.#interrupted) {
      if (matches(bookmark)) {
        row.remove();
        this.#interrupted.delete(bookmark);
      }
    }
  }

  #cancelAll() {
    this.#uploads.filter((upload) => upload.isOpen).forEach((upload) => upload.cancel());
    byId('pick-files').focus();
  }

  #clearFinished() {
    for (const [upload, row] of this.#rows) {
      if (!upload.isOpen) {
        if (upload.state === 'failed') upload.cancel();
        row.element.remove();
        this.#rows.delete(upload);
      }
    }
    this.#refresh();
    byId('pick-files').focus();
  }

  #refreshSoon() {
    this.#tick ??= setTimeout(() => {
      this.#tick = null;
      this.#refresh();
    }, TICK_MS);
  }

  #refresh() {
    const uploads = this.#uploads;
    const moving = uploads.filter((upload) => upload.state === 'sending' || upload.state === 'waiting');
    moving.forEach((upload) => this.#rows.get(upload).showProgress());
    byId('uploads').hidden = uploads.length + this.#interrupted.size === 0;
    byId('summary').textContent = summarize(uploads);
    byId('cancel-all').hidden = uploads.filter((upload) => upload.isOpen).length < 2;
    byId('clear').hidden = uploads.every((upload) => upload.isOpen);
    if (moving.length > 0) this.#refreshSoon();
  }
}

function summarize(uploads) {
  const count = (state) => uploads.filter((upload) => upload.state === state).length;
  const toGo = uploads.reduce((sum, upload) => sum + (upload.isOpen ? upload.file.size - upload.sent : 0), 0);
  return [
    uploads.length && `${count('stored')} of ${uploads.length} stored`,
    count('failed') && `${count('failed')} failed`,
    count('cancelled') && `${count('cancelled')} cancelled`,
    toGo && `${size(toGo)} to go`,
  ]
    .filter(Boolean)
    .join(' · ');
}
