// A light client beside a crowd. It has a thread of its own, since the crowd's event loop would add
// its own delays to what is measured.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { call, crowdFiles, SENDERS } from './crowd.js';
import { secondsSince } from './measure.js';
import { KiB } from './units.js';

/** The longest waits, in seconds, of the probe and of a small upload until `crowd` has ended. */
export async function longestWaits(url, crowd) {
  const worker = new Worker(new URL(import.meta.url), { workerData: url });
  crowd.then(() => worker.postMessage('over'));
  const [waits] = await once(worker, 'message');
  return waits;
}

if (!isMainThread) {
  let over = false;
  parentPort.once('message', () => (over = true));
  const longest = async (action) => {
    let most = 0;
    for (await sleep(1000); !over; await sleep(500)) {
      const start = performance.now();
      await action();
      most = Math.max(most, secondsSince(start));
    }
    return most;
  };
  parentPort.postMessage(
    await Promise.all([
      longest(() => call('GET', `${workerData}/actuator/health/readiness`)),
      longest(() => SENDERS.form(workerData, crowdFiles(1, 16 * KiB)[0], 0)),
    ]),
  );
}
