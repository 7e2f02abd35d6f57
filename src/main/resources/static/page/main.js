import { watchForFiles } from './picker.js';
import { showSendPage } from './send-page.js';
import { StoredList } from './stored-list.js';
import { grant, onTokenChange } from './token.js';
import { UploadList } from './upload-list.js';
import { offerViews, showFiles } from './views.js';

const stored = grant ? null : new StoredList();
const uploads = new UploadList(() => stored?.refreshSoon());

if (grant) showSendPage();
else offerViews();
watchForFiles((picked) => {
  showFiles();
  uploads.add(picked);
});
onTokenChange(() => stored.refreshSoon());
