// What the activity trail costs an upload, and how fast a long one is searched.
import { deepEqual, equal } from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import small from '../jobs/small.js';
import { startHashdrop, withHeapLimit, withSetting } from '../lib/hashdrop.js';
import { send } from '../lib/http.js';
import { liveHeap, measureServer, median } from '../lib/measure.js';
import { printTable, rowsFor } from '../lib/report.js';
import { costOfSetting } from '../lib/setting-cost.js';
import { startStore } from '../lib/stores.js';
import { formatCount, megabytes } from '../lib/units.js';
import { seededEntry } from '../stand-in/seed-trail.js';

const DAY_MILLIS = 86_400_000;

async function entries(hashdrop, query) {
  const lines = await text(await send('GET', `${hashdrop.url}/activity?${query}`));
  return lines.split('\n').filter(Boolean).map((line) => JSON.parse(line));
}

const cost = (options, storeName) =>
  costOfSetting(options, storeName, ['UPLOAD_ACTIVITY_KEEP', '0', '30d'], async (hashdrop, files, since) =>
    equal((await entries(hashdrop, `action=stored&since=${since}`)).length, files.length),
  );

async function search(options, count) {
  const store = await startStore('far', options);
  await store.seedTrail(count);
  const hashdrop = await startHashdrop(withSetting(withHeapLimit(options), 'UPLOAD_ACTIVITY_KEEP', '30d'), store);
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

export async function run(options) {
  console.log('\n## Activity trail');
  const stores = options.stores.filter((name) => ['near', 'far', 'embedded'].includes(name));
  printTable(small.title(options), await rowsFor(options, 'trail-cost', stores, cost));
  printTable('A page of 100 on the far store; in brackets its first run', await rowsFor(options, 'trail-search', options.entries, search));
}
