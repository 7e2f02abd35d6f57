// What a user does on the page, and where things are on it.

import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { shows } from './wait.js';

export const button = (within, name) => within.getByRole('button', { name, exact: true });

export const uploadRow = (page, name) => page.locator('#upload-list > li', { hasText: name }).first();

export const storedRow = (page, name) => page.locator('#stored-list > li', { hasText: name });

export const storedNames = (page) => page.locator('#stored-list .name');

export async function giveToken(page, reason, token) {
  const dialog = page.getByRole('dialog');
  await dialog.waitFor();
  await shows(dialog, reason);
  await page.keyboard.type(token);
  await page.keyboard.press('Enter');
}

/** Does `open`, and answers the file chooser that it brings up. */
export async function choose(page, open, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), open()]);
  await chooser.setFiles(files);
}

export const pick = (page, files) => choose(page, () => button(page, 'Choose files').click(), files);

export const inMemory = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

/** Drags files and folders from the disk onto the page, through the browser's own input handling. */
export async function drop(page, files) {
  const browser = await page.context().newCDPSession(page);
  const { x, y } = await page.locator('#drop-title').boundingBox();
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await browser.send('Input.dispatchDragEvent', { type, x, y, data: { items: [], files, dragOperationsMask: 1 } });
  }
}

export async function tabTo(page, target) {
  for (let presses = 0; presses < 20; presses++) {
    await page.keyboard.press('Tab');
    if (await target.evaluate((element) => element.matches(':focus-visible'))) return;
  }
  assert.fail(`Tab does not reach ${target}`);
}

export const search = (page, text) => page.getByRole('searchbox').fill(text);

/** Clicks a link, and returns the name and bytes that the browser saves. */
export async function download(page, link) {
  const [saved] = await Promise.all([page.waitForEvent('download'), link.click()]);
  return { name: saved.suggestedFilename(), bytes: await readFile(await saved.path()) };
}

/** The colour in the middle of a row's preview, as [red, green, blue]. */
export async function previewColour(row) {
  await row.scrollIntoViewIfNeeded();
  return row.locator('canvas').evaluate((canvas) => [...canvas.getContext('2d').getImageData(60, 60, 1, 1).data.slice(0, 3)]);
}
