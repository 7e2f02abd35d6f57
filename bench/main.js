import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseOptions, usage } from './lib/options.js';
import { failures, printMachine, progress } from './lib/report.js';
import { defer, undoAll } from './lib/scope.js';

async function finish(status) {
  await undoAll();
  process.exit(status);
}

function abandon(reason) {
  progress(reason);
  return finish(1);
}

let options;
try {
  options = parseOptions(process.argv.slice(2));
} catch (error) {
  progress(`${error.message}\nSee bench/run --help.`);
  process.exit(2);
}
if (options.help) {
  console.log(usage());
  process.exit(0);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => abandon(`Stopped by ${signal}.`));
}
process.on('uncaughtException', (error) => abandon(error.stack));
setTimeout(() => abandon('Stopped by --time-limit.'), options.timeLimit * 60_000);

const work = mkdtempSync(join(tmpdir(), 'hashdrop-bench-'));
defer(() => rm(work, { recursive: true, force: true }));

printMachine(options);
for (const name of options.suites) {
  const suite = await import(`./suites/${name}.js`);
  await suite.run({ ...options, work });
}
if (failures.length > 0) console.log(`\n## Failed\n\n${failures.map((f) => `- ${f}`).join('\n')}`);
await finish(failures.length > 0 ? 1 : 0);
