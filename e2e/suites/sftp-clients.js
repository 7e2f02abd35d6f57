import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdir, readFile } from 'node:fs/promises';
import { after, before, it } from 'node:test';
import { MIB, seeded } from '../support/bytes.js';
import { Service } from '../support/service.js';
import { sftpClientsOf } from '../support/sftp-clients.js';

const CLIENTS = ['sftp', 'scp', 'psftp', 'lftp', 'paramiko', 'rclone', 'ssh2'];
const INBOXES = ['acme', 'listed', 'checked'];

export function sftpClients(world) {
  let service;
  const clientOf = (name, inbox) => sftpClientsOf(service.sftp, inbox, world.path('sftp'))[name];

  before(async () => {
    const key = world.path('sftp/key');
    await mkdir(world.path('sftp/empty'), { recursive: true });
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-C', 'Acme, Inc.', '-f', key]);
    execFileSync('puttygen', [key, '-o', `${key}.ppk`]);
    const publicKey = await readFile(`${key}.pub`, 'utf8');
    const logins = INBOXES.flatMap((id) => [
      [`UPLOAD_INBOXES_${id.toUpperCase()}_SSH_KEYS`, publicKey],
      [`UPLOAD_INBOXES_${id.toUpperCase()}_WRITE_TOKENS`, `${id}-token`],
    ]);
    const settings = {
      ...Object.fromEntries(logins),
      UPLOAD_SFTP_PORT: '0',
      UPLOAD_AUTH_ADMIN_TOKENS: 'admin',
      UPLOAD_INBOXES_LISTED_ALLOWED_TYPES: 'text/*',
      UPLOAD_INBOXES_LISTED_MAX_SIZE: '1MB',
      UPLOAD_INBOXES_CHECKED_CHECK_TYPES: 'true',
    };
    service = new Service(world.path('sftp/data'), settings, 'admin');
    await service.ready();
  });
  after(() => service.stop());

  for (const name of CLIENTS) {
    it(`${name} makes a folder, and puts, replaces, lists and gets files`, async () => {
      const client = clientOf(name, 'acme');
      const folder = `Отчёты ${name}`;
      const files = { 'März 日本.bin': seeded(name, 6 * MIB + 1), 'empty.txt': '' };
      await client.mkdir(folder);
      await client.put(await world.file('sftp/out/empty.txt', 'an earlier version'), folder);
      for (const [filename, bytes] of Object.entries(files)) {
        await client.put(await world.file(`sftp/out/${filename}`, bytes), folder);
        await service.assertHolds(`acme/${folder}/${filename}`, bytes);
        const copy = world.path(`sftp/${name}-${filename}`);
        await client.get(`${folder}/${filename}`, copy);
        assert.ok((await readFile(copy)).equals(Buffer.from(bytes)), `the copy of ${filename}`);
      }
      assert.match(await client.list(folder), /März 日本\.bin[^]*empty\.txt|empty\.txt[^]*März 日本\.bin/);
      assert.equal((await service.names(`acme/${folder}/`)).length, 2);
    });

    it(`${name} fails with the reason for a refusal at the start, midway or at the end`, async () => {
      // A file of the same size is there, so that a look at the size proves nothing.
      await service.put('checked/fake.png', 'old');
      const refusals = [
        ['listed', 'a.pdf', '%PDF', /the inbox listed allows only/],
        ['listed', 'large.txt', seeded('large', 3 * MIB), /inbox listed sets that limit/],
        ['checked', 'fake.png', 'new', /is labelled image\/png/],
      ];
      for (const [inbox, filename, bytes, reason] of refusals) {
        await assert.rejects(clientOf(name, inbox).put(await world.file(`sftp/out/${filename}`, bytes), '/'), reason);
      }
      assert.deepEqual(await service.names('listed/'), []);
      await service.assertHolds('checked/fake.png', 'old');
    });
  }
}
