// Folders among the stored names: their rows, and the way back up.

import { byId, stamp } from './dom.js';
import { baseName } from './format.js';

export function folderRow({ prefix }, open) {
  const { root, enter, name } = stamp('folder-row');
  name.textContent = baseName(prefix.slice(0, -1));
  enter.addEventListener('click', () => open(prefix));
  return root;
}

/** Shows the folders from `top` down to the one that `text` lies in. */
export function showTrail(top, text, open) {
  const below = text.startsWith(top) ? text.slice(top.length).split('/').slice(0, -1) : [];
  const steps = [top ? top.slice(0, -1) : 'All files', ...below].map((label, depth) => {
    const { root, enter, name } = stamp('trail-step');
    name.textContent = label;
    enter.addEventListener('click', () => open(top + below.slice(0, depth).map((folder) => `${folder}/`).join('')));
    if (depth === below.length) enter.setAttribute('aria-current', 'location');
    return root;
  });
  byId('trail').hidden = !top && below.length === 0;
  byId('trail').firstElementChild.replaceChildren(...steps);
}
