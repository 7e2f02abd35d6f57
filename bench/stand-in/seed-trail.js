// An activity trail in the format of docs/design/storage.md, at its worst: each entry is an object of its own.
import { createHash } from 'node:crypto';
import { Bytes } from './bytes.js';

const MOST_COUNTDOWN = 9_999_999_999_999_999n;
const MONTH_MILLIS = 30 * 86_400_000 - 3_600_000;

const sha256 = (text) => createHash('sha256').update(text).digest();

/** The newest has the number 0. One inbox has a file an hour, and 20 others share the rest. */
export function seededEntry(number, count) {
  const inbox = number % Math.ceil(count / 720) === 7 ? 'hourly' : `partner-${number % 20}`;
  const id = number.toString(16).padStart(32, '0');
  const entry = { id, action: 'stored', inbox, name: `${inbox}/${number}.csv`, key: `${id}${id}.csv`, size: 16_384, source: 'http', event: id };
  return number % 500 === 3 ? { ...entry, action: 'refused', key: undefined, event: undefined, code: 'too-large' } : entry;
}

function summary({ action, inbox, key, id }) {
  const halves = [0n, 0n];
  for (const term of [`action:${action}`, `inbox:${inbox}`, `folder:${inbox}`, `key:${key}`, `id:${id}`]) {
    const hash = sha256(term);
    halves.forEach((_, half) => (halves[half] |= 1n << BigInt(hash[half] & 63)));
  }
  return halves.map((half) => half.toString(16).padStart(16, '0')).join('');
}

/** Makes its bytes when they are asked for, so that a million fit in memory. */
class Batch {
  constructor(number, count) {
    Object.assign(this, { number, count });
  }

  get bytes() {
    const entry = seededEntry(this.number, this.count);
    const json = JSON.stringify({ items: [{ entry, event: { type: 'org.hashdrop.file.stored', id: entry.id, data: entry } }] });
    const bytes = new Bytes();
    bytes.append(Buffer.from(`${json}\n${sha256(json).toString('hex')}\n`));
    return bytes;
  }
}

export function seedTrail(objects, count) {
  const now = Date.now();
  const shared = { etag: '"0"', modified: new Date(now).toISOString(), headers: {} };
  Object.assign(Batch.prototype, shared);
  const empty = { ...shared, bytes: new Bytes() };
  for (let number = 0; number < count; number++) {
    const entry = seededEntry(number, count);
    const millis = now - 10_000 - Math.floor((number * MONTH_MILLIS) / count);
    const countdown = String(MOST_COUNTDOWN - BigInt(millis) * 1000n);
    const slot = `${countdown.slice(0, 5)}/${countdown.slice(5, 8)}`;
    objects.set(`activity/entries/${slot}/${countdown.slice(8)}-00000000-${summary(entry)}`, new Batch(number, count));
    objects.set(`activity/index/inbox-${entry.inbox}/${slot}`, empty);
    if (entry.action === 'refused') objects.set(`activity/index/refused/${slot}`, empty);
  }
}
