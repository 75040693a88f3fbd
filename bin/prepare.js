// npm's `prepare` step. npm runs it for a checkout, and also for any copy that it links, such as into a new project.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';

const root = realpathSync(join(import.meta.dirname, '..'));
const { npm_command: command, npm_config_local_prefix: project = root, npm_execpath: npm = '' } = process.env;

/** @param {string} path */
const has = (path) => existsSync(join(root, path));

/** @param {string[]} args */
function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

// A build starts by removing dist/, which other projects may be running.
const isOnlyLinked = has('dist') && command !== 'pack' && command !== 'publish' && realpathSync(project) !== root;

if (has('build.config.js') && !isOnlyLinked) {
  // `npm install --global .` links a fresh clone without installing its dependencies.
  if (!has('node_modules') && /npm-cli\.js$/.test(npm))
    node(npm, 'ci', '--global=false', '--location=project', `--prefix=${root}`, '--include=dev', '--ignore-scripts');
  node('build.config.js');
}
