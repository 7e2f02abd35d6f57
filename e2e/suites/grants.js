import assert from 'node:assert/strict';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SignJWT } from 'jose';
import { MIB, seeded } from '../support/bytes.js';
import { button, inMemory, pick, uploadRow } from '../support/page.js';
import { shows } from '../support/wait.js';
import { SIGNING_KEY } from '../support/world.js';

const TUS_CLIENT = fileURLToPath(new URL('../node_modules/tus-js-client/dist/tus.js', import.meta.url));

const now = () => Math.floor(Date.now() / 1000);

const sign = (claims) => new SignJWT({ exp: now() + 600, ...claims }).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(SIGNING_KEY));

/** Runs in the page: sends the chosen file as far as `stopAt`, or to its end. */
function sendByTus({ options, stopAt = Infinity }) {
  return new Promise((resolve) => {
    const upload = new tus.Upload(document.querySelector('input').files[0], {
      ...options,
      chunkSize: 1024 * 1024,
      retryDelays: null,
      metadata: { filename: 'film.bin' },
      onChunkComplete: (_, sent) => sent >= stopAt && upload.abort().then(() => resolve(upload.url)),
      onSuccess: () => resolve('stored'),
      onError: (error) => resolve(error.originalResponse?.getStatus() ?? error.message),
    });
    upload.start();
  });
}

export function grants(world) {
  for (const place of ['header', 'URL']) {
    it(`lets tus-js-client on another origin resume after the expiry of a grant in the ${place}`, async (t) => {
      const bytes = seeded(place, 3 * MIB);
      const page = await world.tab(t);
      await page.goto(world.allowedSite.origin);
      await page.setContent('<input type="file">');
      await page.addScriptTag({ path: TUS_CLIENT });
      await page.setInputFiles('input', await world.file(`${place}.bin`, bytes));

      const exp = now() + 4;
      const grant = await sign({ act: 'upload', prefix: `${place}/`, exp });
      const options =
        place === 'URL'
          ? { endpoint: world.guarded.urlOf(`/tus?grant=${grant}`) }
          : { endpoint: world.guarded.urlOf('/tus'), headers: { Authorization: `Bearer ${grant}` } };
      const uploadUrl = await page.evaluate(sendByTus, { options, stopAt: MIB });
      await sleep(exp * 1000 - Date.now() + 100);
      assert.equal(await page.evaluate(sendByTus, { options }), 401);
      assert.equal(await page.evaluate(sendByTus, { options: { ...options, uploadUrl } }), 'stored');
      await world.guarded.assertHolds(`${place}/film.bin`, bytes);
    });
  }

  it('lets a page on another origin read a range with a download grant', async (t) => {
    await world.guarded.put('reports/q1.txt', 'first quarter');
    const page = await world.tab(t);
    await page.goto(world.allowedSite.origin);
    const read = (url) => page.evaluate((url) => fetch(url, { headers: { Range: 'bytes=6-' } }).then((answer) => answer.text()), url);
    const grant = await sign({ act: 'download', prefix: 'reports/' });
    assert.equal(await read(world.guarded.urlOf(`/files/reports/q1.txt?grant=${grant}`)), 'quarter');
  });

  it('opens as a plain page for sending, which shows its limits and no listing', async (t) => {
    const claims = { act: 'upload', prefix: 'sent/', maxSize: 9 * MIB, types: ['text/*'], expiresIn: 600 };
    const { url, grant } = await (await world.guarded.fetch('/grants', { method: 'POST', body: JSON.stringify(claims) })).json();
    const large = seeded('sent', 9 * MIB);
    await world.onPage(t, world.guarded.urlOf(url), async (page) => {
      const requests = [];
      page.on('request', (request) => requests.push(request));
      await page.reload();
      await shows(page.locator('#files-view'), /Send us your files[^]*Up to 9.4 MB each\s+Only text files\s+Until /);
      assert.ok(await page.locator('#browse').isHidden());
      await pick(page, [inMemory('note.txt', 'note'), inMemory('large.txt', large), { ...inMemory('a.png', 'png'), mimeType: 'image/png' }]);
      await shows(page.locator('#summary'), '2 of 3 stored · 1 failed');
      await shows(uploadRow(page, 'a.png'), 'Only text files');
      await world.guarded.assertHolds('sent/note.txt', 'note');
      await world.guarded.assertHolds('sent/large.txt', large);
      const told = await Promise.all(requests.map(async (request) => request.url().split('#')[0] + (await request.headerValue('Referer'))));
      assert.deepEqual(told.filter((text) => text.includes(grant)), []);
    });
  });

  it('says so if its grant has expired or is cut short', async (t) => {
    const expired = await sign({ act: 'upload', exp: now() - 1 });
    for (const [grant, reason] of [[expired, 'This link has expired'], [expired.slice(0, -9), 'This link is not valid']]) {
      await world.onPage(t, `${world.guarded.url}?grant=${grant}`, async (page) => {
        await shows(page.locator('#link-error'), reason);
        assert.equal(await button(page, 'Choose files').count(), 0);
      });
    }
  });
}
