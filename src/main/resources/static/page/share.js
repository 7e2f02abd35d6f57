// The dialog that makes a download link with an expiry.

import { byId, copyOnClick } from './dom.js';
import { moment } from './format.js';
import { request } from './request.js';
import { serviceUrl } from './urls.js';

const dialog = byId('share-dialog');
const link = byId('share-link');
let shared = '';
let asked = 0;

export function share(name) {
  shared = byId('share-name').textContent = name;
  dialog.showModal();
  makeLink();
}

async function makeLink() {
  const turn = ++asked;
  show('', '', '');
  const body = JSON.stringify({ act: 'download', name: shared, expiresIn: Number(byId('share-expiry').value) });
  try {
    const answer = await request('POST', serviceUrl('/grants'), { body, headers: { 'Content-Type': 'application/json' } });
    const { url, expires } = await answer.json();
    if (turn === asked) show(serviceUrl(url), `Anyone with this link can download the newest version until ${moment(expires)}.`, '');
  } catch (error) {
    if (turn === asked) show('', '', error.message);
  }
}

function show(url, note, error) {
  link.value = url;
  byId('share-copy').setAttribute('aria-disabled', !url);
  byId('share-note').textContent = note;
  byId('share-error').textContent = error;
}

byId('share-expiry').addEventListener('change', makeLink);
link.addEventListener('focus', () => link.select());
copyOnClick(byId('share-copy'), () => link.value);
