// A file request (an upload link): its limits, its questions, and what this browser has sent with
// it.

import { byId, stamp } from './dom.js';
import { counted, moment, size } from './format.js';
import { explain, kindsOf } from './link-words.js';
import { identityOf } from './own-names.js';
import { showLabel } from './preview.js';
import { Questions } from './questions.js';
import { slot } from './storage.js';
import { linkId } from './token.js';
import { UploadList } from './upload-list.js';

/** A limit above this is the store's own, and is not worth showing. */
const NO_LIMIT = 1024 ** 4;
const MOST_REMEMBERED = 1000;
const DAY_MS = 86_400_000;

export class FileRequest {
  #saved = slot('localStorage', `sent:${linkId}`);
  #limits;
  #expires;
  #questions;
  #uploads;

  /**
   * Both arguments are as `GET /grants` gives them. An expired link can still finish interrupted
   * files.
   */
  constructor(grant, limits) {
    this.#limits = limits;
    this.#expires = Date.parse(grant.expires);
    this.takesOneFile = Boolean(limits.name);
    this.mayReplace = grant.replace;
    this.#questions = new Questions(grant.ask);
    this.#uploads = new UploadList((upload) => this.#remember(upload), this);
    byId('drop-zone').hidden = grant.expired;
    this.#showLimits(grant);
    this.#showSent();
  }

  /** What this browser has sent with the link, as {name, size, identity, time}. */
  get sent() {
    return this.#saved.read() ?? [];
  }

  /**
   * Queued files are registered in advance only if the link expires soon. Otherwise the uploads of
   * a closed tab would use quota until the sweep.
   */
  get expiresSoon() {
    return this.#expires - Date.now() < DAY_MS;
  }

  get answers() {
    return this.#questions.answers;
  }

  explain(error) {
    return explain(error, this.#limits);
  }

  async send(picked) {
    if (picked.length === 0) return;
    if (!byId('drop-zone').hidden) await this.#questions.whenAnswered(picked.length);
    this.#uploads.add(picked);
  }

  #remember({ name, file }) {
    const others = this.takesOneFile ? [] : this.sent.filter((each) => each.name !== name);
    const entry = { name, size: file.size, identity: identityOf(file), time: Date.now() };
    this.#saved.write([entry, ...others].slice(0, MOST_REMEMBERED));
    if (this.takesOneFile) byId('sent').hidden = true;
  }

  #showLimits({ expires }) {
    const { maxSize, types } = this.#limits;
    const one = this.takesOneFile;
    byId('drop-title').textContent = one ? 'Drop one file here' : 'Drop files or folders here';
    byId('drop-hint').textContent = '';
    const limits = [
      maxSize < NO_LIMIT && `Up to ${size(maxSize, Math.floor)}${one ? '' : ' each'}`,
      kindsOf(types) && `Only ${kindsOf(types)}`,
      `Until ${moment(expires)}`,
    ];
    byId('limits').replaceChildren(...limits.filter(Boolean).map((text) => Object.assign(document.createElement('li'), { textContent: text })));
    byId('files-input').accept = types?.join(',') ?? '';
    byId('files-input').multiple = !one;
    byId('pick-folder').hidden = one;
  }

  #showSent() {
    const rows = this.sent.map((file) => {
      const { root, thumb, name, facts } = stamp('sent-row');
      showLabel(thumb, file.name);
      name.textContent = file.name;
      facts.textContent = `${size(file.size)} · ${moment(file.time)}`;
      return root;
    });
    byId('sent').hidden = rows.length === 0;
    byId('sent-count').textContent = counted(rows.length, 'file');
    byId('sent-list').replaceChildren(...rows);
  }
}
