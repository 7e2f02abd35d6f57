import { watchForFiles } from './picker.js';
import { StoredList } from './stored-list.js';
import { onTokenChange } from './token.js';
import { UploadList } from './upload-list.js';

const stored = new StoredList();
const uploads = new UploadList(() => stored.refreshSoon());

watchForFiles((picked) => uploads.add(picked));
onTokenChange(() => stored.refreshSoon());
