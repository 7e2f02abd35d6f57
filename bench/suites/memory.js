// Memory against file size. Each case has a fresh process, and no file exists on disk.
import { equal } from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { contentKey, generatedContent } from '../lib/content.js';
import { downloadAndHash } from '../lib/download.js';
import { startHashdrop, verifyReceipt, withHeapLimit } from '../lib/hashdrop.js';
import { createTusUpload, formFrame, send, sendForJson, TUS_PATCH_HEADERS } from '../lib/http.js';
import { measureServer, median, resetPeak, residentBytes } from '../lib/measure.js';
import { attempt, costColumns, printTable, times } from '../lib/report.js';
import { scoped } from '../lib/scope.js';
import { startStore } from '../lib/stores.js';
import { formatSize, megabytes } from '../lib/units.js';

// Each sends the content and returns its receipt.
const UPLOADS = {
  form(url, content) {
    const { headers, head, tail } = formFrame('upload');
    headers['Content-Length'] = head.length + content.size + tail.length;
    const body = [head, ...content.pieces(), tail];
    return sendForJson('POST', `${url}/uploads`, { headers, body });
  },
  // With no Content-Length, the body goes chunked.
  raw: (url, content) => sendForJson('PUT', `${url}/uploads/file.bin`, { body: content.pieces() }),
  async tus(url, content) {
    const upload = await createTusUpload(`${url}/tus`, content.size);
    const headers = { ...TUS_PATCH_HEADERS, 'Content-Length': content.size };
    (await send('PATCH', upload, { headers, body: content.pieces() })).resume();
    return sendForJson('GET', upload);
  },
};

/** The download is too large to keep, so its wall time includes the client's hashing. */
async function measureDownload(hashdrop, content) {
  resetPeak(hashdrop.pid);
  const measurement = await measureServer(hashdrop, () =>
    downloadAndHash(`${hashdrop.url}/uploads/${contentKey(content)}`, content.size),
  );
  equal(measurement.result, content.sha256, 'other bytes came than were stored');
  return measurement;
}

async function roundTrip(options, store, way, size) {
  const content = await generatedContent(size);
  await store.forget();
  await store.reserve(size);
  const hashdrop = await startHashdrop(options, store);
  const upload = await measureServer(hashdrop, () => UPLOADS[way](hashdrop.url, content));
  verifyReceipt(upload.result, content);
  return { upload, download: await measureDownload(hashdrop, content) };
}

async function roundTrips(options) {
  const store = await startStore('near', options);
  const rows = [];
  for (const way of Object.keys(UPLOADS).filter((way) => options.jobs.includes(way))) {
    let first;
    for (const size of options.memorySizes) {
      const name = `${formatSize(size)}, ${way}`;
      const result = await attempt(options, name, () => roundTrip(options, store, way, size));
      if (size === options.memorySizes[0]) first = result;
      for (const [step, cost] of Object.entries(result ?? {})) {
        rows.push({
          case: `${name}: ${step}`,
          ...costColumns(cost),
          [`RSS / ${formatSize(options.memorySizes[0])}`]: times(cost.rss / first?.[step].rss),
        });
      }
    }
  }
  printTable('An upload to a fresh process, then its download', rows);
}

async function idleDownload(options) {
  const store = await startStore('near', options);
  const content = await generatedContent(options.idleSize);
  await store.write(contentKey(content), content.pieces());
  const hashdrop = await startHashdrop(options, store);
  // Compilation goes on for a moment after the service is ready.
  await sleep(3000);
  const idle = residentBytes(hashdrop.pid);
  const cost = await measureDownload(hashdrop, content);
  printTable('A download from an idle, fresh process', [
    {
      size: formatSize(content.size),
      ...costColumns(cost),
      'idle RSS MB': megabytes(idle),
      'added MB': megabytes(cost.rss - idle),
    },
  ]);
}

async function startUps(options) {
  const rows = [];
  for (const [label, storeName] of Object.entries({ external: 'near', embedded: 'embedded' })) {
    const store = await startStore(storeName, options);
    const seconds = [];
    const resident = [];
    for (let run = 0; run < options.runs; run++) {
      await scoped(async () => {
        const hashdrop = await startHashdrop(options, store);
        seconds.push(hashdrop.secondsToReady);
        resident.push(residentBytes(hashdrop.pid));
      });
    }
    rows.push({
      store: label,
      'wall s': median(seconds).toFixed(2),
      'RSS MB': megabytes(median(resident)),
    });
  }
  printTable(`From start to ready, median of ${options.runs}`, rows);
}

export async function run(given) {
  const options = withHeapLimit(given);
  console.log(`\n## Memory (${options.heapLabel})`);
  await scoped(() => roundTrips(options));
  for (const [name, job] of Object.entries({ 'idle-download': idleDownload, start: startUps })) {
    if (options.jobs.includes(name)) await attempt(options, name, () => job(options));
  }
}
