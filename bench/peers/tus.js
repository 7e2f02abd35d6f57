// @tus/server with its S3 store, at /tus. It computes no hash.
import { S3Store } from '@tus/s3-store';
import { Server } from '@tus/server';
import { BUCKET, s3ClientConfig } from '../lib/bucket.js';
import { endpoint, serve, tuning } from './serve.js';

const datastore = new S3Store({
  s3ClientConfig: { bucket: BUCKET, ...s3ClientConfig(endpoint) },
  partSize: tuning?.partSize,
  maxConcurrentPartUploads: tuning?.partsAtOnce,
});
const tus = new Server({ path: '/tus', datastore });

serve((request, response) => tus.handle(request, response));
