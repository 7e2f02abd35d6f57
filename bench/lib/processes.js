import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { defer } from './scope.js';

const LOG_TAIL = 4000;
// Long enough for a JVM to write its flight recording.
const GRACE_MILLIS = 40_000;

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Children inherit no proxy, profile, CA bundle or setting from whoever runs the benchmark. */
const environment = (env) => ({
  PATH: process.env.PATH,
  LANG: 'C.UTF-8',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: '/dev/null',
  AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  ...env,
});

/** Starts a process group that lasts at most as long as the current scope. */
export function start([command, ...args], { env, cwd, stdin = 'ignore' } = {}) {
  const stdio = [stdin, 'pipe', 'pipe'];
  const child = spawn(command, args, { env: environment(env), cwd, stdio, detached: true });
  let log = '';
  const remember = (data) => (log = (log + data).slice(-LOG_TAIL));
  child.stdout.on('data', remember);
  child.stderr.on('data', remember);
  child.on('error', remember);
  const ended = new Promise((resolve) => child.on('close', resolve));
  const running = () => child.pid && child.exitCode === null && child.signalCode === null;
  const signal = (name) => running() && process.kill(-child.pid, name);
  const failure = () =>
    new Error(`${command} ended with ${child.signalCode ?? child.exitCode}:\n${log}`);

  defer(async () => {
    signal('SIGTERM');
    const timer = setTimeout(signal, GRACE_MILLIS, 'SIGKILL');
    await ended;
    clearTimeout(timer);
  });
  return {
    pid: child.pid,
    stdout: child.stdout,
    ended,
    failure,
    log: () => log,
    assertRunning() {
      if (!running()) throw failure();
    },
  };
}

/** Runs a command to its end and returns its output. */
export async function execute(command, options) {
  const child = start(command, options);
  const [output, status] = await Promise.all([text(child.stdout), child.ended]);
  if (status !== 0) throw child.failure();
  return output;
}

/** Starts one of the benchmark's own servers, which print their addresses as JSON when ready. */
export async function startScript(script, args, env) {
  const server = start([process.execPath, projectPath(`bench/${script}`), ...args], { env });
  const line = await Promise.race([once(server.stdout, 'data'), server.ended]);
  server.assertRunning();
  return { ...server, ...JSON.parse(line) };
}

/** A loopback port that is free now: the wanted one or an error, else any. */
export async function freePort(wanted = 0) {
  const probe = createServer().listen(wanted, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
