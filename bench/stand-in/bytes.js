/** A sequence of any length, as views that copies and ranges share. */
export class Bytes {
  pieces = [];
  size = 0;
  #starts = [];

  append(piece) {
    const last = this.pieces.at(-1);
    if (last?.buffer === piece.buffer && last.byteOffset + last.length === piece.byteOffset) {
      this.pieces[this.pieces.length - 1] = Buffer.from(
        last.buffer,
        last.byteOffset,
        last.length + piece.length,
      );
    } else {
      this.pieces.push(piece);
      this.#starts.push(this.size);
    }
    this.size += piece.length;
  }

  /** From `start` up to, but without, `end`. */
  slice(start, end) {
    const slice = new Bytes();
    const starts = this.#starts;
    const first = firstWhere(starts.length, (index) => starts[index] > start) - 1;
    for (let index = Math.max(0, first); starts[index] < end; index++) {
      const from = Math.max(0, start - starts[index]);
      slice.append(this.pieces[index].subarray(from, end - starts[index]));
    }
    return slice;
  }

  toString() {
    return Buffer.concat(this.pieces).toString('latin1');
  }
}

/** Binary search: the first index below `length` that passes the test, else `length`. */
export function firstWhere(length, test) {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
