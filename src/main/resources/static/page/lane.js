/** Runs jobs in order, a few at a time. A job returns a promise that never rejects. */
export class Lane {
  #waiting = [];
  #free;

  constructor(width) {
    this.#free = width;
  }

  add(job) {
    this.#waiting.push(job);
    this.#advance();
  }

  async #advance() {
    if (this.#free === 0) return;
    this.#free--;
    while (this.#waiting.length > 0) await this.#waiting.shift()();
    this.#free++;
  }
}
