// Turns picked and dropped files and folders into a list of {file, name}, where name is the path
// from the folder that was chosen.

import { byId } from './dom.js';

export function watchForFiles(onPicked) {
  const deliver = (picked, unreadable = []) => {
    const empty = picked.length === 0 ? 'Your selection contains no files.' : '';
    byId('pick-error').textContent = unreadable.length > 0 ? `Could not read: ${unreadable.join(', ')}` : empty;
    onPicked(picked);
  };
  watchInput(byId('pick-files'), byId('files-input'), deliver);
  watchInput(byId('pick-folder'), byId('folder-input'), deliver);
  watchDrops(byId('drop-zone'), deliver);
}

function watchInput(button, input, deliver) {
  button.addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    deliver([...input.files].map((file) => ({ file, name: file.webkitRelativePath || file.name })));
    // Otherwise picking the same file again fires no change event.
    input.value = '';
  });
}

/** The whole window accepts drops, since a near miss would make the browser leave the page. */
function watchDrops(zone, deliver) {
  const onFiles = (type, handle) =>
    addEventListener(type, (event) => {
      if (event.dataTransfer.types.includes('Files')) {
        event.preventDefault();
        handle(event);
      }
    });
  onFiles('dragover', () => zone.classList.add('over'));
  onFiles('dragleave', (event) => event.relatedTarget || zone.classList.remove('over'));
  onFiles('drop', async ({ dataTransfer }) => {
    zone.classList.remove('over');
    // The items are gone after the first await.
    const items = [...dataTransfer.items]
      .filter((item) => item.kind === 'file')
      .map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
    const found = { picked: [], unreadable: [] };
    for (const { entry, file } of items) {
      if (entry?.isDirectory) await walk(entry, entry.name, found);
      else if (file) found.picked.push({ file, name: file.name });
    }
    deliver(found.picked, found.unreadable);
  });
}

async function walk(entry, name, found) {
  try {
    if (entry.isFile) {
      found.picked.push({ file: await new Promise((resolve, reject) => entry.file(resolve, reject)), name });
      return;
    }
    // Each call gives only the next batch, of 100 in Chromium.
    const reader = entry.createReader();
    const nextBatch = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
      for (const child of batch) await walk(child, `${name}/${child.name}`, found);
    }
  } catch {
    found.unreadable.push(name);
  }
}
