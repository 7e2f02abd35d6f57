// The chunking widgets as they come from npm, on another origin, with only their URL and chunk size set.

import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { sha256 } from '../support/bytes.js';
import { TOKENS } from '../support/world.js';

const MIB = 2 ** 20;

// Each runs in the page, and resolves with whether the widget reported success.
const dropzone = ([url, file, options]) =>
  new Promise((resolve) => {
    const zone = new Dropzone(document.body.appendChild(document.createElement('div')), { url, chunking: true, chunkSize: 2 ** 20, ...options });
    zone.on('success', () => resolve(true)).on('error', () => resolve(false));
    zone.addFile(file);
  });

const resumable = ([url, file, options]) =>
  new Promise((resolve) => {
    const uploader = new Resumable({ target: url, ...options });
    uploader.on('fileAdded', () => uploader.upload());
    uploader.on('fileSuccess', () => resolve(true));
    uploader.on('fileError', () => resolve(false));
    uploader.addFile(file);
  });

const flow = ([url, file, options]) =>
  new Promise((resolve) => {
    const uploader = new Flow({ target: url, ...options });
    uploader.on('filesSubmitted', () => uploader.upload());
    uploader.on('fileSuccess', () => resolve(true));
    uploader.on('fileError', () => resolve(false));
    uploader.addFile(file);
  });

const pluploader = ([url, file, options]) =>
  new Promise((resolve) => {
    const button = document.body.appendChild(document.createElement('button'));
    const uploader = new plupload.Uploader({ url, browse_button: button, chunk_size: '1mb', ...options });
    uploader.bind('PostInit', () => uploader.addFile(file));
    uploader.bind('FilesAdded', () => uploader.start());
    uploader.bind('FileUploaded', () => resolve(true));
    uploader.bind('Error', () => resolve(false));
    uploader.init();
  });

const WIDGETS = [
  { name: 'Dropzone', script: 'dropzone/dist/dropzone-min.js', send: dropzone, modes: { 'in order': {}, 'in parallel': { parallelChunkUploads: true } } },
  {
    name: 'Resumable.js',
    script: 'resumablejs/resumable.js',
    send: resumable,
    modes: { 'in order': { simultaneousUploads: 1 }, 'in parallel': {}, 'as bare bodies, last first': { method: 'octet', prioritizeFirstAndLastChunk: true } },
  },
  {
    name: 'flow.js',
    script: '@flowjs/flow.js/dist/flow.js',
    send: flow,
    modes: { 'in order': { simultaneousUploads: 1 }, 'in parallel': {}, 'with no probes': { testChunks: false } },
  },
  { name: 'Plupload', script: 'plupload/js/plupload.full.min.js', send: pluploader, modes: { 'in order': {}, 'as bare bodies': { multipart: false } } },
];

export function widgets(world) {
  let count = 0;

  async function open(t, { script, send }) {
    const page = await world.tab(t);
    await page.goto(world.allowedSite.origin);
    await page.addScriptTag({ path: fileURLToPath(new URL(`../node_modules/${script}`, import.meta.url)) });
    await page.evaluate(() => document.body.appendChild(Object.assign(document.createElement('input'), { type: 'file', id: 'pick' })));
    async function upload(url, name, bytes, options) {
      await page.setInputFiles('#pick', await world.file(`${count++}/${name}`, bytes));
      return page.evaluate(send, [url, await page.evaluateHandle(() => pick.files[0]), options]);
    }
    return { page, upload };
  }

  for (const widget of WIDGETS) {
    for (const [mode, options] of Object.entries(widget.modes)) {
      it(`${widget.name} stores whole files ${mode}, and only /upload records their names`, async (t) => {
        const { upload } = await open(t, widget);
        for (const path of ['/upload', '/uploads']) {
          const name = `Résumé ${count}.bin`;
          // The second has the first one's name and size, and so its identifier.
          for (const bytes of [randomBytes(4 * MIB + 123), randomBytes(4 * MIB + 123), randomBytes(10)]) {
            assert.equal(await upload(world.open.urlOf(path), name, bytes, options), true);

            await world.open.assertServes(`/uploads/${sha256(bytes)}.bin`, bytes);
            if (path === '/upload') await world.open.assertHolds(name, bytes);
            else assert.equal(await world.open.statusOf(name), 404);
          }
        }
      });
    }

    it(`${widget.name} reports a file that is too large, and soon`, async (t) => {
      const { page, upload } = await open(t, widget);
      let posts = 0;
      page.on('request', (request) => (posts += request.method() === 'POST'));
      const headers = { Authorization: `Bearer ${TOKENS.write}` };

      assert.equal(await upload(world.guarded.urlOf('/upload'), 'large.bin', randomBytes(11 * MIB), { headers }), false);

      assert.ok(posts >= 1 && posts <= 11, `${posts} chunks were sent`);
      assert.equal(await world.guarded.statusOf('large.bin'), 404);
    });
  }
}
