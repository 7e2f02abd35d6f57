// The questions that a file request asks its sender. Files that are chosen too early wait for the
// answers.

import { byId, stamp } from './dom.js';
import { counted } from './format.js';
import { slot } from './storage.js';
import { linkId } from './token.js';

/** The answers travel in a header, for which nginx allows 8 KiB. */
const MOST_CHARACTERS = 1000;

export class Questions {
  #form = byId('questions');
  #button = byId('send-waiting');
  #fields;
  #waiting = 0;

  constructor(labels) {
    const saved = slot('localStorage', `answers:${linkId}`);
    this.#fields = labels.map((text, index) => {
      const { root, label, field } = stamp('question');
      label.textContent = text;
      field.maxLength = Math.floor(MOST_CHARACTERS / Math.max(labels.length, 2));
      field.value = saved.read()?.[index] ?? '';
      this.#button.before(root);
      return field;
    });
    this.#form.hidden = labels.length === 0;
    this.#form.addEventListener('input', () => saved.write(this.answers));
    this.#form.addEventListener('submit', (event) => {
      event.preventDefault();
      this.#waiting = 0;
      this.#button.hidden = true;
      byId('pick-files').focus();
    });
  }

  get answers() {
    return this.#fields.map((field) => field.value.trim());
  }

  async whenAnswered(fileCount) {
    if (this.#waiting === 0 && this.#form.checkValidity()) return;
    this.#waiting += fileCount;
    this.#button.textContent = `Send ${counted(this.#waiting, 'file')}`;
    this.#button.hidden = false;
    this.#form.reportValidity();
    await new Promise((resolve) => this.#form.addEventListener('submit', resolve, { once: true }));
  }
}
