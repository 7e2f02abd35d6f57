import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { sha256 } from './bytes.js';
import { eventually } from './wait.js';

const JAR = fileURLToPath(new URL('../../target/hashdrop.jar', import.meta.url));
const START_MS = 180_000;

/** A bucket in the developer's environment must never be used. */
export function plainEnvironment() {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(UPLOAD|AWS|SERVER)_/.test(name));
  return { ...Object.fromEntries(inherited), HOST: '127.0.0.1', AWS_EC2_METADATA_DISABLED: 'true' };
}

/** For looking behind the page. */
class Client {
  #token;
  #headers;

  constructor(token) {
    this.#token = token;
    this.#headers = token ? { Authorization: `Bearer ${token}` } : {};
  }

  /** The same service at another address, such as a proxy's. */
  at(url) {
    return Object.assign(new Client(this.#token), { url });
  }

  /** Makes a grant, and returns it with its full link. */
  async link(claims) {
    const answer = await this.fetch('/grants', { method: 'POST', body: JSON.stringify({ expiresIn: 600, ...claims }) });
    const { grant, url } = await answer.json();
    return { grant, url: this.urlOf(url) };
  }

  async names(prefix) {
    const rows = await (await this.fetch(`/files?prefix=${encodeURIComponent(prefix)}`)).text();
    return rows.split('\n').filter(Boolean).map((row) => JSON.parse(row).name);
  }

  /** `path` starts at the service's root, as a receipt's url does. */
  urlOf(path) {
    return new URL(`.${path}`, this.url).href;
  }

  fetch(path, options = {}) {
    return fetch(this.urlOf(path), { ...options, headers: { ...this.#headers, ...options.headers } });
  }

  /** Stores a named file, and returns its receipt. */
  async put(name, body) {
    const answer = await this.fetch(namePath(name), { method: 'PUT', body: Buffer.from(body) });
    assert.equal(answer.status, 200);
    return answer.json();
  }

  async assertServes(path, bytes) {
    const answer = await this.fetch(path);
    assert.equal(answer.status, 200, path);
    assert.ok(Buffer.from(await answer.arrayBuffer()).equals(Buffer.from(bytes)), `the bytes of ${path}`);
    assert.equal(answer.headers.get('ETag'), `"${sha256(bytes)}"`);
  }

  assertHolds(name, bytes) {
    return this.assertServes(namePath(name), bytes);
  }

  async statusOf(name) {
    return (await this.fetch(namePath(name), { method: 'HEAD' })).status;
  }
}

/** The built jar on a free loopback port. */
export class Service extends Client {
  #process;
  #output = '';

  constructor(dataDir, settings, token) {
    super(token);
    assert.ok(existsSync(JAR), `${JAR} is missing; run "mvn -DskipTests package" first.`);
    this.#process = spawn('java', ['-Xmx256m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-jar', JAR], {
      env: { ...plainEnvironment(), PORT: '0', UPLOAD_DATA_DIR: dataDir, ...settings },
    });
    this.#process.stdout.on('data', (text) => (this.#output += text));
    this.#process.stderr.on('data', (text) => (this.#output += text));
    process.on('exit', () => this.#process.kill('SIGKILL'));
  }

  async ready() {
    const address = () => /address: +(http\S+)\s/.exec(this.#output)?.[1];
    await eventually(() => assert.ok(address() || this.#process.exitCode !== null, this.#output), START_MS);
    this.url = address() ?? assert.fail(this.#output);
    const [, port, hostKey] = /SFTP server: \S+:(\d+), host key (\S+)/.exec(this.#output) ?? [];
    this.sftp = { port: Number(port), hostKey };
  }

  async stop() {
    if (this.#process.kill('SIGKILL')) await once(this.#process, 'exit');
  }
}

const namePath = (name) => `/files/${name.split('/').map(encodeURIComponent).join('/')}`;
