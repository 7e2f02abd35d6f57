const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const EXACT_MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export function size(bytes) {
  let unit = 0;
  while (bytes >= 1023.5 && unit < UNITS.length - 1) {
    bytes /= 1024;
    unit++;
  }
  return `${bytes.toFixed(unit > 0 && bytes < 100 ? 1 : 0)} ${UNITS[unit]}`;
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
