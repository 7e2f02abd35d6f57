import { BUCKET } from '../lib/bucket.js';
import { verify } from './checksums.js';
import * as listings from './listings.js';
import * as multipart from './multipart.js';
import * as singleObjects from './objects.js';
import { refuse, S3Error } from './state.js';
import { percentDecode, xmlAnswer } from './text.js';

const OPERATIONS = {
  ...singleObjects.operations,
  ...multipart.operations,
  ...listings.operations,
  HeadBucket: () => ({}),
  CreateBucket: () => ({}),
};

const PATH = /^\/([^/]*)\/?(.*)$/;
const UNSUPPORTED = ['acl', 'attributes', 'lifecycle', 'location', 'tagging', 'versioning'];

export function operationOf({ method, path, query, headers }) {
  if (UNSUPPORTED.some((name) => query.has(name))) return undefined;
  const copies = 'x-amz-copy-source' in headers;
  if (PATH.exec(path)[2] === '') {
    const GET = query.has('uploads') ? 'ListMultipartUploads' : 'ListObjects';
    return { GET, HEAD: 'HeadBucket', PUT: 'CreateBucket', POST: 'DeleteObjects' }[method];
  }
  if (query.has('uploadId')) {
    const PUT = copies ? 'UploadPartCopy' : 'UploadPart';
    const POST = 'CompleteMultipartUpload';
    return { PUT, POST, GET: 'ListParts', DELETE: 'AbortMultipartUpload' }[method];
  }
  const PUT = copies ? 'CopyObject' : 'PutObject';
  const POST = 'CreateMultipartUpload';
  return { PUT, POST, GET: 'GetObject', HEAD: 'HeadObject', DELETE: 'DeleteObject' }[method];
}

function hasExpired(query) {
  const signed = query.get('X-Amz-Date')?.replace(/(....)(..)(..)T(..)(..)/, '$1-$2-$3T$4:$5:');
  return Date.now() > Date.parse(signed) + 1000 * query.get('X-Amz-Expires');
}

export function answer(operation, request, checksums = []) {
  try {
    const [, bucket, key] = PATH.exec(request.path);
    if (bucket !== BUCKET) refuse(404, 'NoSuchBucket');
    if (!operation) refuse(501, 'NotImplemented');
    if (hasExpired(request.query)) refuse(403, 'AccessDenied');
    request.key = percentDecode(key);
    if (request.key.length > 1024) refuse(400, 'KeyTooLongError');
    verify(request, checksums);
    return OPERATIONS[operation](request);
  } catch (error) {
    if (!(error instanceof S3Error)) throw error;
    const { status, message } = error;
    return { status, ...xmlAnswer('Error', { Code: message, Message: message }) };
  }
}
