// The page for a visitor who has only a link: a file request or a shared folder.

import { holdings } from './caller.js';
import { byId } from './dom.js';
import { FileRequest } from './file-request.js';
import { explain } from './link-words.js';
import { persist } from './retry.js';
import { showSharedFolder } from './shared-folder.js';

/** Resolves to the file request, if the link is one. */
export async function showLinkPage() {
  for (const id of ['browse', 'token-open', 'api', 'drop-zone']) byId(id).hidden = true;
  const report = (error) => (byId('link-error').textContent = explain(error));
  try {
    const { grant, uploads } = await persist(holdings, new AbortController().signal, report);
    byId('link-error').textContent = grant?.expired ? 'This link has expired. Ask for a new one.' : '';
    if (!grant || (!uploads && grant.prefix === undefined)) throw new Error('This link is not one for sending files.');
    document.title = byId('link-title').textContent = grant.title || (uploads ? 'Send us your files' : 'Files shared with you');
    byId('link-note').textContent = grant.note ?? '';
    byId('link-intro').hidden = false;
    if (uploads) return new FileRequest(grant, uploads);
    if (!grant.expired) showSharedFolder(grant);
  } catch (error) {
    report(error);
  }
  return null;
}
