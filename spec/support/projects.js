// Projects and the package managers that install them. None of these asks a registry or reports its use.
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, node } from './cli.js';
import { folderWith, root } from './files.js';

export const tool = (path) => join(root, 'node_modules', path);

export const manifest = (name, more) => JSON.stringify({ name, version: '1.2.3', type: 'module', ...more });

/** Gives the standard output of a process that must end well. */
export async function succeeds(running) {
  const { status, stdout, stderr } = await running;
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

export const build = (cwd, ...args) => succeeds(encorec(['build', ...args], { cwd }));

export function pnpm(cwd, ...args) {
  const env = {
    ...process.env,
    CI: '',
    XDG_DATA_HOME: folderWith(),
    XDG_CACHE_HOME: folderWith(),
    XDG_STATE_HOME: folderWith(),
    npm_config_update_notifier: 'false',
    npm_config_manage_package_manager_versions: 'false',
    npm_config_offline: 'true',
  };
  return node([tool('pnpm/bin/pnpm.cjs'), ...args], { cwd, env });
}

export function yarn(cwd, ...args) {
  const env = {
    ...process.env,
    YARN_GLOBAL_FOLDER: join(cwd, '.global'),
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_NETWORK: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
  };
  return node([tool('@yarnpkg/cli-dist/bin/yarn.js'), ...args], { cwd, env });
}

export const counter = `module Counter

active class Counter
  var count : int
  def add(amount : int) : int
    this.count += amount
    this.count
  end
end

val SHARED : Counter = new Counter

fun next() : Fut[int]
  SHARED ! add(1)
end
`;
