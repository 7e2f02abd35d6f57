import assert from 'node:assert/strict';
import { it } from 'node:test';
import { button, download, search, storedNames, storedRow } from '../support/page.js';
import { reads, shows } from '../support/wait.js';

export function browsing(world) {
  it('goes through the names with a prefix, page by page', async (t) => {
    const names = Array.from({ length: 41 }, (_, index) => `paged/${String(index).padStart(2, '0')}.txt`);
    await Promise.all([...names, 'pagee.txt'].map((name) => world.open.put(name, name)));
    await world.onPage(t, world.open.url, async (page) => {
      await search(page, 'paged/');
      await reads(storedNames(page), names.slice(0, 20));
      assert.ok(await button(page, 'Previous').isDisabled());
      await button(page, 'Next').click();
      await reads(storedNames(page), names.slice(20, 40));
      await button(page, 'Next').click();
      await reads(storedNames(page), names.slice(40));
      assert.ok(await button(page, 'Next').isDisabled());
      await button(page, 'Previous').click();
      await reads(storedNames(page), names.slice(20, 40));
      await shows(page.locator('#pager'), 'Page 2');
    });
  });

  it('goes through hashes, and finds one by its start, in whole or as a link', async (t) => {
    await Promise.all(Array.from({ length: 21 }, (_, index) => world.open.put(`filler/${index}`, `filler ${index}`)));
    const { key, url } = await world.open.put('no extension', 'found by hash');
    const listing = await (await world.open.fetch('/uploads?limit=40')).text();
    const keys = listing.trim().split('\n').map((line) => JSON.parse(line).key);
    await world.onPage(t, world.open.url, async (page) => {
      await page.getByRole('radio', { name: 'Hash' }).check();
      await reads(storedNames(page), keys.slice(0, 20));
      await button(page, 'Next').click();
      await reads(storedNames(page), keys.slice(20));
      for (const text of [key.slice(0, 10).toUpperCase(), key, world.open.urlOf(url)]) {
        await search(page, 'not hex');
        await shows(page.locator('#browse'), 'A hash has only');
        await search(page, text);
        await reads(storedNames(page), [key]);
      }
    });
  });

  it('lists versions newest first, and downloads an old one', async (t) => {
    const hashes = [];
    for (let draft = 0; draft < 11; draft++) {
      hashes.unshift((await world.open.put('drafts/plan.txt', `draft ${draft}`)).sha256.slice(0, 12));
    }
    await world.onPage(t, world.open.url, async (page) => {
      await search(page, 'drafts/');
      const row = storedRow(page, 'drafts/plan.txt');
      await button(row, 'Versions').click();
      await reads(row.locator('ol code'), hashes.slice(0, 10));
      await button(row, 'Older versions').click();
      await reads(row.locator('ol code'), hashes);
      const saved = await download(page, row.getByRole('link', { name: 'Download' }).last());
      assert.deepEqual(saved, { name: 'plan.txt', bytes: Buffer.from('draft 0') });
    });
  });

  it('saves a download under a name with a comma, quotes and non-Latin letters', async (t) => {
    const name = `Отчёт, "最終" l'été.txt`;
    await world.open.put(`saved/${name}`, 'report');
    // Chromium itself replaces the double quote, which Windows does not allow in a name.
    const expected = { name: name.replaceAll('"', '_'), bytes: Buffer.from('report') };
    await world.onPage(t, world.open.url, async (page) => {
      await search(page, 'saved/');
      const link = storedRow(page, 'saved/').getByRole('link', { name: 'Download' });
      assert.deepEqual(await download(page, link), expected);
      await link.evaluate((anchor, url) => (anchor.href = url), `download/saved/${encodeURIComponent(name)}`);
      assert.deepEqual(await download(page, link), expected);
    });
  });
}
