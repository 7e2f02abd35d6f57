import assert from 'node:assert/strict';
import { it } from 'node:test';
import { sha256 } from '../support/bytes.js';
import { button, choose, inMemory, pick, search, storedNames, storedRow, tabTo, uploadRow } from '../support/page.js';
import { eventually, reads, shows } from '../support/wait.js';

/** Runs in the page: the luminance of its background, and the lowest WCAG contrast of any text. */
function measureColours() {
  const luminance = (colour) => {
    const [red, green, blue] = colour.match(/[\d.]+/g).map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  };
  const background = (element) => {
    const colour = getComputedStyle(element).backgroundColor;
    return colour === 'rgba(0, 0, 0, 0)' ? background(element.parentElement) : luminance(colour);
  };
  const contrasts = [...document.body.querySelectorAll('*')]
    .filter((element) => element.checkVisibility() && !element.firstElementChild && element.textContent)
    .map((element) => [luminance(getComputedStyle(element).color), background(element)])
    .map((pair) => (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05));
  return { background: background(document.body), contrast: Math.min(...contrasts) };
}

export function presentation(world) {
  it('works by keyboard alone', (t) =>
    world.onPage(t, world.open.url, async (page) => {
      await tabTo(page, button(page, 'Choose files'));
      await choose(page, () => page.keyboard.press('Enter'), inMemory('typed.txt', 'typed'));
      await shows(uploadRow(page, 'typed.txt'), /^Stored/m);
      await reads(page.locator('#announcer'), ['typed.txt is stored']);
      await tabTo(page, button(uploadRow(page, 'typed.txt'), 'Copy link'));
      await page.keyboard.press('Space');
      await reads(page.locator('#announcer'), ['Copied']);
      await tabTo(page, page.getByRole('searchbox'));
      await page.keyboard.type('typed');
      await reads(storedNames(page), ['typed.txt']);
      await tabTo(page, button(storedRow(page, 'typed.txt'), 'Versions'));
      await page.keyboard.press('Enter');
      await reads(page.locator('.versions code'), [sha256('typed').slice(0, 12)]);
    }));

  it("fits a phone's width, with a long name and its versions", (t) => {
    const steps = async (page) => {
      const name = `narrow-${'w'.repeat(150)}.txt`;
      await pick(page, inMemory(name, 'narrow'));
      await search(page, 'narrow');
      await button(storedRow(page, name), 'Versions').click();
      await page.locator('.versions li').waitFor();
      const tooWide = await page.evaluate(() =>
        [...document.body.querySelectorAll('*')]
          .filter((element) => element.getBoundingClientRect().right > 320)
          .map((element) => element.outerHTML),
      );
      assert.deepEqual(tooWide, []);
    };
    return world.onPage(t, world.open.url, steps, { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true });
  });

  it('is readable in light and in dark', (t) =>
    world.onPage(t, world.open.url, async (page) => {
      await pick(page, inMemory('colours.txt', 'colours'));
      await shows(uploadRow(page, 'colours.txt'), /^Stored/m);
      for (const colorScheme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme });
        const { background, contrast } = await page.evaluate(measureColours);
        assert.equal(background > 0.5 ? 'light' : 'dark', colorScheme);
        assert.ok(contrast >= 4.5, `contrast of ${contrast} in ${colorScheme}`);
      }
    }));

  it('is held to its policy, and these tests would notice a breach', (t) =>
    world.onPage(t, world.open.url, async (page, faults) => {
      await page.evaluate(async (elsewhere) => {
        await fetch(elsewhere).catch(() => {});
        try {
          document.body.innerHTML = '<b>markup</b>';
        } catch {
          // The violation is reported as well.
        }
      }, world.otherSite.origin);
      await eventually(() => assert.deepEqual(faults, ['violates connect-src', 'violates require-trusted-types-for']));
      faults.length = 0;
    }));
}
