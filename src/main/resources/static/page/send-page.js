// The page as someone sees it who has only an upload grant: its limits, and no listing.

import { holdings } from './caller.js';
import { byId } from './dom.js';
import { moment, size } from './format.js';

/** A limit past this is the store's own, and says nothing to a person. */
const NO_LIMIT = 1024 ** 4;

export async function showSendPage() {
  document.title = byId('drop-title').textContent = 'Send us your files';
  for (const id of ['browse', 'token-open', 'api']) byId(id).hidden = true;
  byId('drop-hint').textContent = '';
  try {
    const { grant, uploads } = await holdings();
    if (!uploads) close('This link is not one for sending files.');
    else if (grant.expired) close('This link has expired. Ask for a new one.');
    else showLimits(grant, uploads);
  } catch (error) {
    close(error.status === 401 ? 'This link is not valid. Check that all of it was copied.' : error.message);
  }
}

function showLimits({ expires }, { name, maxSize, types }) {
  byId('drop-hint').textContent = name ? 'Drop one file here, or choose it.' : 'Drop them here, or choose them.';
  const limits = [
    maxSize < NO_LIMIT && `Up to ${size(maxSize)}${name ? '' : ' each'}`,
    types && `Only ${types.join(', ')}`,
    `Until ${moment(expires)}`,
  ];
  byId('limits').replaceChildren(...limits.filter(Boolean).map((text) => Object.assign(document.createElement('li'), { textContent: text })));
  byId('files-input').accept = types?.join(',') ?? '';
  byId('files-input').multiple = !name;
  byId('pick-folder').hidden = Boolean(name);
}

function close(reason) {
  byId('pick-files').hidden = byId('pick-folder').hidden = true;
  byId('pick-error').textContent = reason;
}
