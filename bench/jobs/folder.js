// A folder of small files: through the running service's drop folder, or by a command from cold.
import { equal } from 'node:assert/strict';
import { rm } from 'node:fs/promises';
import { hashdrop, rclone, RCLONE_BUCKET } from '../lib/contenders.js';
import { folderOfFiles, verifyStored } from '../lib/content.js';
import { measureDrop } from '../lib/drop.js';
import { installation, startHashdrop, verifyReceipt } from '../lib/hashdrop.js';
import { measureCommand } from '../lib/measure.js';
import { defer } from '../lib/scope.js';
import { formatCount, formatSize } from '../lib/units.js';

async function take(store, { path, files }, options) {
  const installed = installation(options, store);
  const command = [...installed.command, 'take', path];
  const measurement = await measureCommand(options.work, command, installed);
  const receipts = measurement.result
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  equal(receipts.length, files.length, `${receipts.length} receipts for ${files.length} files`);
  const byHash = new Map(receipts.map((receipt) => [receipt.sha256, receipt]));
  for (const file of files) verifyReceipt(byHash.get(file.sha256) ?? {}, file);
  const read = store.read ?? (await startHashdrop(options, store, installed)).read;
  await verifyStored(read, files);
  return measurement;
}

async function copy(command, { path, files }) {
  const measurement = await command.measure(['copy', path, RCLONE_BUCKET]);
  await verifyStored(command.read, files, (file) => file.name);
  return measurement;
}

export default {
  title: ({ count, smallSize }) =>
    `Folder of ${formatCount(count)} files of ${formatSize(smallSize)}`,
  async prepare({ work, count, smallSize }) {
    const folder = await folderOfFiles(work, count, smallSize);
    defer(() => rm(folder.path, { recursive: true, force: true }));
    return folder;
  },
  contenders: [
    hashdrop('hashdrop-drop', measureDrop),
    { name: 'hashdrop-take', kind: 'ours', isCommand: true, start: (_, store) => store, run: take },
    rclone('default', [], copy),
    rclone('tuned', ['--transfers=32'], copy),
  ],
};
