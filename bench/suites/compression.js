// What compression gains on a slow link, which is the service's own bandwidth cap.
import { equal } from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { sha256 } from '../lib/content.js';
import { startHashdrop } from '../lib/hashdrop.js';
import { send, sendForJson } from '../lib/http.js';
import { measureServer } from '../lib/measure.js';
import { attempt, printTable } from '../lib/report.js';
import { startStore } from '../lib/stores.js';
import { megabytes } from '../lib/units.js';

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

export async function run(options) {
  await attempt(options, 'compression', async () => {
    const env = [['UPLOAD_HTTP_COMPRESSION', 'true'], ['UPLOAD_HTTP_BANDWIDTH', LINK], ...(options.env ?? [])];
    const hashdrop = await startHashdrop({ ...options, env }, await startStore('near'));
    const rows = [await roundTrip(hashdrop, 'identity'), await roundTrip(hashdrop, 'gzip')];
    printTable(`A log over a link of ${LINK} a second`, rows);
  });
}
