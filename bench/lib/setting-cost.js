// What one setting adds to many small uploads.
import small from '../jobs/small.js';
import { inParallel } from './async.js';
import { startHashdrop, withSetting } from './hashdrop.js';
import { sendForJson } from './http.js';
import { measureServer, median } from './measure.js';
import { startStore } from './stores.js';

export const totalOf = (calls) => Object.values(calls).reduce((sum, count) => sum + count, 0);

/**
 * Two services take turns, so that a change in the machine's speed meets both. After each run with the
 * setting on, `verify` gets that service, the receipts and the time at which the run began.
 */
export async function costOfSetting(options, storeName, [name, ...values], verify) {
  const sides = [];
  for (const value of values) {
    const store = await startStore(storeName, options);
    sides.push({ store, hashdrop: await startHashdrop(withSetting(options, name, value), store), seconds: [], calls: [] });
  }
  const [off, on] = sides;
  for (let run = -options.warmups; run < options.runs; run++) {
    const files = small.prepare(options);
    for (const side of run % 2 ? sides : sides.toReversed()) {
      const { store, hashdrop, seconds, calls } = side;
      await store.forget();
      const since = new Date().toISOString();
      const receipts = [];
      const upload = async ({ request }) => receipts.push(await sendForJson('POST', `${hashdrop.url}/uploads`, request));
      const { wall } = await measureServer(hashdrop, () => inParallel(files, options.clients, upload));
      if (run < 0) continue;
      seconds.push(wall);
      if (store.calls) calls.push(totalOf(await store.calls()));
      if (side === on) await verify(hashdrop, receipts, since);
    }
  }
  return {
    store: storeName,
    'off s': median(off.seconds).toFixed(2),
    'on s': median(on.seconds).toFixed(2),
    'more time': `${(100 * (median(on.seconds) / median(off.seconds) - 1)).toFixed(0)}%`,
    'more requests a file': on.calls.length ? ((median(on.calls) - median(off.calls)) / options.count).toFixed(2) : '',
  };
}
