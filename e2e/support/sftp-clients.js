// Real SFTP clients behind one interface. Each call is a login of its own, and rejects with all that the client printed.

import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import ssh2 from 'ssh2';

const HOST = '127.0.0.1';

const PARAMIKO = `
import paramiko, sys
port, user, key, action, *paths = sys.argv[1:]
with paramiko.Transport(('${HOST}', int(port))) as ssh:
    ssh.connect(username=user, pkey=paramiko.Ed25519Key.from_private_key_file(key))
    print(getattr(paramiko.SFTPClient.from_transport(ssh), action)(*paths))
`;

/** `home` has the private key as "key" and "key.ppk". The password is the user's name and "-token". */
export function sftpClientsOf({ port, hostKey }, user, home) {
  const key = join(home, 'key');
  const password = `${user}-token`;
  const env = { PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8' };

  async function run(command, args, input = '') {
    const running = promisify(execFile)(command, args, { env, timeout: 120_000 });
    running.child.stdin.on('error', () => {}).end(input);
    try {
      return (await running).stdout;
    } catch (failure) {
      throw new Error(`${command} ended with ${failure.code}: ${failure.stdout}${failure.stderr}`);
    }
  }

  const sshOptions = ['-F', 'none', '-o', `Port=${port}`, '-o', `IdentityFile=${key}`, '-o', 'IdentitiesOnly=yes'].concat(
    ['StrictHostKeyChecking=accept-new', `UserKnownHostsFile=${home}/known_hosts`, 'BatchMode=yes'].flatMap((each) => ['-o', each]),
  );
  const at = `${user}@${HOST}`;
  const sftp = (commands) => run('sftp', [...sshOptions, '-b', '-', at], commands);
  const psftp = async (commands) => {
    const batch = join(home, 'psftp-commands');
    await writeFile(batch, commands);
    return run('psftp', ['-batch', '-hostkey', hostKey, '-P', port, '-i', `${key}.ppk`, '-b', batch, at]);
  };
  const lftp = (commands) =>
    run('lftp', ['-c', `set cmd:fail-exit yes; set sftp:connect-program "ssh -ax ${sshOptions.join(' ')}"; open -u ${user}, sftp://${HOST}; ${commands}`]);
  // Debian's own Python has its paramiko.
  const paramiko = (...args) => run('/usr/bin/python3', ['-W', 'ignore', '-c', PARAMIKO, port, user, key, ...args]);
  const rclone = async (...args) => {
    const obscured = (await run('rclone', ['obscure', password])).trim();
    const login = { host: HOST, port, user, pass: obscured };
    const flags = Object.entries(login).map(([name, value]) => `--sftp-${name}=${value}`);
    return run('rclone', ['--config=', '--retries=1', '--low-level-retries=1', ...flags, ...args]);
  };

  async function node(action, ...args) {
    const client = new ssh2.Client();
    try {
      await new Promise((resolve, reject) =>
        client.on('ready', resolve).on('error', reject).connect({ host: HOST, port, username: user, privateKey: readFileSync(key) }),
      );
      const session = await promisify(client.sftp).call(client);
      return await promisify(session[action]).call(session, ...args);
    } finally {
      client.end();
    }
  }

  /** For clients that read commands. */
  const typed = (send, get) => ({
    mkdir: (folder) => send(`mkdir "${folder}"\n`),
    put: (file, folder) => send(`cd "${folder}"\nput "${file}"\n`),
    list: (folder) => send(`cd "${folder}"\nls\n`),
    get: (path, file) => send(get(path, file)),
  });

  return {
    sftp: typed(sftp, (path, file) => `get "${path}" "${file}"\n`),
    psftp: typed(psftp, (path, file) => `get "${path}" "${file}"\n`),
    lftp: typed(lftp, (path, file) => `get "${path}" -o "${file}"\n`),
    // It cannot list, and makes a folder only by copying one.
    scp: {
      mkdir: (folder) => run('scp', [...sshOptions, '-r', join(home, 'empty'), `${at}:${folder}`]),
      put: (file, folder) => run('scp', [...sshOptions, '-p', file, `${at}:${folder}`]),
      list: (folder) => sftp(`ls "${folder}"\n`),
      get: (path, file) => run('scp', [...sshOptions, `${at}:${path}`, file]),
    },
    paramiko: {
      mkdir: (folder) => paramiko('mkdir', folder),
      put: (file, folder) => paramiko('put', file, join(folder, basename(file))),
      list: (folder) => paramiko('listdir', folder),
      get: (path, file) => paramiko('get', path, file),
    },
    rclone: {
      mkdir: (folder) => rclone('mkdir', `:sftp:${folder}`),
      put: (file, folder) => rclone('copy', '--ignore-times', '--include', basename(file), dirname(file), `:sftp:${folder}`),
      list: (folder) => rclone('lsf', `:sftp:${folder}`),
      get: (path, file) => rclone('copyto', `:sftp:${path}`, file),
    },
    ssh2: {
      mkdir: (folder) => node('mkdir', folder),
      put: (file, folder) => node('fastPut', file, join(folder, basename(file))),
      list: async (folder) => (await node('readdir', folder)).map((entry) => entry.filename).join('\n'),
      get: (path, file) => node('fastGet', path, file),
    },
  };
}
