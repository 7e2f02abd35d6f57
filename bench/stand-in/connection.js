// Just enough HTTP/1.1. node:http would read 64 KiB at a time and copy each read into a new buffer.
import { once } from 'node:events';
import { STATUS_CODES } from 'node:http';
import { createServer, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer as createTlsServer } from 'node:tls';
import { KiB, MiB } from '../lib/units.js';
import { SlabReader } from './arena.js';
import { Bytes } from './bytes.js';
import { Chunked, FixedLength } from './framing.js';
import { Pace } from './link.js';

function parseHead(head) {
  const [requestLine, ...lines] = head.split('\r\n');
  const [method, target] = requestLine.split(' ');
  const [path, query] = target.split('?');
  const headers = {};
  for (const line of lines) {
    const colon = line.indexOf(':');
    headers[line.slice(0, colon).toLowerCase()] = line.slice(colon + 1).trim();
  }
  return { method, path, query: new URLSearchParams(query), headers, body: new Bytes() };
}

function bodyDecoder({ headers, body }) {
  let emit = (piece) => body.append(piece);
  if (headers['x-amz-content-sha256']?.startsWith('STREAMING')) {
    const awsChunks = new Chunked(emit);
    emit = (piece) => awsChunks.feed(piece);
  }
  return headers['transfer-encoding'] === 'chunked'
    ? new Chunked(emit)
    : new FixedLength(Number(headers['content-length'] ?? 0), emit);
}

class Connection {
  #reader = new SlabReader();
  #head = Buffer.alloc(0);
  #incoming;

  constructor(accepted, link, handler) {
    this.link = link;
    this.handler = handler;
    // A server cannot ask for `onread`, so the handle moves to a socket that does.
    const handle = accepted._handle;
    accepted._handle = null;
    const onread = {
      buffer: () => this.#reader.space(),
      callback: (count) => this.#receive(this.#reader.claim(count)),
    };
    this.socket = new Socket({ handle, onread })
      .on('error', () => this.socket.destroy())
      .on('close', () => this.#reader.close());
  }

  /** Returns false to pause the socket. */
  #receive(piece) {
    const content = this.#incoming ? piece : this.#receiveHead(piece);
    if (!content) return true;
    const { request, decoder, pace } = this.#incoming;
    if (content.length > 0) decoder.feed(content);
    const wait = pace.carry(content.length);
    if (decoder.done) {
      this.#incoming = undefined;
      this.#respond(request, pace.remainingMillis() + this.link.nextLatency());
      return true;
    }
    wait?.then(() => this.socket.resume());
    return !wait;
  }

  /** Returns what follows the head, once that is complete. */
  #receiveHead(piece) {
    const earlier = this.#head.length;
    const bytes = earlier > 0 ? Buffer.concat([this.#head, piece]) : piece;
    const end = bytes.indexOf('\r\n\r\n');
    this.#head = end < 0 ? Buffer.from(bytes) : Buffer.alloc(0);
    if (end < 0) return undefined;
    const request = parseHead(bytes.toString('latin1', 0, end));
    this.#incoming = { request, decoder: bodyDecoder(request), pace: new Pace(this.link) };
    if (request.headers.expect) this.socket.write('HTTP/1.1 100 Continue\r\n\r\n');
    return piece.subarray(end + 4 - earlier);
  }

  async #respond(request, delay) {
    if (delay > 0) await sleep(delay);
    const { status = 200, headers = {}, text = '', bytes } = this.handler(request);
    const body = bytes ?? new Bytes();
    if (text) body.append(Buffer.from(text, 'latin1'));
    let head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nContent-Length: ${body.size}\r\n`;
    for (const name in headers) head += `${name}: ${headers[name]}\r\n`;
    const pieces = [Buffer.from(`${head}\r\n`, 'latin1')];
    const size = request.method === 'HEAD' ? 0 : body.size;
    const step = this.link.bytesPerMilli === Infinity ? 8 * MiB : 256 * KiB;
    const pace = new Pace(this.link);
    let sent = 0;
    do {
      const next = body.slice(sent, Math.min(size, sent + step));
      await pace.carry(next.size);
      await this.#write([...pieces.splice(0), ...next.pieces]);
      sent += next.size;
    } while (sent < size && !this.socket.destroyed);
    if (request.headers.connection === 'close') this.socket.end();
  }

  #write(pieces) {
    return new Promise((written) => {
      this.socket.cork();
      for (const piece of pieces.slice(0, -1)) this.socket.write(piece);
      this.socket.write(pieces.at(-1), written);
      this.socket.uncork();
    });
  }
}

/**
 * Serves on a free loopback port and returns the address. The handler maps a whole request to
 * { status, headers } with `text` (one character a byte) or `bytes`.
 */
export async function listen({ link, tls }, handler) {
  const serve = (accepted) => new Connection(accepted, link, handler);
  const server = tls
    ? createTlsServer({ ...tls, noDelay: true }, serve)
    : createServer({ pauseOnConnect: true, noDelay: true }, serve);
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');
  return `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
}
