// What a hold costs an upload, and what a sweep over many held files takes.
import { ok, rejects } from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import small from '../jobs/small.js';
import { startHashdrop, withHeapLimit, withSetting } from '../lib/hashdrop.js';
import { liveHeap, measureServer, resetPeak } from '../lib/measure.js';
import { printTable, rowsFor } from '../lib/report.js';
import { costOfSetting, totalOf } from '../lib/setting-cost.js';
import { startStore } from '../lib/stores.js';
import { formatCount, megabytes } from '../lib/units.js';
import { heldKey, isDue } from '../stand-in/seed-holds.js';

/** Version, content, damage note, mark, hold and its note. */
const DELETES_A_FILE = 6;

const cost = (options, storeName) =>
  costOfSetting(options, storeName, ['UPLOAD_KEEP', 'forever', '90d'], (_, receipts) => ok(receipts.every(({ expires }) => expires)));

async function sweep(options, [storeName, count]) {
  const store = await startStore(storeName, options);
  await store.seedHolds(count);
  const keeping = withSetting(withHeapLimit(options), 'UPLOAD_KEEP', '90d');
  const hashdrop = await startHashdrop(withSetting(keeping, 'UPLOAD_SWEEP_EVERY', '10s'), store);
  const due = Array.from({ length: count }, (_, number) => number).filter(isDue);
  const until = async (reached) => {
    for (;;) {
      const calls = await store.calls();
      if (reached(calls)) return calls;
      await sleep(50);
    }
  };
  const before = await store.calls();
  await until((calls) => calls.ListObjects > before.ListObjects);
  resetPeak(hashdrop.pid);
  const { result, wall, cpu, rss } = await measureServer(hashdrop, () =>
    until((calls) => calls.DeleteObject - before.DeleteObject >= DELETES_A_FILE * due.length),
  );
  for (const number of due) await rejects(store.read(heldKey(number)), /404/);
  for (const number of due) (await store.read(heldKey(number - 1))).resume();
  return {
    store: storeName,
    files: formatCount(count),
    due: formatCount(due.length),
    s: wall.toFixed(1),
    'CPU s': cpu.toFixed(1),
    requests: formatCount(totalOf(result) - totalOf(before)),
    'peak RSS MB': megabytes(rss),
    'live heap MB': megabytes(await liveHeap(hashdrop)),
  };
}

export async function run(options) {
  console.log('\n## Retention');
  const among = (names) => options.stores.filter((name) => names.includes(name));
  printTable(small.title(options), await rowsFor(options, 'hold-cost', among(['near', 'far', 'embedded']), cost));
  const sweeps = among(['near', 'far']).flatMap((store) => options.held.map((count) => [store, count]));
  printTable('One sweep, with 1% of the files due', await rowsFor(options, 'hold-sweep', sweeps, sweep));
}
