import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
/** For `createRequire`, to load a peer from outside this folder. */
export const PEERS = join(ROOT, 'bench/http/package.json');

/** Its output goes to stderr, which keeps stdout for the report. */
function npm(folder, ...args) {
  execFileSync('npm', args, { cwd: join(ROOT, folder), stdio: ['ignore', 2, 2] });
}

function install(folder) {
  if (!existsSync(join(ROOT, folder, 'node_modules'))) npm(folder, 'ci', '--loglevel=error');
}

export function prepare({ build = true } = {}) {
  for (const tool of ['wrk', 'taskset']) {
    if (spawnSync(tool, ['--version']).error) throw new Error(`The benchmark needs ${tool}.`);
  }
  install('bench/http');
  if (build) npm('.', 'run', 'build', '--silent', '--', '--log-level=error');
}

function describeNode(path) {
  const version = execFileSync(path, ['-p', 'process.versions.node'], { encoding: 'utf8' }).trim();
  return { path, version, major: Number.parseInt(version) };
}

/** A choice is a binary's path, `current`, or `24` for the one that CI uses. */
export function findNodes(choices) {
  const nodes = choices.map((choice) => {
    if (choice === 'current' || choice === process.versions.node.split('.')[0]) {
      return describeNode(process.execPath);
    }
    if (choice !== '24') return describeNode(choice);
    install('.ci/tools');
    return describeNode(join(ROOT, '.ci/tools/node_modules/node/bin/node'));
  });
  return nodes.filter(({ path }, at) => nodes.findIndex((node) => node.path === path) === at);
}
