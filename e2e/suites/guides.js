// Runs the shell blocks of each guide in order, and holds their output to the text blocks between.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdir, readFile, symlink } from 'node:fs/promises';
import { it } from 'node:test';
import { promisify } from 'node:util';
import { listen } from '../support/link.js';
import { JAR, plainEnvironment } from '../support/service.js';

const literally = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

export function guides(world) {
  for (const guide of ['web-app', 'partners']) {
    it(`${guide}.md works word for word`, async () => {
      const text = await readFile(new URL(`../../docs/guides/${guide}.md`, import.meta.url), 'utf8');
      const blocks = (kind) => [...text.matchAll(new RegExp(`^\`\`\`${kind}\n([^]*?)^\`\`\``, 'gm'))].map((block) => block[1]);
      const folder = world.path(guide);
      await mkdir(folder, { recursive: true });
      await symlink(JAR, `${folder}/hashdrop.jar`);
      const taken = await listen();
      const { port } = taken.address();
      taken.stop();

      const script = [`trap 'kill $(jobs -p) 2>/dev/null || true' EXIT`, ...blocks('sh')].join('\n').replaceAll(':8080', `:${port}`);
      const env = { ...plainEnvironment(), PORT: String(port), no_proxy: '*' };
      const { stdout } = await promisify(execFile)('bash', ['-euo', 'pipefail', '-c', script], { cwd: folder, env, timeout: 180_000 });

      const expected = blocks('text').flatMap((block) => block.trim().split('\n'));
      assert.ok(expected.length >= 5);
      assert.match(stdout, new RegExp(expected.map((line) => literally(line).replaceAll('…', '.*')).join('[^]*')));
    });
  }
}
