// A decoder's feed(piece) hands content on without copying it, and sets `done` at the body's end.
// Clients do not pipeline, so nothing follows a body.

export class FixedLength {
  constructor(length, emit) {
    this.left = length;
    this.emit = emit;
  }

  get done() {
    return this.left <= 0;
  }

  feed(piece) {
    this.left -= piece.length;
    this.emit(piece);
  }
}

/** HTTP's chunked coding, and aws-chunked, which has the same shape. */
export class Chunked {
  done = false;
  #left = 0;
  #line = '';
  #inTrailer = false;

  constructor(emit) {
    this.emit = emit;
  }

  feed(piece) {
    for (let at = 0; at < piece.length;) {
      if (this.#left > 0) {
        const content = piece.subarray(at, at + this.#left);
        this.emit(content);
        this.#left -= content.length;
        at += content.length;
      } else {
        const newline = piece.indexOf(0x0a, at);
        const end = newline < 0 ? piece.length : newline + 1;
        this.#line += piece.toString('latin1', at, end);
        if (newline >= 0) this.#endLine();
        at = end;
      }
    }
  }

  #endLine() {
    const line = this.#line.trim();
    this.#line = '';
    if (this.#inTrailer) {
      this.done = line === '';
    } else if (line !== '') {
      this.#left = parseInt(line, 16);
      this.#inTrailer = this.#left === 0;
    }
  }
}
