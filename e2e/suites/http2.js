// HTTP/2 in clear text, with a client that can stall and reset single streams.

import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, constants } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/wait.js';

const TUS = { 'tus-resumable': '1.0.0' };

export function http2(world) {
  function open(t, service = world.direct.open) {
    const session = connect(service.url);
    t.after(() => session.destroy());
    const begin = (method, path, headers = {}) => {
      const stream = session.request({ ':method': method, ':path': path, ...headers }).on('error', () => {});
      const answer = once(stream, 'response').then(async ([head]) => ({ status: head[':status'], head, body: await buffer(stream) }));
      answer.catch(() => {});
      return { stream, answer };
    };
    const send = (method, path, headers, body) => {
      const { stream, answer } = begin(method, path, headers);
      stream.end(body);
      return answer;
    };
    return { begin, send };
  }

  const transfers = async (service) =>
    Number(/^hashdrop_transfers (.*)/m.exec(await (await service.fetch('/actuator/prometheus')).text())[1]);

  for (const size of [0, 20_000, 6_000_000]) {
    it(`stores ${size} bytes of unknown length, and serves them back`, async (t) => {
      const { send } = open(t);
      const bytes = randomBytes(size);

      assert.equal((await send('PUT', `/files/h2-${size}`, {}, bytes)).status, 200);

      await world.direct.open.assertHolds(`h2-${size}`, bytes);
      assert.ok((await send('GET', `/files/h2-${size}`)).body.equals(bytes));
    });
  }

  it('stores nothing of a stream that is reset, whether or not its reader is waiting', async (t) => {
    const { begin } = open(t);
    for (let round = 0; round < 30; round++) {
      const session = connect(world.direct.open.url).on('error', () => {});
      const stream = session.request({ ':method': 'PUT', ':path': '/files/h2-reset' }).on('error', () => {});
      await new Promise((written) => stream.write(randomBytes(30_000), written));
      await sleep(round % 3);
      // close() would end the body first.
      if (round % 2) stream.destroy(new Error('given up'));
      await sleep(round % 2);
      session.destroy(undefined, constants.NGHTTP2_CANCEL);
    }

    await begin('GET', '/files?limit=1').answer;
    await eventually(async () => assert.equal(await transfers(world.direct.open), 0));
    assert.equal(await world.direct.open.statusOf('h2-reset'), 404);
  });

  it('takes a body that comes a few bytes at a time', async (t) => {
    const { stream, answer } = open(t).begin('PUT', '/files/h2-drip');
    for (let i = 0; i < 300; i++) await new Promise((written) => stream.write('ab', written));
    stream.end();

    assert.equal((await answer).status, 200);
    await world.direct.open.assertHolds('h2-drip', 'ab'.repeat(300));
  });

  it('ends only the hanging PATCH when a tus upload is resumed', async (t) => {
    const { begin, send } = open(t);
    const [bytes, other] = [randomBytes(3000), randomBytes(3000)];
    const upload = (await send('POST', '/tus', { ...TUS, 'upload-length': 3000 })).head.location;
    const patch = { ...TUS, 'content-type': 'application/offset+octet-stream', 'upload-offset': 0 };
    const [hanging, bystander] = [begin('PATCH', upload, patch), begin('PUT', '/files/h2-bystander')];
    hanging.stream.write(bytes.subarray(0, 1000));
    bystander.stream.write(other.subarray(0, 1000));
    await eventually(async () => assert.equal(await transfers(world.direct.open), 2));
    await sleep(500);

    const resumed = await send('PATCH', upload, patch, bytes);

    assert.equal(resumed.status, 204);
    await world.direct.open.assertServes(resumed.head['content-location'], bytes);
    assert.equal((await hanging.answer).status, 409);
    bystander.stream.end(other.subarray(1000));
    assert.equal((await bystander.answer).status, 200);
    await world.direct.open.assertHolds('h2-bystander', other);
  });

  it('lets an upload go on while others on its connection wait for its place', async (t) => {
    const { send } = open(t, world.narrow);
    const files = Array.from({ length: 4 }, () => randomBytes(2_000_000));

    const answers = await Promise.all(files.map((bytes, i) => send('PUT', `/files/h2-turn-${i}`, {}, bytes)));

    assert.deepEqual(answers.map(({ status }) => status), [200, 200, 200, 200]);
    for (const [i, bytes] of files.entries()) await world.narrow.assertHolds(`h2-turn-${i}`, bytes);
  });

  it('refuses a foreign host, as HTTP/1.1 does', async (t) => {
    assert.equal((await open(t).send('GET', '/files', { ':authority': 'rebound.example' })).status, 403);
  });
}
