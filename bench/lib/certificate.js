import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { requireCommand } from './prerequisites.js';
import { execute } from './processes.js';
import { defer } from './scope.js';

/** The files of a self-signed certificate for 127.0.0.1, with an RSA key as most stores have. */
export async function newCertificate() {
  const folder = mkdtempSync(join(tmpdir(), 'hashdrop-tls-'));
  defer(() => rm(folder, { recursive: true, force: true }));
  const [keyFile, caFile] = ['key.pem', 'certificate.pem'].map((name) => join(folder, name));
  await execute([
    ...[requireCommand('openssl'), 'req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2'],
    ...['-subj', '/CN=stand-in', '-addext', 'subjectAltName=IP:127.0.0.1'],
    ...['-keyout', keyFile, '-out', caFile],
  ]);
  return { keyFile, caFile };
}
