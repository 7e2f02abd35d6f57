import { createCipheriv, createHash } from 'node:crypto';

export const MIB = 1024 * 1024;

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** The same bytes for the same seed, with no repeats that could hide a misplaced one. */
export function seeded(seed, size) {
  const key = createHash('sha256').update(seed).digest();
  return createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(size));
}

export const svg = (inside) => `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30">${inside}</svg>`;

export const RED_SVG = svg('<rect width="40" height="30" fill="#f00"/>');
