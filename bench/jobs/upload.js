// One large upload, sent by curl from the page cache.
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { hashdrop, nodePeer, rclone, RCLONE_BUCKET } from '../lib/contenders.js';
import { contentKey, largeFile, verifyStored } from '../lib/content.js';
import { createTusUpload, TUS_PATCH_HEADERS } from '../lib/http.js';
import { measureServer } from '../lib/measure.js';
import { requireCommand } from '../lib/prerequisites.js';
import { execute } from '../lib/processes.js';
import { formatSize } from '../lib/units.js';

const curl = (...args) => execute(['curl', '--disable', '-sS', '--fail-with-body', ...args]);

const byForm = (url, file) => curl('-F', `upload=@"${file.path}"`, `${url}/uploads`);
const byRawBody = (url, file) => curl('-T', file.path, `${url}/uploads/file.bin`);

async function byTus(url, file) {
  const upload = await createTusUpload(`${url}/tus`, file.size);
  const headers = Object.entries(TUS_PATCH_HEADERS).flatMap(([k, v]) => ['-H', `${k}: ${v}`]);
  await curl('-X', 'PATCH', ...headers, '-T', file.path, upload);
  return upload;
}

const sent =
  (upload, keyOf = contentKey) =>
  async (server, file) => {
    const measurement = await measureServer(server, () => upload(server.url, file));
    await verifyStored(server.read, [file], () => keyOf(file, measurement.result));
    return measurement;
  };

const tusId = (_, uploadUrl) => basename(uploadUrl);

async function rcat(command, file) {
  const input = await open(file.path);
  try {
    const target = `${RCLONE_BUCKET}/${contentKey(file)}`;
    const measurement = await command.measure(['rcat', target], input.fd);
    await verifyStored(command.read, [file]);
    return measurement;
  } finally {
    await input.close();
  }
}

export default {
  title: ({ size }) => `One upload of ${formatSize(size)}`,
  hashedBytes: ({ size }) => size,
  async prepare({ work, size }, store) {
    requireCommand('curl');
    await store.reserve?.(size);
    return largeFile(work, size);
  },
  contenders: [
    hashdrop('hashdrop-form', sent(byForm)),
    hashdrop('hashdrop-raw', sent(byRawBody)),
    hashdrop('hashdrop-tus', sent(byTus)),
    rclone('default', [], rcat),
    nodePeer('node', 'default', sent(byForm)),
    nodePeer('tus', 'default', sent(byTus, tusId)),
    rclone('tuned', ['--s3-chunk-size=8M', '--s3-upload-concurrency=8'], rcat),
    nodePeer('node', 'tuned', sent(byForm)),
    nodePeer('tus', 'tuned', sent(byTus, tusId)),
  ],
};
