import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { listen } from './link.js';
import { Page } from './markdown.js';
import { eventually } from './wait.js';

/** The block from the manual, for a service at `url`. */
export const documentedBlock = (url) => Page.at('docs/reference/proxy.md').code('nginx')[0].replace('http://127.0.0.1:8080/', url);

/** What someone writes who has not read the manual. */
export const bareBlock = (url, more = '') => `location /drop/ { proxy_pass ${url}; ${more} }`;

/** A real nginx on a free loopback port, with one location at /drop/. */
export class Nginx {
  #process;

  static async start(folder, block) {
    const taken = await listen();
    const { port } = taken.address();
    taken.stop();
    const home = join(folder, `nginx-${port}`);
    await mkdir(home);
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${home}/${kind};`);
    await writeFile(
      join(home, 'nginx.conf'),
      `daemon off; master_process off; pid ${home}/pid; user ${userInfo().username};
      events {}
      http {
        access_log off; ${temporary.join(' ')}
        proxy_cache_path ${home}/cache keys_zone=cache:1m;
        server { listen 127.0.0.1:${port}; ${block} }
      }`,
    );
    const nginx = new Nginx();
    nginx.url = `http://127.0.0.1:${port}/drop/`;
    nginx.log = '';
    nginx.#process = spawn(findNginx(), ['-p', home, '-c', 'nginx.conf', '-e', 'stderr', '-g', 'error_log stderr warn;']);
    nginx.#process.stderr.on('data', (text) => (nginx.log += text));
    process.once('exit', nginx.#kill);
    await eventually(() => fetch(nginx.url).catch(() => assert.fail(nginx.log)));
    return nginx;
  }

  #kill = () => this.#process.kill('SIGKILL');

  async stop() {
    process.off('exit', this.#kill);
    if (this.#kill()) await once(this.#process, 'exit');
  }
}

function findNginx() {
  const paths = [...process.env.PATH.split(delimiter), '/usr/sbin'].map((folder) => join(folder, 'nginx'));
  return paths.find(existsSync) ?? assert.fail('nginx is not installed.');
}
