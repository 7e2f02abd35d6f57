import assert from 'node:assert/strict';
import { it } from 'node:test';
import { sha256, svg } from '../support/bytes.js';
import { listen } from '../support/link.js';

const SCRIPT = '<script>document.documentElement.setAttribute("data-ran", "yes")</script>';
const ACTIVE_FILES = [
  { name: 'active.html', type: 'text/html', text: `<!doctype html><p>text</p>${SCRIPT}` },
  { name: 'active.svg', type: 'image/svg+xml', text: svg(SCRIPT) },
];

export function origins(world) {
  async function postFormFrom(t, site, text) {
    const page = await world.tab(t);
    await page.goto(site.origin);
    return page.evaluate(
      async ([url, text]) => {
        const form = new FormData();
        form.append('upload', new File([text], 'résumé "1".txt'));
        return fetch(url, { method: 'POST', body: form }).then((answer) => answer.json(), (error) => error.name);
      },
      [world.open.urlOf('/uploads'), text],
    );
  }

  it('takes a plain fetch with FormData from an allowed origin', async (t) => {
    const receipt = await postFormFrom(t, world.allowedSite, 'from a friend');
    assert.equal(receipt.filename, 'résumé "1".txt');
    await world.open.assertServes(receipt.url, 'from a friend');
  });

  it('stores nothing from any other origin, though the browser sends such a form unasked', async (t) => {
    assert.equal(await postFormFrom(t, world.otherSite, 'from a stranger'), 'TypeError');
    const stored = await world.open.fetch(`/uploads/${sha256('from a stranger')}.txt`, { method: 'HEAD' });
    assert.equal(stored.status, 404);
  });

  for (const { name, type, text } of ACTIVE_FILES) {
    it(`shows a stored ${type} without running its script or giving it our origin`, async (t) => {
      const page = await world.tab(t);
      const visit = async (url) => {
        await page.goto(url);
        return page.evaluate(() => [document.contentType, document.documentElement.getAttribute('data-ran'), origin]);
      };
      const careless = await listen((_, answer) => answer.writeHead(200, { 'Content-Type': type }).end(text));
      t.after(careless.stop);
      assert.deepEqual(await visit(careless.origin), [type, 'yes', careless.origin]);

      const { url } = await world.open.put(name, text);
      assert.deepEqual(await visit(world.open.urlOf(url)), [type, null, 'null']);
      assert.deepEqual(await visit(world.open.urlOf(`/files/${name}`)), [type, null, 'null']);
    });
  }
}
