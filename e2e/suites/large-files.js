import assert from 'node:assert/strict';
import { it } from 'node:test';
import { MIB, seeded, sha256 } from '../support/bytes.js';
import { Link } from '../support/link.js';
import { button, choose, pick, uploadRow } from '../support/page.js';
import { eventually, shows } from '../support/wait.js';

const HELD_AT = 2 * MIB;

export function largeFiles(world) {
  /** Runs `steps` once the page has sent the start of a file and the link holds back the rest. */
  async function midway(t, name, steps, size = 9 * MIB) {
    const link = await Link.to(world.open, t);
    const bytes = seeded(name, size);
    const path = await world.file(name, bytes);
    await world.onPage(t, link.url, async (page) => {
      link.holdAfter(HELD_AT);
      await pick(page, path);
      await eventually(() => assert.ok(link.isHolding));
      const row = uploadRow(page, name);
      const tusUrl = link.sent('PATCH')[0].path.replace('/drop', '');
      const ask = () => world.open.fetch(tusUrl, { method: 'HEAD', headers: { 'Tus-Resumable': '1.0.0' } });
      const breakLink = async () => {
        link.cut();
        await eventually(async () => assert.equal(Number((await ask()).headers.get('Upload-Offset')), HELD_AT));
      };
      const assertStored = async () => {
        await shows(row, /^Stored/m);
        await shows(row, sha256(bytes));
        await world.open.assertHolds(name, bytes);
      };
      const assertResumed = async () => {
        await assertStored();
        assert.equal(link.sent('POST').length, 1);
        assert.deepEqual(link.sent('PATCH').slice(0, 3).map((patch) => patch.offset), [0, MIB, HELD_AT]);
      };
      const assertTerminated = async () => {
        await eventually(async () => assert.equal((await ask()).status, 404));
        assert.equal(await world.open.statusOf(name), 404);
      };
      await steps({ page, link, row, path, tusUrl, breakLink, assertStored, assertResumed, assertTerminated });
    });
  }

  it('shows progress, speed and time left, and pauses and resumes', (t) =>
    midway(
      t,
      'paused.bin',
      async ({ page, link, row, breakLink, assertResumed }) => {
        await shows(row, /[\d.]+ MiB of 67\.0 MiB · [\d.]+ \w+\/s · \d+ (s|min) left/);
        const share = await row.getByRole('progressbar').evaluate((bar) => bar.position);
        assert.ok(share > 0 && share < 1, `the bar is at ${share}`);
        await Promise.all([page.waitForEvent('requestfailed'), button(row, 'Pause').click()]);
        await shows(row, 'Paused');
        await breakLink();
        link.restore();
        await button(row, 'Resume').click();
        await assertResumed();
        assert.deepEqual(link.sent('PATCH').map((patch) => patch.offset), [0, MIB, HELD_AT, HELD_AT + 8 * MIB]);
      },
      // More than one request takes, and than the sockets on the way can buffer.
      67 * MIB,
    ));

  it('resumes by itself after a lost connection', (t) =>
    midway(t, 'cut.bin', async ({ link, row, breakLink, assertResumed }) => {
      await breakLink();
      await shows(row, /Waiting[^]*cannot be reached/);
      link.restore();
      await assertResumed();
    }));

  it('resumes after a reload, with the same file only', (t) =>
    midway(t, 'reloaded.bin', async ({ page, link, row, path, breakLink, assertResumed }) => {
      await breakLink();
      await button(row, 'Pause').click();
      link.restore();
      await page.reload();
      await shows(row, 'Interrupted');
      const impostor = await world.file('elsewhere/reloaded.bin', seeded('impostor', 9 * MIB));
      await choose(page, () => button(row, 'Choose file').click(), impostor);
      await shows(row, 'That is a different file');
      await choose(page, () => button(row, 'Choose file').click(), path);
      await assertResumed();
      await page.reload();
      assert.equal(await row.count(), 0);
    }));

  it('resumes when the page is reloaded in mid-request and the file is picked as before', (t) =>
    midway(t, 'picked again.bin', async ({ page, link, path, breakLink, assertResumed }) => {
      await page.reload();
      await breakLink();
      link.restore();
      await pick(page, path);
      await assertResumed();
      assert.equal(await page.locator('#upload-list > li').count(), 1);
    }));

  it('starts over if the service has forgotten the upload', (t) =>
    midway(t, 'expired.bin', async ({ link, row, tusUrl, breakLink, assertStored }) => {
      await button(row, 'Pause').click();
      await breakLink();
      await world.open.fetch(tusUrl, { method: 'DELETE', headers: { 'Tus-Resumable': '1.0.0' } });
      link.restore();
      await button(row, 'Resume').click();
      await assertStored();
      assert.equal(link.sent('POST').length, 2);
    }));

  it('terminates the upload when it is cancelled', (t) =>
    midway(t, 'cancelled.bin', async ({ page, row, assertTerminated }) => {
      await button(row, 'Cancel').click();
      await shows(row, 'Cancelled');
      await assertTerminated();
      await page.reload();
      assert.equal(await row.count(), 0);
    }));

  it('knows a large file that is already stored, and records its new name', async (t) => {
    const bytes = seeded('copy', 9 * MIB);
    await world.open.put('original.bin', bytes);
    await world.onPage(t, world.open.url, async (page) => {
      await pick(page, await world.file('copy.bin', bytes));
      await shows(uploadRow(page, 'copy.bin'), 'Already stored');
      await world.open.assertHolds('copy.bin', bytes);
    });
  });
}
