import { setTimeout as sleep } from 'node:timers/promises';

/** Calls the action on every item, on so many at a time. */
export async function inParallel(items, width, action) {
  const rest = items.entries();
  const worker = async () => {
    for (const [index, item] of rest) await action(item, index);
  };
  await Promise.all(Array.from({ length: width }, worker));
}

/** Polls until the condition holds. Fails if the server that should bring it about has ended. */
export async function waitFor(server, everyMillis, condition) {
  while (!(await condition())) {
    server.assertRunning();
    await sleep(everyMillis);
  }
}

export async function withinMinutes(minutes, action) {
  let timer;
  const limit = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`not done in ${minutes} min`)), minutes * 60_000);
  });
  try {
    return await Promise.race([action(), limit]);
  } finally {
    clearTimeout(timer);
  }
}
