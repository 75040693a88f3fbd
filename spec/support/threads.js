import { join } from 'node:path';
import { encorec, runSource } from './cli.js';

const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('ENCORE_')));

/** An environment in which only these settings hold, whatever the tests themselves are run with. */
export const only = (settings = {}) => ({ ...inherited, ...settings });

export const scattered = (threads = 2, how = '1') => only({ ENCORE_THREADS: String(threads), ENCORE_SCATTER: how });

/** Takes the lines of `--verbose` out of stderr. `started` is how many more threads there were. */
function withNotes({ stderr, ...result }) {
  const notes = [...stderr.matchAll(/^threads: (.*)\n/gm)].map(([, note]) => note);
  const started = notes.filter((note) => /^thread \d+ starts$/.test(note)).length;
  return { ...result, stderr: stderr.replace(/^(threads|kernels): .*\n/gm, ''), notes, started };
}

export async function runVerbose(source, env, options) {
  return withNotes(await runSource(source, { flags: ['--verbose'], env, ...options }));
}

/** Runs a program of spec/threads/programs. */
export async function runFixture(name, args, env) {
  const cwd = join(import.meta.dirname, '..', 'threads', 'programs');
  return withNotes(await encorec(['run', '--verbose', `${name}.enc`, ...args.map(String)], { cwd, env }));
}
