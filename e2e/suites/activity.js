import assert from 'node:assert/strict';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { after, before, it } from 'node:test';
import { listen } from '../support/link.js';
import { button, giveToken } from '../support/page.js';
import { Service } from '../support/service.js';
import { eventually, reads, shows } from '../support/wait.js';
import { TOKENS } from '../support/world.js';

const HOSTILE = 'acme/<img src=x onerror=alert(1)>.txt';

export function activity(world) {
  const accepted = [];
  let receiver;
  let service;
  let isRefusing = true;

  const as = (token) => ({ Authorization: `Bearer ${token}` });
  const send = async (name, body) =>
    (await service.fetch(`/files/${encodeURIComponent(name)}`, { method: 'PUT', body, headers: as(TOKENS.inbox) })).status;
  const entry = (page, action, name) => page.locator('#entry-list > li', { has: page.getByText(action, { exact: true }), hasText: name });
  const opened = (t, token, steps, options) =>
    world.onPage(
      t,
      `${service.url}?view=activity`,
      async (page) => {
        await giveToken(page, 'read right', token);
        await page.locator('#entry-list > li').first().waitFor();
        await steps(page);
      },
      options,
    );

  before(async () => {
    receiver = await listen(async (request, answer) => {
      const event = JSON.parse(await text(request));
      const refused = isRefusing && event.data.name === 'acme/stuck.csv';
      if (!refused) accepted.push(event);
      answer.writeHead(refused ? 422 : 204).end();
    });
    const folder = world.path('bolt-folder');
    await mkdir(folder, { recursive: true });
    await writeFile(join(folder, 'orders.xlsx'), 'left out');
    service = new Service(
      join(world.folder, 'activity'),
      {
        SERVER_SERVLET_CONTEXT_PATH: '/intake',
        UPLOAD_AUTH_ADMIN_TOKENS: TOKENS.admin,
        UPLOAD_AUTH_READ_TOKENS: TOKENS.read,
        UPLOAD_EVENTS_RECEIVERS_BILLING_URI: receiver.origin,
        UPLOAD_INBOXES_ACME_WRITE_TOKENS: TOKENS.inbox,
        UPLOAD_INBOXES_ACME_MAX_SIZE: '100B',
        UPLOAD_INBOXES_ACME_EXPECT: '0 6 29 2 *',
        UPLOAD_INBOXES_BOLT_FOLDER: folder,
        UPLOAD_INBOXES_BOLT_DROP_INCLUDE: '*.csv',
        UPLOAD_INBOXES_BOLT_DROP_QUIET: '0s',
        UPLOAD_INBOXES_BOLT_EXPECT: '* * * * * *',
      },
      TOKENS.admin,
    );
    await service.ready();
    for (let i = 0; i < 20; i++) await service.put(`older/${i}.txt`, `${i}`);
    assert.deepEqual([await send(HOSTILE, 'hostile'), await send('acme/stuck.csv', 'stuck'), await send('acme/<b>big.csv', 'x'.repeat(101))], [200, 200, 413]);
    await service.assertHolds(HOSTILE, 'hostile');
    await eventually(async () => assert.match(await (await service.fetch('/activity?action=late,skipped')).text(), /^(?=.*"late")(?=.*"skipped")/s));
  });

  after(() => Promise.all([service?.stop(), receiver?.stop()]));

  it('shows an operator the inboxes, the days and a search, with names and reasons as text', (t) =>
    opened(t, TOKENS.admin, async (page) => {
      await shows(page.locator('.inbox', { hasText: 'acme' }), /On time.*2 files · 12 B.*No folder/s);
      await shows(page.locator('.inbox', { hasText: 'bolt' }), /Late.*None yet/s);
      await reads(page.locator('.legend span'), ['22 stored', '1 refused']);
      await shows(entry(page, 'refused', 'acme/<b>big.csv'), /by token:acme:write:.*too-large: .*The inbox acme sets that limit/s);

      await button(page, 'Show older').click();
      await entry(page, 'stored', 'older/0.txt').waitFor();
      await button(page, 'Activity of bolt').click();
      await eventually(async () => assert.deepEqual((await page.locator('#entry-list .badge').allTextContents()).sort(), ['late', 'skipped']));
      await page.getByLabel('Inbox', { exact: false }).and(page.locator('select')).selectOption('');
      await page.getByLabel('Name starts with', { exact: true }).fill('acme/<img');
      await page.keyboard.press('Enter');
      await reads(page.locator('#entry-list .name'), [HOSTILE, HOSTILE, HOSTILE]);
      assert.equal(await page.locator('#activity-view :is(img, b)').count(), 0);

      await page.locator('#chart button').first().click();
      await shows(page.locator('#entries-notice'), 'No activity matches.');
      await page.getByLabel('From (UTC)').fill('2200-01-01');
      await button(page, 'Search').click();
      await shows(page.locator('#entries-notice'), 'since is later than until');
    }));

  it("tells a file's story, and sends its event again", (t) =>
    opened(t, TOKENS.admin, async (page) => {
      await entry(page, 'downloaded', HOSTILE).getByRole('button').click();
      await reads(page.locator('#story .badge'), ['stored', 'delivered', 'downloaded']);
      await button(page, 'Send again').click();
      await shows(page.locator('#story-notice'), 'has been sent again');
      await reads(page.locator('#story .badge'), ['stored', 'delivered', 'downloaded', 'delivered']);
      const [original, replayed] = accepted.filter((event) => event.data.name === HOSTILE);
      assert.deepEqual(replayed, { ...original, replayed: true });
      await page.keyboard.press('Escape');

      await shows(page.locator('#waiting-list'), /acme\/stuck.csv.*to billing.*answered 422/s);
      await page.locator('#waiting-list').getByRole('button').click();
      await reads(page.locator('#story .badge'), ['stored', 'waiting']);
      isRefusing = false;
      await button(page, 'Send again').click();
      await reads(page.locator('#story .badge'), ['stored', 'delivered']);
      await page.locator('#waiting').waitFor({ state: 'hidden' });
    }));

  it('shows a partner its own part, and a reader none', async (t) => {
    await opened(t, TOKENS.inbox, async (page) => {
      await reads(page.locator('.inbox .name'), ['Activity of acme']);
      await reads(page.locator('.legend span'), ['2 stored', '1 refused']);
      assert.doesNotMatch(await page.locator('#activity-view').innerText(), /bolt|older\//);
      await entry(page, 'stored', HOSTILE).getByRole('button').click();
      await shows(page.locator('#story'), 'downloaded');
      assert.equal(await button(page, 'Send again').count(), 0);
      await page.keyboard.press('Escape');

      await button(page, 'Token').click();
      await giveToken(page, 'replace it', TOKENS.read);
      await page.locator('#drop-zone').waitFor();
      assert.equal(await page.getByRole('radio', { name: 'Activity' }).count(), 0);
    });
    assert.equal(await (await service.fetch('/activity?action=denied')).text(), '');
  });

  for (const width of [320, 1280]) {
    it(`fits ${width} pixels`, (t) =>
      opened(
        t,
        TOKENS.admin,
        async (page) => {
          await page.locator('.inbox').first().waitFor();
          const overflows = (selector) => page.locator(selector).evaluateAll((all) => all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.id));
          assert.deepEqual(await overflows('html, #activity-view .card'), []);
          await entry(page, 'stored', HOSTILE).getByRole('button').click();
          await shows(page.locator('#story'), 'downloaded');
          assert.deepEqual(await overflows('#story-dialog'), []);
        },
        { viewport: { width, height: 800 } },
      ));
  }
}
