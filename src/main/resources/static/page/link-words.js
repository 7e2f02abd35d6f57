// Describes types and errors in plain words, for someone who was sent a link and does not know the
// service.

import { size } from './format.js';

const FAMILIES = { image: 'images', video: 'videos', audio: 'audio files', text: 'text files', font: 'fonts' };
const KINDS = [
  [/msword|wordprocessingml/, 'Word documents'],
  [/ms-excel|spreadsheetml/, 'Excel workbooks'],
  [/ms-powerpoint|presentationml/, 'PowerPoint presentations'],
  [/opendocument/, 'OpenDocument files'],
  [/^text\/plain$/, 'text files'],
  [/^audio\/mpeg$/, 'MP3 files'],
  [/^video\/quicktime$/, 'MOV videos'],
  [/^application\/(\*|octet-stream)$/, 'documents and data files'],
];

function kind(type) {
  const [family, format] = type.split('/');
  const known = KINDS.find(([pattern]) => pattern.test(type))?.[1];
  if (known || format === '*') return known ?? FAMILIES[family] ?? `${family} files`;
  const name = format.replace(/^(x-|vnd\.|\*\+)|\+\w+$|-compressed$/g, '').toUpperCase();
  return `${name} ${family === 'image' || family === 'video' ? FAMILIES[family] : 'files'}`;
}

/** Such as "images and PDF files"; empty where any type is accepted. */
export const kindsOf = (types) =>
  !types || types.includes('*/*') ? '' : new Intl.ListFormat('en-GB').format(new Set(types.map(kind)));

/** Explains an error. The second argument holds the link's limits. */
export function explain({ code, message }, { maxSize, types } = {}) {
  switch (code) {
    case 'unauthenticated':
      if (message.startsWith('The grant has expired')) return 'This link has expired. Ask for a new one.';
      if (message.startsWith('The grant has been closed')) return 'This link has been closed. Ask for a new one.';
      return 'This link is not valid. Check that all of it was copied.';
    case 'too-large':
      return `This file is too large. The limit is ${size(maxSize, Math.floor)}.`;
    case 'type-not-allowed':
      return kindsOf(types) ? `Only ${kindsOf(types)} can be sent here.` : 'This kind of file cannot be sent here.';
    case 'precondition-failed':
      return 'This link accepts only one file, and one has been sent.';
    case 'quota-exceeded':
    case 'store-full':
      return 'There is no room for this file. Tell whoever asked you for it.';
    case 'bad-name':
      return 'This file’s name cannot be used. Give it a shorter or plainer one.';
    case 'rejected':
    case undefined:
      return message;
    default:
      return 'The service has a problem at the moment.';
  }
}
