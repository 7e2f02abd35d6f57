import { randomUUID } from 'node:crypto';
import { Agent, request } from 'node:http';
import { json, text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';

// Idle connections are dropped before any server here would drop them under a request.
const agent = new Agent({ keepAlive: true, timeout: 4000 });

/** Sends a Buffer or an iterable of them. Gives the response as a stream; fails unless it is 2xx. */
export async function send(method, url, { headers, body } = {}) {
  const response = await new Promise((resolve, reject) => {
    const outgoing = request(url, { method, headers, agent }, resolve).on('error', reject);
    if (body === undefined || Buffer.isBuffer(body)) outgoing.end(body);
    else pipeline(body, outgoing).catch(reject);
  });
  if (response.statusCode >= 300) {
    throw new Error(`${method} ${url} answered ${response.statusCode}: ${await text(response)}`);
  }
  return response;
}

export const sendForJson = async (...args) => json(await send(...args));

/** What goes before and after the bytes of the one file in a multipart form. */
export function formFrame(fileField, textFields = {}) {
  const boundary = `bench${randomUUID()}`;
  const opening = (name) => `--${boundary}\r\nContent-Disposition: form-data; name="${name}"`;
  const fields = Object.entries(textFields).map(([k, v]) => `${opening(k)}\r\n\r\n${v}\r\n`);
  const file = `${opening(fileField)}; filename="file.bin"\r\n`;
  return {
    headers: { 'Content-Type': `multipart/form-data; boundary=${boundary}` },
    head: Buffer.from(`${fields.join('')}${file}Content-Type: application/octet-stream\r\n\r\n`),
    tail: Buffer.from(`\r\n--${boundary}--\r\n`),
  };
}

export function form(fileField, bytes, textFields) {
  const { headers, head, tail } = formFrame(fileField, textFields);
  return { headers, body: Buffer.concat([head, bytes, tail]) };
}

/** Creates a tus upload and returns its URL. */
export async function createTusUpload(endpoint, size) {
  const headers = {
    'Tus-Resumable': '1.0.0',
    'Upload-Length': size,
    'Upload-Metadata': `filename ${btoa('file.bin')}`,
  };
  const created = await send('POST', endpoint, { headers });
  return new URL(created.resume().headers.location, endpoint).href;
}

export const TUS_PATCH_HEADERS = {
  'Tus-Resumable': '1.0.0',
  'Upload-Offset': 0,
  'Content-Type': 'application/offset+octet-stream',
};
