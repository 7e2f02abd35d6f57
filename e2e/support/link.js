import { once } from 'node:events';
import { createServer, request } from 'node:http';

/** Serves `handler` on a free loopback port. */
export async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  server.origin = `http://127.0.0.1:${server.address().port}`;
  server.stop = () => server.close().closeAllConnections();
  return server;
}

/** A proxy between browser and service, which a test can hold up or break at a chosen byte. */
export class Link {
  /** Each request that was passed on, as {method, path, offset}. */
  requests = [];

  /** Whether an upload has reached the byte given to `holdAfter`. */
  isHolding = false;

  #allowance = Infinity;
  #isDown = false;
  #server;
  #target;

  static async to(service, t) {
    const link = new Link();
    link.#target = new URL(service.url);
    link.#server = await listen((incoming, outgoing) => link.#pass(incoming, outgoing));
    link.url = link.#server.origin + link.#target.pathname;
    t.after(link.#server.stop);
    return link;
  }

  /** Passes on only this many more bytes of request bodies. */
  holdAfter(bytes) {
    this.#allowance = bytes;
  }

  /** Breaks all connections, and all new ones until `restore`. */
  cut() {
    this.#isDown = true;
    this.#server.closeAllConnections();
  }

  restore() {
    this.#isDown = this.isHolding = false;
    this.#allowance = Infinity;
  }

  sent(method) {
    return this.requests.filter((each) => each.method === method);
  }

  #pass(incoming, outgoing) {
    if (this.#isDown) return incoming.socket.destroy();
    const { method, url: path, headers } = incoming;
    this.requests.push({ method, path, offset: Number(headers['upload-offset']) });
    const onward = request({ host: '127.0.0.1', port: this.#target.port, method, path, headers, agent: false });
    onward.on('response', (answer) => answer.pipe(outgoing.writeHead(answer.statusCode, answer.rawHeaders)));
    onward.on('error', () => outgoing.destroy());
    outgoing.on('close', () => onward.destroy());
    incoming.on('end', () => onward.end());
    incoming.on('data', (bytes) => {
      if (bytes.length < this.#allowance) {
        this.#allowance -= bytes.length;
        onward.write(bytes);
      } else {
        incoming.pause().removeAllListeners('end');
        onward.write(bytes.subarray(0, this.#allowance), () => (this.isHolding = true));
        this.#allowance = 0;
      }
    });
  }
}
