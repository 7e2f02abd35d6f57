// Shows one entry of the activity trail, or one waiting event.

import { stamp } from './dom.js';
import { exactMoment, size } from './format.js';

const TONES = { stored: 'good', delivered: 'good', refused: 'bad', denied: 'bad', late: 'bad', skipped: 'odd', waiting: 'odd' };

export const fileOf = (entry) => entry.name ?? entry.filename ?? entry.key;

/** A line of /activity/waiting, in the form of an entry. */
export const fromWaiting = ({ id, since, type, inbox, name, subject, receiver, error }) => ({
  action: 'waiting',
  event: id,
  time: since,
  inbox,
  name,
  [type?.endsWith('.stored') ? 'key' : 'filename']: subject,
  receiver,
  detail: error,
});

/** With no `open`, the file's name is plain text. */
export function entryRow(entry, open) {
  const parts = stamp('entry-row');
  parts.badge.textContent = entry.action;
  parts.badge.dataset.tone = TONES[entry.action] ?? '';
  parts.file.textContent = fileOf(entry) ?? '';
  parts.open.hidden = !fileOf(entry);
  parts.open.disabled = !open;
  parts.open.addEventListener('click', () => open(entry));
  const facts = [
    entry.count > 1 && `${entry.count.toLocaleString()} times`,
    entry.inbox && `inbox ${entry.inbox}`,
    entry.by && `by ${entry.by}`,
    entry.receiver && `to ${entry.receiver}`,
    entry.source && `via ${entry.source}`,
    entry.size !== undefined && size(entry.size),
  ];
  parts.facts.replaceChildren(...facts.filter(Boolean).map((text) => Object.assign(document.createElement('bdi'), { textContent: text })));
  parts.reason.textContent = [entry.code, entry.detail].filter(Boolean).join(': ');
  parts.time.dateTime = entry.time;
  parts.time.textContent = exactMoment(entry.time);
  return parts.root;
}
