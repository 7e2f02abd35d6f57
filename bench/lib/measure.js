// A measurement is { wall, cpu } in seconds and { rss, disk } in bytes, of one contender's process.
import { execFileSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { requireCommand } from './prerequisites.js';
import { execute } from './processes.js';
import { GiB, KiB, MiB } from './units.js';

const TICKS_PER_SECOND = Number(execFileSync('getconf', ['CLK_TCK']));

export const secondsSince = (start) => (performance.now() - start) / 1000;

function procField(pid, file, name) {
  const lines = readFileSync(`/proc/${pid}/${file}`, 'latin1');
  return Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(lines)[1]);
}

function cpuSeconds(pid) {
  const afterName = readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ').at(-1);
  // User and system time, and the same for its children that have ended.
  const ticks = afterName.split(' ').slice(11, 15).map(Number);
  return ticks.reduce((sum, each) => sum + each) / TICKS_PER_SECOND;
}

const diskBytes = (pid) => procField(pid, 'io', 'write_bytes');
export const residentBytes = (pid) => procField(pid, 'status', 'VmRSS') * KiB;

/** Without this, the peak RSS of a measurement is that of the process's whole life. */
export const resetPeak = (pid) => writeFileSync(`/proc/${pid}/clear_refs`, '5');

/** What a running server spends during the action, and the action's result. */
export async function measureServer({ pid }, action) {
  const before = { cpu: cpuSeconds(pid), disk: diskBytes(pid), time: performance.now() };
  const result = await action();
  return {
    result,
    wall: secondsSince(before.time),
    cpu: cpuSeconds(pid) - before.cpu,
    rss: procField(pid, 'status', 'VmHWM') * KiB,
    disk: diskBytes(pid) - before.disk,
  };
}

/** What a command spends, and its output. GNU time has the counters once /proc has lost them. */
export async function measureCommand(work, command, options) {
  const report = join(work, 'time');
  const timed = [requireCommand('time'), '-o', report, '-f', '%U %S %M %O', ...command];
  const start = performance.now();
  const result = await execute(timed, options);
  const wall = secondsSince(start);
  const [user, system, kibibytes, blocks] = readFileSync(report, 'latin1').split(' ').map(Number);
  return { result, wall, cpu: user + system, rss: kibibytes * KiB, disk: blocks * 512 };
}

/** The bytes that a JVM holds after a full collection. */
export async function liveHeap({ pid }) {
  const histogram = await execute(['jcmd', String(pid), 'GC.class_histogram']);
  return Number(/^Total\s+\d+\s+(\d+)/m.exec(histogram)[1]);
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The floor for any upload that hashes: OpenSSL's SHA-256 on this machine. */
export function sha256CpuPerGiB() {
  const block = randomBytes(MiB);
  const blocks = 128;
  const sample = () => {
    const hash = createHash('sha256');
    const before = process.cpuUsage();
    for (let i = 0; i < blocks; i++) hash.update(block);
    const { user, system } = process.cpuUsage(before);
    return ((user + system) / 1e6) * (GiB / (blocks * MiB));
  };
  return median(Array.from({ length: 5 }, sample));
}
