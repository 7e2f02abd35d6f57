// Named files with their holds, in the format of docs/design/storage.md. Each has content of its own.
import { createHash } from 'node:crypto';
import { Bytes } from './bytes.js';

const DAY_MILLIS = 86_400_000;

/** Under a keep of 90 days, one file in a hundred is due. */
export const isDue = (number) => number % 100 === 7;

const sha256 = (text) => createHash('sha256').update(text).digest('hex');

/** For listing only: no content has these hashes. */
export const heldKey = (number) => `${sha256(String(number))}.csv`;

export function seedHolds(objects, count) {
  const now = Date.now();
  const empty = { bytes: new Bytes(), etag: '"0"', modified: new Date(now - 3 * DAY_MILLIS).toISOString(), headers: {} };
  const content = { ...empty, headers: { 'x-amz-meta-hashdrop-held': 'true' } };
  for (let number = 0; number < count; number++) {
    const key = heldKey(number);
    const stored = now - (isDue(number) ? 91 : 10) * DAY_MILLIS;
    const stamp = (2n ** 63n - 1n - BigInt(stored) * 1000n).toString(16);
    const until = Math.ceil((stored + 90 * DAY_MILLIS) / 1000);
    objects.set(key, content);
    objects.set(`names/in/${number}.csv/@${stamp}0123abcd-0-${key}`, empty);
    objects.set(`holds/${key}/names/in/${number}.csv/@${stored}000-0123abcd-0-${until}-0-00000001`, empty);
  }
  // Earlier sweeps have seen that each of these holds has its name.
  const json = JSON.stringify({ until: new Date(now - 2 * DAY_MILLIS) });
  const bytes = new Bytes();
  bytes.append(Buffer.from(`${json}\n${sha256(json)}\n`));
  objects.set('retention/checked', { ...empty, bytes });
}
