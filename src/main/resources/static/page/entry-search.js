// Searches the activity trail, newest first, a page at a time.

import { byId } from './dom.js';
import { entryRow } from './entry-row.js';
import { requestRows } from './request.js';
import { serviceUrl } from './urls.js';

const PAGE_ROWS = 25;
const list = byId('entry-list');
const older = byId('older');

export const filters = byId('filters');

export function offerInboxes(ids) {
  const select = filters.elements.inbox;
  const chosen = select.value;
  select.replaceChildren(select.options[0], ...ids.map((id) => new Option(id, id, false, id === chosen)));
  select.parentElement.hidden = ids.length < 2;
}

export function searchEntries(open, signal) {
  list.replaceChildren();
  older.hidden = true;
  addPage(Object.fromEntries(new FormData(filters)), open, signal);
}

async function addPage(query, open, signal) {
  older.firstElementChild.onclick = null;
  say(query.after ? '' : 'Searching…');
  try {
    // One row more than a page is asked for, to learn whether another page follows.
    const rows = await requestRows(serviceUrl('/activity', { ...query, limit: PAGE_ROWS + 1 }), signal);
    if (signal.aborted) return;
    const page = rows.slice(0, PAGE_ROWS);
    list.append(...page.map((entry) => entryRow(entry, open)));
    say(list.children.length ? '' : 'No activity matches.');
    older.hidden = rows.length <= PAGE_ROWS;
    older.firstElementChild.onclick = () => addPage({ ...query, after: page.at(-1).cursor }, open, signal);
  } catch (error) {
    if (!signal.aborted) say(error.message, true);
  }
}

function say(text, isError = false) {
  byId('entries-notice').textContent = text;
  byId('entries-notice').classList.toggle('error', isError);
}
