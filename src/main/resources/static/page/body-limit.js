// How large a request body gets through. A proxy in front may have a limit, and does not say which.

const KIB = 1024;
const MIB = 1024 * KIB;

/** The largest is under the 100 MB that common CDNs allow. */
const PIECES = [64 * MIB, 8 * MIB, MIB, 256 * KIB, 64 * KIB];

/** What nginx takes by default. */
export const USUALLY_PASSES = MIB;

let passed = 0;
let refused = Infinity;

/** Pieces grow as they pass, since a browser sends all of one before it learns of a refusal. */
export const pieceBytes = () => PIECES.find((bytes) => bytes < refused && bytes <= Math.max(USUALLY_PASSES, 8 * passed));

export const mayPass = (bytes) => bytes < refused;

export function notePassed(bytes) {
  passed = Math.max(passed, bytes);
}

/** True if a proxy has refused the body for its size, and a smaller one is worth trying. */
export function noteFailure(error, bytes) {
  // Some proxies cut the connection in place of an answer.
  if (error.status === 0) passed = 0;
  if (error.status !== 413 || error.code || bytes <= PIECES.at(-1)) return false;
  refused = Math.min(refused, bytes);
  return true;
}
