// The network between a client and the stand-in.
import { setTimeout as sleep } from 'node:timers/promises';

const FAR = { latency: 20, bytesPerMilli: 50_000 };
// A connection may make up this much time that it lost to a late timer or a busy machine.
const CATCH_UP_MILLIS = 50;
// Shorter waits are put off until they add up, because each costs a wake-up.
const SHORTEST_WAIT_MILLIS = 4;

class Link {
  #random;

  /** A share of the requests waits up to `extra` ms more, in the same sequence in every run. */
  constructor({ latency = 0, bytesPerMilli = Infinity, slowShare = 0, extra = 0 }) {
    Object.assign(this, { latency, bytesPerMilli, slowShare, extra });
    this.restart();
  }

  restart() {
    this.#random = 20_240_229;
  }

  #nextRandom() {
    this.#random = (this.#random * 48_271) % 2_147_483_647;
    return this.#random / 2_147_483_647;
  }

  nextLatency() {
    const slow = this.#nextRandom() < this.slowShare;
    return this.latency + (slow ? this.#nextRandom() * this.extra : 0);
  }
}

export const LINKS = {
  near: new Link({}),
  far: new Link(FAR),
  uneven: new Link({ ...FAR, slowShare: 0.1, extra: 400 }),
};

/** Keeps one message to its link's rate. */
export class Pace {
  #freeAt = performance.now();

  constructor(link) {
    this.link = link;
  }

  /** Accounts for these bytes. Returns a promise if the caller is to wait for them. */
  carry(bytes) {
    const now = performance.now();
    this.#freeAt = Math.max(this.#freeAt, now - CATCH_UP_MILLIS) + bytes / this.link.bytesPerMilli;
    return this.#freeAt - now > SHORTEST_WAIT_MILLIS ? sleep(this.#freeAt - now) : undefined;
  }

  /** The time until the last byte has arrived. */
  remainingMillis() {
    return Math.max(0, this.#freeAt - performance.now());
  }
}
