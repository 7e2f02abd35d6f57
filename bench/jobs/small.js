// Many small form uploads over kept-alive connections. Part settings do not touch files this small,
// so there is no tuned peer.
import { equal } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { inParallel } from '../lib/async.js';
import { hashdrop, nodePeer } from '../lib/contenders.js';
import { contentKey, sha256, verifyStored } from '../lib/content.js';
import { form, sendForJson } from '../lib/http.js';
import { measureServer } from '../lib/measure.js';
import { formatCount, formatSize } from '../lib/units.js';

async function uploadAll(server, files, { clients }) {
  const receipts = [];
  const measurement = await measureServer(server, () =>
    inParallel(files, clients, async ({ request }, index) => {
      receipts[index] = await sendForJson('POST', `${server.url}/uploads`, request);
    }),
  );
  files.forEach((file, index) => equal(receipts[index].key, contentKey(file)));
  await verifyStored(server.read, files);
  return measurement;
}

export default {
  title: ({ count, smallSize, clients }) =>
    `${formatCount(count)} uploads of ${formatSize(smallSize)}, ${clients} clients`,
  prepare: ({ count, smallSize }) =>
    Array.from({ length: count }, () => {
      const bytes = randomBytes(smallSize);
      return { sha256: sha256(bytes), request: form('upload', bytes) };
    }),
  contenders: [hashdrop('hashdrop-form', uploadAll), nodePeer('node', 'default', uploadAll)],
};
