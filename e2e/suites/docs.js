// Every page renders as it was meant, its links lead somewhere, and its commands are valid shell.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { it } from 'node:test';
import { Page, pagePaths, PROJECT } from '../support/markdown.js';

/** Links to other sites are not followed, since the tests use no network. */
function brokenLinks(page, path) {
  return page.links().filter((link) => {
    if (/^https?:/.test(link)) return false;
    const [file, anchor] = decodeURI(link).split('#');
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(join(PROJECT, target)) || (anchor !== undefined && !Page.at(target).anchors().includes(anchor));
  });
}

export function docs() {
  for (const path of pagePaths()) {
    it(`${path} renders, and its links and commands are sound`, () => {
      const page = Page.at(path);
      assert.deepEqual(page.renderingFaults(), []);
      assert.deepEqual(brokenLinks(page, path), []);
      for (const input of page.code('sh')) execFileSync('bash', ['-n'], { input });
    });
  }

  it('these checks notice each kind of mistake', () => {
    const mistakes = [
      '```sh\nls```\n\nNext:\n\n```sh\npwd\n```\n',
      '```sh\nls\n',
      'A `span that never ends.\n',
      'The URL is /uploads/<key>.\n',
      '| a | b |\n|---|---|\n| `x|y` | z |\n',
      '| a | b |\n| x | y |\n',
    ];
    for (const text of mistakes) assert.notDeepEqual(new Page(text).renderingFaults(), [], text);

    const links = new Page('[a](design.md#promises) [b](design.md#nowhere) [c](nowhere.md) ![d](nowhere.png)');
    assert.deepEqual(brokenLinks(links, 'docs/glossary.md'), ['design.md#nowhere', 'nowhere.md', 'nowhere.png']);
  });
}
