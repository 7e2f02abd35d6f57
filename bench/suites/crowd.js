// Many senders at once. Each case has a fresh process, and every stored file is read back.
import { equal } from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { inParallel } from '../lib/async.js';
import { longestWaits } from '../lib/bystander.js';
import { sha256OfStream } from '../lib/content.js';
import { hashdrop, isChosen, nodePeer } from '../lib/contenders.js';
import { call, crowdFiles, readSlowly, SENDERS } from '../lib/crowd.js';
import { withHeapLimit } from '../lib/hashdrop.js';
import { measureServer, resetPeak, residentBytes, secondsSince } from '../lib/measure.js';
import { attempt, costColumns, printTable, progress } from '../lib/report.js';
import { scoped } from '../lib/scope.js';
import { startStore } from '../lib/stores.js';
import { formatSize, megabytes, MiB } from '../lib/units.js';

const FAST_UPLOAD = 100 * MiB;

const CONTENDERS = [
  ...Object.entries(SENDERS).map(([way, send]) => hashdrop(`hashdrop-${way}`, send)),
  nodePeer('node', 'default', SENDERS.form),
  nodePeer('tus', 'default', SENDERS.tus),
];

async function timed(action) {
  const start = performance.now();
  await action();
  return secondsSince(start);
}

/** What other clients meet until the crowd has gone: the longest wait of each kind. */
async function bystanders({ url }, fastFile, seconds, crowd) {
  const fastUpload = async () => {
    await sleep(seconds * 250);
    return timed(() => SENDERS.raw(url, fastFile, 0));
  };
  const waits = await Promise.all([longestWaits(url, crowd), fastUpload()]);
  const [probe, small, fast] = waits.flat().map((wait) => wait.toFixed(2));
  return { 'probe s': probe, 'small s': small, [`${formatSize(FAST_UPLOAD)} s`]: fast };
}

/** The results of those that succeeded. The first of each kind of failure is shown. */
async function succeeded(clients) {
  const outcomes = await Promise.allSettled(clients);
  new Set(outcomes.map(({ reason }) => reason?.message).filter(Boolean)).forEach(progress);
  return outcomes.filter(({ status }) => status === 'fulfilled').map(({ value }) => value);
}

async function slowDownloads({ url }, { count, size, seconds }) {
  const [file] = crowdFiles(1, size);
  const address = `${url}/uploads/${await SENDERS.raw(url, file, 0)}`;
  return () => succeeded(Array.from({ length: count }, () => readSlowly(address, file, seconds)));
}

async function runCase(options, store, contender, { count, size, seconds }) {
  const ours = contender.kind === 'ours';
  const files = crowdFiles(count, size);
  const [fastFile] = crowdFiles(1, FAST_UPLOAD);
  await store.forget();
  const server = await contender.start(options, store);
  await contender.run(server.url, crowdFiles(1, 6 * MiB)[0], 0);
  const download = ours && options.downloads && (await slowDownloads(server, options.downloads));
  await sleep(2000);
  const idle = residentBytes(server.pid);
  resetPeak(server.pid);

  const send = async (file) => ({ file, key: await contender.run(server.url, file, seconds) });
  const downloads = download ? download() : undefined;
  const crowd = measureServer(server, () => succeeded(files.map(send)));
  const waits = ours ? await bystanders(server, fastFile, seconds, crowd) : {};
  const cost = await crowd;
  const row = {
    contender: contender.name,
    stored: `${cost.result.length} of ${count}`,
    ...(downloads && { downloaded: `${(await downloads).length} of ${options.downloads.count}` }),
    ...costColumns(cost),
    'store calls': sum(await store.calls?.()),
    ...waits,
  };
  const ended = performance.now();
  if (ours) {
    const metrics = (await call('GET', `${server.url}/actuator/prometheus`)).body;
    row.pieces = Number(/^hashdrop_paged_pieces_total (.*)/m.exec(metrics)?.[1] ?? 0);
    row['left in tmp/'] = await store.leftovers?.();
  }
  await inParallel(cost.result, 8, async ({ file, key }) =>
    equal(await sha256OfStream(await server.read(key)), file.hash(), `${key} holds other bytes`),
  );
  if (ours && options.rest > 0) {
    await sleep(Math.max(0, options.rest - secondsSince(ended)) * 1000);
    row['RSS MB: idle, after'] = `${megabytes(idle)}, ${megabytes(residentBytes(server.pid))}`;
  }
  return row;
}

const sum = (calls) => calls && Object.values(calls).reduce((a, b) => a + b, 0);

async function runCrowd(options, store, crowd) {
  const pace = crowd.seconds === 0 ? 'at full speed' : `over ${crowd.seconds} s`;
  const title = `${crowd.count} senders of ${formatSize(crowd.size)} ${pace}`;
  // Pieces and chunks are stored beside the files, and the stand-in frees nothing.
  await store.forget();
  await store.reserve?.(crowd.count * (2 * crowd.size + MiB) + 2 * FAST_UPLOAD);
  const rows = [];
  for (const contender of CONTENDERS) {
    if (!isChosen(contender, options.contenders, options.crowdStore)) continue;
    const row = await attempt(options, `${title}, ${contender.name}`, () =>
      runCase(options, store, contender, crowd),
    );
    if (row) rows.push(row);
  }
  printTable(title, rows);
}

export async function run(given) {
  const options = withHeapLimit({ ...given, heap: given.crowdHeap });
  console.log(`\n## Crowds (${options.heapLabel}, ${options.crowdStore} store)`);
  await scoped(async () => {
    const store = await startStore(options.crowdStore, options);
    for (const crowd of options.crowds) await runCrowd(options, store, crowd);
  });
}
