import { createHash, randomBytes } from 'node:crypto';
import { BUCKET } from '../lib/bucket.js';
import { MiB } from '../lib/units.js';
import { Bytes } from './bytes.js';
import { claimedEtag, commit, copySource, storedHeaders } from './objects.js';
import { LARGEST_WRITE, refuse, uploads } from './state.js';
import { textsOf, xmlAnswer } from './text.js';

const SMALLEST_PART = 5 * MiB;
const MOST_PARTS = 10_000;

const randomHex = () => randomBytes(16).toString('hex');
const unquoted = (etag) => etag?.replaceAll('"', '');

export function openUpload({ key, query }) {
  const upload = uploads.get(query.get('uploadId'));
  return upload?.key === key ? upload : refuse(404, 'NoSuchUpload');
}

// Hashing parts would cost more than all the rest, so an ETag is random unless the client named it.
function addPart(request, bytes, etag = `"${randomHex()}"`) {
  const number = Number(request.query.get('partNumber'));
  if (!(number >= 1 && number <= MOST_PARTS)) refuse(400, 'InvalidArgument');
  if (bytes.size > LARGEST_WRITE) refuse(400, 'EntityTooLarge');
  const part = { number, bytes, etag, modified: new Date().toISOString() };
  openUpload(request).parts.set(number, part);
  return part;
}

function chosenParts(upload, xml) {
  const numbers = textsOf(xml, 'PartNumber').map(Number);
  const etags = textsOf(xml, 'ETag');
  if (numbers.length === 0) refuse(400, 'MalformedXML');
  return numbers.map((number, index) => {
    const part = upload.parts.get(number);
    if (!part || unquoted(part.etag) !== unquoted(etags[index])) refuse(400, 'InvalidPart');
    if (number <= numbers[index - 1]) refuse(400, 'InvalidPartOrder');
    if (index < numbers.length - 1 && part.bytes.size < SMALLEST_PART)
      refuse(400, 'EntityTooSmall');
    return part;
  });
}

export const operations = {
  CreateMultipartUpload({ key, headers }) {
    const id = randomHex();
    const initiated = new Date().toISOString();
    uploads.set(id, { id, key, initiated, headers: storedHeaders(headers), parts: new Map() });
    return xmlAnswer('InitiateMultipartUploadResult', { Bucket: BUCKET, Key: key, UploadId: id });
  },

  UploadPart(request) {
    return { headers: { ETag: addPart(request, request.body, claimedEtag(request.headers)).etag } };
  },

  UploadPartCopy(request) {
    let { bytes } = copySource(request.headers);
    const range = request.headers['x-amz-copy-source-range'];
    if (range) {
      const [, first, last] = (/^bytes=(\d+)-(\d+)$/.exec(range) ?? []).map(Number);
      if (!(first <= last && last < bytes.size)) refuse(400, 'InvalidArgument');
      bytes = bytes.slice(first, last + 1);
    }
    const { etag, modified } = addPart(request, bytes);
    return xmlAnswer('CopyPartResult', { ETag: etag, LastModified: modified });
  },

  CompleteMultipartUpload(request) {
    const upload = openUpload(request);
    const parts = chosenParts(upload, request.body.toString());
    const bytes = new Bytes();
    const hash = createHash('md5');
    for (const part of parts) {
      for (const piece of part.bytes.pieces) bytes.append(piece);
      hash.update(unquoted(part.etag), 'hex');
    }
    const etag = `"${hash.digest('hex')}-${parts.length}"`;
    commit(request, { bytes, etag, headers: upload.headers });
    uploads.delete(upload.id);
    return xmlAnswer('CompleteMultipartUploadResult', {
      Bucket: BUCKET,
      Key: upload.key,
      ETag: etag,
    });
  },

  AbortMultipartUpload(request) {
    uploads.delete(openUpload(request).id);
    return { status: 204 };
  },
};
