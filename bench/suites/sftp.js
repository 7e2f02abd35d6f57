// The SFTP server: beside two other ways from SFTP to a bucket, in a crowd, and against file size.
// A time ends when every file is in the store.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderOfFiles, folderWithSparseFile, verifyStored } from '../lib/content.js';
import { withHeapLimit } from '../lib/hashdrop.js';
import { measureServer, median } from '../lib/measure.js';
import { attempt, costColumns, printTable, progress, rowsFor, times } from '../lib/report.js';
import { defer, scoped } from '../lib/scope.js';
import { CLIENTS, newKey, SERVERS, sftp } from '../lib/sftp.js';
import { startStore } from '../lib/stores.js';
import { formatCount, formatSize, megabytes } from '../lib/units.js';

async function prepare(folder) {
  const { path, files } = await folder;
  defer(() => rm(path, { recursive: true, force: true }));
  return { path, files };
}

async function runOnce(options, store, server, { count, size, client }) {
  await store.forget();
  const { path, files } = await prepare(folderOfFiles(options.work, count, size));
  let wall;
  const arrival = await measureServer(server, async () => {
    wall = (await measureServer(server, () => CLIENTS[client](server, options.key, path))).wall;
    // OpenSSH's processes are counted only once they have ended.
    await sleep(200);
  });
  const move = (await server.finish?.()) ?? { wall: 0, cpu: 0 };
  await verifyStored(store.read, files, server.keyOf);
  progress(`  ${wall.toFixed(2)} s + ${move.wall.toFixed(2)} s`);
  return { wall: wall + move.wall, cpu: arrival.cpu + move.cpu, disk: arrival.disk };
}

async function runRepeatedly(options, store, name, job) {
  const server = await SERVERS[name](options, store);
  const samples = [];
  for (let run = 0; run < options.warmups + options.runs; run++) {
    samples.push(await scoped(() => runOnce(options, store, server, job)));
  }
  const middle = (figure) => median(samples.slice(options.warmups).map((sample) => sample[figure]));
  return { name, wall: middle('wall'), cpu: middle('cpu'), disk: middle('disk') };
}

async function againstPeers(options, storeName) {
  const jobs = [
    { name: 'sftp-large', count: 1, size: options.size, client: 'sftp' },
    ...Object.keys(CLIENTS).map((client) => ({ name: 'sftp-small', count: options.count, size: options.smallSize, client })),
  ].filter(({ name }) => options.jobs.includes(name));
  const store = jobs.length > 0 && (await startStore(storeName, options));
  for (const job of jobs) {
    const title = `${formatCount(job.count)} of ${formatSize(job.size)} by ${job.client}: ${storeName}`;
    const results = [];
    for (const name of Object.keys(SERVERS).filter((each) => options.contenders?.includes(each) ?? true)) {
      results.push(await attempt(options, `${title}, ${name}`, () => runRepeatedly(options, store, name, job)));
    }
    const rows = results.filter(Boolean).map(({ name, wall, cpu, disk }) => ({
      server: name,
      'wall s': wall.toFixed(2),
      'CPU s': cpu.toFixed(2),
      'disk MB': megabytes(disk),
      'time / first row': times(wall / results[0]?.wall),
    }));
    printTable(title, rows);
  }
}

/** Each partner is a process of OpenSSH's sftp with one file. */
async function crowd(given, { count, size, seconds }) {
  const options = withHeapLimit({ ...given, heap: '256m' });
  const store = await startStore(options.crowdStore, options);
  await store.reserve?.(2 * count * size);
  const { path, files } = await prepare(folderOfFiles(options.work, count, size));
  const server = await SERVERS['hashdrop-sftp'](options, store);
  const pace = seconds === 0 ? [] : ['-l', String(Math.ceil((size * 8) / 1024 / seconds))];
  const cost = await measureServer(server, () =>
    Promise.all(files.map(({ name }) => sftp(server, options.key, `put ${join(path, name)}\n`, pace))),
  );
  await verifyStored(server.read, files);
  const partners = `${count} of ${formatSize(size)} ${seconds === 0 ? 'at full speed' : `over ${seconds} s`}`;
  return { partners, ...costColumns(cost), 'left in tmp/': await store.leftovers?.() };
}

async function oneLargeFile(given, size) {
  const options = withHeapLimit(given);
  const store = await startStore('near', options);
  await store.reserve(size);
  const { path, files } = await prepare(folderWithSparseFile(options.work, size));
  const server = await SERVERS['hashdrop-sftp'](options, store);
  const cost = await measureServer(server, () => CLIENTS.sftp(server, options.key, path));
  await verifyStored(server.read, files);
  return { size: formatSize(size), heap: options.heapLabel, ...costColumns(cost) };
}

export async function run(given) {
  const options = { ...given, key: await newKey(given.work) };
  console.log(`\n## The SFTP server\n\nMedians of ${options.runs} runs against peers, and one run otherwise.`);
  for (const storeName of options.stores.filter((name) => name !== 'embedded')) {
    await scoped(() => againstPeers(options, storeName));
  }
  printTable('Partners at once, under -Xmx256m', await rowsFor(options, 'sftp-crowd', options.partners, crowd));
  printTable('One file to a fresh process', await rowsFor(options, 'sftp-memory', options.memorySizes, oneLargeFile));
}
