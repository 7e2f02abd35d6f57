// Runs the shell blocks of the README and of each guide, and holds their output to the text blocks between.

import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { cp, mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { it } from 'node:test';
import { promisify } from 'node:util';
import { listen } from '../support/link.js';
import { Page, PROJECT } from '../support/markdown.js';
import { plainEnvironment } from '../support/service.js';
import { eventually } from '../support/wait.js';

const run = promisify(execFile);
const literally = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** The pages' ports 8080 and 2222 may be in use, so free ones take their place. */
async function terminalIn(folder, variables) {
  await mkdir(folder, { recursive: true });
  const taken = [await listen(), await listen()];
  const [port, sftpPort] = taken.map((each) => each.address().port);
  taken.forEach((each) => each.stop());
  const options = { cwd: folder, env: { ...plainEnvironment(), PORT: String(port), no_proxy: '*', ...variables } };
  const bash = (blocks) => ['-euo', 'pipefail', '-c', blocks.join('\n').replaceAll(':8080', `:${port}`).replaceAll(' 2222', ` ${sftpPort}`)];
  return {
    start: (block) => spawn('bash', bash([block]), { ...options, detached: true }),
    outputOf: async (blocks) => (await run('bash', bash(blocks), { ...options, timeout: 180_000 })).stdout,
  };
}

function assertPrintsTextBlocks(stdout, page, leastLines) {
  const expected = page.code('text').flatMap((block) => block.trim().split('\n'));
  assert.ok(expected.length >= leastLines);
  assert.match(stdout, new RegExp(expected.map((line) => literally(line).replaceAll('…', '.*')).join('[^]*')));
}

async function copySources(folder) {
  const { stdout } = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: PROJECT });
  for (const path of stdout.split('\0').filter((each) => each && existsSync(join(PROJECT, each)))) {
    await cp(join(PROJECT, path), join(folder, path));
  }
}

/** Unpacks the release archive that the install guide names, and returns its bin folder. */
async function install(folder) {
  const [, release] = /(hashdrop-[\d.]+)\.tar\.gz/.exec(Page.at('docs/guides/install.md').code('sh')[0]);
  await mkdir(folder);
  await run('tar', ['-xzf', join(PROJECT, `target/${release}.tar.gz`), '-C', folder]);
  return join(folder, release, 'bin');
}

export function guides(world) {
  it('README.md works word for word, from the build to the download', async (t) => {
    const page = Page.at('README.md');
    const [start, test, ...uses] = page.code('sh');
    const folder = world.path('clone');
    await copySources(folder);
    const terminal = await terminalIn(folder, { JAVA_OPTS: '-Xlog:class+load:file=classes.log' });

    const service = terminal.start(start);
    const ended = once(service, 'close');
    let log = '';
    for (const stream of [service.stdout, service.stderr]) stream.on('data', (text) => (log += text));
    t.after(() => service.exitCode === null && process.kill(-service.pid) && ended);
    await eventually(() => assert.ok(log.includes('drop folder:') || service.exitCode !== null, log), 400_000);
    assert.equal(service.exitCode, null, log);

    // The block with a real bucket's settings has placeholders, and starts nothing.
    assertPrintsTextBlocks(await terminal.outputOf(uses), page, 3);
    assert.doesNotMatch(log, /WARN|ERROR/);
    const classes = await readFile(join(folder, 'classes.log'), 'utf8');
    assert.ok(classes.includes('org.hashdrop.Hashdrop source: shared'), 'the class archive is not in use');
    const ci = await readFile(join(PROJECT, '.ci/run'), 'utf8');
    assert.ok(ci.includes(`\n${test.trim()}`), `.ci/run does not run ${test}`);
  });

  let installed;
  for (const guide of ['web-app', 'partners', 'retention']) {
    it(`${guide}.md works word for word`, async () => {
      const page = Page.at(`docs/guides/${guide}.md`);
      installed ??= await install(world.path('opt'));
      const terminal = await terminalIn(world.path(guide), { PATH: `${installed}:${process.env.PATH}` });

      const stdout = await terminal.outputOf([`trap 'kill $(jobs -p) 2>/dev/null || true' EXIT`, ...page.code('sh')]);
      assertPrintsTextBlocks(stdout, page, 5);
    });
  }
}
