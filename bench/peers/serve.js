import { createServer } from 'node:http';
import { MiB } from '../lib/units.js';

const [endpoint, kind] = process.argv.slice(2);

export { endpoint };

/** Undefined for a peer at its defaults. */
export const tuning = kind === 'tuned' ? { partSize: 8 * MiB, partsAtOnce: 8 } : undefined;

export function serve(handle) {
  const server = createServer({ requestTimeout: 0 }, (request, response) =>
    handle(request, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else response.writeHead(500).end(String(error));
    }),
  );
  server.listen(0, '127.0.0.1', () => {
    console.log(JSON.stringify({ url: `http://127.0.0.1:${server.address().port}` }));
  });
}
