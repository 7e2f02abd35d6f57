// The dialogs that create a download link, create a file request, and close either kind of link.

import { byId, copyOnClick } from './dom.js';
import { moment } from './format.js';
import { request } from './request.js';
import { serviceUrl } from './urls.js';

const callGrants = (method, fields) =>
  request(method, serviceUrl('/grants'), { body: JSON.stringify(fields), headers: { 'Content-Type': 'application/json' }, keepsToken: true });

/**
 * Returns a function that creates a link from claims, and shows it in the elements whose ids begin
 * with `id`. Null claims clear the link.
 */
function linkMaker(id) {
  const link = byId(`${id}-link`);
  let asked = 0;
  const show = (url, note, error) => {
    link.value = url;
    byId(`${id}-copy`).setAttribute('aria-disabled', !url);
    byId(`${id}-note`).textContent = note;
    byId(`${id}-error`).textContent = error;
  };
  link.addEventListener('focus', () => link.select());
  copyOnClick(byId(`${id}-copy`), () => link.value);
  return async (claims, allows) => {
    const turn = ++asked;
    show('', '', '');
    if (!claims) return;
    try {
      const answer = await callGrants('POST', { ...claims, expiresIn: Number(byId(`${id}-expiry`).value) });
      const { url, expires } = await answer.json();
      if (turn === asked) show(serviceUrl(url), `Anyone with this link can ${allows} until ${moment(expires)}.`, '');
    } catch (error) {
      if (turn === asked) show('', '', error.message);
    }
  };
}

const makeShare = linkMaker('share');
let shareAgain = null;

/** `place` is a name, or a folder with its last slash. */
export function share(place) {
  byId('share-name').textContent = place;
  byId('share-dialog').showModal();
  shareAgain = place.endsWith('/')
    ? () => makeShare({ act: 'download', prefix: place }, 'see and download everything in this folder')
    : () => makeShare({ act: 'download', name: place }, 'download the newest version');
  shareAgain();
}

byId('share-expiry').addEventListener('change', () => shareAgain());

const makeRequest = linkMaker('request');
const requestForm = byId('request-form');

function forgetRequest() {
  byId('request-made').hidden = byId('request-copy').hidden = true;
  byId('request-make').hidden = false;
  makeRequest(null);
}

export function requestFiles(folder) {
  requestForm.elements.folder.value = folder || 'received/';
  forgetRequest();
  byId('request-dialog').showModal();
}

requestForm.addEventListener('input', forgetRequest);
requestForm.addEventListener('submit', async (event) => {
  event.preventDefault();
  const { title, note, folder, askName } = Object.fromEntries(new FormData(requestForm));
  const prefix = `${folder.trim().replace(/^\/+|\/+$/g, '')}/`;
  const claims = { act: 'upload', replace: false, prefix, title, note: note || undefined, ask: askName && ['Your name'] };
  await makeRequest(claims, 'send you files');
  if (byId('request-link').value) {
    byId('request-made').hidden = byId('request-copy').hidden = false;
    byId('request-make').hidden = true;
    byId('request-link').focus();
  }
});

export function offerToClose() {
  byId('close-link').value = byId('close-error').textContent = byId('close-note').textContent = '';
  byId('close-dialog').showModal();
}

byId('close-form').addEventListener('submit', async (event) => {
  event.preventDefault();
  byId('close-error').textContent = byId('close-note').textContent = '';
  try {
    const grant = /[?#&]grant=([\w.-]+)/.exec(byId('close-link').value)?.[1];
    if (!grant) throw new Error('That link was not created by this service.');
    await callGrants('DELETE', { grant });
    byId('close-link').value = '';
    byId('close-note').textContent = 'The link is closed.';
  } catch (error) {
    byId('close-error').textContent = error.message;
  }
});

for (const id of ['request', 'close']) byId(`${id}-done`).addEventListener('click', () => byId(`${id}-dialog`).close());
