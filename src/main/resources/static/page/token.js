// The access token or the grant, and the dialog that asks for a token.

import { byId } from './dom.js';
import { slot } from './storage.js';

const saved = slot('sessionStorage', 'token');
const dialog = byId('token-dialog');
const field = byId('token');
const listeners = [];
let question = null;
let declined = false;

/** The grant that the page was opened with, or null. */
export const grant = new URLSearchParams(location.hash.slice(1)).get('grant') ?? new URLSearchParams(location.search).get('grant');

/**
 * Separates what the browser stores for each link. It is too little of the grant to give access.
 */
export const linkId = grant?.slice(-12) ?? '';

// A fragment is never sent, so a reload leaves the grant in no log.
if (grant) history.replaceState(null, '', `${location.pathname}#${new URLSearchParams({ grant })}`);
addEventListener('hashchange', () => location.reload());

/** The Authorization header's value, or '' with no token. */
export function authorization() {
  const token = grant ?? saved.read() ?? '';
  if (/^[ -~]*$/.test(token)) return token && `Bearer ${token}`;
  // Only Basic can carry letters beyond ASCII.
  return `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`:${token}`)))}`;
}

/** Resolves to whether a token was given. All requests that are refused meanwhile share one dialog. */
export function askForToken(reason) {
  if (declined || grant) return Promise.resolve(false);
  question ??= new Promise((resolve) => {
    byId('token-reason').textContent = reason;
    byId('token-forget').hidden = !saved.read();
    dialog.returnValue = '';
    dialog.showModal();
    dialog.addEventListener('close', () => resolve(takeAnswer()), { once: true });
  });
  return question;
}

function takeAnswer() {
  const choice = dialog.returnValue;
  if (choice) saved.write(choice === 'use' ? field.value.trim() : '');
  field.value = '';
  question = null;
  declined = choice !== 'use';
  if (choice) listeners.forEach((listener) => listener());
  return !declined;
}

/** After "Not now" the queued files fail without asking, until the user starts something new. */
export function mayAskAgain() {
  declined = false;
}

export function onTokenChange(listener) {
  listeners.push(listener);
}

byId('token-form').addEventListener('submit', (event) => {
  event.preventDefault();
  dialog.close('use');
});
byId('token-dismiss').addEventListener('click', () => dialog.close());
byId('token-forget').addEventListener('click', () => dialog.close('forget'));
byId('token-open').addEventListener('click', () => {
  mayAskAgain();
  askForToken(saved.read() ? 'A token is in use. Enter another to replace it.' : 'Enter the token that you were given.');
});
