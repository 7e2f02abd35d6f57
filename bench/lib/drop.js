import { existsSync, opendirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { waitFor } from './async.js';
import { verifyStored } from './content.js';
import { measureServer } from './measure.js';

// The service may remove a folder at any moment once it has emptied it.
function unlessGone(fallback, read) {
  try {
    return read();
  } catch (error) {
    if (error.code === 'ENOENT') return fallback;
    throw error;
  }
}

const isEmpty = (path) =>
  unlessGone(true, () => {
    const directory = opendirSync(path, { bufferSize: 1 });
    try {
      return directory.readSync() === null;
    } finally {
      directory.closeSync();
    }
  });

const countFiles = (path) =>
  unlessGone([], () => readdirSync(path, { withFileTypes: true })).reduce(
    (count, entry) => count + (entry.isDirectory() ? countFiles(join(path, entry.name)) : 1),
    0,
  );

/** Renames a folder into the drop folder, and measures until all its files are under .done/. */
export async function measureDrop(hashdrop, { path, files }) {
  const dropped = join(hashdrop.dropDir, basename(path));
  const done = join(hashdrop.dropDir, '.done');
  const failed = join(hashdrop.dropDir, '.failed');
  const measurement = await measureServer(hashdrop, () => {
    renameSync(path, dropped);
    // Looking every 5 ms took a sixth of a core from the service.
    return waitFor(hashdrop, Math.max(20, files.length / 500), () => {
      if (existsSync(failed)) throw new Error(`files went to .failed/:\n${hashdrop.log()}`);
      // Counting costs more than peeking, so it starts only when the folder has been emptied.
      return isEmpty(dropped) && countFiles(done) >= files.length;
    });
  });
  await verifyStored(hashdrop.read, files);
  for (const name of readdirSync(done)) rmSync(join(done, name), { recursive: true });
  return measurement;
}
