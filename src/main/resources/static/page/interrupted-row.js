// Shows an upload that a reload interrupted. A page cannot open a file by itself, so it has to ask.

import { fingerprint } from './bookmarks.js';
import { stamp } from './dom.js';
import { size } from './format.js';
import { showLabel } from './preview.js';

export function interruptedRow(bookmark, { onFile, onDiscard }) {
  const { root, thumb, name, status, error, choose, discard, input } = stamp('interrupted-row');
  showLabel(thumb, bookmark.name);
  name.textContent = bookmark.name;
  status.textContent = `${size(bookmark.size)} · choose the file again to resume the upload`;
  choose.addEventListener('click', () => input.click());
  discard.addEventListener('click', onDiscard);
  input.addEventListener('change', async () => {
    const [file] = input.files;
    input.value = '';
    if (!file) return;
    if ((await fingerprint(file).catch(() => null)) === bookmark.fingerprint) onFile(file);
    else error.textContent = 'That is a different file, or it has changed since the upload started.';
  });
  return root;
}
