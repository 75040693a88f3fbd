// The programs that run a workload: ours, and each installed peer's.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileToFolder } from '../support/compile.js';
import { folderWith } from '../support/files.js';

const here = (...parts) => join(import.meta.dirname, ...parts);
const onNode = (file) => [[process.execPath, here('measure.js'), file]];

function isInstalled(name) {
  try {
    return Boolean(import.meta.resolve(name));
  } catch {
    return false;
  }
}

const erlangRelease = spawnSync(
  'erl',
  ['-noshell', '-eval', 'io:put_chars(erlang:system_info(otp_release)), halt().'],
  {
    encoding: 'utf8',
  },
).stdout;

/** Messages between cores can cost more than a second core gains, so Erlang is tried both ways. */
function onErlang(file, workload) {
  const folder = folderWith();
  const { status, stdout } = spawnSync('erlc', ['-o', folder, file, here('peers', 'erlang', 'measure.erl')]);
  if (status !== 0) throw new Error(`${file} does not compile:\n${stdout}`);
  const command = ['erl', '-noshell', '+P', '1048576', '-pa', folder, '-s', 'measure', 'main', workload];
  return [command, [...command, '+S', '1']];
}

export const peers = [
  { name: 'Erlang', folder: 'erlang', ending: 'erl', isInstalled: Boolean(erlangRelease), commands: onErlang },
  { name: 'Promises', folder: 'promise-mailbox', ending: 'js', isInstalled: true, commands: onNode },
  { name: 'nact', folder: 'nact', ending: 'js', isInstalled: isInstalled('nact'), commands: onNode },
  { name: 'JavaScript', folder: 'plain-javascript', ending: 'js', isInstalled: true, commands: onNode },
  {
    name: 'Immutable.Map',
    folder: 'immutable-map',
    ending: 'js',
    isInstalled: isInstalled('immutable'),
    commands: onNode,
  },
  {
    name: 'Immutable.OrderedMap',
    folder: 'immutable-ordered-map',
    ending: 'js',
    isInstalled: isInstalled('immutable'),
    commands: onNode,
  },
];

export const versions = [`Node ${process.versions.node}`, ...(erlangRelease ? [`Erlang/OTP ${erlangRelease}`] : [])];

/** Each has a name and the ways to start it. Ours is first. */
export function contendersFor(workload, isWanted) {
  const others = peers.flatMap(({ name, folder, ending, isInstalled, commands }) => {
    const file = here('peers', folder, `${workload}.${ending}`);
    return isInstalled && isWanted(name) && existsSync(file) ? [{ name, commands: commands(file, workload) }] : [];
  });
  return [{ name: 'Encore', commands: onNode(compileToFolder(here('workloads', `${workload}.enc`))) }, ...others];
}

/** Runs a command, checks what it prints, and gives its `ms` and `peakMb`. */
export function measure([program, ...args], workload) {
  const { stdout, stderr, status } = spawnSync(program, args, { encoding: 'utf8', timeout: 300_000 });
  if (status !== 0 || stdout !== readFileSync(here('workloads', `${workload}.out`), 'utf8'))
    throw new Error(`${program} ${args.join(' ')} ended with ${status} and printed:\n${stdout}${stderr}`);
  return JSON.parse(stderr);
}

export function bytesOfIdleActor() {
  const args = ['--expose-gc', here('idle.js'), compileToFolder(here('idle.enc'))];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return Number(stdout);
}
