import assert from 'node:assert/strict';
import { it } from 'node:test';
import { MIB, RED_SVG, seeded } from '../support/bytes.js';
import { button, choose, giveToken, previewColour, storedNames, storedRow } from '../support/page.js';
import { eventually, reads, shows } from '../support/wait.js';
import { TOKENS } from '../support/world.js';

export function inboxes(world) {
  const signedIn = (t, token, steps) =>
    world.onPage(t, world.guarded.url, async (page) => {
      await giveToken(page, 'read right', token);
      await steps(page);
    });

  it('goes down into folders, and up by the trail', async (t) => {
    await Promise.all(['trip/a.txt', 'trip/<b>day 1/b.txt', 'trip/<b>day 1/raw/c.txt'].map((name) => world.guarded.put(name, name)));
    await signedIn(t, TOKENS.read, async (page) => {
      await button(page, 'Folder trip').click();
      await reads(storedNames(page), ['Folder <b>day 1', 'trip/a.txt']);
      await button(page, 'Folder <b>day 1').press('Enter');
      await reads(storedNames(page), ['trip/<b>day 1/b.txt', 'Folder raw']);
      await reads(page.locator('#trail button'), ['All files', 'trip', '<b>day 1']);
      await button(page.locator('#trail'), 'trip').click();
      await reads(storedNames(page), ['Folder <b>day 1', 'trip/a.txt']);
      assert.equal(await button(page, 'Delete').count(), 0);
    });
  });

  it("shows an inbox's token only its own files, and puts its uploads there", async (t) => {
    await Promise.all([world.guarded.put('partners/acme/logo.svg', RED_SVG), world.guarded.put('partners/bolt/secret.txt', 'secret')]);
    const large = seeded('of acme', 9 * MIB);
    await Promise.all([world.file('march/small.txt', 'small'), world.file('march/large.bin', large)]);
    await signedIn(t, TOKENS.inbox, async (page) => {
      await reads(storedNames(page), ['partners/acme/logo.svg']);
      assert.deepEqual(await previewColour(storedRow(page, 'logo.svg')), [255, 0, 0]);
      assert.equal(await page.locator('#search').getByRole('radio').count(), 0);
      await choose(page, () => button(page, 'Choose a folder').click(), world.path('march'));
      await shows(page.locator('#summary'), '2 of 2 stored');
      await reads(storedNames(page), ['partners/acme/logo.svg', 'Folder march']);
      await world.guarded.assertHolds('partners/acme/march/small.txt', 'small');
      await world.guarded.assertHolds('partners/acme/march/large.bin', large);
    });
  });

  it('makes a link that works with no token, for as long as was chosen', async (t) => {
    await world.guarded.put('to share é.txt', 'shared');
    await signedIn(t, TOKENS.read, async (page) => {
      await button(storedRow(page, 'to share é.txt'), 'Share').click();
      await page.getByRole('combobox').selectOption('1 hour');
      const link = await eventually(async () => {
        const url = new URL(await page.getByRole('textbox', { name: 'Link' }).inputValue());
        const { exp } = JSON.parse(Buffer.from(url.searchParams.get('grant').split('.')[1], 'base64url'));
        assert.ok(Math.abs(exp - Date.now() / 1000 - 3600) < 60);
        return url;
      });
      assert.equal(await (await fetch(link)).text(), 'shared');
      assert.equal((await fetch(link.origin + link.pathname)).status, 401);
    });
  });

  it('lets an admin delete a name, but only after confirming', async (t) => {
    const { url } = await world.guarded.put('doomed.txt', 'doomed');
    await signedIn(t, TOKENS.admin, async (page) => {
      const row = storedRow(page, 'doomed.txt');
      await button(row, 'Delete').click();
      await page.keyboard.press('Enter');
      assert.equal(await world.guarded.statusOf('doomed.txt'), 200);
      await button(row, 'Delete').click();
      await button(page, 'Delete name').click();
      await row.waitFor({ state: 'detached' });
      assert.equal(await world.guarded.statusOf('doomed.txt'), 404);
      await world.guarded.assertServes(url, 'doomed');
    });
  });
}
