import assert from 'node:assert/strict';
import { it } from 'node:test';
import { MIB, RED_SVG, seeded } from '../support/bytes.js';
import { button, download, giveToken, inMemory, pick, previewColour, storedRow, uploadRow } from '../support/page.js';
import { shows } from '../support/wait.js';
import { TOKENS } from '../support/world.js';

export function access(world) {
  it('asks for a token, again for a wrong one and for one that may not write, and keeps it', (t) =>
    world.onPage(t, world.guarded.url, async (page) => {
      await giveToken(page, 'needs a token with the read right', 'wrong');
      await giveToken(page, 'The token is unknown', TOKENS.read);
      const large = seeded('guarded', 9 * MIB);
      await pick(page, [await world.file('small.txt', 'small'), await world.file('large.bin', large)]);
      await giveToken(page, 'needs the write right', TOKENS.accented);
      await shows(page.locator('#summary'), '2 of 2 stored');
      await world.guarded.assertHolds('small.txt', 'small');
      await world.guarded.assertHolds('large.bin', large);
      await shows(uploadRow(page, 'small.txt'), `${world.guarded.url}uploads/`);

      await page.reload();
      await storedRow(page, 'large.bin').waitFor();
      await button(page, 'Token').click();
      await button(page, 'Forget token').click();
      await shows(page.locator('#browse'), 'needs a token with the read right');
    }));

  it("shows the server's own text when a token is withheld or a file is refused", (t) =>
    world.onPage(t, world.guarded.url, async (page) => {
      await button(page, 'Not now').click();
      await shows(page.locator('#browse'), 'needs a token with the read right');
      await pick(page, ['1', '2', '3', '4', '5'].map((name) => inMemory(name, name)));
      await button(page, 'Not now').click();
      await shows(page.locator('#summary'), '5 failed');
      await shows(uploadRow(page, '1'), 'needs a token with the write right');

      const tooLarge = Buffer.alloc(11 * MIB);
      const { detail } = await (await world.guarded.fetch('/uploads', { method: 'PUT', body: tooLarge })).json();
      await pick(page, await world.file('huge.bin', tooLarge));
      await giveToken(page, 'write right', TOKENS.write);
      await shows(uploadRow(page, 'huge.bin'), detail);
    }));

  it('previews with the token, where reads need one', async (t) => {
    await world.guarded.put('private.svg', RED_SVG);
    await world.onPage(t, world.guarded.url, async (page) => {
      await giveToken(page, 'read right', TOKENS.read);
      assert.deepEqual(await previewColour(storedRow(page, 'private.svg')), [255, 0, 0]);
    });
  });

  it("opens and downloads through the browser's own password prompt, where reads need a token", async (t) => {
    await world.guarded.put('private.txt', 'private');
    const steps = async (page) => {
      // The page's own requests get no Basic challenge, or the browser would answer this too.
      await giveToken(page, 'read right', TOKENS.read);
      const row = storedRow(page, 'private.txt');
      const saved = await download(page, row.getByRole('link', { name: 'Download' }));
      assert.deepEqual(saved, { name: 'private.txt', bytes: Buffer.from('private') });
      const [tab] = await Promise.all([page.waitForEvent('popup'), row.locator('.name').click()]);
      await shows(tab.locator('body'), /^private$/);
    };
    await world.onPage(t, world.guarded.url, steps, { httpCredentials: { username: 'any', password: TOKENS.read } });
  });

  it("shows the server's text where listings are off, and asks for no token", async (t) => {
    const { detail } = await (await world.anonymous.fetch('/files')).json();
    await world.onPage(t, world.anonymous.url, async (page) => {
      await shows(page.locator('#browse'), detail);
      assert.equal(await page.getByRole('dialog').count(), 0);
    });
  });
}
