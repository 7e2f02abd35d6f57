import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

export const PATIENCE_MS = 30_000;

/** Runs `check` until it stops throwing, and returns its result. */
export async function eventually(check, patience = PATIENCE_MS) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(25);
    }
  }
}

/** Waits until an element's visible text holds a string, or matches a pattern. */
export function shows(locator, expected) {
  return eventually(async () => {
    const text = await locator.innerText();
    assert.ok(expected instanceof RegExp ? expected.test(text) : text.includes(expected), `${expected} in: ${text}`);
  });
}

/** Waits until the elements' texts are exactly these. */
export function reads(locator, expected) {
  return eventually(async () => assert.deepEqual(await locator.allTextContents(), expected));
}
