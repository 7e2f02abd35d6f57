import { createHash } from 'node:crypto';
import { LARGEST_WRITE, objects, refuse } from './state.js';
import { element, percentDecode, textsOf, xmlAnswer } from './text.js';

const STORED_HEADER = /^(x-amz-meta-.*|content-type|content-disposition|cache-control)$/;

export const storedHeaders = (headers) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => STORED_HEADER.test(name)));

/** Believes the client's Content-MD5, which saves hashing. */
export const claimedEtag = (headers) =>
  headers['content-md5'] && `"${Buffer.from(headers['content-md5'], 'base64').toString('hex')}"`;

const md5Etag = (bytes) =>
  `"${bytes.pieces.reduce((hash, piece) => hash.update(piece), createHash('md5')).digest('hex')}"`;

const existing = (key) => objects.get(key) ?? refuse(404, 'NoSuchKey');

function requireEtag(wanted, key) {
  if (wanted && wanted !== existing(key).etag) refuse(412, 'PreconditionFailed');
}

export function copySource(headers) {
  const key = percentDecode(headers['x-amz-copy-source']).replace(/^\/?[^/]+\//, '');
  requireEtag(headers['x-amz-copy-source-if-match'], key);
  return existing(key);
}

export function commit(request, { bytes, etag, headers }) {
  requireEtag(request.headers['if-match'], request.key);
  if (request.headers['if-none-match'] && objects.get(request.key)) {
    refuse(412, 'PreconditionFailed');
  }
  const object = { bytes, etag, headers, modified: new Date().toISOString() };
  objects.set(request.key, object);
  return object;
}

function GetObject(request) {
  const { bytes, etag, modified, headers: stored } = existing(request.key);
  requireEtag(request.headers['if-match'], request.key);
  const headers = { ...stored, ETag: etag, 'Last-Modified': new Date(modified).toUTCString() };
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range) ?? [];
  if (!first && !last) return { headers, bytes };
  const start = first ? Number(first) : Math.max(0, bytes.size - Number(last));
  const end = first && last ? Math.min(bytes.size, Number(last) + 1) : bytes.size;
  if (start >= end) refuse(416, 'InvalidRange');
  headers['Content-Range'] = `bytes ${start}-${end - 1}/${bytes.size}`;
  return { status: 206, headers, bytes: bytes.slice(start, end) };
}

export const operations = {
  GetObject,
  HeadObject: GetObject,

  PutObject(request) {
    const { body: bytes, headers } = request;
    if (bytes.size > LARGEST_WRITE) refuse(400, 'EntityTooLarge');
    const etag = claimedEtag(headers) ?? md5Etag(bytes);
    commit(request, { bytes, etag, headers: storedHeaders(headers) });
    return { headers: { ETag: etag } };
  },

  CopyObject(request) {
    const source = copySource(request.headers);
    if (source.bytes.size > LARGEST_WRITE) refuse(400, 'InvalidRequest');
    const replaces = request.headers['x-amz-metadata-directive'] === 'REPLACE';
    const headers = replaces ? storedHeaders(request.headers) : source.headers;
    const { etag, modified } = commit(request, { ...source, headers });
    return xmlAnswer('CopyObjectResult', { ETag: etag, LastModified: modified });
  },

  DeleteObject({ key }) {
    objects.delete(key);
    return { status: 204 };
  },

  DeleteObjects({ body }) {
    const keys = textsOf(body.toString(), 'Key');
    if (keys.length === 0 || keys.length > 1000) refuse(400, 'MalformedXML');
    for (const key of keys) objects.delete(key);
    const quiet = textsOf(body.toString(), 'Quiet')[0] === 'true';
    return xmlAnswer(
      'DeleteResult',
      {},
      quiet ? [] : keys.map((Key) => element('Deleted', { Key })),
    );
  },
};
