import { GiB } from '../lib/units.js';
import { SortedMap } from './sorted-map.js';

/** The most that one PUT, one copy or one part may hold. */
export const LARGEST_WRITE = 5 * GiB;

/** Key to { bytes, etag, modified, headers }. Keys hold one character a byte, to sort as S3 does. */
export const objects = new SortedMap();

/** Upload id to { key, headers, initiated, parts }. */
export const uploads = new Map();

export class S3Error extends Error {
  constructor(status, code) {
    super(code);
    this.status = status;
  }
}

export function refuse(status, code) {
  throw new S3Error(status, code);
}
