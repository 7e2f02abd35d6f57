// Uppy and FilePond, on another origin.

import assert from 'node:assert/strict';
import { it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { sha256 } from '../support/bytes.js';
import { Page } from '../support/markdown.js';
import { drop } from '../support/page.js';
import { eventually } from '../support/wait.js';

const script = (path) => ({ path: fileURLToPath(new URL(`../node_modules/${path}`, import.meta.url)) });

export function uploaders(world) {
  async function siteWith(t, html, ...scripts) {
    const page = await world.tab(t);
    await page.goto(world.allowedSite.origin);
    await page.setContent(html);
    for (const path of scripts) await page.addScriptTag(script(path));
    return page;
  }

  for (const [plugin, route] of [['Tus', 'tus'], ['XHRUpload', 'upload']]) {
    it(`keeps the folders of what is dropped on Uppy with ${plugin}`, async (t) => {
      const files = { 'trip/day1/a.txt': 'one', 'trip/day2/a.txt': 'two', 'a.txt': 'loose' };
      await Promise.all(Object.entries(files).map(([name, text]) => world.file(`uppy/${name}`, text)));
      const { grant } = await world.guarded.link({ act: 'upload', prefix: `${plugin}/` });
      const page = await siteWith(t, '<h1 id="drop-title">Drop</h1>', 'uppy/dist/uppy.min.js');
      await page.evaluate(
        ([plugin, endpoint]) => void new Uppy.Uppy({ autoProceed: true }).use(Uppy.DropTarget, { target: document.body }).use(Uppy[plugin], { endpoint }),
        [plugin, world.guarded.urlOf(`/${route}?grant=${grant}`)],
      );
      await drop(page, [world.path('uppy/trip'), world.path('uppy/a.txt')]);
      for (const [name, text] of Object.entries(files)) await eventually(() => world.guarded.assertHolds(`${plugin}/${name}`, text));
    });
  }

  it("takes a file from FilePond with the manual's example", async (t) => {
    const example = Page.at('docs/reference/resumable.md').code('js').find((code) => code.startsWith('FilePond'));
    const page = await siteWith(t, '<form><input id="input" name="file" type="file"></form>', 'filepond/dist/filepond.js', 'tus-js-client/dist/tus.js');
    await page.addScriptTag({ content: example.replace('http://localhost:8080/', world.open.url) });
    await page.setInputFiles('.filepond--browser', await world.file('pond.txt', 'pond'));
    const key = `${sha256('pond')}.txt`;
    await eventually(async () => assert.equal(await page.locator('input[type=hidden]').inputValue(), key));
    await world.open.assertServes(`/uploads/${key}`, 'pond');
  });
}
