const WINDOW_MS = 5000;

/** Bytes a second over the last few seconds. It falls while nothing moves. */
export class SpeedMeter {
  #samples = [];

  note(bytes) {
    const now = performance.now();
    this.#samples.push({ time: now, bytes });
    while (this.#samples.length > 2 && now - this.#samples[0].time > WINDOW_MS) this.#samples.shift();
  }

  get speed() {
    if (this.#samples.length < 2) return 0;
    const [first] = this.#samples;
    return ((this.#samples.at(-1).bytes - first.bytes) * 1000) / Math.max(1, performance.now() - first.time);
  }
}
