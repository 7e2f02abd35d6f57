// The dialog that deletes a name, once the user has confirmed it.

import { announce, byId } from './dom.js';
import { request } from './request.js';
import { namePath, serviceUrl } from './urls.js';

const dialog = byId('delete-dialog');
let doomed = null;

export function offerToDelete(name, onDeleted) {
  doomed = { name, onDeleted };
  byId('delete-name').textContent = name;
  byId('delete-error').textContent = '';
  dialog.showModal();
}

byId('delete-confirm').addEventListener('click', async () => {
  const { name, onDeleted } = doomed;
  try {
    await request('DELETE', serviceUrl(namePath(name)));
  } catch (error) {
    if (error.status !== 404) {
      byId('delete-error').textContent = error.message;
      return;
    }
  }
  dialog.close();
  announce(`${name} is deleted`);
  onDeleted();
});
