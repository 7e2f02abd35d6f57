// Folders among the stored names: their rows, the breadcrumb trail, and the actions for the current
// folder.

import { byId, stamp } from './dom.js';
import { baseName } from './format.js';
import { offerToClose, requestFiles, share } from './make-link.js';
import { serviceUrl } from './urls.js';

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

let shown = '';

/** `caller` is null where no names are listed. */
export function showFolderActions(caller, text, hasRows) {
  shown = text.replace(/[^/]*$/, '');
  const isFolder = Boolean(shown) && shown === text && hasRows;
  byId('folder-actions').hidden = !caller || (!caller.makesGrants && !isFolder);
  byId('request-open').hidden = !caller?.makesGrants || !caller.uploads;
  byId('close-open').hidden = !caller?.makesGrants;
  byId('share-folder').hidden = !caller?.makesGrants || !isFolder;
  byId('download-folder').hidden = !isFolder;
  byId('download-folder').href = serviceUrl('/download', { prefix: shown });
}

byId('request-open').addEventListener('click', () => requestFiles(shown));
byId('share-folder').addEventListener('click', () => share(shown));
byId('close-open').addEventListener('click', offerToClose);
