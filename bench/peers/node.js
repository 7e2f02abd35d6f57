// Hashdrop's main job as one would write it in Node: busboy, SHA-256, lib-storage, copy and delete.
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { basename, extname } from 'node:path';
import { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { S3 } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import busboy from 'busboy';
import { BUCKET as Bucket, s3ClientConfig } from '../lib/bucket.js';
import { endpoint, serve, tuning } from './serve.js';

const s3 = new S3(s3ClientConfig(endpoint));
const uploadTuning = tuning && { partSize: tuning.partSize, queueSize: tuning.partsAtOnce };

async function upload(request, response) {
  const [, file, { filename }] = await once(request.pipe(busboy(request)), 'file');
  const hash = createHash('sha256');
  let size = 0;
  const hashing = new Transform({
    transform(piece, _, passOn) {
      hash.update(piece);
      size += piece.length;
      passOn(null, piece);
    },
  });
  const staged = { Bucket, Key: `tmp/${randomUUID()}` };
  const params = { ...staged, Body: file.pipe(hashing) };
  await new Upload({ client: s3, params, ...uploadTuning }).done();
  const key = hash.digest('hex') + extname(filename);
  await s3.copyObject({ Bucket, Key: key, CopySource: `${Bucket}/${staged.Key}` });
  await s3.deleteObject(staged);
  response.end(JSON.stringify({ key, size }));
}

async function downloadAsOneStream(Key, response) {
  const { Body, ContentLength } = await s3.getObject({ Bucket, Key });
  await pipeline(Body, response.setHeader('Content-Length', ContentLength));
}

async function* readAhead(Key, size) {
  const read = async (from) => {
    const Range = `bytes=${from}-${from + tuning.partSize - 1}`;
    return (await s3.getObject({ Bucket, Key, Range })).Body.toArray();
  };
  const window = [];
  for (let from = 0; from < size; from += tuning.partSize) {
    window.push(read(from));
    if (window.length === tuning.partsAtOnce) yield* await window.shift();
  }
  for (const part of window) yield* await part;
}

async function downloadByRanges(Key, response) {
  const { ContentLength } = await s3.headObject({ Bucket, Key });
  await pipeline(
    readAhead(Key, ContentLength),
    response.setHeader('Content-Length', ContentLength),
  );
}

const download = tuning ? downloadByRanges : downloadAsOneStream;

serve((request, response) =>
  request.method === 'GET' ? download(basename(request.url), response) : upload(request, response),
);
