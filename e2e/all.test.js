// The suites run in one process, so that they can share their services and one browser.

import { after, before, describe } from 'node:test';
import { access } from './suites/access.js';
import { activity } from './suites/activity.js';
import { browsing } from './suites/browsing.js';
import { docs } from './suites/docs.js';
import { grants } from './suites/grants.js';
import { guides } from './suites/guides.js';
import { http2 } from './suites/http2.js';
import { inboxes } from './suites/inboxes.js';
import { largeFiles } from './suites/large-files.js';
import { links } from './suites/links.js';
import { origins } from './suites/origins.js';
import { presentation } from './suites/presentation.js';
import { proxies } from './suites/proxies.js';
import { sftpClients } from './suites/sftp-clients.js';
import { tusClient } from './suites/tus-client.js';
import { uploaders } from './suites/uploaders.js';
import { uploading } from './suites/uploading.js';
import { widgets } from './suites/widgets.js';
import { World } from './support/world.js';

describe('Hashdrop', () => {
  const world = new World();
  before(() => world.start());
  after(() => world.stop());

  describe('tus-js-client', () => tusClient(world));
  describe('SFTP clients', () => sftpClients(world));
  describe('chunking widgets', () => widgets(world));
  describe('Uppy and FilePond', () => uploaders(world));
  describe('HTTP/2', () => http2(world));
  describe('uploading from the page', () => uploading(world));
  describe('large files on the page', () => largeFiles(world));
  describe('browsing on the page', () => browsing(world));
  describe('access from the page', () => access(world));
  describe('folders, inboxes and sharing on the page', () => inboxes(world));
  describe("the operator's view", () => activity(world));
  describe('grants in a browser', () => grants(world));
  describe('file requests and shared folders', () => links(world));
  describe('behind nginx without the block from the manual', () => proxies(world));
  describe('the pages of the manual', docs);
  describe('the README and the guides', () => guides(world));
  describe('presentation', () => presentation(world));
  describe('origins', () => origins(world));
});
