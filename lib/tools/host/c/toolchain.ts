/** Runs clang for the pipeline. That is synchronous and clang is not, so clang gets a process, which also takes its memory away again. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { CJob, CResult, CToolchain } from '../../../foreign/c/toolchain.ts';
import { Cache, hashOf } from '../cache.ts';

/** Compiled C, by its content. */
const cache = new Cache<CResult>('c1', 2000);

const PACKAGE = '@yowasp/clang';
/** Optimising clang's own code would take longer than running it does. */
const NODE_FLAGS = ['--liftoff', '--no-wasm-tier-up', '--no-wasm-dynamic-tiering'];
/** Clang recurses over long expressions. Only on Windows is the real stack no larger than Node assumes. */
const STACK_FLAGS = process.platform === 'win32' ? [] : ['--stack-size=6000'];
/** A few macros that double each other would keep it busy for good. */
const MAX_MINUTES = 5;

function findClang(root: string): string | undefined {
  for (const from of [import.meta.url, resolve(root, 'index.js')]) {
    try {
      return createRequire(from).resolve(PACKAGE);
    } catch {
      // It may be in the other place.
    }
  }
  return undefined;
}

/** The package has to go where encorec is. */
function installCommand(root: string): string {
  const [project] = fileURLToPath(import.meta.url).split(`${sep}node_modules${sep}`);
  const isGlobal = join(project!, 'x').endsWith(join(sep, process.platform === 'win32' ? 'npm' : 'lib', 'x'));
  return `npm install ${isGlobal && !resolve(root).startsWith(project!) ? '--global' : '--save-dev'} ${PACKAGE}`;
}

function runClang(clang: string, script: string, jobs: readonly CJob[]): CResult[] | string {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { status, signal, error, stdout, stderr } = spawnSync(
    process.execPath,
    [...NODE_FLAGS, ...STACK_FLAGS, script, clang],
    {
      input: JSON.stringify(jobs),
      encoding: 'utf8',
      maxBuffer: Infinity,
      timeout: MAX_MINUTES * 60_000,
      killSignal: 'SIGKILL',
      // What the user has Node load first, such as our own loader, has no business there.
      env: { ...process.env, NODE_OPTIONS: '' },
    },
  );
  if (status === 0) return JSON.parse(stdout) as CResult[];
  if (error && 'code' in error && error.code === 'ETIMEDOUT') return `it took more than ${MAX_MINUTES} minutes`;
  return error?.message ?? /^\w*Error.*/m.exec(stderr)?.[0] ?? `it ended with ${signal ?? `status ${status}`}`;
}

/** @param root The folder of the project, which may have clang if encorec does not. */
export function compileWithClang(root: string, jobs: readonly CJob[]): ReturnType<CToolchain> {
  const script = fileURLToPath(new URL('clang.js', import.meta.url));
  // These hold the flags and the C library. Clang's version is left out, so that a filled cache is of use without it.
  const tools = [script, new URL('runtime-c.js', import.meta.url)].map((file) => hashOf(readFileSync(file)));
  const keys = jobs.map((job) => hashOf(JSON.stringify([tools, job])));
  const results = new Map(keys.map((key) => [key, cache.recall(key)]));
  const wanted = [...results.keys()].filter((key) => !results.get(key));
  if (wanted.length > 0) {
    const clang = findClang(root);
    if (!clang) return { install: installCommand(root) };
    const made = runClang(
      clang,
      script,
      wanted.map((key) => jobs[keys.indexOf(key)]!),
    );
    wanted.forEach((key, index) => {
      if (typeof made === 'string') return void results.set(key, { messages: made, defined: [], missing: [] });
      results.set(key, made[index]);
      if (!made[index]!.hasCrashed) cache.remember(key, made[index]!);
    });
  }
  return keys.map((key) => results.get(key)!);
}
