import assert from 'node:assert/strict';
import { rm } from 'node:fs/promises';
import { it } from 'node:test';
import { MIB, RED_SVG, seeded, sha256 } from '../support/bytes.js';
import { Link } from '../support/link.js';
import { button, choose, drop, inMemory, pick, previewColour, search, storedNames, uploadRow } from '../support/page.js';
import { eventually, reads, shows } from '../support/wait.js';

const HOSTILE_NAMES = [
  '<img src=x onerror=alert(1)>.txt',
  '"><script>alert(1)<\\script>',
  "a#b?c=d&e+f;g 100% %2e%2e ${x} {{y}}'.txt",
  'line\nbreak.txt',
  'photo\u202egpj.exe',
  '日本語 😀.txt',
];

export function uploading(world) {
  it('shows a finished file with its link, hash and preview, and knows it the second time', (t) =>
    world.onPage(t, world.open.url, async (page) => {
      await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      const path = await world.file('red.svg', RED_SVG);
      await pick(page, path);
      const row = uploadRow(page, 'red.svg');
      await shows(row, /^Stored/m);
      await reads(row.locator('dd'), [world.open.urlOf(`/uploads/${sha256(RED_SVG)}.svg`), sha256(RED_SVG)]);
      assert.deepEqual(await previewColour(row), [255, 0, 0]);
      await button(row, 'Copy link').click();
      await shows(row, 'Copied');
      const copied = await page.evaluate(() => navigator.clipboard.readText());
      assert.equal(await (await fetch(copied)).text(), RED_SVG);
      await world.open.assertHolds('red.svg', RED_SVG);

      await pick(page, path);
      await shows(row, 'Already stored');
      await button(page, 'Clear finished').click();
      await page.locator('#uploads').waitFor({ state: 'hidden' });
    }));

  it('stores a picked folder under its paths, and lists it by itself', (t) =>
    world.onPage(t, world.open.url, async (page) => {
      const files = { 'album/a.txt': 'a', 'album/deep/er/b.txt': 'b', 'album/empty': '' };
      for (const [name, text] of Object.entries(files)) await world.file(name, text);
      await search(page, 'album/');
      await shows(page.locator('#browse'), 'Nothing stored starts with that.');
      await choose(page, () => button(page, 'Choose a folder').click(), world.path('album'));
      await reads(storedNames(page), ['album/a.txt', 'Folder deep', 'album/empty']);
      for (const [name, text] of Object.entries(files)) await world.open.assertHolds(name, text);
    }));

  it('takes a dropped file, and a dropped folder with more files than the browser lists at once', (t) =>
    world.onPage(t, world.open.url, async (page) => {
      const names = Array.from({ length: 105 }, (_, index) => `dropped/inner/${index}.txt`);
      for (const name of names) await world.file(name, name);
      await drop(page, [world.path('dropped'), await world.file('loose.txt', 'loose')]);
      await shows(page.locator('#summary'), '106 of 106 stored');
      await world.open.assertHolds('loose.txt', 'loose');
      await Promise.all(names.map((name) => world.open.assertHolds(name, name)));
    }));

  it('keeps hostile file names as text, and stores them exactly', (t) =>
    world.onPage(t, world.open.url, async (page) => {
      const names = HOSTILE_NAMES.map((name) => `hostile ${name}`);
      await pick(page, names.map((name) => inMemory(name, name)));
      await shows(page.locator('#summary'), `${names.length} of ${names.length} stored`);
      await reads(page.locator('#upload-list .name'), names);
      for (const name of names) await world.open.assertHolds(name, name);
      await search(page, 'hostile ');
      await reads(storedNames(page), names.toSorted());
      assert.equal(await page.locator('main img, main script').count(), 0);
      await search(page, 'hostile a#b?c=d&e+f;g 100% ');
      await reads(storedNames(page), [names[2]]);
    }));

  it('cancels a small file, which stores nothing, and can send it again', async (t) => {
    const link = await Link.to(world.open, t);
    const bytes = seeded('cancelled small', MIB);
    await world.onPage(t, link.url, async (page) => {
      link.holdAfter(1000);
      await pick(page, await world.file('unwanted.bin', bytes));
      await eventually(() => assert.ok(link.isHolding));
      const row = uploadRow(page, 'unwanted.bin');
      await Promise.all([page.waitForEvent('requestfailed'), button(row, 'Cancel').click()]);
      await shows(row, 'Cancelled');
      assert.equal(await world.open.statusOf('unwanted.bin'), 404);
      link.restore();
      await button(row, 'Retry').click();
      await shows(row, /^Stored/m);
      await world.open.assertHolds('unwanted.bin', bytes);
    });
  });

  it('says so when a file has gone from the disk, and does not try for ever', async (t) => {
    const link = await Link.to(world.open, t);
    await world.onPage(t, link.url, async (page) => {
      const path = await world.file('vanishing.txt', 'soon gone');
      link.cut();
      await pick(page, path);
      await shows(uploadRow(page, 'vanishing.txt'), 'Waiting');
      await rm(path);
      link.restore();
      await shows(uploadRow(page, 'vanishing.txt'), /Failed[^]*The file cannot be read/);
    });
  });

  it('waits as long as a busy service asks, and then goes on', async (t) => {
    const service = world.anonymous;
    const link = await Link.to(service, t);
    await world.onPage(t, service.url, async (page) => {
      await shows(page.locator('#browse'), 'Listings are off');
      await page.clock.install({ time: 0 });
      await page.clock.pauseAt(60_000);
      // A held upload takes the service's only place.
      link.holdAfter(MIB);
      fetch(`${link.url}uploads`, { method: 'PUT', body: Buffer.alloc(2 * MIB) }).catch(() => {});
      await eventually(() => assert.ok(link.isHolding));
      const busy = await eventually(async () => {
        const answer = await service.fetch('/uploads', { method: 'PUT', body: 'probe' });
        assert.equal(answer.status, 503);
        return { seconds: Number(answer.headers.get('Retry-After')), ...(await answer.json()) };
      });
      await pick(page, inMemory('patient.txt', 'patient'));
      const row = uploadRow(page, 'patient.txt');
      await shows(row, busy.detail);
      await shows(row, `trying again in ${busy.seconds} s`);
      link.cut();
      await page.clock.runFor(busy.seconds * 1000 - 1);
      assert.equal(await row.getAttribute('data-state'), 'waiting');
      await eventually(async () => assert.equal(await service.statusOf('patient.txt'), 404));
      await page.clock.resume();
      await shows(row, /^Stored/m);
      await eventually(() => service.assertHolds('patient.txt', 'patient'));
    });
  });
}
