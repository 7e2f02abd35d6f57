// What the activity trail costs an upload, and how fast a long one is searched.
import { deepEqual, equal } from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import small from '../jobs/small.js';
import { inParallel } from '../lib/async.js';
import { startHashdrop, withHeapLimit } from '../lib/hashdrop.js';
import { send, sendForJson } from '../lib/http.js';
import { liveHeap, measureServer, median } from '../lib/measure.js';
import { attempt, printTable } from '../lib/report.js';
import { startStore } from '../lib/stores.js';
import { formatCount, megabytes } from '../lib/units.js';
import { seededEntry } from '../stand-in/seed-trail.js';

const DAY_MILLIS = 86_400_000;

const keeping = (options, keep) => ({ ...options, env: [...(options.env ?? []), ['UPLOAD_ACTIVITY_KEEP', keep]] });

async function entries(hashdrop, query) {
  const lines = await text(await send('GET', `${hashdrop.url}/activity?${query}`));
  return lines.split('\n').filter(Boolean).map((line) => JSON.parse(line));
}

/** Two services take turns, so that a change in the machine's speed meets both. */
async function cost(options, storeName) {
  const sides = [];
  for (const keep of ['0', '30d']) {
    const store = await startStore(storeName);
    sides.push({ keep, store, hashdrop: await startHashdrop(keeping(options, keep), store), seconds: [], calls: [] });
  }
  for (let run = -options.warmups; run < options.runs; run++) {
    const files = small.prepare(options);
    for (const { keep, store, hashdrop, seconds, calls } of run % 2 ? sides : sides.toReversed()) {
      await store.forget();
      const since = new Date().toISOString();
      const upload = ({ request }) => sendForJson('POST', `${hashdrop.url}/uploads`, request);
      const { wall } = await measureServer(hashdrop, () => inParallel(files, options.clients, upload));
      if (run < 0) continue;
      seconds.push(wall);
      if (store.calls) calls.push(Object.values(await store.calls()).reduce((sum, count) => sum + count));
      if (keep !== '0') equal((await entries(hashdrop, `action=stored&since=${since}`)).length, files.length);
    }
  }
  const [off, on] = sides;
  return {
    store: storeName,
    'off s': median(off.seconds).toFixed(2),
    'on s': median(on.seconds).toFixed(2),
    'more time': `${(100 * (median(on.seconds) / median(off.seconds) - 1)).toFixed(0)}%`,
    'more requests a file': on.calls.length ? ((median(on.calls) - median(off.calls)) / options.count).toFixed(2) : '',
  };
}

async function search(options, count) {
  const store = await startStore('far');
  await store.seedTrail(count);
  const hashdrop = await startHashdrop(keeping(withHeapLimit(options), '30d'), store);
  const newest = (wanted) => {
    const ids = [];
    for (let number = 0; ids.length < 100; number++) if (wanted(seededEntry(number, count))) ids.push(seededEntry(number, count).id);
    return ids;
  };
  const day = new Date(Date.now() - 15 * DAY_MILLIS).toISOString().slice(0, 10);
  const isWith = (wanted) => (page) => deepEqual(page.map((entry) => entry.id), newest(wanted));
  const pages = {
    newest: ['', isWith(() => true)],
    'a busy inbox': ['inbox=partner-1', isWith((entry) => entry.inbox === 'partner-1')],
    'an hourly inbox': ['inbox=hourly', isWith((entry) => entry.inbox === 'hourly')],
    refusals: ['action=refused', isWith((entry) => entry.action === 'refused')],
    'one day': [`since=${day}&until=${day}`, (page) => equal(page.filter((entry) => entry.time.startsWith(day)).length, 100)],
    oldest: ['order=oldest', (page) => equal(page[99].id, seededEntry(count - 100, count).id)],
  };
  const row = { entries: formatCount(count) };
  for (const [name, [query, check]] of Object.entries(pages)) {
    const seconds = [];
    for (let run = 0; run <= options.runs; run++) {
      const { result, wall } = await measureServer(hashdrop, () => entries(hashdrop, `limit=100&${query}`));
      check(result);
      seconds.push(wall);
    }
    row[`${name} s`] = `${median(seconds.slice(1)).toFixed(2)} (${seconds[0].toFixed(2)})`;
  }
  const { result, wall } = await measureServer(hashdrop, () => entries(hashdrop, `id=${seededEntry(count - 1, count).id}`));
  equal(result.length, 1);
  return { ...row, 'one id in all of it s': wall.toFixed(1), 'live heap MB': megabytes(await liveHeap(hashdrop)) };
}

async function rowsFor(options, job, cases, measure) {
  const rows = [];
  for (const each of options.jobs.includes(job) ? cases : []) rows.push(await attempt(options, `${job}: ${each}`, () => measure(options, each)));
  return rows.filter(Boolean);
}

export async function run(options) {
  console.log('\n## Activity trail');
  const stores = options.stores.filter((name) => ['near', 'far', 'embedded'].includes(name));
  printTable(small.title(options), await rowsFor(options, 'trail-cost', stores, cost));
  printTable('A page of 100 on the far store; in brackets its first run', await rowsFor(options, 'trail-search', options.entries, search));
}
