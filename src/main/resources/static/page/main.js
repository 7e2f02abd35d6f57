import { showLinkPage } from './link-page.js';
import { watchForFiles } from './picker.js';
import { StoredList } from './stored-list.js';
import { grant, onTokenChange } from './token.js';
import { UploadList } from './upload-list.js';
import { offerViews, showFiles } from './views.js';

if (grant) {
  const opened = showLinkPage();
  watchForFiles(async (picked) => (await opened)?.send(picked));
} else {
  const stored = new StoredList();
  const uploads = new UploadList(() => stored.refreshSoon());
  offerViews();
  watchForFiles((picked) => {
    showFiles();
    uploads.add(picked);
  });
  onTokenChange(() => stored.refreshSoon());
}
document.body.classList.add('ready');
