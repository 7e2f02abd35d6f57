// SFTP servers in front of a store, and clients for them. A server has `port`, `user` and `pid`,
// keyOf(file) for reading a file back, and perhaps finish(), which moves what has arrived to the store.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { waitFor } from './async.js';
import { rclone, RCLONE_BUCKET } from './contenders.js';
import { contentKey } from './content.js';
import { startHashdrop, withSetting } from './hashdrop.js';
import { execute, freePort, start } from './processes.js';
import { defer } from './scope.js';

const HOST = '127.0.0.1';

/** The path of a new private key, with the public one beside it. */
export async function newKey(work) {
  const key = join(mkdtempSync(join(work, 'key-')), 'key');
  await execute(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', key]);
  return key;
}

const listens = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, HOST, () => resolve(socket.destroy())).on('error', () => resolve(false));
  });

async function startServer(command, port, env) {
  const server = start(command, { env });
  await waitFor(server, 25, () => listens(port));
  return { ...server, port, user: userInfo().username, keyOf: (file) => file.name };
}

export const SERVERS = {
  async 'hashdrop-sftp'(options, store) {
    const port = await freePort();
    const withKey = withSetting(options, 'UPLOAD_INBOXES_ACME_SSH_KEYS', readFileSync(`${options.key}.pub`, 'utf8'));
    const server = await startHashdrop(withSetting(withKey, 'UPLOAD_SFTP_PORT', port), store);
    return { ...server, port, user: 'acme', keyOf: contentKey };
  },

  async 'openssh-then-rclone'(options, store) {
    const port = await freePort();
    const folder = mkdtempSync(join(options.work, 'openssh-'));
    defer(() => rm(folder, { recursive: true, force: true }));
    const config = `${options.key}.sshd_config`;
    const settings = [
      `ListenAddress ${HOST}:${port}`,
      `HostKey ${options.key}`,
      `AuthorizedKeysFile ${options.key}.pub`,
      ...['PidFile none', 'StrictModes no', 'UsePAM no', 'MaxStartups 100'],
      'Subsystem sftp internal-sftp',
      `ForceCommand internal-sftp -d ${folder}`,
    ];
    writeFileSync(config, settings.join('\n'));
    if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
    const mover = rclone('tuned', ['--transfers=32']).start(options, store);
    const server = await startServer(['/usr/sbin/sshd', '-D', '-e', '-f', config], port);
    return { ...server, finish: () => mover.measure(['move', folder, RCLONE_BUCKET]) };
  },

  async 'rclone-serve'(options, store) {
    const port = await freePort();
    const { command, env } = rclone('default', []).start(options, store);
    const login = [`--key=${options.key}`, `--authorized-keys=${options.key}.pub`];
    return startServer([...command, 'serve', 'sftp', `--addr=${HOST}:${port}`, ...login, RCLONE_BUCKET], port, env);
  },
};

/** Runs commands of OpenSSH's sftp. */
export function sftp({ port, user }, key, commands, flags = []) {
  const batch = join(mkdtempSync(`${key}-`), 'commands');
  writeFileSync(batch, commands);
  const settings = ['IdentitiesOnly=yes', 'StrictHostKeyChecking=no', 'UserKnownHostsFile=/dev/null'];
  const login = ['-F', 'none', '-P', String(port), '-i', key, ...settings.map((each) => `-o${each}`)];
  return execute(['sftp', '-q', ...login, ...flags, '-b', batch, `${user}@${HOST}`]);
}

/** Each sends all the files of a folder. */
export const CLIENTS = {
  sftp: (server, key, folder) => sftp(server, key, `put ${folder}/*\n`),
  'rclone with 16 transfers'({ port, user }, key, folder) {
    const login = [`--sftp-host=${HOST}`, `--sftp-port=${port}`, `--sftp-user=${user}`, `--sftp-key-file=${key}`];
    const plain = ['--config=', '--sftp-disable-hashcheck', '--sftp-set-modtime=false', '--no-check-dest'];
    return execute(['rclone', 'copy', '--transfers=16', ...login, ...plain, folder, ':sftp:']);
  },
};
