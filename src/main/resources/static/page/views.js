// Switches between the files and the activity, for a caller who may see both.

import { showActivity } from './activity-view.js';
import { holdings } from './caller.js';
import { byId } from './dom.js';
import { onTokenChange } from './token.js';

const views = byId('views');
let wanted = new URLSearchParams(location.search).get('view');

export function offerViews() {
  views.addEventListener('change', ({ target }) => switchTo(target.value));
  onTokenChange(show);
  show();
}

/** Files can be dropped or pasted in either view, and their progress must show. */
export function showFiles() {
  if (wanted === 'activity') switchTo('files');
}

function switchTo(view) {
  wanted = view;
  history.replaceState(null, '', view === 'activity' ? '?view=activity' : location.pathname);
  show();
}

async function show() {
  // The list of files reports a failure.
  const caller = await holdings().catch(() => ({}));
  const view = wanted === 'activity' && caller.activity ? 'activity' : 'files';
  views.hidden = !caller.activity;
  views.querySelector(`[value="${view}"]`).checked = true;
  byId('files-view').hidden = view !== 'files';
  byId('activity-view').hidden = view !== 'activity';
  if (view === 'activity') showActivity(caller);
}
