import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { it } from 'node:test';
import { Upload } from 'tus-js-client';
import { MIB, seeded, sha256 } from '../support/bytes.js';
import { PATIENCE_MS } from '../support/wait.js';

const TUS = { 'Tus-Resumable': '1.0.0' };

export function tusClient(world) {
  /** Uploads with no retries, so that no refusal is hidden. Stops after `stopAt` bytes, if given. */
  function send(source, { stopAt = Infinity, ...options } = {}) {
    const requests = [];
    return new Promise((resolve, reject) => {
      const upload = new Upload(source, {
        endpoint: world.open.urlOf('/tus'),
        metadata: { filename: 'Отчёт.BIN' },
        retryDelays: null,
        onBeforeRequest: (request) => void requests.push(request),
        onChunkComplete: (_, accepted) => accepted >= stopAt && upload.abort().then(done, reject),
        onSuccess: () => done(),
        onError: reject,
        ...options,
      });
      const done = () => resolve({ upload, requests, methods: requests.map((request) => request.getMethod()) });
      setTimeout(() => reject(new Error(`Stuck after ${requests.length} requests.`)), PATIENCE_MS).unref();
      upload.start();
    });
  }

  async function assertStored(upload, bytes) {
    const receipt = await (await fetch(upload.url)).json();
    assert.equal(receipt.sha256, sha256(bytes));
    assert.equal(receipt.key, `${sha256(bytes)}.bin`);
    assert.equal(receipt.filename, 'Отчёт.BIN');
    await world.open.assertServes(receipt.url, bytes);
  }

  it('uploads with its defaults', async () => {
    const bytes = seeded('plain', 11 * MIB + 1);
    const { upload, methods } = await send(bytes);
    assert.deepEqual(methods, ['POST', 'PATCH']);
    await assertStored(upload, bytes);
  });

  it('uploads an empty file', async () => {
    await assertStored((await send(Buffer.alloc(0))).upload, Buffer.alloc(0));
  });

  it('uploads in small chunks', async () => {
    const bytes = seeded('small chunks', 9500);
    const { upload, methods } = await send(bytes, { chunkSize: 1000 });
    assert.deepEqual(methods, ['POST', ...Array(10).fill('PATCH')]);
    await assertStored(upload, bytes);
  });

  it('resumes where it was aborted', async () => {
    const bytes = seeded('resumed', 12 * MIB);
    const first = await send(bytes, { chunkSize: 3 * MIB, stopAt: 6 * MIB });
    const { upload, requests, methods } = await send(bytes, { uploadUrl: first.upload.url });
    assert.deepEqual(methods, ['HEAD', 'PATCH']);
    assert.equal(Number(requests[1].getHeader('Upload-Offset')), 6 * MIB);
    await assertStored(upload, bytes);
  });

  it('defers the length of a stream', async () => {
    // Not a multiple of chunkSize: tus-js-client 4.3.1 would wait for ever at the end of a Node stream.
    const bytes = seeded('deferred', 2 * MIB + 17);
    const stream = Readable.from([bytes.subarray(0, 1000), bytes.subarray(1000)], { objectMode: false });
    const { upload, requests } = await send(stream, { uploadLengthDeferred: true, chunkSize: MIB });
    assert.equal(requests[0].getHeader('Upload-Defer-Length'), '1');
    await assertStored(upload, bytes);
  });

  it('sends its data during creation', async () => {
    const bytes = seeded('with creation', MIB);
    const { upload, methods } = await send(bytes, { uploadDataDuringCreation: true });
    assert.deepEqual(methods, ['POST']);
    await assertStored(upload, bytes);
  });

  it('joins parallel uploads', async () => {
    const bytes = seeded('parallel', 16 * MIB + 2);
    const { upload, requests } = await send(bytes, { parallelUploads: 3 });
    assert.match(requests.at(-1).getHeader('Upload-Concat'), /^final;\S+ \S+ \S+$/);
    await assertStored(upload, bytes);
  });

  it('overrides PATCH with POST', async () => {
    const bytes = seeded('override', 2 * MIB);
    const { upload, methods } = await send(bytes, { overridePatchMethod: true, chunkSize: MIB });
    assert.deepEqual(methods, ['POST', 'POST', 'POST']);
    await assertStored(upload, bytes);
  });

  it('terminates an upload, which stores nothing and can be begun again', async () => {
    const bytes = seeded('terminated', 2 * MIB);
    const { url } = (await send(bytes, { chunkSize: MIB, stopAt: MIB })).upload;
    await Upload.terminate(url, { retryDelays: null });
    assert.equal((await fetch(url, { method: 'HEAD', headers: TUS })).status, 404);
    assert.equal((await world.open.fetch(`/uploads/${sha256(bytes)}.bin`, { method: 'HEAD' })).status, 404);
    const { upload } = await send(bytes, { uploadUrl: url });
    assert.notEqual(upload.url, url);
    await assertStored(upload, bytes);
  });
}
