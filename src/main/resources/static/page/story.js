// The dialog with one file's history, from its arrival to its delivery and its downloads.

import { byId } from './dom.js';
import { entryRow, fileOf, fromWaiting } from './entry-row.js';
import { request, requestRows } from './request.js';
import { serviceUrl } from './urls.js';

const MOST_ENTRIES = 200;
const HOUR_MS = 3_600_000;
const FOLLOW_MS = 1500;

const dialog = byId('story-dialog');
const sendAgain = byId('send-again');
let current = null;

export function tellStory(entry, isOperator, onSentAgain) {
  current?.stop();
  current = new Story(isOperator);
  sendAgain.onclick = () => current.sendAgain().then(onSentAgain);
  byId('story-name').textContent = fileOf(entry);
  byId('story-key').textContent = entry.key ?? 'None';
  byId('story-id').textContent = entry.event ?? entry.id;
  dialog.showModal();
  current.tell(entry);
}

class Story {
  #stopping = new AbortController();
  #entries = new Map();
  #waiting = [];
  #arrival = null;
  #isOperator;

  constructor(isOperator) {
    this.#isOperator = isOperator;
  }

  stop() {
    this.#stopping.abort();
  }

  /** The quick searches go first, since those over the whole trail can take a while. */
  tell(entry) {
    sendAgain.hidden = true;
    this.#add(entry.action === 'waiting' ? [] : [entry]);
    return this.#attempt('Searching…', async () => {
      const arrival = (this.#arrival = await this.#findArrival(entry));
      if (arrival) {
        byId('story-id').textContent = arrival.event;
        sendAgain.hidden = !this.#isOperator;
        this.#add([arrival]);
        await this.#loadDeliveries({ since: shifted(arrival.time, -60_000), until: shifted(arrival.time, HOUR_MS) });
      }
      const since = arrival?.time ?? '';
      const isOurs = (other) => (other.event ? other.event === arrival?.event : !other.name || other.name === entry.name);
      if (entry.key) this.#add((await this.#search({ key: entry.key, since })).filter(isOurs));
      if (entry.name) {
        const action = arrival ? 'granted,denied' : '';
        this.#add((await this.#search({ prefix: entry.name, action, since })).filter((other) => other.name === entry.name));
      }
      return this.#entries.size ? '' : 'The activity trail has no entries for this file.';
    });
  }

  async #findArrival(entry) {
    if (entry.action === 'stored') return entry;
    if (!entry.key) return null;
    const which = entry.event ? { id: entry.event, until: shifted(entry.time, 60_000) } : { prefix: entry.name ?? '', until: entry.time };
    return (await this.#search({ action: 'stored', key: entry.key, inbox: entry.event ? (entry.inbox ?? '') : '', ...which, limit: 1 }))[0];
  }

  async #loadDeliveries(times) {
    const id = this.#arrival.event;
    if (this.#isOperator) this.#waiting = (await requestRows(serviceUrl(`/activity/waiting/${id}`), this.#stopping.signal)).map(fromWaiting);
    this.#add(await this.#search({ id, ...times }));
  }

  sendAgain() {
    const { event: id, time } = this.#arrival;
    return this.#attempt('Sending…', async () => {
      const body = JSON.stringify({ id, since: time, until: time });
      const answer = await request('POST', serviceUrl('/activity/replay'), { body, headers: { 'Content-Type': 'application/json' } });
      if ((await answer.json()).events === 0) return 'No receiver is set for this event.';
      await new Promise((resolve) => setTimeout(resolve, FOLLOW_MS));
      await this.#loadDeliveries({ since: shifted(new Date(), -HOUR_MS) });
      return this.#waiting.length ? 'The event is queued, and will be retried until it is accepted.' : 'The event has been sent again.';
    });
  }

  /** `work` resolves to the message to show when it is done. */
  async #attempt(meanwhile, work) {
    const say = (notice, error = '') => {
      if (this.#stopping.signal.aborted) return;
      byId('story-notice').textContent = notice;
      byId('story-error').textContent = error;
    };
    say(meanwhile);
    await work().then(say, (error) => say('', error.message));
  }

  #search(query) {
    return requestRows(serviceUrl('/activity', { limit: MOST_ENTRIES, ...query }), this.#stopping.signal);
  }

  #add(entries) {
    if (this.#stopping.signal.aborted) return;
    entries.forEach((entry) => this.#entries.set(entry.cursor, entry));
    // Entries that were written together have the same time, so the number in their cursors orders
    // them.
    const place = (entry) => Number(entry.cursor.split('-')[1]);
    const inOrder = [...this.#entries.values()].sort((one, other) => one.time.localeCompare(other.time) || place(one) - place(other));
    byId('story').replaceChildren(...[...inOrder, ...this.#waiting].map((entry) => entryRow({ ...entry, name: null, filename: null, key: null })));
  }
}

const shifted = (time, millis) => new Date(new Date(time).getTime() + millis).toISOString();

dialog.addEventListener('close', () => dialog.open || current.stop());
