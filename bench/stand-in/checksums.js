// A client learns what a store checks by sending it a few bytes. Larger bodies are believed, since
// hashing them would take the cores from the client that is measured.
import { createHash } from 'node:crypto';
import { KiB } from '../lib/units.js';
import { refuse } from './state.js';

const LARGEST_CHECKED = KiB;
const CASTAGNOLI = 0x82f63b78;

function crc32c(bytes) {
  let sum = -1;
  for (const byte of bytes) {
    sum ^= byte;
    for (let shifts = 8; shifts > 0; shifts--) sum = sum & 1 ? (sum >>> 1) ^ CASTAGNOLI : sum >>> 1;
  }
  const packed = Buffer.alloc(4);
  packed.writeInt32BE(~sum);
  return packed.toString('base64');
}

const digest = (algorithm, encoding) => (bytes) => createHash(algorithm).update(bytes).digest(encoding);

// name: [header, how its value is computed, error code]
export const CHECKSUMS = {
  crc32c: ['x-amz-checksum-crc32c', crc32c, 'BadDigest'],
  sha256: ['x-amz-content-sha256', digest('sha256', 'hex'), 'XAmzContentSHA256Mismatch'],
  md5: ['content-md5', digest('md5', 'base64'), 'BadDigest'],
};

/** Refuses a small body that contradicts one of the named checksums. */
export function verify({ method, headers, body }, names) {
  if (method !== 'PUT' || body.size > LARGEST_CHECKED) return;
  for (const [header, compute, code] of names.map((name) => CHECKSUMS[name])) {
    const claimed = headers[header];
    if (!claimed || /^(UNSIGNED|STREAMING)-/.test(claimed)) continue;
    if (claimed !== compute(Buffer.concat(body.pieces))) refuse(400, code);
  }
}
