// An S3 in memory that spends as little CPU as it can, so that a measurement shows the client's
// cost. It keeps AWS's size rules and a presigned URL's expiry, checks no signature, and
// checks the named checksums of small bodies only. With a key and a certificate it speaks HTTPS.
//
//   node main.js near|far|uneven crc32c,sha256,md5 [key.pem certificate.pem]
//
// It prints two addresses: `endpoint` is behind that link, and `direct` has no delay, no TLS, and takes
//   POST /_control/forget         drop every object and upload, and reset the counts
//   POST /_control/reserve?bytes= get memory ready for so many bytes
//   POST /_control/seed?count=N   add N synthetic content keys
//   POST /_control/trail?count=N  add an activity trail of N entries over 30 days
//   POST /_control/holds?count=N  add N named files with holds, a hundredth of them due
//   POST /_control/calls          the calls to `endpoint`, by operation
import { readFileSync } from 'node:fs';
import { forgetSlabs, reserveSlabs } from './arena.js';
import { listen } from './connection.js';
import { LINKS } from './link.js';
import { answer, operationOf } from './router.js';
import { seed } from './seed.js';
import { seedHolds } from './seed-holds.js';
import { seedTrail } from './seed-trail.js';
import { objects, uploads } from './state.js';

let calls = {};
const [linkName, checked, keyFile, certificateFile] = process.argv.slice(2);
const link = LINKS[linkName];
if (!link) throw new Error(`Name a link: ${Object.keys(LINKS).join(', ')}`);

const CONTROLS = {
  '/_control/forget'() {
    objects.clear();
    uploads.clear();
    forgetSlabs();
    link.restart();
    calls = {};
  },
  '/_control/reserve': (query) => reserveSlabs(Number(query.get('bytes'))),
  '/_control/seed': (query) => seed(objects, Number(query.get('count'))),
  '/_control/trail': (query) => seedTrail(objects, Number(query.get('count'))),
  '/_control/holds': (query) => seedHolds(objects, Number(query.get('count'))),
  '/_control/calls': () => calls,
};

const tls = keyFile && { key: readFileSync(keyFile), cert: readFileSync(certificateFile) };
const checksums = checked.split(',');
const endpoint = await listen({ link, tls }, (request) => {
  const operation = operationOf(request);
  calls[operation] = (calls[operation] ?? 0) + 1;
  return answer(operation, request, checksums);
});
const direct = await listen({ link: LINKS.near }, (request) => {
  const control = CONTROLS[request.path];
  return control
    ? { text: JSON.stringify(control(request.query) ?? {}) }
    : answer(operationOf(request), request);
});
console.log(JSON.stringify({ endpoint, direct }));
