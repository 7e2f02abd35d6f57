import { grant } from './token.js';

/** Link pages use decimal units, which people know from their phones. */
const [STEP, UNITS] = grant ? [1000, ['B', 'kB', 'MB', 'GB', 'TB']] : [1024, ['B', 'KiB', 'MiB', 'GiB', 'TiB']];
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const EXACT_MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

/** A limit is rounded down, so that a file of the size shown fits. */
export function size(bytes, round = Math.round) {
  let unit = 0;
  while (bytes >= STEP - 0.5 && unit < UNITS.length - 1) {
    bytes /= STEP;
    unit++;
  }
  const digits = unit > 0 && bytes < 100 ? 1 : 0;
  const rounded = round(bytes * 10 ** digits) / 10 ** digits;
  return `${grant ? rounded : rounded.toFixed(digits)} ${UNITS[unit]}`;
}

export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds <= 59) return `${Math.ceil(seconds)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const moment = (iso) => MOMENT.format(new Date(iso));

export const exactMoment = (iso) => EXACT_MOMENT.format(new Date(iso));

export const counted = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export const baseName = (name) => name.slice(name.lastIndexOf('/') + 1);

export const extension = (name) => /[^/]\.([a-z0-9]{1,16})$/i.exec(name)?.[1].toLowerCase() ?? '';
