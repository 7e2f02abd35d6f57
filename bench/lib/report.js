import { availableParallelism, cpus, totalmem } from 'node:os';
import { withinMinutes } from './async.js';
import { scoped } from './scope.js';
import { GiB, megabytes } from './units.js';

export const failures = [];
export const progress = (line) => console.error(line);

/** Runs one case in its own scope. A failure is recorded, gives undefined and stops no other case. */
export function attempt(options, name, action) {
  progress(name);
  return scoped(async () => {
    try {
      return await withinMinutes(options.caseLimit, action);
    } catch (error) {
      progress(`FAILED: ${name}: ${error.message}`);
      failures.push(`${name}: ${error.message.split('\n')[0]}`);
      return undefined;
    }
  });
}

export function printMachine({ scheme, storeChecks }) {
  const processor = `${availableParallelism()} cores of ${cpus()[0].model}`;
  const memory = `${(totalmem() / GiB).toFixed(0)} GiB`;
  console.log(`# Hashdrop benchmark\n\n${processor}, ${memory}, Node ${process.versions.node}.`);
  console.log(`Stores are reached over ${scheme.toUpperCase()}. Stand-ins check ${storeChecks.join(', ')}.`);
}

/** Prints rows of { column: value } as a Markdown table. */
export function printTable(title, rows) {
  if (rows.length === 0) return;
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const lines = [
    columns,
    columns.map((_, index) => (index === 0 ? '---' : '---:')),
    ...rows.map((row) => columns.map((column) => row[column] ?? '')),
  ];
  console.log(`\n### ${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

export const costColumns = ({ wall, cpu, rss, disk }) => ({
  'wall s': wall.toFixed(2),
  'CPU s': cpu.toFixed(2),
  'peak RSS MB': megabytes(rss),
  'disk MB': megabytes(disk),
});

export const times = (ratio) => (Number.isFinite(ratio) && ratio > 0 ? `${ratio.toFixed(2)}×` : '');

/** One row for each case that works, if the job was asked for. */
export async function rowsFor(options, job, cases, measure) {
  const rows = [];
  for (const each of options.jobs.includes(job) ? cases : []) rows.push(await attempt(options, `${job}: ${JSON.stringify(each)}`, () => measure(options, each)));
  return rows.filter(Boolean);
}
