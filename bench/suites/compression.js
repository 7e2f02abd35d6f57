// What compression gains on a slow link, which is the service's own bandwidth cap, and what it costs.
import { equal } from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { inParallel } from '../lib/async.js';
import { sha256, sha256OfStream } from '../lib/content.js';
import { startHashdrop } from '../lib/hashdrop.js';
import { send, sendForJson } from '../lib/http.js';
import { measureServer } from '../lib/measure.js';
import { attempt, printTable } from '../lib/report.js';
import { startStore } from '../lib/stores.js';
import { megabytes, MiB } from '../lib/units.js';

const LINK = '2MB';
const LINES = 250_000;

function accessLog() {
  const line = (_, at) =>
    `${new Date(at * 37).toISOString()} 10.0.${randomInt(4)}.${randomInt(256)} GET /orders/${randomInt(1e6)} 200 ${randomInt(9999)}\n`;
  return Buffer.from(Array.from({ length: LINES }, line).join(''));
}

async function roundTrip(hashdrop, coding) {
  const file = accessLog();
  const gzip = coding === 'gzip';
  let body;
  const up = await measureServer(hashdrop, () => {
    body = gzip ? gzipSync(file) : file;
    return sendForJson('PUT', `${hashdrop.url}/uploads/log.txt`, { headers: { 'Content-Encoding': coding }, body });
  });
  const down = await measureServer(hashdrop, async () =>
    buffer(await send('GET', hashdrop.url + up.result.url, { headers: { 'Accept-Encoding': coding } })),
  );
  equal(sha256(gzip ? gunzipSync(down.result) : down.result), sha256(file), 'other bytes came back');
  const columns = (way, { wall, cpu }, { length }) => ({
    [`${way} s`]: wall.toFixed(2),
    [`${way} CPU s`]: cpu.toFixed(2),
    [`${way} MB`]: megabytes(length),
  });
  return { coding, ...columns('upload', up, body), ...columns('download', down, down.result) };
}

/** Uploads that are compressed beforehand and meet no cap, so that only the service's cost shows. */
async function cost(hashdrop, coding, { size, count, smallSize, clients }) {
  const encode = coding === 'gzip' ? gzipSync : (bytes) => bytes;
  const put = async (pieces, encoded = pieces.map(encode)) => {
    const hash = await sha256OfStream(pieces);
    return async () => {
      const request = { headers: { 'Content-Encoding': coding }, body: encoded };
      equal((await sendForJson('PUT', `${hashdrop.url}/uploads/log.txt`, request)).sha256, hash);
    };
  };
  const log = accessLog();
  const block = log.subarray(0, 8 * MiB);
  const repeated = (bytes) => Array(Math.ceil(size / block.length)).fill(bytes);
  const large = await put(repeated(block), repeated(encode(block)));
  const small = await Promise.all(
    Array.from({ length: count }, (_, at) => put([log.subarray(at, at + smallSize)])),
  );
  const one = await measureServer(hashdrop, large);
  const many = await measureServer(hashdrop, () => inParallel(small, clients, (upload) => upload()));
  const seconds = { 'large s': one.wall, 'large CPU s': one.cpu, 'small s': many.wall, 'small CPU s': many.cpu };
  return { coding, ...Object.fromEntries(Object.entries(seconds).map(([k, v]) => [k, v.toFixed(2)])) };
}

async function start(options, ...more) {
  const env = [['UPLOAD_HTTP_COMPRESSION', 'true'], ...more, ...(options.env ?? [])];
  const store = await startStore('near', options);
  return { ...(await startHashdrop({ ...options, env }, store)), store };
}

export async function run(options) {
  await attempt(options, 'compression on a slow link', async () => {
    const hashdrop = await start(options, ['UPLOAD_HTTP_BANDWIDTH', LINK]);
    const rows = [await roundTrip(hashdrop, 'identity'), await roundTrip(hashdrop, 'gzip')];
    printTable(`A log over a link of ${LINK} a second`, rows);
  });
  await attempt(options, 'the cost of decoding', async () => {
    const hashdrop = await start(options);
    const rows = [];
    for (let round = 0; round <= options.warmups; round++) {
      for (const coding of ['identity', 'gzip']) {
        await hashdrop.store.forget();
        rows.push(await cost(hashdrop, coding, options));
      }
    }
    printTable('One large log and many small ones', rows.slice(-2));
  });
}
