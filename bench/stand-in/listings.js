import { BUCKET } from '../lib/bucket.js';
import { openUpload } from './multipart.js';
import { objects, uploads } from './state.js';
import { element, percentEncode, utf8Bytes, xmlAnswer } from './text.js';

// Sorts after every byte of a key.
const PAST_ANY_BYTE = '\u0100';

const parameter = (query, name) => utf8Bytes(query.get(name) ?? '');

/** The first rows, up to the limit that the query names, and whether there are more. */
function firstPage(rows, query, limitName) {
  const limit = Math.min(1000, Number(query.get(limitName) ?? 1000));
  const page = [];
  for (const row of rows) {
    if (page.length === limit) return { page, truncated: limit > 0 };
    page.push(row);
  }
  return { page, truncated: false };
}

/** Keys and common prefixes in order. The keys under a common prefix are skipped, not walked. */
function* entries(prefix, delimiter, after) {
  let from = after < prefix ? prefix : `${after}\0`;
  while (from !== undefined) {
    const keys = objects.keysFrom(from);
    from = undefined;
    for (const key of keys) {
      if (!key.startsWith(prefix)) return;
      const cut = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
      if (cut >= 0) {
        const common = key.slice(0, cut + delimiter.length);
        if (common > after) yield { name: common };
        from = common + PAST_ANY_BYTE;
        break;
      }
      yield { name: key, object: objects.get(key) };
    }
  }
}

export const operations = {
  /** Both versions of the call. */
  ListObjects({ query }) {
    const prefix = parameter(query, 'prefix');
    const after =
      Buffer.from(parameter(query, 'continuation-token'), 'hex').toString('latin1') ||
      parameter(query, 'start-after') ||
      parameter(query, 'marker');
    const rows = entries(prefix, parameter(query, 'delimiter'), after);
    const { page, truncated } = firstPage(rows, query, 'max-keys');
    const EncodingType = query.get('encoding-type') ?? undefined;
    const shown = EncodingType ? percentEncode : String;
    const last = page.at(-1)?.name;
    const next = truncated && {
      NextMarker: shown(last),
      NextContinuationToken: Buffer.from(last, 'latin1').toString('hex'),
    };
    const summary = { Name: BUCKET, Prefix: shown(prefix), KeyCount: page.length, EncodingType };
    const row = ({ name, object }) =>
      object
        ? element('Contents', {
            Key: shown(name),
            Size: object.bytes.size,
            ETag: object.etag,
            LastModified: object.modified,
          })
        : element('CommonPrefixes', { Prefix: shown(name) });
    return xmlAnswer(
      'ListBucketResult',
      { ...summary, IsTruncated: truncated, ...next },
      page.map(row),
    );
  },

  ListParts(request) {
    const after = Number(request.query.get('part-number-marker'));
    const parts = [...openUpload(request).parts.values()]
      .filter((part) => part.number > after)
      .sort((a, b) => a.number - b.number);
    const { page, truncated } = firstPage(parts, request.query, 'max-parts');
    return xmlAnswer(
      'ListPartsResult',
      { IsTruncated: truncated, NextPartNumberMarker: page.at(-1)?.number },
      page.map(({ number, bytes, etag, modified }) =>
        element('Part', {
          PartNumber: number,
          Size: bytes.size,
          ETag: etag,
          LastModified: modified,
        }),
      ),
    );
  },

  ListMultipartUploads({ query }) {
    const prefix = parameter(query, 'prefix');
    const position = ({ key, id }) => `${key}\0${id}`;
    const after = position({
      key: parameter(query, 'key-marker'),
      id: parameter(query, 'upload-id-marker') || PAST_ANY_BYTE,
    });
    const open = [...uploads.values()]
      .filter((upload) => upload.key.startsWith(prefix) && position(upload) > after)
      .sort((a, b) => (position(a) < position(b) ? -1 : 1));
    const { page, truncated } = firstPage(open, query, 'max-uploads');
    const last = page.at(-1);
    return xmlAnswer(
      'ListMultipartUploadsResult',
      { IsTruncated: truncated, NextKeyMarker: last?.key, NextUploadIdMarker: last?.id },
      page.map(({ key, id, initiated }) =>
        element('Upload', { Key: key, UploadId: id, Initiated: initiated }),
      ),
    );
  },
};
