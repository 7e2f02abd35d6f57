// Browses what is stored, by folder or by the start of a name or a hash, a page at a time.

import { holdings, home } from './caller.js';
import { byId } from './dom.js';
import { folderRow, showFolderActions, showTrail } from './folders.js';
import { requestRows } from './request.js';
import { persist } from './retry.js';
import { storedRow } from './stored-row.js';
import { mayAskAgain } from './token.js';
import { serviceUrl } from './urls.js';

const PAGE_ROWS = 20;
const TYPING_MS = 250;
const REFRESH_MS = 600;

// One row more than a page is asked for, to learn whether another page follows.
const MODES = {
  name: {
    hint: 'Name starts with…',
    fetchRows: (prefix, after, signal) =>
      requestRows(serviceUrl('/files', { prefix, delimiter: '/', after, limit: PAGE_ROWS + 1 }), signal),
  },
  hash: {
    hint: 'Hash starts with…',
    async fetchRows(text, after, signal) {
      // A pasted link or key will do as well.
      const start = (/[0-9a-f]{64}/i.exec(text)?.[0] ?? text.trim()).toLowerCase();
      if (!/^[0-9a-f]*$/.test(start)) throw new Error('A hash has only the digits 0 to 9 and the letters a to f.');
      // `after` leaves out an equal key, and a whole hash can be one.
      const query = { after: after || start.slice(0, 63), limit: PAGE_ROWS + 1 };
      return (await requestRows(serviceUrl('/uploads', query), signal)).filter((row) => row.key.startsWith(start));
    },
  },
};

export class StoredList {
  #form = byId('search');
  #query = byId('query');
  #list = byId('stored-list');

  /** Where each page starts, up to the one shown. */
  #starts = [''];
  #nextStart = null;
  #shown = new Map();
  #caller = null;
  #loading = null;
  #typing = null;
  #refreshing = null;

  constructor() {
    this.#form.addEventListener('submit', (event) => {
      event.preventDefault();
      mayAskAgain();
      this.#search();
    });
    this.#form.addEventListener('input', ({ target }) => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => this.#search(), target === this.#query ? TYPING_MS : 0);
    });
    byId('next').addEventListener('click', () => this.#nextStart && this.#load([...this.#starts, this.#nextStart]));
    byId('previous').addEventListener('click', () => this.#starts.length > 1 && this.#load(this.#starts.slice(0, -1)));
    this.#search();
  }

  /** Loads the current page again, once for a burst of calls. */
  refreshSoon() {
    this.#refreshing ??= setTimeout(async () => {
      // Wait for a running load: the user may have started it, and it may miss the newest file.
      await this.#loading.done;
      this.#refreshing = null;
      this.#load(this.#starts);
    }, REFRESH_MS);
  }

  get #mode() {
    return MODES[this.#form.elements.by.value];
  }

  #showHint() {
    this.#query.placeholder = this.#mode.hint;
    this.#query.setAttribute('aria-label', this.#mode.hint);
  }

  #search() {
    clearTimeout(this.#typing);
    this.#showHint();
    this.#starts = [''];
    this.#nextStart = null;
    this.#load(this.#starts);
  }

  #load(starts) {
    this.#loading?.stop.abort();
    const stop = new AbortController();
    this.#loading = { stop, done: this.#fetchPage(starts, stop.signal) };
  }

  async #fetchPage(starts, signal) {
    const showError = (error) => signal.aborted || this.#show([], error.message, true);
    try {
      const fetchRows = async () => {
        if (this.#adopt(await holdings())) starts = [''];
        return this.#mode.fetchRows(this.#query.value, starts.at(-1), signal);
      };
      const rows = await persist(fetchRows, signal, showError);
      if (signal.aborted) return;
      // The listing may have asked for a token.
      if ((await holdings()) !== this.#caller) return this.#load(['']);
      this.#starts = starts;
      const text = this.#query.value;
      const empty = text !== home(this.#caller) ? 'Nothing stored starts with that.' : 'Nothing is stored yet.';
      this.#show(rows, rows.length === 0 ? empty : '', false);
    } catch (error) {
      showError(error);
    }
  }

  /** True if the token has changed. An inbox's token starts in its own folder, and lists no hashes. */
  #adopt(caller) {
    if (caller === this.#caller) return false;
    const confined = caller.right === 'none' && caller.inboxes.length > 0;
    const oldHome = this.#caller ? home(this.#caller) : '';
    this.#form.querySelector('.switch').hidden = confined;
    if (confined) this.#form.elements.by.value = 'name';
    if (home(caller) !== oldHome) this.#query.value = home(caller);
    this.#showHint();
    this.#showRows([]);
    this.#caller = caller;
    return true;
  }

  #open = (folder) => {
    this.#query.value = folder;
    this.#search();
    byId('browse-title').focus({ preventScroll: true });
  };

  #show(rows, notice, isError) {
    const byName = this.#caller && this.#mode === MODES.name;
    showTrail(byName ? home(this.#caller) : '', byName ? this.#query.value : '', this.#open);
    showFolderActions(byName ? this.#caller : null, this.#query.value, rows.length > 0);
    const page = rows.slice(0, PAGE_ROWS);
    this.#showRows(page);
    this.#nextStart = rows.length > PAGE_ROWS ? (page.at(-1).name ?? page.at(-1).prefix ?? page.at(-1).key) : null;
    byId('browse-notice').textContent = notice;
    byId('browse-notice').classList.toggle('error', isError);
    byId('pager').hidden = this.#starts.length === 1 && !this.#nextStart;
    byId('page-number').textContent = `Page ${this.#starts.length}`;
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    byId('previous').setAttribute('aria-disabled', this.#starts.length === 1);
    byId('next').setAttribute('aria-disabled', !this.#nextStart);
  }

  #newRow(row) {
    return row.prefix ? folderRow(row, this.#open) : storedRow(row, this.#caller, () => this.#load(this.#starts));
  }

  /** Unchanged rows stay in place, so that a refresh keeps focus, previews and open versions. */
  #showRows(rows) {
    const before = this.#shown;
    this.#shown = new Map(
      rows.map((row) => {
        const identity = JSON.stringify(row);
        return [identity, before.get(identity) ?? this.#newRow(row)];
      }),
    );
    before.forEach((element, identity) => this.#shown.has(identity) || element.remove());
    [...this.#shown.values()].forEach((element, index) => {
      const there = this.#list.children[index] ?? null;
      if (there !== element) this.#list.insertBefore(element, there);
    });
  }
}
