// The part of tus 1.0 that the page needs.

import { noteCut, noteFailure, notePassed, pieceBytes } from './body-limit.js';
import { addBookmark, allBookmarks, fingerprint, removeBookmark } from './bookmarks.js';
import { baseName } from './format.js';
import { request } from './request.js';
import { serviceUrl } from './urls.js';

const TUS = { 'Tus-Resumable': '1.0.0' };

const uploadUrl = ({ id }) => serviceUrl(`/tus/${id}`);
const base64 = (text) => btoa(String.fromCharCode(...new TextEncoder().encode(text)));

/** Cancels an upload. If the service is unreachable, its sweep removes the upload later. */
export function abandon(bookmark) {
  removeBookmark(bookmark);
  request('DELETE', uploadUrl(bookmark), { headers: TUS }).catch(() => {});
}

export class TusUpload {
  #file;
  #name;
  #answers;
  #bookmark;
  #beginning = null;
  #isNew = false;

  constructor(file, name, answers = []) {
    this.#answers = answers;
    this.#file = file;
    this.#name = name;
  }

  /** Sends what the service lacks, and returns the receipt. It can be called again after any failure. */
  async send(signal, onProgress) {
    const file = this.#file;
    let offset = await this.#askOffset(signal);
    const url = uploadUrl(this.#bookmark);
    onProgress(offset);
    while (offset < file.size) {
      const body = file.slice(offset, offset + pieceBytes());
      try {
        const answer = await request('PATCH', url, {
          headers: { ...TUS, 'Upload-Offset': offset, 'Content-Type': 'application/offset+octet-stream' },
          body,
          signal,
          onProgress: (sent) => onProgress(offset + sent),
        });
        notePassed(body.size);
        offset = Number(answer.header('Upload-Offset'));
      } catch (error) {
        if (error.status === 0) noteCut(body.size);
        if (!noteFailure(error, body.size)) throw error;
      }
    }
    return (await request('GET', url, { signal })).json();
  }

  /** Makes sure that the service has the upload. Once it has, an expired link can still finish it. */
  begin() {
    this.#beginning ??= this.#findOrCreate().finally(() => (this.#beginning = null));
    return this.#beginning;
  }

  async #askOffset(signal) {
    while (!this.#bookmark) await this.begin();
    signal.throwIfAborted();
    if (this.#isNew) {
      this.#isNew = false;
      return 0;
    }
    try {
      // Use GET: a HEAD error has no body with the reason, and HEAD's copy of the metadata may be
      // too long for a proxy.
      const answer = await request('GET', uploadUrl(this.#bookmark), { signal });
      return Number(answer.header('Upload-Offset'));
    } catch (error) {
      if (error.code === 'offset-conflict') return Number(error.offset);
      // It has expired, or was started with another token.
      if (![403, 404, 410].includes(error.status)) throw error;
      this.forget();
      return this.#askOffset(signal);
    }
  }

  async #findOrCreate() {
    const { size, type } = this.#file;
    const print = await fingerprint(this.#file);
    this.#bookmark ??= allBookmarks().find((each) => each.name === this.#name && each.fingerprint === print);
    if (this.#bookmark) return;
    const metadata = [
      ['filename', baseName(this.#name)],
      ['filetype', type],
      ['hashdropPath', this.#name],
      ...this.#answers.map((answer, index) => [`hashdropAnswer${index + 1}`, answer]),
    ];
    const answer = await request('POST', serviceUrl('/tus'), {
      headers: { ...TUS, 'Upload-Length': size, 'Upload-Metadata': metadata.map(([key, text]) => `${key} ${base64(text)}`).join() },
    });
    // Only the id is taken from Location, which may know nothing of a prefix that a proxy strips.
    this.#bookmark = { id: baseName(answer.header('Location')), name: this.#name, size, fingerprint: print };
    this.#isNew = true;
    addBookmark(this.#bookmark);
  }

  forget() {
    if (this.#bookmark) removeBookmark(this.#bookmark);
    this.#bookmark = undefined;
  }

  async abandon() {
    await this.#beginning?.catch(() => {});
    if (this.#bookmark) abandon(this.#bookmark);
    this.#bookmark = undefined;
  }
}
