// Hashdrop and its peers in turn, on the same store. A job prepares fresh input for each run; a
// contender's run() measures it and then checks what was stored.
import download from '../jobs/download.js';
import folder from '../jobs/folder.js';
import small from '../jobs/small.js';
import upload from '../jobs/upload.js';
import { isChosen } from '../lib/contenders.js';
import { median, resetPeak, sha256CpuPerGiB } from '../lib/measure.js';
import { attempt, costColumns, printTable, progress, times } from '../lib/report.js';
import { scoped } from '../lib/scope.js';
import { startStore } from '../lib/stores.js';
import { GiB } from '../lib/units.js';

const JOBS = { upload, small, folder, download };

async function runOnce(options, store, job, contender, started) {
  await store.forget();
  const input = await job.prepare(options, store, started);
  if (started.pid) resetPeak(started.pid);
  const { wall, cpu, rss, disk } = await contender.run(started, input, options);
  return { wall, cpu, rss, disk, calls: await store.calls?.() };
}

async function runRepeatedly(options, store, job, contender) {
  const started = await contender.start(options, store);
  // A command starts cold each time: only the store and the page cache can warm up.
  const warmups = contender.isCommand ? Math.min(1, options.warmups) : options.warmups;
  const samples = [];
  let first;
  for (let run = -warmups; run < options.runs; run++) {
    const sample = await scoped(() => runOnce(options, store, job, contender, started));
    const cost = `${sample.wall.toFixed(2)} s, ${sample.cpu.toFixed(2)} cpu-s`;
    const calls = Object.entries(sample.calls ?? {}).map(([name, count]) => `, ${count} ${name}`);
    progress(`  ${run < 0 ? 'warm-up' : `run ${run + 1}`}: ${cost}${calls.join('')}`);
    first ??= sample.wall;
    if (run >= 0) samples.push(sample);
  }
  const all = (figure) => samples.map((sample) => sample[figure]);
  const medians = ['wall', 'cpu', 'rss', 'disk'].map((figure) => [figure, median(all(figure))]);
  const range = `${Math.min(...all('wall')).toFixed(2)}–${Math.max(...all('wall')).toFixed(2)}`;
  return { name: contender.name, kind: contender.kind, range, first, ...Object.fromEntries(medians) };
}

function rows(results, hashingCpu) {
  const best = (kind, figure) =>
    Math.min(...results.filter((result) => result.kind === kind).map((result) => result[figure]));
  return results.map((result) => ({
    contender: result.name,
    ...costColumns(result),
    'wall range': result.range,
    'first run s': result.first.toFixed(2),
    'speed / best default': times(best('default', 'wall') / result.wall),
    'speed / best tuned': times(best('tuned', 'wall') / result.wall),
    'CPU / least default': times(result.cpu / best('default', 'cpu')),
    'CPU / least tuned': times(result.cpu / best('tuned', 'cpu')),
    ...(hashingCpu && { 'CPU / SHA-256': times(result.cpu / hashingCpu) }),
  }));
}

async function runOnStore(options, storeName, cpuPerGiB) {
  let store;
  for (const [jobName, job] of Object.entries(JOBS)) {
    if (!options.jobs.includes(jobName)) continue;
    const results = [];
    for (const contender of job.contenders) {
      if (!isChosen(contender, options.contenders, storeName)) continue;
      store ??= await startStore(storeName, options);
      const result = await attempt(options, `${jobName}, ${storeName}, ${contender.name}`, () =>
        runRepeatedly(options, store, job, contender),
      );
      if (result) results.push(result);
    }
    const hashingCpu = job.hashedBytes && (cpuPerGiB * job.hashedBytes(options)) / GiB;
    printTable(`${job.title(options)}: ${storeName}`, rows(results, hashingCpu));
  }
}

export async function run(options) {
  const cpuPerGiB = sha256CpuPerGiB();
  console.log(`\n## Against peers\n\nMedians of ${options.runs} runs.`);
  console.log(`SHA-256 alone takes ${cpuPerGiB.toFixed(2)} cpu-s a GiB on this machine.`);
  for (const storeName of options.stores) {
    await scoped(() => runOnStore(options, storeName, cpuPerGiB));
  }
}
