// Clients that send or read at a set pace, each on a connection of its own, and never retry.
import { createHash, randomBytes } from 'node:crypto';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { formFrame, TUS_PATCH_HEADERS } from './http.js';
import { MiB } from './units.js';

const TICK_MILLIS = 200;
const CHUNK = 2 * MiB;
const STAMP = 32;

/** Files that differ in their first bytes and share the rest, so that a crowd takes no memory. */
export function crowdFiles(count, size) {
  const shared = randomBytes(size);
  return Array.from({ length: count }, () => {
    const stamp = randomBytes(STAMP);
    const slice = (from, to) =>
      from < STAMP
        ? Buffer.concat([stamp.subarray(from, to), shared.subarray(STAMP, to)])
        : shared.subarray(from, to);
    const hash = () =>
      createHash('sha256').update(stamp).update(shared.subarray(STAMP)).digest('hex');
    return { size, slice, hash, id: stamp.toString('hex') };
  });
}

/** Gives a file's bytes as they fall due. A sender that was held up catches up. */
function pacer(file, seconds) {
  const start = performance.now();
  const step = seconds === 0 ? MiB : Math.ceil((file.size * TICK_MILLIS) / (seconds * 1000));
  return async function* (from = 0, to = file.size) {
    for (let at = from; at < to; at += step) {
      const wait = start + (seconds * 1000 * Math.min(at + step, to)) / file.size - performance.now();
      if (wait > 0) await sleep(wait);
      yield file.slice(at, Math.min(at + step, to));
    }
  };
}

function open(method, url, headers, body) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method, headers, agent: false }, resolve).on('error', reject);
    if (body) pipeline(body, outgoing).catch(reject);
    else outgoing.end();
  });
}

export async function call(...args) {
  const response = await open(...args);
  const body = await text(response);
  if (response.statusCode >= 300) throw new Error(`${response.statusCode} ${body.slice(0, 300)}`);
  return { headers: response.headers, body };
}

async function postForm(url, { headers, head, tail }, size, bytes) {
  const length = { 'Content-Length': head.length + size + tail.length };
  async function* body() {
    yield head;
    yield* bytes;
    yield tail;
  }
  return JSON.parse((await call('POST', url, { ...headers, ...length }, body())).body);
}

/** Each sends one file over so many seconds, and returns its key in the bucket. */
export const SENDERS = {
  async form(url, file, seconds) {
    const bytes = pacer(file, seconds)();
    return (await postForm(`${url}/uploads`, formFrame('upload'), file.size, bytes)).key;
  },

  async raw(url, file, seconds) {
    const headers = { 'Content-Length': file.size };
    const answer = await call('PUT', `${url}/uploads/file.bin`, headers, pacer(file, seconds)());
    return JSON.parse(answer.body).key;
  },

  async tus(url, file, seconds) {
    const bytes = pacer(file, seconds)();
    const created = await call('POST', `${url}/tus`, {
      'Tus-Resumable': '1.0.0',
      'Upload-Length': file.size,
    });
    const upload = new URL(created.headers.location, url).href;
    const headers = { ...TUS_PATCH_HEADERS, 'Content-Length': file.size };
    const patched = await call('PATCH', upload, headers, bytes);
    // @tus/server keys a file by its upload's id.
    return (patched.headers['content-location'] ?? upload).split('/').at(-1);
  },

  async chunks(url, file, seconds) {
    const bytes = pacer(file, seconds);
    const totalChunks = Math.ceil(file.size / CHUNK);
    let answer;
    for (let chunkNumber = 0; chunkNumber < totalChunks; chunkNumber++) {
      const from = chunkNumber * CHUNK;
      const to = Math.min(from + CHUNK, file.size);
      const frame = formFrame('chunk', { fileName: `${file.id}.bin`, chunkNumber, totalChunks });
      answer = await postForm(`${url}/upload`, frame, to - from, bytes(from, to));
    }
    return answer.key;
  },
};

/** Reads a download over so many seconds, and fails unless it has the file's bytes. */
export async function readSlowly(url, file, seconds) {
  const response = await open('GET', url);
  if (response.statusCode !== 200) throw new Error(`${response.statusCode} ${await text(response)}`);
  const start = performance.now();
  let at = 0;
  for await (const piece of response) {
    if (!piece.equals(file.slice(at, at + piece.length))) throw new Error('other bytes came');
    at += piece.length;
    const wait = start + (seconds * 1000 * at) / file.size - performance.now();
    if (wait > TICK_MILLIS) await sleep(wait);
  }
  if (at !== file.size) throw new Error('the download was cut');
}
