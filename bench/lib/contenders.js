// A contender's start(options, store) gives what a job needs to drive it. Its `kind` is 'ours',
// 'default' or 'tuned'.
import { ACCESS_KEY, BUCKET, REGION, SECRET_KEY } from './bucket.js';
import { startHashdrop } from './hashdrop.js';
import { measureCommand } from './measure.js';
import { requireCommand } from './prerequisites.js';
import { startScript } from './processes.js';

export const hashdrop = (name, run) => ({ name, kind: 'ours', start: startHashdrop, run });

export function isChosen({ name, kind }, chosen, storeName) {
  if (storeName === 'embedded' && kind !== 'ours') return false;
  return !chosen || chosen.includes(name) || (kind === 'ours' && chosen.includes('hashdrop'));
}

const peerName = (name, kind) => (kind === 'tuned' ? `${name}-tuned` : name);

/** One of the servers in peers/. */
export const nodePeer = (name, kind, run) => ({
  name: peerName(name, kind),
  kind,
  run,
  async start({ work }, store) {
    const env = { TMPDIR: work, NODE_EXTRA_CA_CERTS: store.caFile };
    const server = await startScript(`peers/${name}.js`, [store.endpoint, kind], env);
    return { ...server, read: store.read };
  },
});

export const RCLONE_BUCKET = `:s3:${BUCKET}`;

export const rclone = (kind, flags, run) => ({
  name: peerName('rclone', kind),
  kind,
  isCommand: true,
  run,
  start({ work }, store) {
    const env = {
      HOME: work,
      TMPDIR: work,
      RCLONE_CONFIG: '/dev/null',
      RCLONE_S3_PROVIDER: 'Other',
      RCLONE_S3_ENDPOINT: store.endpoint,
      RCLONE_CA_CERT: store.caFile,
      RCLONE_S3_REGION: REGION,
      RCLONE_S3_ACCESS_KEY_ID: ACCESS_KEY,
      RCLONE_S3_SECRET_ACCESS_KEY: SECRET_KEY,
    };
    const command = [requireCommand('rclone'), ...flags];
    return {
      command,
      env,
      read: store.read,
      measure: (args, stdin) => measureCommand(work, [...command, ...args], { env, stdin }),
    };
  },
});
