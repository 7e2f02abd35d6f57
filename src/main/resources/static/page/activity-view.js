// The operator's view: inboxes, waiting events, the chart and the search. A partner sees only its
// own inbox.

import { drawDays } from './day-chart.js';
import { byId, stamp } from './dom.js';
import { entryRow, fromWaiting } from './entry-row.js';
import { filters, offerInboxes, searchEntries } from './entry-search.js';
import { counted, moment, size } from './format.js';
import { requestRows } from './request.js';
import { tellStory } from './story.js';
import { serviceUrl } from './urls.js';

const WAITING_ROWS = 10;

let caller = null;
let loading = null;

export function showActivity(current) {
  if (current !== caller) {
    // Clear everything that was loaded with the previous token.
    filters.reset();
    for (const id of ['inboxes', 'waiting', 'days']) byId(id).hidden = true;
  }
  caller = current;
  byId('trail-off').hidden = caller.activity.trail;
  byId('entries').hidden = !caller.activity.trail;
  refresh();
}

function refresh() {
  loading?.abort();
  const { signal } = (loading = new AbortController());
  byId('activity-error').textContent = '';
  if (caller.activity.trail) {
    searchEntries(openStory, signal);
    load('/activity/days', { inbox: filters.elements.inbox.value }, (days) => drawDays(days, (date) => narrow({ since: date, until: date })));
  }
  load('/inboxes', {}, showInboxes);
  if (caller.activity.operator) loadWaiting();
}

function load(path, query, show) {
  const { signal } = loading;
  requestRows(serviceUrl(path, query), signal).then(show, (error) => {
    if (!signal.aborted) byId('activity-error').textContent = error.message;
  });
}

const loadWaiting = () => load('/activity/waiting', { limit: WAITING_ROWS + 1 }, showWaiting);

const openStory = (entry) => tellStory(entry, caller.activity.operator, loadWaiting);

function narrow(values) {
  for (const [name, value] of Object.entries(values)) filters.elements[name].value = value;
  refresh();
  byId('entries-title').focus();
}

function showInboxes(inboxes) {
  byId('inboxes').hidden = inboxes.length === 0;
  byId('inbox-list').replaceChildren(...inboxes.map(inboxRow));
  offerInboxes(inboxes.map((inbox) => inbox.id));
}

function inboxRow(inbox) {
  const parts = stamp('inbox-row');
  parts.id.textContent = inbox.id;
  parts.prefix.textContent = inbox.prefix;
  parts.badge.textContent = inbox.late ? 'Late' : inbox.expect ? 'On time' : '';
  parts.badge.dataset.tone = inbox.late ? 'bad' : 'good';
  parts.last.textContent = inbox.lastFile ? moment(inbox.lastFile) : 'None yet';
  parts.usage.textContent = `${counted(inbox.files, 'file')} · ${size(inbox.bytes)}`;
  parts.backlog.textContent = inbox.backlog === null ? 'No folder' : counted(inbox.backlog, 'file');
  parts.choose.disabled = !caller.activity.trail;
  parts.choose.addEventListener('click', () => narrow({ inbox: inbox.id }));
  return parts.root;
}

function showWaiting(events) {
  byId('waiting').hidden = events.length === 0;
  byId('waiting-count').textContent = events.length > WAITING_ROWS ? `The first ${WAITING_ROWS}` : '';
  const open = caller.activity.trail ? openStory : null;
  byId('waiting-list').replaceChildren(...events.slice(0, WAITING_ROWS).map((event) => entryRow(fromWaiting(event), open)));
}

filters.addEventListener('submit', (event) => {
  event.preventDefault();
  refresh();
});
filters.addEventListener('change', ({ target }) => target.matches('select') && refresh());
