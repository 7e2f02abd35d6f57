// Time and memory against the number of things. Each case has a fresh process and the near store.
import { deepEqual, equal } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderOfFiles, folderWithSparseFile, sha256, verifyStored } from '../lib/content.js';
import { measureDrop } from '../lib/drop.js';
import { startHashdrop, verifyReceipt, withHeapLimit } from '../lib/hashdrop.js';
import { form, send, sendForJson } from '../lib/http.js';
import { liveHeap, measureServer, secondsSince } from '../lib/measure.js';
import { attempt, costColumns, printTable } from '../lib/report.js';
import { startStore } from '../lib/stores.js';
import { formatCount, formatSize, KiB, megabytes } from '../lib/units.js';
import { seededKey } from '../stand-in/seed.js';

// What the store receives for a file besides its content.
const REQUEST_HEADS = 4 * KiB;

async function drops(options) {
  const { jobs, work, smallSize, dropSize } = options;
  const folders = new Map();
  for (const count of jobs.includes('drop-many') ? options.dropCounts : []) {
    const name = `${formatCount(count)} files of ${formatSize(smallSize)}`;
    folders.set(name, () => folderOfFiles(work, count, smallSize));
  }
  if (jobs.includes('drop-large')) {
    folders.set(`one file of ${formatSize(dropSize)}`, () => folderWithSparseFile(work, dropSize));
  }
  const rows = [];
  for (const [name, prepare] of folders) {
    const cost = await attempt(options, name, async () => {
      const folder = await prepare();
      const store = await startStore('near', options);
      await store.reserve(folder.files.reduce((sum, file) => sum + file.size + REQUEST_HEADS, 0));
      return measureDrop(await startHashdrop(options, store), folder);
    });
    if (cost) rows.push({ dropped: name, ...costColumns(cost) });
  }
  printTable('Through the drop folder', rows);
}

/** Reads GET /uploads and checks every line. Nothing is read while midway() runs. */
async function readListing(hashdrop, count, midway) {
  const response = await send('GET', `${hashdrop.url}/uploads`);
  let seen = 0;
  let unfinished = '';
  for await (const text of response.setEncoding('utf8')) {
    const lines = (unfinished + text).split('\n');
    unfinished = lines.pop();
    for (const line of lines) {
      equal(JSON.parse(line).key, seededKey(seen++));
      if (seen === count >> 1) await midway?.();
    }
  }
  deepEqual({ seen, unfinished }, { seen: count, unfinished: '' });
}

async function listing(options) {
  const store = await startStore('near', options);
  await store.seed(options.objects);
  const hashdrop = await startHashdrop(options, store);
  const before = await liveHeap(hashdrop);
  let midway;
  await readListing(hashdrop, options.objects, async () => {
    // Lets the service fill the socket's buffers and come to rest.
    await sleep(2000);
    midway = await liveHeap(hashdrop);
  });
  const cost = await measureServer(hashdrop, () => readListing(hashdrop, options.objects));
  printTable('GET /uploads: heap in a listing paused midway, then the cost of an unpaused one', [
    {
      objects: formatCount(options.objects),
      'live heap before MB': megabytes(before),
      'midway MB': megabytes(midway),
      'added MB': megabytes(midway - before),
      ...costColumns(cost),
    },
  ]);
}

/** Sends a file as numbered chunks, one after another, and returns the seconds that each took. */
async function sendChunks(hashdrop, fileName, totalChunks, chunkSize) {
  const bytes = randomBytes(totalChunks * chunkSize);
  const seconds = [];
  let answer;
  for (let chunkNumber = 0; chunkNumber < totalChunks; chunkNumber++) {
    const chunk = bytes.subarray(chunkNumber * chunkSize, (chunkNumber + 1) * chunkSize);
    const request = form('chunk', chunk, { fileName, chunkNumber, totalChunks });
    const start = performance.now();
    answer = await sendForJson('POST', `${hashdrop.url}/upload`, request);
    seconds.push(secondsSince(start));
    equal(answer.complete, chunkNumber === totalChunks - 1, `"complete" at chunk ${chunkNumber}`);
  }
  const content = { size: bytes.length, sha256: sha256(bytes) };
  verifyReceipt(answer, content);
  await verifyStored(hashdrop.read, [content]);
  return seconds;
}

async function chunks(options) {
  const store = await startStore('near', options);
  // Each byte arrives twice, and the warm-up adds half as much again.
  await store.reserve(3 * options.chunks * (options.smallSize + REQUEST_HEADS));
  const hashdrop = await startHashdrop(options, store);
  const tenth = Math.floor(options.chunks / 10);
  // Cold code would slow the first chunks and hide a cost that grows.
  for (let round = 0; round < 5; round++) {
    await sendChunks(hashdrop, `warm-up-${round}.bin`, tenth, options.smallSize);
  }
  const { result: seconds, rss } = await measureServer(hashdrop, () =>
    sendChunks(hashdrop, 'file.bin', options.chunks, options.smallSize),
  );
  const assembly = seconds.pop();
  const meanMillis = (some) => ((some.reduce((a, b) => a + b) / some.length) * 1000).toFixed(2);
  printTable('Numbered chunks by POST /upload', [
    {
      chunks: `${formatCount(options.chunks)} of ${formatSize(options.smallSize)}`,
      [`first ${formatCount(tenth)}, ms each`]: meanMillis(seconds.slice(0, tenth)),
      [`last ${formatCount(tenth)}, ms each`]: meanMillis(seconds.slice(-tenth)),
      'final chunk and assembly s': assembly.toFixed(2),
      'peak RSS MB': megabytes(rss),
    },
  ]);
}

export async function run(given) {
  const options = withHeapLimit(given);
  console.log(`\n## Scale (${options.heapLabel})`);
  await drops(options);
  for (const [name, job] of Object.entries({ listing, chunks })) {
    if (options.jobs.includes(name)) await attempt(options, name, () => job(options));
  }
}
