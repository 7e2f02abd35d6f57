import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { projectPath } from './processes.js';

// Standard output is kept for the tables.
const stdio = ['ignore', 2, 2];
const found = new Set();

/** Installs the Debian package of the same name if the command is missing. */
export function requireCommand(name) {
  if (!found.has(name) && spawnSync(name, ['--version']).error) {
    if (process.getuid() !== 0) throw new Error(`${name} is missing: sudo apt-get install ${name}`);
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    execFileSync('apt-get', ['update', '-q'], { stdio, env });
    execFileSync('apt-get', ['install', '-qy', '--no-install-recommends', name], { stdio, env });
  }
  found.add(name);
  return name;
}

export function requireJar(chosen) {
  const jar = chosen ?? projectPath('target/hashdrop.jar');
  if (!chosen && !existsSync(jar)) {
    execFileSync('mvn', ['-B', '-q', '-DskipTests', 'package'], { stdio, cwd: projectPath('') });
  }
  if (!existsSync(jar)) throw new Error(`${jar} does not exist`);
  return jar;
}
