// Sockets read straight into slabs, and objects are views of those slabs. Slabs are reused after
// forgetSlabs(), so a warm run copies nothing and takes no page fault. Until then nothing is freed:
// the stand-in needs as much memory as it was sent.
import { KiB, MiB } from '../lib/units.js';

const SLAB_SIZE = 2 * MiB;
const SMALLEST_READ = 16 * KiB;

const slabs = [];
const readers = new Set();
let free = [];

function takeSlab() {
  if (free.length > 0) return free.pop();
  slabs.push(Buffer.allocUnsafeSlow(SLAB_SIZE));
  return slabs.at(-1);
}

/** No object may be left. A slab that a socket is about to read into stays with that socket. */
export function forgetSlabs() {
  const held = new Set([...readers].map((reader) => reader.slab));
  free = slabs.filter((slab) => !held.has(slab));
}

/** Takes the page faults for this many bytes now. In a virtual machine they cost seconds a GiB. */
export function reserveSlabs(bytes) {
  while (free.length * SLAB_SIZE < bytes) {
    slabs.push(Buffer.allocUnsafeSlow(SLAB_SIZE).fill(1));
    free.push(slabs.at(-1));
  }
}

/** Where one socket reads to. */
export class SlabReader {
  slab = takeSlab();
  #used = 0;

  constructor() {
    readers.add(this);
  }

  space() {
    if (SLAB_SIZE - this.#used < SMALLEST_READ) {
      this.slab = takeSlab();
      this.#used = 0;
    }
    return this.slab.subarray(this.#used);
  }

  /** The bytes that were just read into space(). */
  claim(count) {
    this.#used += count;
    return this.slab.subarray(this.#used - count, this.#used);
  }

  close() {
    readers.delete(this);
  }
}
