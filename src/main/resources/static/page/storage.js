// Web storage is a convenience here: a browser may have it switched off, or full.

/** One JSON value in `area`, kept apart from other services on this origin. */
export function slot(area, name) {
  const key = `hashdrop:${new URL('.', document.baseURI).pathname}:${name}`;
  let inMemory = null;
  return {
    read() {
      try {
        return inMemory ?? JSON.parse(window[area].getItem(key));
      } catch {
        return null;
      }
    },
    write(value) {
      try {
        window[area].setItem(key, JSON.stringify(value));
        inMemory = null;
      } catch {
        inMemory = value;
      }
    },
  };
}
