// Stored and refused files by day, as pairs of bars.

import { byId, stamp } from './dom.js';

const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });

export function drawDays(days, choose) {
  const most = Math.max(1, ...days.flatMap((day) => [day.stored, day.refused]));
  byId('days').hidden = false;
  for (const kind of ['stored', 'refused']) {
    byId(`${kind}-total`).textContent = `${days.reduce((sum, day) => sum + day[kind], 0).toLocaleString()} ${kind}`;
  }
  byId('chart').replaceChildren(...days.map((day) => column(day, most, choose)));
}

function column(day, most, choose) {
  const parts = stamp('day-column');
  for (const kind of ['stored', 'refused']) {
    // A bar for one file must be visible next to a bar for a thousand.
    parts[kind].style.height = day[kind] ? `max(2px, ${(100 * day[kind]) / most}%)` : '0';
  }
  parts.day.textContent = Number(day.date.slice(-2));
  parts.choose.title = `${DAY.format(new Date(day.date))}: ${day.stored} stored, ${day.refused} refused`;
  parts.choose.setAttribute('aria-label', parts.choose.title);
  parts.choose.addEventListener('click', () => choose(day.date));
  return parts.root;
}
