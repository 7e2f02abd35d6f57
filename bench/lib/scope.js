// Whatever is started registers how to end it, so that a failure, a time limit and Ctrl-C all
// clean up the same way: last started, first ended.
const undos = [];
let undoing = Promise.resolve();

export function defer(undo) {
  undos.push(undo);
}

function undoDownTo(depth) {
  undoing = undoing.then(async () => {
    while (undos.length > depth) {
      try {
        await undos.pop()();
      } catch (error) {
        console.error(`Could not clean up: ${error.message}`);
      }
    }
  });
  return undoing;
}

export const undoAll = () => undoDownTo(0);

/** Runs the action, then ends all that it started. Scopes nest but must not run side by side. */
export async function scoped(action) {
  const depth = undos.length;
  try {
    return await action();
  } finally {
    await undoDownTo(depth);
  }
}
