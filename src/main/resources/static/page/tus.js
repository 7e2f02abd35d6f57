// The part of tus 1.0 that the page needs.

import { noteFailure, notePassed, pieceBytes } from './body-limit.js';
import { addBookmark, allBookmarks, fingerprint, removeBookmark } from './bookmarks.js';
import { baseName } from './format.js';
import { request } from './request.js';
import { serviceUrl } from './urls.js';

const TUS = { 'Tus-Resumable': '1.0.0' };

const uploadUrl = ({ id }) => serviceUrl(`/tus/${id}`);
const base64 = (text) => btoa(String.fromCharCode(...new TextEncoder().encode(text)));

/** Gives up an upload. If the service cannot be told, it sweeps the rest away in time. */
export function abandon(bookmark) {
  removeBookmark(bookmark);
  request('DELETE', uploadUrl(bookmark), { headers: TUS }).catch(() => {});
}

export class TusUpload {
  #file;
  #name;
  #bookmark;

  constructor(file, name) {
    this.#file = file;
    this.#name = name;
  }

  /** Sends what the service lacks, and returns the receipt. It can be called again after any failure. */
  async send(signal, onProgress) {
    const file = this.#file;
    let offset = (await this.#askOffset(signal)) ?? (await this.#create(signal));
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
        if (!noteFailure(error, body.size)) throw error;
      }
    }
    return (await request('GET', url, { signal })).json();
  }

  /** Null if there is no upload to go on with. */
  async #askOffset(signal) {
    const print = await fingerprint(this.#file);
    this.#bookmark ??= allBookmarks().find((each) => each.name === this.#name && each.fingerprint === print);
    if (!this.#bookmark) return null;
    try {
      const answer = await request('HEAD', uploadUrl(this.#bookmark), { headers: TUS, signal });
      return Number(answer.header('Upload-Offset'));
    } catch (error) {
      // It has expired, or was begun with another token.
      if (![403, 404, 410].includes(error.status)) throw error;
      this.forget();
      return null;
    }
  }

  async #create(signal) {
    const { size, type } = this.#file;
    const print = await fingerprint(this.#file);
    const metadata = `filename ${base64(baseName(this.#name))},filetype ${base64(type)},hashdropPath ${base64(this.#name)}`;
    const answer = await request('POST', serviceUrl('/tus'), {
      headers: { ...TUS, 'Upload-Length': size, 'Upload-Metadata': metadata },
      signal,
    });
    // Only the id is taken from Location, which knows nothing of a prefix that a proxy strips.
    this.#bookmark = { id: baseName(answer.header('Location')), name: this.#name, size, fingerprint: print };
    addBookmark(this.#bookmark);
    return 0;
  }

  forget() {
    if (this.#bookmark) removeBookmark(this.#bookmark);
    this.#bookmark = undefined;
  }

  abandon() {
    if (this.#bookmark) abandon(this.#bookmark);
    this.#bookmark = undefined;
  }
}
