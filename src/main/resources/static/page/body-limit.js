// How large a request body gets through. A proxy in front may have a limit, and does not say which.

const KIB = 1024;
const MIB = 1024 * KIB;

/** The largest is under the 100 MB that common CDNs allow. */
const PIECES = [64 * MIB, 8 * MIB, MIB, 256 * KIB, 64 * KIB];

export const SMALLEST_PIECE = PIECES.at(-1);

/** What nginx takes by default. */
const USUALLY_PASSES = MIB;
const MOST_CUTS = 3;

let passed = 0;
let refused = Infinity;
const cuts = new Map();

/** Pieces grow as they pass, since a browser sends all of one before it learns of a refusal. */
export const pieceBytes = () => PIECES.find((bytes) => bytes < refused && bytes <= Math.max(USUALLY_PASSES, 8 * passed));

export const mayPass = (bytes) => bytes < refused;

export function notePassed(bytes) {
  passed = Math.max(passed, bytes);
  cuts.delete(bytes);
}

/** Some proxies cut the connection in place of an answer. Call this only if the service has just been reached. */
export function noteCut(bytes) {
  cuts.set(bytes, (cuts.get(bytes) ?? 0) + 1);
  if (cuts.get(bytes) >= MOST_CUTS && bytes > SMALLEST_PIECE) refused = Math.min(refused, bytes);
}

/** True if a proxy has refused the body for its size, and a smaller one is worth trying. */
export function noteFailure(error, bytes) {
  if (error.status !== 413 || error.code || bytes <= SMALLEST_PIECE) return false;
  refused = Math.min(refused, bytes);
  return true;
}
