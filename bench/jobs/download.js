// One large download of content that was put into the store just before.
import { equal } from 'node:assert/strict';
import { hashdrop, nodePeer } from '../lib/contenders.js';
import { contentKey, generatedContent, sha256 } from '../lib/content.js';
import { downloadInto } from '../lib/download.js';
import { sendForJson } from '../lib/http.js';
import { measureServer } from '../lib/measure.js';
import { formatSize, KiB } from '../lib/units.js';

const ROOM_FOR_HEADERS = 64 * KiB;

let buffer;

async function download(server, content) {
  buffer ??= Buffer.allocUnsafe(content.size + ROOM_FOR_HEADERS);
  // Writing to it also takes its page faults out of the timed section.
  buffer.fill(1);
  const url = `${server.url}/uploads/${contentKey(content)}`;
  const measurement = await measureServer(server, () => downloadInto(buffer, url, content.size));
  equal(sha256(measurement.result), content.sha256, 'other bytes came than were stored');
  return measurement;
}

export default {
  title: ({ size }) => `One download of ${formatSize(size)}`,
  async prepare({ size }, store, server) {
    const content = await generatedContent(size);
    if (store.write) await store.write(contentKey(content), content.pieces());
    else await sendForJson('PUT', `${server.url}/uploads/file.bin`, { body: content.pieces() });
    return content;
  },
  contenders: [
    hashdrop('hashdrop', download),
    nodePeer('node', 'default', download),
    nodePeer('node', 'tuned', download),
  ],
};
