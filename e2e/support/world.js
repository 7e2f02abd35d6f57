import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { listen } from './link.js';
import { documentedBlock, Nginx } from './nginx.js';
import { Service } from './service.js';
import { PATIENCE_MS } from './wait.js';

export const TOKENS = { write: 'write-token', read: 'read-token', accented: 'clé-ключ', admin: 'admin-token', inbox: 'acme-token' };

export const SIGNING_KEY = 'a signing key of at least 32 bytes';

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome'];
const LOOPBACK_ONLY = [
  '--disable-background-networking',
  '--no-proxy-server',
  '--host-resolver-rules=MAP files.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/**
 * What the suites share: four services, two other sites, a browser and a folder. The services `open`
 * and `guarded` are reached through nginx, with the block from the manual, and without it in `direct`.
 */
export class World {
  #running = [];

  async start() {
    this.folder = await mkdtemp(join(tmpdir(), 'hashdrop-e2e-'));
    const site = (_, answer) => answer.writeHead(200, { 'Content-Type': 'text/html' }).end('<title>A site</title>');
    this.allowedSite = await listen(site);
    this.otherSite = await listen(site);
    const open = new Service(join(this.folder, 'open'), {
      UPLOAD_CORS_ORIGINS: this.allowedSite.origin,
      SERVER_HTTP2_ENABLED: 'true',
    });
    this.narrow = new Service(join(this.folder, 'narrow'), { UPLOAD_HTTP_MAX_TRANSFERS: '1', SERVER_HTTP2_ENABLED: 'true' });
    const guarded = new Service(
      join(this.folder, 'guarded'),
      {
        UPLOAD_AUTH_WRITE_TOKENS: `${TOKENS.write},${TOKENS.accented}`,
        UPLOAD_AUTH_READ_TOKENS: TOKENS.read,
        UPLOAD_AUTH_ADMIN_TOKENS: TOKENS.admin,
        UPLOAD_AUTH_SIGNING_KEYS: SIGNING_KEY,
        UPLOAD_INBOXES_ACME_PREFIX: 'partners/acme/',
        UPLOAD_INBOXES_ACME_WRITE_TOKENS: TOKENS.inbox,
        UPLOAD_MAX_SIZE: '10MB',
        UPLOAD_EVENTS_URI: `file:${join(this.folder, 'events')}`,
        UPLOAD_CORS_ORIGINS: this.allowedSite.origin,
        SERVER_SERVLET_CONTEXT_PATH: '/intake',
      },
      TOKENS.write,
    );
    this.anonymous = new Service(join(this.folder, 'anonymous'), {
      UPLOAD_AUTH_ANONYMOUS: 'true',
      UPLOAD_HTTP_MAX_TRANSFERS: '1',
      UPLOAD_MEMORY_WAIT: '100ms',
    });
    this.direct = { open, guarded };
    this.#running.push(open, guarded, this.narrow, this.anonymous);
    this.browser = await chromium.launch({ executablePath: findBrowser(), args: LOOPBACK_ONLY });
    await Promise.all(this.#running.map((each) => each.ready()));
    this.proxies = await Promise.all([open, guarded].map(({ url }) => Nginx.start(this.folder, documentedBlock(url))));
    this.#running.push(...this.proxies);
    this.open = open.at(this.proxies[0].url);
    this.guarded = guarded.at(this.proxies[1].url);
  }

  async stop() {
    await this.browser?.close();
    await Promise.all([...this.#running, this.allowedSite, this.otherSite].map((each) => each?.stop()));
    await rm(this.folder, { recursive: true, force: true });
  }

  /** Writes a file for the browser to pick, and returns its path. */
  async file(name, bytes) {
    const path = this.path(name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, bytes);
    return path;
  }

  path(name) {
    return join(this.folder, 'picked', name);
  }

  /** An empty tab with storage of its own, closed after the test. */
  async tab(t, options = {}) {
    const context = await this.browser.newContext(options);
    context.setDefaultTimeout(PATIENCE_MS);
    t.after(() => context.close());
    return context.newPage();
  }

  /**
   * Runs `steps` on Hashdrop's page at `url`. They fail if the page throws, breaks its policy,
   * opens an alert, or asks for anything that is outside `url` or holds a token.
   */
  async onPage(t, url, steps, options) {
    const page = await this.tab(t, options);
    const faults = [];
    const root = new URL('.', url).href.replace(/\/files\/.*/, '/');
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('dialog', (dialog) => {
      if (dialog.type() !== 'beforeunload') faults.push(`a dialog: ${dialog.message()}`);
      return dialog.accept();
    });
    page.context().on('request', (request) => {
      const asked = request.url();
      const isOurs = asked.startsWith(root) || asked.startsWith('blob:');
      if (!isOurs || Object.values(TOKENS).some((token) => decodeURIComponent(asked).includes(token))) faults.push(asked);
    });
    // The first listener turns interception on in the background, which a key press could overtake.
    page.on('filechooser', () => {});
    await page.exposeFunction('reportViolation', (directive) => faults.push(`violates ${directive}`));
    await page.addInitScript(() =>
      addEventListener('securitypolicyviolation', (event) => reportViolation(event.violatedDirective)),
    );
    await page.goto(url);
    await steps(page, faults);
    assert.deepEqual(faults, []);
  }
}

function findBrowser() {
  const paths = BROWSERS.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  return paths.find(existsSync) ?? assert.fail(`None of ${BROWSERS.join(', ')} is on PATH.`);
}
