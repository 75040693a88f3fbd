// Threads in what is built: executables, a package's command and its library, and bundles of that.
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import * as assert from 'uvu/assert';
import { encorec, node } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { only } from '../support/threads.js';

const test = concurrentSuite('threads in packages and executables');

const cwd = folderWith({
  'Farm.enc': `extern fun greeting() : String from "./greeting.mjs"

fun fib(n : int) : int
  if n < 2 then n else fib(n - 1) + fib(n - 2) end
end

active class Worker
  def work(n : int) : int
    assertTrue(n >= 0, "no such number")
    fib(n)
  end
end

active class Main
  def main() : unit
    val first = new Worker ! work(37)
    val second = new Worker ! work(37)
    println("{} {}", greeting(), get(first) + get(second))
  end
end
`,
  'greeting.mjs': "console.log('loaded');\nexport const greeting = () => 'sum';\n",
  'use.mjs': `import { Worker } from './spread/index.js';
const [first, second, failed] = await Promise.allSettled([30, 30, -1].map((n) => new Worker().work(n)));
console.log(first.value + second.value, failed.reason.kind);
`,
  'plain.mjs':
    "import { Worker } from './plain/index.js';\nconsole.log(...(await Promise.all([new Worker().work(30), new Worker().work(30)])));",
  'count.cjs': "process.on('worker', () => console.error('worker'));",
});

async function build(...args) {
  const { status, stderr } = await encorec(args, { cwd, env: only() });
  assert.is(status, 0, stderr);
}

/** Gives the output, and how many threads the main one has started: the supervisor of the others, or none. */
async function run(file, settings) {
  const { status, stdout, stderr } = await node(['--require', './count.cjs', file], { cwd, env: only(settings) });
  assert.equal([status, stderr.replaceAll('worker\n', '')], [0, '']);
  return [stdout, stderr.split('worker\n').length - 1];
}

const PROGRAM = 'loaded\nsum 48315634\n';
const LIBRARY = 'loaded\n1664080 AssertionFailure\n';

test('an executable takes the option, and the environment overrides that', async () => {
  await build('--threads', '1', 'Farm.enc', '-o', 'farm');
  assert.equal(await run('farm'), [PROGRAM, 0]);
  assert.equal(await run('farm', { ENCORE_THREADS: '2' }), [PROGRAM, 1]);
  const { status, stderr } = await node(['farm'], { cwd, env: only({ ENCORE_THREADS: 'many' }) });
  assert.equal([status, stderr], [2, 'ENCORE_THREADS takes a number or `auto`, not `many`\n']);
});

test("the option holds for a package's command and its library, and a bundle of that needs no threads", async () => {
  await build('build', '--threads', '2', 'Farm.enc', '-o', 'spread');
  assert.equal(await run('spread/bin.js'), [PROGRAM, 1]);
  assert.equal(await run('use.mjs'), [LIBRARY, 1]);
  assert.equal(await run('use.mjs', { ENCORE_THREADS: '1' }), [LIBRARY, 0]);
  const banner = { js: 'delete globalThis.SharedArrayBuffer; delete globalThis.Atomics;' };
  const [entry, outfile] = [join(cwd, 'use.mjs'), join(cwd, 'bundle.mjs')];
  buildSync({ entryPoints: [entry], outfile, bundle: true, format: 'esm', banner, logLevel: 'error' });
  assert.equal(await run('bundle.mjs', { ENCORE_THREADS: '2' }), [LIBRARY, 0]);
});

test('a library has one thread, unless the environment gives it more', async () => {
  await build('build', 'Farm.enc', '-o', 'plain');
  assert.equal(await run('plain.mjs'), ['loaded\n832040 832040\n', 0]);
  assert.equal(await run('plain.mjs', { ENCORE_THREADS: '2' }), ['loaded\n832040 832040\n', 1]);
});

test.run();
