import { Bytes } from './bytes.js';

/** Keys in the order of their numbers. They are for listing only: no content has these hashes. */
export const seededKey = (number) => `${number.toString(16).padStart(64, '0')}.bin`;

export function seed(objects, count) {
  const object = {
    bytes: new Bytes(),
    etag: '"0"',
    modified: new Date().toISOString(),
    headers: {},
  };
  for (let number = 0; number < count; number++) objects.set(seededKey(number), object);
}
