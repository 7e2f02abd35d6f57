// Discovers the largest request body that gets through. A reverse proxy may have a limit that it
// does not announce.

const KIB = 1024;
const MIB = 1024 * KIB;

/**
 * The sizes of tus request bodies ("pieces"). The largest is under the 100 MB that common CDNs
 * allow.
 */
const PIECES = [64 * MIB, 8 * MIB, MIB, 256 * KIB, 64 * KIB];

export const SMALLEST_PIECE = PIECES.at(-1);

/** The default limit of nginx. */
const USUALLY_PASSES = MIB;
const MOST_CUTS = 3;

let passed = 0;
let refused = Infinity;
const cuts = new Map();

/**
 * Bodies start small and grow with each success, since a browser sends a whole body before it sees
 * a refusal.
 */
export const pieceBytes = () => PIECES.find((bytes) => bytes < refused && bytes <= Math.max(USUALLY_PASSES, 8 * passed));

export const mayPass = (bytes) => bytes < refused;

export function notePassed(bytes) {
  passed = Math.max(passed, bytes);
  cuts.delete(bytes);
}

/**
 * Some proxies close the connection instead of responding. Call this only if the service has just
 * been reached.
 */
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
