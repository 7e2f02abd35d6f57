// nginx as people have it. The other suites run through the block from the manual.

import assert from 'node:assert/strict';
import { it } from 'node:test';
import * as tus from 'tus-js-client';
import { MIB, seeded } from '../support/bytes.js';
import { bareBlock, Nginx } from '../support/nginx.js';
import { download, giveToken, inMemory, pick, storedRow } from '../support/page.js';
import { shows } from '../support/wait.js';
import { TOKENS } from '../support/world.js';

const ODD_NAME = 'a;b [1] 100% #?&+"é\\{x}.txt';

export function proxies(world) {
  /** `url` has another host name, on plain HTTP, where a browser sends no Sec-Fetch headers. */
  async function behind(t, service, more) {
    const nginx = await Nginx.start(world.folder, bareBlock(service.url, more));
    t.after(() => nginx.stop());
    const url = nginx.url.replace('127.0.0.1', 'files.test');
    return { url, nginx, local: (link) => link.replace(service.url, url) };
  }

  for (const [limit, more] of [['1 MiB', ''], ['200 KiB', 'client_max_body_size 200k;']]) {
    it(`takes photos by an upload link, where nginx takes ${limit}`, async (t) => {
      const { guarded } = world.direct;
      const { local } = await behind(t, guarded, more);
      const { url } = await guarded.link({ act: 'upload', prefix: `${limit}/`, title: 'T', note: '語'.repeat(670), meta: more ? { long: 'm'.repeat(1900) } : undefined });
      const [photo, film] = [seeded(limit, 3 * MIB), seeded(`film ${limit}`, more ? MIB : 9 * MIB)];
      await world.onPage(t, local(url), async (page) => {
        await pick(page, [inMemory('photo.jpg', photo), inMemory('film.mp4', film)]);
        await shows(page.locator('#summary'), '2 of 2 stored');
      });
      await guarded.assertHolds(`${limit}/photo.jpg`, photo);
      await guarded.assertHolds(`${limit}/film.mp4`, film);
    });
  }

  it('finds the limit of a proxy that cuts the connection in place of an answer', async (t) => {
    const photo = seeded('cut', MIB);
    const { url } = await behind(t, world.direct.open, 'client_max_body_size 300k; error_page 413 /drop/cut; location /drop/cut { return 444; }');
    await world.onPage(t, url, async (page) => {
      await pick(page, inMemory('cut photo.jpg', photo));
      await shows(page.locator('#summary'), '1 of 1 stored');
    });
    await world.open.assertHolds('cut photo.jpg', photo);
  });

  it('takes files on the main page with a token, and serves them back', async (t) => {
    const { url } = await behind(t, world.direct.guarded);
    const photo = seeded('main page', 3 * MIB);
    await world.onPage(t, url, async (page) => {
      await giveToken(page, 'read right', TOKENS.accented);
      await pick(page, [inMemory('main photo.jpg', photo), inMemory(ODD_NAME, 'odd')]);
      await shows(page.locator('#summary'), '2 of 2 stored');
    });
    await world.direct.guarded.assertHolds('main photo.jpg', photo);
    await world.direct.guarded.assertHolds(ODD_NAME, 'odd');
    await world.guarded.assertHolds(ODD_NAME, 'odd');
  });

  it("shares a folder under nginx's path", async (t) => {
    const { guarded } = world.direct;
    const { local } = await behind(t, guarded);
    await guarded.put(`bare/deep/${ODD_NAME}`, 'shared');
    const { url } = await guarded.link({ act: 'download', prefix: 'bare/deep/' });
    await world.onPage(t, local(url), async (page) => {
      assert.equal((await download(page, page.locator('#shared-list a'))).bytes.toString(), 'shared');
      assert.equal((await download(page, page.getByRole('link', { name: 'Download all' }))).name, 'deep.zip');
    });
  });

  it('works with and without a token where nginx has a login of its own', async (t) => {
    const logins = await world.file('logins', 'anna:{PLAIN}her password\n');
    const { guarded } = world.direct;
    const { url, local } = await behind(t, guarded, `auth_basic site; auth_basic_user_file ${logins};`);
    const options = { httpCredentials: { username: 'anna', password: 'her password' } };
    const link = await guarded.link({ act: 'upload', prefix: 'login/' });
    const byLink = async (page) => {
      await pick(page, inMemory('by link.txt', 'by link'));
      await shows(page.locator('#summary'), '1 of 1 stored');
    };
    const byToken = async (page) => {
      await giveToken(page, 'token', TOKENS.write);
      await pick(page, inMemory('by token.txt', 'by token'));
      await storedRow(page, 'by token.txt').waitFor();
    };
    await world.onPage(t, local(link.url), byLink, options);
    await world.onPage(t, url, byToken, options);
    await guarded.assertHolds('login/by link.txt', 'by link');
    await guarded.assertHolds('by token.txt', 'by token');
  });

  it('lets tus-js-client resume through a cache, which turns HEAD into GET', async (t) => {
    const { nginx } = await behind(t, world.direct.open, 'proxy_cache cache; proxy_set_header X-Forwarded-Prefix /drop;');
    const bytes = seeded('cached', 3 * MIB);
    const offsets = [];
    const send = (options) =>
      new Promise((resolve, reject) => {
        const upload = new tus.Upload(bytes, {
          chunkSize: MIB,
          retryDelays: null,
          onBeforeRequest: (request) => void (request.getMethod() === 'PATCH' && offsets.push(Number(request.getHeader('Upload-Offset')))),
          onChunkComplete: () => options.endpoint && upload.abort().then(() => resolve(upload.url)),
          onSuccess: () => resolve(upload.url),
          onError: reject,
          ...options,
        });
        upload.start();
      });
    const uploadUrl = await send({ endpoint: `${nginx.url}tus` });
    await send({ uploadUrl });
    assert.deepEqual(offsets, [0, MIB, 2 * MIB]);
    await world.open.assertServes((await (await fetch(uploadUrl)).json()).url, bytes);
  });

  it("streams with the manual's block, where the bare one writes a temporary file", async (t) => {
    const bytes = seeded('streamed', 512 * 1024);
    const { nginx } = await behind(t, world.direct.open);
    await world.direct.open.at(nginx.url).put('buffered.bin', bytes);
    await world.open.put('streamed.bin', bytes);
    await world.open.assertHolds('streamed.bin', bytes);
    assert.match(nginx.log, /temporary file/);
    for (const { log } of world.proxies) assert.doesNotMatch(log, /temporary file/);
  });

  it("works under the service's own path prefix, with no proxy", async (t) => {
    const { guarded } = world.direct;
    const { url } = await guarded.link({ act: 'upload', prefix: 'direct/' });
    await world.onPage(t, url, async (page) => {
      await pick(page, inMemory('a.txt', 'direct'));
      await shows(page.locator('#summary'), '1 of 1 stored');
    });
    await guarded.assertHolds('direct/a.txt', 'direct');
  });
}
