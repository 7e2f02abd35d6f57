// Downloads that cost the client little: the kernel copies into a buffer that already exists.
import { equal } from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { connect } from 'node:net';
import { GiB, MiB } from './units.js';

/** Reads a response into space(bytes read so far), and shows each piece of its body to consume. */
function get(url, size, space, consume) {
  const { hostname, host, port, pathname } = new URL(url);
  let target;
  let read = 0;
  let head = '';
  let headSize;

  function afterHead(piece) {
    head += piece.toString('latin1');
    const end = head.indexOf('\r\n\r\n');
    if (end < 0) return piece.subarray(0, 0);
    headSize = end + 4;
    head = head.slice(0, end);
    equal(head.split(' ')[1], '200', `GET ${url} answered ${head}`);
    equal(Number(/^content-length: *(\d+)/im.exec(head)?.[1]), size, 'wrong Content-Length');
    return piece.subarray(piece.length - (read - headSize));
  }

  return new Promise((resolve, reject) => {
    const callback = (count) => {
      try {
        const piece = target.subarray(0, count);
        read += count;
        consume(headSize ? piece : afterHead(piece));
        if (read >= headSize + size) {
          resolve({ headSize, read });
          socket.destroy();
        }
      } catch (error) {
        socket.destroy(error);
      }
    };
    const onread = { buffer: () => (target = space(read)), callback };
    const socket = connect({ host: hostname, port, onread })
      .on('error', reject)
      .on('close', () => reject(new Error(`GET ${url} ended after ${read} bytes`)));
    socket.write(`GET ${pathname} HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
  });
}

/** Returns the body as a view of the buffer, so that the timed bytes can be checked afterwards. */
export async function downloadInto(buffer, url, size) {
  const space = (filled) => buffer.subarray(filled, filled + GiB);
  const { headSize, read } = await get(url, size, space, () => {});
  return buffer.subarray(headSize, read);
}

/** Returns the SHA-256 of a body that is too large to keep. */
export async function downloadAndHash(url, size) {
  const buffer = Buffer.alloc(MiB);
  const hash = createHash('sha256');
  await get(
    url,
    size,
    () => buffer,
    (piece) => hash.update(piece),
  );
  return hash.digest('hex');
}
