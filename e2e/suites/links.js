// File requests and shared folders, as their makers and their holders use them.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertAccessible } from '../support/axe.js';
import { MIB, seeded } from '../support/bytes.js';
import { Link } from '../support/link.js';
import { button, choose, download, drop, giveToken, inMemory, pick, search, storedRow, tabTo, uploadRow } from '../support/page.js';
import { eventually, reads, shows } from '../support/wait.js';
import { TOKENS } from '../support/world.js';

const PHONE = { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true };
const MARKUP = '<img src=x onerror=alert(1)> ${body}';

export function links(world) {
  const summary = (page) => page.locator('#summary');

  const eventOf = (name) =>
    eventually(async () => {
      const folder = join(world.folder, 'events');
      const files = (await readdir(folder)).filter((file) => file.endsWith('.json'));
      const events = await Promise.all(files.map(async (file) => JSON.parse(await readFile(join(folder, file)))));
      return events.find(({ data }) => data.name === name).data;
    });

  async function onMainPage(t, token, steps) {
    const signedIn = async (page) => {
      await giveToken(page, 'read right', token);
      await steps(page);
    };
    await world.onPage(t, world.guarded.url, signedIn, PHONE);
  }

  it('makes a request on the main page, which keeps every file of two senders and can be closed', async (t) => {
    let url;
    await onMainPage(t, TOKENS.inbox, async (page) => {
      await button(page, 'Request files').click();
      await page.getByLabel('Title').fill(MARKUP);
      await page.getByLabel('Note').fill(`${MARKUP}\n${'w'.repeat(90)}`);
      await page.getByLabel('Folder for the files').fill('partners/acme/party');
      await button(page, 'Create link').click();
      await shows(page.getByRole('dialog'), 'Anyone with this link can send you files');
      await assertAccessible(page);
      url = await page.getByRole('textbox', { name: 'Link', exact: true }).inputValue();
    });

    const sendAs = (sender, texts) => async (page) => {
      await reads(page.locator('#link-title'), [MARKUP]);
      await shows(page.locator('#link-note'), `${MARKUP}\nwww`);
      await page.getByLabel('Your name').fill(sender);
      await pick(page, texts.slice(0, 2).map((text) => inMemory('image.jpg', text)));
      await shows(summary(page), '2 of 2 stored');
      await pick(page, inMemory('image.jpg', texts[2]));
      await shows(summary(page), '3 of 3 stored');
      await assertAccessible(page);
      await page.reload();
      await eventually(async () => assert.deepEqual((await page.locator('#sent .name').allTextContents()).sort(), ['image (2).jpg', 'image (3).jpg', 'image.jpg']));
      assert.equal(await page.getByLabel('Your name').inputValue(), sender);
      await assertAccessible(page);
    };
    await world.onPage(t, url, sendAs(`Zoë, ${MARKUP}`, ['a', 'b', 'c']), PHONE);
    await world.onPage(t, url, sendAs('Ben', ['d', 'e', 'f']), { colorScheme: 'dark' });

    const names = await world.guarded.names('partners/acme/party/');
    const texts = await Promise.all(names.map(async (name) => (await world.guarded.fetch(`/files/${name}`)).text()));
    assert.deepEqual(texts.sort(), [...'abcdef']);
    const { fields, grantedBy } = await eventOf('partners/acme/party/image.jpg');
    assert.deepEqual(fields, { 'Your name': `Zoë, ${MARKUP}` });
    assert.match(grantedBy, /^token:acme:write:/);

    await world.onPage(t, url, async (sender) => {
      await sender.getByLabel('Your name').fill('Late');
      await onMainPage(t, TOKENS.inbox, async (page) => {
        await button(page, 'Close a link').click();
        await page.getByLabel('The link to close').fill(url);
        await button(page, 'Close the link').click();
        await shows(page.getByRole('dialog'), 'The link is closed.');
        await assertAccessible(page);
      });
      await pick(sender, inMemory('late.txt', 'late'));
      await shows(uploadRow(sender, 'late.txt'), 'This link has been closed');
      assert.equal(await button(sender, 'Retry').count(), 0);
      await sender.reload();
      await shows(sender.locator('#link-error'), 'This link has been closed');
    });
    assert.equal(await world.guarded.statusOf('partners/acme/party/late.txt'), 404);
  });

  it('holds files until the questions are answered, by keyboard alone', async (t) => {
    const { url } = await world.guarded.link({ act: 'upload', prefix: 'asked/', ask: ['Your name', MARKUP] });
    await world.onPage(t, url, async (page) => {
      await button(page, 'Choose files').waitFor();
      await tabTo(page, button(page, 'Choose files'));
      await choose(page, () => page.keyboard.press('Enter'), inMemory('a.txt', 'asked'));
      await button(page, 'Send 1 file').waitFor();
      await page.keyboard.type('Ann');
      await page.keyboard.press('Enter');
      assert.equal(await page.locator('#upload-list > li').count(), 0);
      await page.keyboard.type('7');
      await page.keyboard.press('Enter');
      await reads(page.locator('#announcer'), ['a.txt is stored']);
    });
    assert.deepEqual((await eventOf('asked/a.txt')).fields, { 'Your name': 'Ann', [MARKUP]: '7' });
  });

  it('refuses a second file on a link for one name, until it is sent in place of the first', async (t) => {
    const { url } = await world.guarded.link({ act: 'upload', name: 'contract.txt' });
    const files = [await world.file('first.txt', 'first'), await world.file('second.txt', 'second')];
    await world.onPage(t, url, async (page) => {
      await button(page, 'Choose files').waitFor();
      await drop(page, files);
      await shows(summary(page), '1 of 2 stored · 1 failed');
      await shows(uploadRow(page, 'second.txt'), 'accepts only one file');
      await world.guarded.assertHolds('contract.txt', 'first');
      await button(page, 'Send this one instead').click();
      await shows(uploadRow(page, 'first.txt'), 'Replaced');
      await world.guarded.assertHolds('contract.txt', 'second');
    });
  });

  it('stores all files that were chosen before the link expired, and no later one', async (t) => {
    const slow = await Link.to(world.guarded, t);
    const files = Array.from({ length: 12 }, (_, number) => inMemory(`${number}.bin`, seeded(`queued ${number}`, 100_000)));
    const { url } = await world.guarded.link({ act: 'upload', prefix: 'queued/', expiresIn: 10 });
    const expired = sleep(10_000);
    await world.onPage(t, url.replace(world.guarded.url, slow.url), async (page) => {
      slow.holdAfter(0);
      await pick(page, files);
      await expired;
      slow.cut();
      slow.restore();
      await pick(page, inMemory('late.bin', 'late'));
      await shows(summary(page), '12 of 13 stored · 1 failed');
      await shows(uploadRow(page, 'late.bin'), 'This link has expired');
    });
    for (const { name, buffer } of files) await world.guarded.assertHolds(`queued/${name}`, buffer);
  });

  it("gives limits and refusals in a sender's words, with no useless Retry", async (t) => {
    const { url } = await world.guarded.link({ act: 'upload', maxSize: 10_000_000, types: ['image/*', 'application/pdf'] });
    await world.onPage(t, url, async (page) => {
      await shows(page.locator('#limits'), /Up to 10 MB each\s+Only images and PDF files\s+Until /);
      await pick(page, [inMemory('a.txt', 'text'), { ...inMemory('b.png', seeded('b', 10 * MIB)), mimeType: 'image/png' }]);
      await shows(uploadRow(page, 'a.txt'), 'Only images and PDF files can be sent here.');
      await shows(uploadRow(page, 'b.png'), /10.5 MB[^]*too large. The limit is 10 MB./);
      assert.equal(await button(page, 'Retry').count(), 0);
    });
  });

  it('shares a folder from the main page, whose link lists it and downloads it as a zip', async (t) => {
    const files = { 'día 1/写真.txt': 'one', [`${MARKUP}.txt`]: 'two' };
    for (let number = 0; number < 100; number++) files[`many/${number}`] = `file ${number}`;
    await Promise.all(Object.entries(files).map(([name, text]) => world.guarded.put(`album/${name}`, text)));
    let url;
    await onMainPage(t, TOKENS.read, async (page) => {
      await button(page, 'Folder album').click();
      await button(page, 'Share folder').waitFor();
      await assertAccessible(page);
      assert.equal(await button(page, 'Request files').count(), 0);
      await button(page, 'Share folder').click();
      await shows(page.getByRole('dialog'), 'Anyone with this link');
      url = await page.getByRole('textbox', { name: 'Link' }).inputValue();
    });

    const steps = async (page) => {
      await button(page, 'Show more').click();
      await eventually(async () => assert.deepEqual((await page.locator('#shared-list bdi').allTextContents()).sort(), Object.keys(files).sort()));
      await assertAccessible(page);
      assert.deepEqual(await download(page, page.getByRole('link', { name: '写真' })), { name: '写真.txt', bytes: Buffer.from('one') });
      const zip = await download(page, page.getByRole('link', { name: 'Download all' }));
      execFileSync('unzip', ['-q', await world.file(zip.name, zip.bytes), '-d', world.path('unpacked')], { env: { ...process.env, LC_ALL: 'C.UTF-8' } });
    };
    await world.onPage(t, url, steps, PHONE);
    for (const [name, text] of Object.entries(files)) assert.equal(await readFile(world.path(`unpacked/${name}`), 'utf8'), text);
  });

  it('says on a page that a download link has expired', async (t) => {
    const made = await Promise.all([{ name: 'a/b.txt' }, { prefix: 'a/' }].map((place) => world.guarded.link({ act: 'download', expiresIn: 1, ...place })));
    await sleep(1000);
    for (const { url } of made) {
      await world.onPage(t, url, async (page) => {
        await reads(page.getByRole('heading'), ['This link has expired']);
        assert.equal(await page.getByRole('main').evaluate((main) => getComputedStyle(main).textAlign), 'center');
        await assertAccessible(page);
      });
    }
  });

  it("links a partner's earlier version, where content is not public", async (t) => {
    await world.guarded.put('partners/acme/edited.txt', 'first');
    await world.guarded.put('partners/acme/edited.txt', 'second');
    await onMainPage(t, TOKENS.inbox, async (page) => {
      await search(page, 'partners/acme/edited');
      await button(storedRow(page, 'edited.txt'), 'Versions').click();
      const link = await page.locator('.versions li').nth(1).getByRole('link', { name: 'Download' }).getAttribute('href');
      assert.equal(await (await fetch(link, { headers: { Authorization: `Bearer ${TOKENS.inbox}` } })).text(), 'first');
    });
  });
}
