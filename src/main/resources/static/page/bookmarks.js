// Remembers unfinished tus uploads across a reload, as {id, name, size, fingerprint}.

import { slot } from './storage.js';

const SAMPLE_BYTES = 64 * 1024;
const saved = slot('localStorage', 'unfinished');

export const allBookmarks = () => saved.read() ?? [];

export function addBookmark(bookmark) {
  saved.write([...allBookmarks(), bookmark]);
}

export function removeBookmark({ id }) {
  saved.write(allBookmarks().filter((bookmark) => bookmark.id !== id));
}

/** Tells a file from another of its name, so that the halves of two files are not joined. */
export async function fingerprint(file) {
  const ends = new Blob([file.slice(0, SAMPLE_BYTES), file.slice(-SAMPLE_BYTES)]);
  // FNV-1a, since crypto.subtle is missing on plain HTTP.
  const sum = new Uint8Array(await ends.arrayBuffer()).reduce(
    (hash, byte) => Math.imul(hash ^ byte, 0x01000193),
    0x811c9dc5,
  );
  return `${file.size}:${file.lastModified}:${sum >>> 0}`;
}
