// Requests to the service. They use XMLHttpRequest, since fetch reports no upload progress.

import { askForToken, authorization } from './token.js';
import { serviceUrl } from './urls.js';

/** A connection can fail silently. It counts as lost after this long with no byte sent. */
const STALL_MS = 60_000;

/** A request that did not succeed. Its status is 0 if no response arrived. */
export class RequestError extends Error {
  constructor(status, message, { code, retryAfter, offset } = {}) {
    super(message);
    Object.assign(this, { status, code, retryAfter, offset });
  }
}

/**
 * Sends a request, and retries it if the service requires a token and the user enters one. `url`
 * may be an async function, if it depends on the token. Options: headers, body, signal,
 * onProgress(bytes sent), and keepsToken, which stops a 403 from prompting for another token.
 */
export async function request(method, url, options = {}) {
  for (;;) {
    const target = typeof url === 'function' ? await url() : url;
    const credentials = authorization();
    const headers = { ...options.headers, ...(credentials && { [await headerForCredentials()]: credentials }) };
    const xhr = await exchange(method, target, { ...options, headers });
    const header = (name) => xhr.getResponseHeader(name);
    if (xhr.status >= 200 && xhr.status < 300) {
      const blob = xhr.response;
      return { header, blob, json: async () => JSON.parse(await blob.text()) };
    }
    const error = await explain(xhr);
    const lacksRight = error.code === 'forbidden' && credentials && !options.keepsToken && (method === 'PUT' || method === 'POST');
    if (error.status !== 401 && !lacksRight) throw error;
    if (credentials === authorization() && !(await askForToken(error.message))) throw error;
  }
}

/** The rows of an NDJSON listing. */
export async function requestRows(url, signal) {
  const { blob } = await request('GET', url, { signal });
  return (await blob.text()).split('\n').filter(Boolean).map((line) => JSON.parse(line));
}

let knownHeader = null;

/** A proxy with a login of its own needs the Authorization header for that. */
function headerForCredentials() {
  knownHeader ??= askForHeader().catch((error) => {
    knownHeader = null;
    throw error;
  });
  return knownHeader;
}

async function askForHeader() {
  const xhr = await exchange('GET', serviceUrl('/grants'), { headers: {} });
  if (xhr.status >= 500) throw await explain(xhr);
  return xhr.status === 200 && JSON.parse(await xhr.response.text()).otherLogin ? 'Hashdrop-Authorization' : 'Authorization';
}

function exchange(method, url, { headers, body = null, signal, onProgress }) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const xhr = new XMLHttpRequest();
    const abort = () => xhr.abort();
    let stall;
    xhr.open(method, url);
    xhr.responseType = 'blob';
    // On plain HTTP browsers send no Sec-Fetch headers. This shows the service that the request
    // comes from its own page.
    xhr.setRequestHeader('X-Requested-With', 'XMLHttpRequest');
    for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);
    if (body?.size) {
      stall = setTimeout(abort, STALL_MS);
      xhr.upload.onprogress = ({ loaded, total }) => {
        clearTimeout(stall);
        // After the last byte the service may need minutes to commit a large file.
        if (loaded < total) stall = setTimeout(abort, STALL_MS);
        onProgress?.(loaded);
      };
    }
    xhr.onloadend = () => {
      clearTimeout(stall);
      signal?.removeEventListener('abort', abort);
      if (signal?.aborted) reject(signal.reason);
      else if (xhr.status === 0) reject(new RequestError(0, 'The service cannot be reached.'));
      else resolve(xhr);
    };
    signal?.addEventListener('abort', abort);
    xhr.send(body);
  });
}

async function explain(xhr) {
  const isProblem = xhr.getResponseHeader('Content-Type')?.startsWith('application/problem+json');
  const problem = isProblem && xhr.response?.size ? JSON.parse(await xhr.response.text()) : {};
  const after = xhr.getResponseHeader('Retry-After');
  const seconds = /^\d+$/.test(after) ? Number(after) : (Date.parse(after) - Date.now()) / 1000;
  return new RequestError(xhr.status, problem.detail ?? `The service answered with status ${xhr.status}.`, {
    code: problem.code,
    offset: xhr.getResponseHeader('Upload-Offset'),
    retryAfter: seconds > 0 ? seconds : undefined,
  });
}
