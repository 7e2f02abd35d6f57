import { RequestError } from './request.js';

const LONGEST_WAIT_SECONDS = 30;

/**
 * True for a temporary error: no response, a timeout, a stale tus offset, a busy service, or a
 * proxy that cannot reach it.
 */
function willPass(error) {
  if (!(error instanceof RequestError)) return false;
  return [0, 408, 409, 429, 503, 504].includes(error.status) || (error.status === 502 && !error.code);
}

/**
 * Runs `attempt` until it succeeds or fails permanently, telling `onWait(error, seconds)` of each
 * wait.
 */
export async function persist(attempt, signal, onWait) {
  let backoff = 1;
  for (;;) {
    const started = performance.now();
    try {
      return await attempt();
    } catch (error) {
      if (!willPass(error)) throw error;
      // A failure after a long attempt is a new outage, so the backoff starts again.
      if (performance.now() - started > LONGEST_WAIT_SECONDS * 1000) backoff = 1;
      const seconds = error.retryAfter ?? backoff;
      backoff = Math.min(backoff * 2, LONGEST_WAIT_SECONDS);
      await onWait(error, seconds);
      await sleep(seconds, signal, error.status === 0);
    }
  }
}

function sleep(seconds, signal, untilOnline) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const wake = () => {
      clearTimeout(timer);
      removeEventListener('online', wake);
      signal.removeEventListener('abort', wake);
      if (signal.aborted) reject(signal.reason);
      else resolve();
    };
    const timer = setTimeout(wake, seconds * 1000);
    signal.addEventListener('abort', wake);
    if (untilOnline) addEventListener('online', wake);
  });
}
