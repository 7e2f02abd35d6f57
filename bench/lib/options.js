import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CHECKSUMS } from '../stand-in/checksums.js';
import { parseSize } from './units.js';

const JOBS = {
  peers: ['upload', 'small', 'folder', 'download'],
  memory: ['form', 'raw', 'tus', 'idle-download', 'start'],
  scale: ['drop-many', 'drop-large', 'listing', 'chunks'],
  crowd: ['crowd'],
  compression: ['compression'],
  activity: ['trail-cost', 'trail-search'],
  retention: ['hold-cost', 'hold-sweep'],
  sftp: ['sftp-large', 'sftp-small', 'sftp-crowd', 'sftp-memory'],
};
const STORES = ['near', 'far', 'uneven', 'ceph', 'embedded'];
const CONTENDERS = [
  ...[
    'hashdrop',
    'hashdrop-form',
    'hashdrop-raw',
    'hashdrop-tus',
    'hashdrop-chunks',
    'hashdrop-drop',
    'hashdrop-take',
  ],
  ...['rclone', 'rclone-tuned', 'node', 'node-tuned', 'tus', 'tus-tuned'],
  ...['hashdrop-sftp', 'openssh-then-rclone', 'rclone-serve'],
];

const listOf = (parse) => (text) => text.split(',').map(parse);

const oneOf = (names) => (name) => {
  if (!names.includes(name)) throw new Error(`"${name}" is not one of ${names.join(', ')}`);
  return name;
};

const someOf = (names) => listOf(oneOf(names));

const atLeast = (least) => (text) => {
  if (!/^\d+$/.test(text) || Number(text) < least) {
    throw new Error(`"${text}" is not a whole number of at least ${least}`);
  }
  return Number(text);
};

const words = (text) => text.split(/\s+/).filter(Boolean);

function assignment(text) {
  const [, name, value] = /^(\w+)=(.*)$/.exec(text) ?? [];
  if (!name) throw new Error(`"${text}" is not NAME=value`);
  return [name, value];
}

function crowd(text) {
  const [, count, size, seconds] = /^(\d+)x(\w+)\/(\d+)s$/.exec(text) ?? [];
  if (!count) throw new Error(`"${text}" is not like 500x8MiB/40s`);
  return { count: Number(count), size: parseSize(size), seconds: Number(seconds) };
}

// name: [default, parser, meaning]
const OPTIONS = {
  suites: [Object.keys(JOBS).join(), someOf(Object.keys(JOBS)), 'suites to run'],
  jobs: [null, someOf(Object.values(JOBS).flat()), 'only these jobs; see below'],
  stores: [STORES.join(), someOf(STORES), 'peers, sftp: stores to run on'],
  contenders: [null, someOf(CONTENDERS), 'peers, crowd, sftp: only these; see below'],
  scheme: ['https', oneOf(['https', 'http']), 'how contenders reach the store: https or http'],
  'store-checks': ['sha256,md5', someOf(Object.keys(CHECKSUMS)), 'what a stand-in checks: as Ceph, or with crc32c as AWS'],
  runs: ['5', atLeast(1), 'peers, sftp, start: timed runs'],
  warmups: ['3', atLeast(0), 'peers, sftp: runs before those (at most 1 for a command)'],
  size: ['512MiB', parseSize, 'upload, download: size of the file'],
  count: ['1000', atLeast(1), 'small, folder: number of files'],
  'small-size': ['16KiB', parseSize, 'size of a small file or a chunk'],
  clients: ['32', atLeast(1), 'small: clients at once'],
  'memory-sizes': ['1GiB,10GiB', listOf(parseSize), 'form, raw, tus, sftp-memory: sizes of the file'],
  'idle-size': ['5GiB', parseSize, 'idle-download: size of the file'],
  'drop-counts': ['10000,100000', listOf(atLeast(1)), 'drop-many: numbers of files'],
  'drop-size': ['10GiB', parseSize, 'drop-large: size of the file'],
  objects: ['1000000', atLeast(2), 'listing: objects in the bucket'],
  entries: ['100000,1000000', listOf(atLeast(100_000)), 'trail-search: entries in the trail'],
  held: ['100000,1000000', listOf(atLeast(100)), 'hold-sweep: files with holds'],
  chunks: ['10000', atLeast(20), 'chunks: number of chunks'],
  crowds: ['500x8MiB/40s,2000x2MiB/40s', listOf(crowd), 'crowd: senders, size and pace; 0s is full speed'],
  partners: ['200x8MiB/40s,200x8MiB/0s', listOf(crowd), 'sftp-crowd: as --crowds'],
  downloads: [null, crowd, 'crowd: slow downloads beside it, as 1000x8MiB/40s'],
  'crowd-store': ['far', oneOf(STORES), 'crowd: store to run on'],
  'crowd-heap': ['default', String, 'crowd: -Xmx, or "default" to add none'],
  rest: ['60', atLeast(0), 'crowd: seconds after it at which RSS is read again'],
  heap: ['128m', String, 'memory, scale, trail-search, hold-sweep: -Xmx, or "default" to add none'],
  jvm: [null, words, 'more JVM flags, as --jvm="-Xa -Xb"; give absolute paths'],
  env: [null, (text) => words(text).map(assignment), 'more settings, as --env="A=1 B=2"'],
  jar: [null, resolve, 'another jar than target/hashdrop.jar'],
  'java-home': [null, resolve, 'another Java for Hashdrop than the one on the PATH'],
  'case-limit': ['20', atLeast(1), 'minutes after which one case fails'],
  'time-limit': ['120', atLeast(1), 'minutes after which everything stops'],
};

export function parseOptions(args) {
  const strings = Object.keys(OPTIONS).map((name) => [name, { type: 'string' }]);
  const { values } = parseArgs({
    args,
    options: { ...Object.fromEntries(strings), help: { type: 'boolean' } },
  });
  const options = { help: values.help };
  for (const [name, [fallback, parse]] of Object.entries(OPTIONS)) {
    const text = values[name] ?? fallback;
    const property = name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
    try {
      options[property] = text === null ? undefined : parse(text);
    } catch (error) {
      throw new Error(`--${name}: ${error.message}.`);
    }
  }
  options.jobs ??= Object.values(JOBS).flat();
  options.suites = options.suites.filter((s) => JOBS[s].some((job) => options.jobs.includes(job)));
  if (options.suites.length === 0) throw new Error('None of these --jobs is in these --suites.');
  return options;
}

export function usage() {
  return [
    'Usage: bench/run [options]. Tables go to standard output, progress to standard error.',
    'Needs Linux. Files go under TMPDIR, which must be a disk for disk writes to be counted.',
    '',
    ...Object.entries(OPTIONS).map(
      ([name, [fallback, , meaning]]) =>
        `  --${name.padEnd(13)} ${meaning}${fallback === null ? '' : ` (${fallback})`}`,
    ),
    '',
    ...Object.entries(JOBS).map(([suite, jobs]) => `Jobs of ${suite}: ${jobs.join(', ')}`),
    `Contenders: ${CONTENDERS.join(', ')}`,
    '"hashdrop" selects all of its rows.',
  ].join('\n');
}
