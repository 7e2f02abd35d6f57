// Test data. Every call makes content that no store has seen, so that nothing is a duplicate.
import { equal } from 'node:assert/strict';
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { createReadStream, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inParallel } from './async.js';
import { execute } from './processes.js';
import { MiB } from './units.js';

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

export async function sha256OfStream(pieces) {
  const hash = createHash('sha256');
  for await (const piece of pieces) hash.update(piece);
  return hash.digest('hex');
}

/** The key under which Hashdrop stores the content: all test files end in .bin. */
export const contentKey = (content) => `${content.sha256}.bin`;

/** Reads the content of each file back, with read(key), and compares hashes. */
export function verifyStored(read, files, keyOf = contentKey) {
  return inParallel(files, 8, async (file, index) => {
    const key = keyOf(file, index);
    equal(await sha256OfStream(await read(key)), file.sha256, `${key} holds other bytes than sent`);
  });
}

/** One random block over and over, each time after its offset, so that a misplaced part shows. */
function* numberedBlocks(block, size) {
  for (let offset = 0; offset < size; offset += MiB) {
    const stamp = Buffer.concat([block.subarray(0, 8), Buffer.alloc(8)]);
    stamp.writeBigUInt64BE(BigInt(offset), 8);
    yield stamp.subarray(0, size - offset);
    if (size - offset > stamp.length) yield block.subarray(stamp.length, size - offset);
  }
}

/** Content of any size that takes no disk, and next to no CPU to produce. */
export async function generatedContent(size) {
  const block = randomBytes(MiB);
  const pieces = () => numberedBlocks(block, size);
  return { size, pieces, sha256: await sha256OfStream(pieces()) };
}

// Flushed now, so that the kernel does not write it out in a timed section.
const flush = (path) => execute(['sync', '--file-system', path]);

async function describeFile(path, size) {
  await flush(path);
  const hash = await sha256OfStream(createReadStream(path, { highWaterMark: MiB }));
  return { path, size, sha256: hash };
}

/** A file that is written once and gets a new beginning for each use. */
export async function largeFile(work, size) {
  const path = join(work, `large-${size}.bin`);
  if (!existsSync(path)) await writeFile(path, numberedBlocks(randomBytes(MiB), size));
  await writeFile(path, randomBytes(Math.min(size, 32)), { flag: 'r+' });
  return describeFile(path, size);
}

function newFolder(work) {
  const path = join(work, randomUUID());
  mkdirSync(path);
  return path;
}

export async function folderOfFiles(work, count, size) {
  const path = newFolder(work);
  const files = Array.from({ length: count }, (_, index) => {
    const name = `${index}.bin`;
    const bytes = randomBytes(size);
    writeFileSync(join(path, name), bytes);
    return { name, size, sha256: sha256(bytes) };
  });
  await flush(path);
  return { path, files };
}

export async function folderWithSparseFile(work, size) {
  const path = newFolder(work);
  const file = join(path, 'sparse.bin');
  await writeFile(file, randomBytes(32));
  await truncate(file, size);
  return { path, files: [await describeFile(file, size)] };
}
