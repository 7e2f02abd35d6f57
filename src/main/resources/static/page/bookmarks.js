// Remembers unfinished tus uploads across a reload, as {id, name, size, fingerprint, link}.

import { identityOf } from './own-names.js';
import { slot } from './storage.js';
import { linkId } from './token.js';

const SAMPLE_BYTES = 64 * 1024;
const saved = slot('localStorage', 'unfinished');

const ofAllLinks = () => saved.read() ?? [];

export const allBookmarks = () => ofAllLinks().filter(({ link = linkId }) => link === linkId);

export function addBookmark(bookmark) {
  saved.write([...ofAllLinks(), { ...bookmark, link: linkId }]);
}

export function removeBookmark({ id }) {
  saved.write(ofAllLinks().filter((bookmark) => bookmark.id !== id));
}

/**
 * Distinguishes files with the same name, so that an upload is not resumed with a different file.
 */
export async function fingerprint(file) {
  const ends = new Blob([file.slice(0, SAMPLE_BYTES), file.slice(-SAMPLE_BYTES)]);
  // FNV-1a, since crypto.subtle is missing on plain HTTP.
  const sum = new Uint8Array(await ends.arrayBuffer()).reduce(
    (hash, byte) => Math.imul(hash ^ byte, 0x01000193),
    0x811c9dc5,
  );
  return `${identityOf(file)}:${sum >>> 0}`;
}

export const identityIn = (bookmark) => bookmark.fingerprint.replace(/:\d+$/, '');
