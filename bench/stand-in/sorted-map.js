import { firstWhere } from './bytes.js';

const LARGEST_PAGE = 1024;

/** A map that can walk its keys in order from any point. No page of keys is ever empty. */
export class SortedMap {
  #values = new Map();
  #pages = [];

  get(key) {
    return this.#values.get(key);
  }

  set(key, value) {
    if (!this.#values.has(key)) this.#insert(key);
    this.#values.set(key, value);
  }

  delete(key) {
    if (!this.#values.delete(key)) return;
    const [page, index] = this.#locate(key);
    this.#pages[page].splice(index, 1);
    if (this.#pages[page].length === 0) this.#pages.splice(page, 1);
  }

  clear() {
    this.#values.clear();
    this.#pages = [];
  }

  *keysFrom(least) {
    if (this.#pages.length === 0) return;
    for (let [page, index] = this.#locate(least); page < this.#pages.length; page++, index = 0) {
      for (const keys = this.#pages[page]; index < keys.length; index++) yield keys[index];
    }
  }

  #locate(key) {
    const pages = this.#pages;
    const page = firstWhere(pages.length - 1, (index) => pages[index].at(-1) >= key);
    return [page, firstWhere(pages[page].length, (index) => pages[page][index] >= key)];
  }

  #insert(key) {
    if (this.#pages.length === 0) this.#pages.push([]);
    const [page, index] = this.#locate(key);
    const keys = this.#pages[page];
    keys.splice(index, 0, key);
    if (keys.length > LARGEST_PAGE) this.#pages.splice(page + 1, 0, keys.splice(LARGEST_PAGE / 2));
  }
}
