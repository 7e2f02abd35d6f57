// The files that a folder's link shares.

import { byId, stamp } from './dom.js';
import { moment, size } from './format.js';
import { explain } from './link-words.js';
import { showLabel } from './preview.js';
import { requestRows } from './request.js';
import { grant } from './token.js';
import { namePath, serviceUrl } from './urls.js';

const PAGE_ROWS = 100;

export function showSharedFolder({ prefix, expires }) {
  let after = '';
  let loading = false;
  const load = async () => {
    if (loading) return;
    loading = true;
    try {
      const rows = await requestRows(serviceUrl('/files', { prefix, after, limit: PAGE_ROWS + 1 }));
      const page = rows.slice(0, PAGE_ROWS);
      const elements = page.map((row) => sharedRow(row, prefix));
      byId('shared-list').append(...elements);
      if (after) elements[0]?.querySelector('a').focus();
      after = page.at(-1)?.name ?? after;
      byId('shared-more').hidden = rows.length <= PAGE_ROWS;
      byId('download-all').hidden = !after;
      byId('shared-notice').textContent = after ? '' : 'There are no files here yet.';
    } catch (error) {
      byId('shared-notice').textContent = explain(error);
    }
    loading = false;
  };
  byId('shared').hidden = false;
  byId('shared-until').textContent = `Until ${moment(expires)}`;
  byId('download-all').href = serviceUrl('/download', { prefix, grant });
  byId('shared-more').addEventListener('click', load);
  load();
}

function sharedRow(file, prefix) {
  const { root, thumb, link, name, facts } = stamp('shared-row');
  showLabel(thumb, file.name);
  name.textContent = file.name.slice(prefix.lastIndexOf('/') + 1);
  facts.textContent = `${size(file.size)} · ${moment(file.modified)}`;
  link.href = serviceUrl(namePath(file.name, '/download'), { grant });
  return root;
}
