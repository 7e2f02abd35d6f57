import { deepEqual } from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { waitFor } from './async.js';
import { ACCESS_KEY, BUCKET, REGION, SECRET_KEY } from './bucket.js';
import { contentKey } from './content.js';
import { send } from './http.js';
import { secondsSince } from './measure.js';
import { requireJar } from './prerequisites.js';
import { freePort, projectPath, start } from './processes.js';
import { defer } from './scope.js';

/** The options of a suite that runs under a small heap. */
export function withHeapLimit(options) {
  const limit = options.heap === 'default' ? [] : [`-Xmx${options.heap}`];
  const heapLabel = limit[0] ?? 'default heap';
  return { ...options, heapLabel, jvm: [...limit, ...(options.jvm ?? [])] };
}

export const withSetting = (options, name, value) => ({ ...options, env: [...(options.env ?? []), [name, value]] });

/** The command and environment of a Hashdrop with a new, empty data directory. */
export function installation(options, store) {
  const cwd = mkdtempSync(join(options.work, 'hashdrop-'));
  defer(() => rm(cwd, { recursive: true, force: true }));
  const dropDir = join(cwd, 'drop');
  mkdirSync(dropDir);
  const bucket = store.endpoint && {
    UPLOAD_BUCKET_NAME: BUCKET,
    UPLOAD_BUCKET_ENDPOINT: store.endpoint,
    UPLOAD_BUCKET_REGION: REGION,
    UPLOAD_BUCKET_ACCESS_KEY: ACCESS_KEY,
    UPLOAD_BUCKET_SECRET_KEY: SECRET_KEY,
    UPLOAD_NETWORK_CA_FILE: store.caFile,
  };
  const env = {
    UPLOAD_DATA_DIR: join(cwd, 'data'),
    UPLOAD_DROP_DIR: dropDir,
    UPLOAD_DROP_QUIET: '0s',
    ...(options.javaHome && { PATH: `${options.javaHome}/bin:${process.env.PATH}` }),
    ...bucket,
    ...Object.fromEntries(options.env ?? []),
  };
  const jar = requireJar(options.jar);
  // Another checkout's jar runs as that checkout would run it.
  const [launcher, argfile] = ['bin/hashdrop', 'config/jvm.options'].map((path) => join(jar, '../..', path));
  const flags = options.jvm ?? [];
  if (existsSync(launcher)) return { command: [launcher], env: { ...env, JAVA_OPTS: flags.join(' ') }, cwd, dropDir };
  const shipped = existsSync(argfile) ? argfile : projectPath('config/jvm.options');
  return { command: ['java', `@${shipped}`, ...flags, '-jar', jar], env, cwd, dropDir };
}

/** Starts the service and waits until it is ready. Its read(key) reads stored content back. */
export async function startHashdrop(options, store, installed = installation(options, store)) {
  const { command, env, cwd, dropDir } = installed;
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const began = performance.now();
  const server = start(command, { env: { ...env, PORT: port }, cwd });
  await waitFor(server, 25, () =>
    send('GET', `${url}/actuator/health/readiness`).then(
      (response) => response.resume(),
      () => false,
    ),
  );
  const read = store.read ?? ((key) => send('GET', `${url}/uploads/${key}`));
  return { ...server, url, dropDir, read, secondsToReady: secondsSince(began) };
}

export function verifyReceipt({ key, size, duplicate }, content) {
  deepEqual(
    { key, size, duplicate },
    { key: contentKey(content), size: content.size, duplicate: false },
  );
}
