// The stand-in as the AWS SDK sees it. Run with `npm test` in bench/.
import { deepEqual, equal, rejects } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { after, before, beforeEach, describe, it } from 'node:test';
import { paginateListObjectsV2, S3 } from '@aws-sdk/client-s3';
import { BUCKET as Bucket, s3ClientConfig } from '../lib/bucket.js';
import { sha256, verifyStored } from '../lib/content.js';
import { undoAll } from '../lib/scope.js';
import { startStore } from '../lib/stores.js';
import { GiB, MiB } from '../lib/units.js';
import { seededKey } from './seed.js';

function clientOf(store, config) {
  // For a 100-continue the SDK makes an agent of its own, which lacks the certificate.
  const trust = store.caFile && {
    requestHandler: { httpsAgent: { ca: readFileSync(store.caFile) } },
    expectContinueHeader: false,
  };
  return new S3({ ...s3ClientConfig(store.endpoint), maxAttempts: 1, ...trust, ...config });
}

for (const scheme of ['https', 'http']) describe(`the stand-in over ${scheme}`, () => tests(scheme));

function tests(scheme) {
  let store;
  let s3;
  before(async () => {
    store = await startStore('near', { scheme, storeChecks: ['crc32c', 'sha256'] });
    s3 = clientOf(store);
  });
  beforeEach(() => store.forget());
  after(undoAll);

  const put = (Key, Body = Buffer.alloc(0)) => s3.putObject({ Bucket, Key, Body });
  const get = async (Key, Range) => buffer((await s3.getObject({ Bucket, Key, Range })).Body);

  async function list(query) {
    const names = [];
    for await (const page of paginateListObjectsV2({ client: s3 }, { Bucket, ...query })) {
      const rows = [...(page.Contents ?? []), ...(page.CommonPrefixes ?? [])];
      names.push(...rows.map((row) => row.Key ?? row.Prefix));
    }
    return names;
  }

  async function assemble(Key, sources) {
    const upload = {
      Bucket,
      Key,
      UploadId: (await s3.createMultipartUpload({ Bucket, Key })).UploadId,
    };
    for (const [index, source] of sources.entries()) {
      await s3.uploadPartCopy({
        ...upload,
        PartNumber: index + 1,
        CopySource: `${Bucket}/${source}`,
      });
    }
    const { Parts } = await s3.listParts(upload);
    await s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts } });
  }

  it('decodes aws-chunked bodies and serves ranges', async () => {
    const bytes = randomBytes(3 * MiB + 1);
    const chunking = clientOf(store, { requestChecksumCalculation: 'WHEN_SUPPORTED' });
    const Body = Readable.from([bytes.subarray(0, 70_000), bytes.subarray(70_000)]);
    await chunking.putObject({ Bucket, Key: 'a', Body, ContentLength: bytes.length });
    deepEqual(await get('a'), bytes);
    deepEqual(await get('a', 'bytes=69999-2500000'), bytes.subarray(69_999, 2_500_001));
    deepEqual(await get('a', 'bytes=-5'), bytes.subarray(-5));
    await rejects(get('a', `bytes=${bytes.length}-`), { name: 'InvalidRange' });
  });

  it('checks the checksums that it was told to, and no others', async () => {
    const write = (checksum) => s3.putObject({ Bucket, Key: 'a', Body: '123456789', ...checksum });
    await write({ ChecksumCRC32C: '4waSgw==' });
    await write({ ContentMD5: Buffer.alloc(16).toString('base64') });
    await rejects(write({ ChecksumCRC32C: '4waSgg==' }), { name: 'BadDigest' });
  });

  it('keeps the size rules of AWS', async () => {
    const bytes = randomBytes(8 * MiB);
    await put('short', bytes.subarray(0, 5 * MiB - 1));
    await rejects(assemble('refused', ['short', 'short']), { name: 'EntityTooSmall' });
    deepEqual(
      (await s3.listMultipartUploads({ Bucket })).Uploads.map((u) => u.Key),
      ['refused'],
    );
    await put('part', bytes);
    await assemble('256MiB', Array(32).fill('part'));
    await assemble('10GiB', Array(40).fill('256MiB'));
    equal((await s3.headObject({ Bucket, Key: '10GiB' })).ContentLength, 10 * GiB);
    deepEqual(await get('10GiB', `bytes=${9 * GiB + 1}-${9 * GiB + 9}`), bytes.subarray(1, 10));
    const copy = s3.copyObject({ Bucket, Key: 'copy', CopySource: `${Bucket}/10GiB` });
    await rejects(copy, { name: 'InvalidRequest' });
  });

  it('lists in byte order, by prefix, delimiter and start', async () => {
    const keys = ['a', 'a/b', 'a/c/d', 'a0 <&+%', 'b/\uff21', 'b/😀'];
    for (const key of keys.toReversed()) await put(key);
    deepEqual(await list({ MaxKeys: 2 }), keys);
    deepEqual(await list({ Delimiter: '/', MaxKeys: 1 }), ['a', 'a/', 'a0 <&+%', 'b/']);
    deepEqual(await list({ Prefix: 'a/', StartAfter: 'a/b' }), ['a/c/d']);
    await s3.deleteObjects({ Bucket, Delete: { Objects: keys.map((Key) => ({ Key })) } });
    await store.seed(2500);
    deepEqual(
      await list({}),
      Array.from({ length: 2500 }, (_, number) => seededKey(number)),
    );
  });

  it('lets the harness notice wrong and missing content', async () => {
    const file = { sha256: sha256('right') };
    await rejects(verifyStored(store.read, [file]), /404/);
    await put(`${file.sha256}.bin`, Buffer.from('wrong'));
    await rejects(verifyStored(store.read, [file]), /other bytes/);
  });
}
