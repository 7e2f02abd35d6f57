// One file on its way to the service.

import { mayPass, noteFailure, SMALLEST_PIECE } from './body-limit.js';
import { holdings } from './caller.js';
import { request } from './request.js';
import { persist } from './retry.js';
import { SpeedMeter } from './speed.js';
import { TusUpload } from './tus.js';
import { namePath, serviceUrl } from './urls.js';

const LARGE_BYTES = 8 * 1024 * 1024;
/** Permanent refusals of the file itself, which a retry would not fix. */
const FINAL = ['bad-name', 'too-large', 'type-not-allowed', 'rejected', 'precondition-failed'];
const FINAL_ON_LINK = [...FINAL, 'unauthenticated', 'forbidden'];
const UNREADABLE = 'The file cannot be read. If it was changed or moved, choose it again.';

export class Upload {
  /** One of queued, sending, waiting (to try again), paused, stored, replaced, failed and cancelled. */
  state = 'queued';
  sent = 0;
  meter = new SpeedMeter();
  problem = '';
  /** The label of the retry button, or empty if a retry cannot help. */
  remedy = '';
  retryAt = 0;
  receipt = null;

  #tus;
  #onChange;
  #link;
  #stop = null;

  /**
   * `link` is the file request that the file is sent to, if any. Such files always use tus, which
   * can finish after the link expires.
   */
  constructor(file, name, onChange, link) {
    this.file = file;
    this.name = name;
    this.isLarge = file.size >= LARGE_BYTES;
    this.#tus = this.isLarge || link ? new TusUpload(file, name, link?.answers) : null;
    this.#link = link;
    this.#onChange = onChange;
  }

  get isActive() {
    return ['queued', 'sending', 'waiting'].includes(this.state);
  }

  get isOpen() {
    return this.isActive || this.state === 'paused';
  }

  /** Runs until the file is stored, has failed or is stopped. Never rejects. */
  async run() {
    this.#stop = new AbortController();
    const { signal } = this.#stop;
    try {
      const attempt = () => this.#attempt(signal);
      const note = await persist(attempt, signal, (error, seconds) => this.#wait(error, seconds, signal));
      this.#tus?.forget();
      this.#become('stored', note);
    } catch (error) {
      if (!signal.aborted) this.#fail(error);
    }
  }

  /** Tells the service of the file while it waits in the queue. Never rejects. */
  async register() {
    const { signal } = new AbortController();
    try {
      await persist(async () => this.state === 'queued' && this.#tus.begin(), signal, () => {});
    } catch (error) {
      if (this.state === 'queued') this.#fail(error);
    }
  }

  refuse(problem, remedy) {
    this.#become('failed', problem, remedy);
  }

  noteReplaced() {
    this.#become('replaced');
  }

  #fail(error) {
    if (error instanceof DOMException) return this.refuse(UNREADABLE, 'Retry');
    const isFinal = (this.#link ? FINAL_ON_LINK : FINAL).includes(error.code);
    if (isFinal) this.#tus?.abandon();
    this.refuse(this.#explain(error), isFinal ? '' : 'Retry');
  }

  #explain(error) {
    return this.#link?.explain(error) ?? error.message;
  }

  pause() {
    this.#stop?.abort();
    this.#become('paused');
  }

  requeue() {
    this.#become('queued');
  }

  cancel() {
    this.#stop?.abort();
    this.#tus?.abandon();
    this.sent = 0;
    this.#become('cancelled', '', 'Retry');
  }

  /** Sets the receipt. Returns what the user should know besides, if anything. */
  async #attempt(signal) {
    this.meter = new SpeedMeter();
    this.#become('sending');
    const onProgress = (sent) => {
      this.sent = sent;
      this.meter.note(sent);
    };
    const url = () => this.#destination();
    if (!this.#tus && mayPass(this.file.size) && (await this.#sendWhole(url, signal, onProgress))) return '';
    this.#tus ??= new TusUpload(this.file, this.name);
    this.receipt = await this.#tus.send(signal, onProgress);
    return this.receipt.name || this.#link ? '' : this.#recordName(url, signal);
  }

  /** False if the file must be sent with tus instead, in smaller requests. */
  async #sendWhole(url, signal, onProgress) {
    onProgress(0);
    try {
      this.receipt = await (await request('PUT', url, { body: this.file, signal, onProgress })).json();
      return true;
    } catch (error) {
      if (noteFailure(error, this.file.size) || (error.status === 0 && this.file.size > SMALLEST_PIECE)) return false;
      throw error;
    }
  }

  async #destination() {
    const { name, prefix } = (await holdings()).uploads ?? {};
    return serviceUrl(namePath(name ?? (prefix ?? '') + this.name));
  }

  /**
   * tus records a name only for an inbox or a grant. Otherwise a PUT with only the content's digest
   * records it.
   */
  async #recordName(url, signal) {
    const { sha256, contentType } = this.receipt;
    const digest = btoa(sha256.replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16))));
    const headers = { 'Repr-Digest': `sha-256=:${digest}:`, 'Content-Type': contentType };
    try {
      await request('PUT', url, { headers, body: new Blob(), signal });
      return '';
    } catch (error) {
      if (error.code !== 'bad-name') throw error;
      return `The file is stored without a name, so keep its link. ${error.message}`;
    }
  }

  async #wait(error, seconds, signal) {
    // A browser reports a file that it cannot read as a network failure. Reading it throws.
    if (error.status === 0) await this.file.slice(0, 1).arrayBuffer();
    signal.throwIfAborted();
    this.retryAt = performance.now() + seconds * 1000;
    this.#become('waiting', error.status === 409 ? '' : this.#explain(error));
  }

  #become(state, problem = '', remedy = '') {
    this.remedy = remedy;
    this.state = state;
    this.problem = problem;
    this.#onChange(this);
  }
}
