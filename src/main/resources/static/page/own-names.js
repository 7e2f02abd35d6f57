// Renames different files that have the same name, as a phone's photos often do.

import { extension } from './format.js';

/** Distinguishes a file that is chosen again from a different file with the same name. */
export const identityOf = (file) => `${file.size}:${file.lastModified}`;

function numbered(name, number) {
  const end = extension(name) ? name.lastIndexOf('.') : name.length;
  return number === 1 ? name : `${name.slice(0, end)} (${number})${name.slice(end)}`;
}

/** Gives each {file, name} a name that no other has. `earlier` is a list of {name, identity}. */
export function withOwnNames(picked, earlier) {
  const holders = new Map(earlier.map(({ name, identity }) => [name, identity]));
  const given = new Set();
  return picked.map(({ file, name }) => {
    for (let number = 1; ; number++) {
      const own = numbered(name, number);
      if (!given.has(own) && (holders.get(own) ?? identityOf(file)) === identityOf(file)) {
        given.add(own);
        return { file, name: own };
      }
    }
  });
}
