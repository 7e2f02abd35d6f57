// A store has the `endpoint` and `caFile` that contenders use, and for the harness read(key),
// write(key, pieces) and forget(). The embedded store has no endpoint, and is reached only through Hashdrop.
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { paginateListObjectsV2, S3 } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { inParallel } from './async.js';
import { BUCKET, s3ClientConfig } from './bucket.js';
import { newCertificate } from './certificate.js';
import { send, sendForJson } from './http.js';
import { execute, freePort, projectPath, startScript } from './processes.js';
import { defer } from './scope.js';
import { MiB } from './units.js';

const KEPT_FOR_RETRY = /^tmp\/(tus\/\w+\/(info|receipt|at-|writer-|sha256-)|chunks\/\w+\/cut\/)/;

const writer = (client) => (key, pieces) => {
  const params = { Bucket: BUCKET, Key: key, Body: Readable.from(pieces) };
  return new Upload({ client, params, partSize: 16 * MiB }).done();
};

/** Open uploads, and objects under tmp/ but for the receipts that tus and chunks keep for a retry. */
const leftovers = (client) => async () => {
  let count = (await client.listMultipartUploads({ Bucket: BUCKET })).Uploads?.length ?? 0;
  for await (const page of paginateListObjectsV2({ client }, { Bucket: BUCKET, Prefix: 'tmp/' })) {
    count += (page.Contents ?? []).filter(({ Key }) => !KEPT_FOR_RETRY.test(Key)).length;
  }
  return count;
};

async function startStandIn(link, { scheme, storeChecks }) {
  const { keyFile, caFile } = scheme === 'https' ? await newCertificate() : {};
  const args = [link, storeChecks.join(), ...(caFile ? [keyFile, caFile] : [])];
  const { endpoint, direct } = await startScript('stand-in/main.js', args);
  const control = (command) => sendForJson('POST', `${direct}/_control/${command}`);
  return {
    endpoint,
    caFile,
    read: (key) => send('GET', `${direct}/${BUCKET}/${key}`),
    write: writer(new S3(s3ClientConfig(direct))),
    leftovers: leftovers(new S3(s3ClientConfig(direct))),
    forget: () => control('forget'),
    // With a margin for headers, chunk framing and slabs that are only partly used.
    reserve: (bytes) => control(`reserve?bytes=${bytes * 1.02 + 32 * MiB}`),
    seed: (count) => control(`seed?count=${count}`),
    seedTrail: (count) => control(`trail?count=${count}`),
    seedHolds: (count) => control(`holds?count=${count}`),
    calls: () => control('calls'),
  };
}

async function threeFreePorts() {
  const port = await freePort();
  return Promise.all([freePort(port + 1), freePort(port + 2)]).then(() => port, threeFreePorts);
}

async function startCeph({ work, scheme }) {
  const script = projectPath('.ci/ceph-s3');
  const directory = join(work, 'ceph');
  defer(() => execute([script, 'stop', directory]));
  const port = await threeFreePorts();
  const endpoint = (await execute([script, 'start', directory, String(port)])).trim();
  const s3 = new S3(s3ClientConfig(endpoint));
  await s3.createBucket({ Bucket: BUCKET });
  return {
    endpoint,
    ...(scheme === 'https' && { endpoint: `https://127.0.0.1:${port + 2}`, caFile: join(directory, 'ca.pem') }),
    read: async (key) => (await s3.getObject({ Bucket: BUCKET, Key: key })).Body,
    write: writer(s3),
    leftovers: leftovers(s3),
    async forget() {
      for (;;) {
        const { Contents = [] } = await s3.listObjectsV2({ Bucket: BUCKET });
        if (Contents.length === 0) return;
        await inParallel(Contents, 8, ({ Key }) => s3.deleteObject({ Bucket: BUCKET, Key }));
      }
    },
  };
}

export async function startStore(name, options) {
  // Each Hashdrop process has its own embedded store, which is removed with it.
  if (name === 'embedded') return { forget() {} };
  return name === 'ceph' ? startCeph(options) : startStandIn(name, options);
}
