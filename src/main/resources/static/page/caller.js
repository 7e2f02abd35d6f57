// What the service says of the token or grant in use: its rights, its inboxes and its limits.

import { request } from './request.js';
import { authorization } from './token.js';
import { serviceUrl } from './urls.js';

let known = { credentials: null, answer: null };

/** Fetches once for each token. A failure is not cached. */
export function holdings() {
  if (known.credentials !== authorization()) {
    const answer = request('GET', serviceUrl('/grants')).then((response) => response.json());
    known = { credentials: authorization(), answer };
    answer.catch(() => known.answer === answer && (known = { credentials: null, answer: null }));
  }
  return known.answer;
}

export const mayDelete = ({ right, inboxes }, name) =>
  right === 'admin' || inboxes.some((inbox) => inbox.right === 'admin' && name.startsWith(inbox.prefix));

export const readsByKey = ({ right, publicContent }) => publicContent || right !== 'none';

/** The folder that holds all that the caller may see. */
export const home = ({ right, inboxes }) =>
  right === 'none' && inboxes.length === 1 ? inboxes[0].prefix.replace(/[^/]*$/, '') : '';
