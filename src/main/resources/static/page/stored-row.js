// Shows one row of a listing: a name with its versions, or a content key.

import { mayDelete, readsByKey } from './caller.js';
import { offerToDelete } from './delete-name.js';
import { copyOnClick, stamp } from './dom.js';
import { baseName, moment, size } from './format.js';
import { share } from './make-link.js';
import { showLabel, showPreview } from './preview.js';
import { request, requestRows } from './request.js';
import { namePath, serviceUrl } from './urls.js';

/** A preview costs a download of the whole image. */
const LARGEST_PREVIEW = 4 * 1024 * 1024;
const FIRST_VERSIONS = 10;

export function storedRow(stored, caller, onDeleted) {
  const parts = stamp('stored-row');
  const title = stored.name ?? stored.key;
  const url = readsByKey(caller) ? stored.url : namePath(stored.name);
  parts.folder.textContent = title.slice(0, title.lastIndexOf('/') + 1);
  parts.name.textContent = baseName(title);
  parts.facts.textContent = `${size(stored.size)} · ${moment(stored.modified)}`;
  fillLinks(parts, { ...stored, url }, title);
  copyOnClick(parts.copy, () => parts.link.href);
  showLabel(parts.thumb, title);
  if (stored.size <= LARGEST_PREVIEW) {
    // An <img> could not send the token.
    showPreview(parts.thumb, title, async () => (await request('GET', serviceUrl(url))).blob);
  }
  parts.share.hidden = !stored.name || !caller.makesGrants;
  parts.remove.hidden = !stored.name || !mayDelete(caller, stored.name);
  if (stored.name) {
    offerVersions(parts, stored.name, readsByKey(caller));
    parts.share.addEventListener('click', () => share(stored.name));
    parts.remove.addEventListener('click', () => offerToDelete(stored.name, onDeleted));
  } else {
    parts.link.classList.add('key');
    parts.expand.hidden = true;
  }
  return parts.root;
}

/** Plain links, so that the browser streams the file and itself asks for a token if one is needed. */
function fillLinks({ link, download, hash }, { url, sha256 = '' }, title, query = {}) {
  link.href = serviceUrl(url, query);
  download.href = serviceUrl(url, { ...query, filename: baseName(title) });
  hash.textContent = sha256.slice(0, 12);
  hash.title = sha256;
}

function offerVersions({ expand, versions, list, error, more }, name, byKey) {
  let wanted = FIRST_VERSIONS;
  const load = async () => {
    try {
      const rows = await requestRows(serviceUrl(namePath(name), { versions: '', limit: wanted + 1 }));
      list.replaceChildren(...rows.slice(0, wanted).map((version) => versionRow(version, byKey)));
      error.textContent = '';
      if (rows.length <= wanted && document.activeElement === more) expand.focus({ preventScroll: true });
      more.hidden = rows.length <= wanted;
    } catch (failure) {
      error.textContent = failure.message;
    }
  };
  expand.addEventListener('click', () => {
    versions.hidden = !versions.hidden;
    expand.setAttribute('aria-expanded', !versions.hidden);
    if (!versions.hidden) load();
  });
  more.addEventListener('click', () => {
    wanted *= 4;
    load();
  });
}

function versionRow(version, byKey) {
  const parts = stamp('version-row');
  parts.link.textContent = moment(version.modified);
  parts.size.textContent = size(version.size);
  if (byKey) fillLinks(parts, version, version.name);
  else fillLinks(parts, { ...version, url: namePath(version.name) }, version.name, { sha256: version.sha256 });
  return parts.root;
}
