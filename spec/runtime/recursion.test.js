// Recursion goes as deep on Node's main thread, whose stack is small, as on a thread with a large one.
// `DEPTH=1000000 node spec/run.js runtime/recursion` takes each kind of cycle further.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { encorec, node } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { root } from '../support/files.js';

const test = concurrentSuite('deep recursion');

const cwd = join(root, 'spec', 'runtime', 'recursion');
const register = pathToFileURL(join(root, 'dist', 'register.js')).href;
const DEPTH = Number(process.env.DEPTH ?? 100_000);
const KINDS = [
  ['direct', 'mutual', 'method', 'traits', 'defaults', 'closure', 'continuations', 'library'],
  ['constructors', 'extractor', 'shown', 'templates', 'tails', 'deferred', 'faults', 'nested'],
];

/** Runs JavaScript on a main thread, with the module of recursions as `cycles`. Gives what it prints. */
async function withCycles(code) {
  const script = `import * as cycles from './Cycles.enc';\n${code}`;
  const { stdout, stderr } = await node(['--import', register, '--input-type=module', '--eval', script], { cwd });
  assert.is(stderr, '');
  return stdout;
}

test(`each kind of cycle, ${DEPTH} deep`, async () => {
  const kinds = KINDS.flat();
  const stdout = await withCycles(
    `for (const kind of ${JSON.stringify(kinds)}) console.log(kind, cycles[kind](${DEPTH}));`,
  );
  assert.fixture(stdout, kinds.map((kind) => `${kind} ${DEPTH}\n`).join(''));
});

test('every depth around the point where the stack is left', async () => {
  const stdout = await withCycles(`
    for (const kind of ${JSON.stringify(KINDS.flat())})
      for (let depth = 1; depth < 4000; depth += 97) if (cycles[kind](depth) !== depth) console.log(kind, depth);
    console.log('done');`);
  assert.is(stdout, 'done\n');
});

test('a fault keeps its place, and leaves all the room to later calls', async () => {
  const stdout = await withCycles(`
    const { stack } = globalThis[Symbol.for('encorec.runtime/1')];
    const before = stack.room;
    for (const depth of [10, 50000])
      try { cycles.rescued(depth, -1); } catch (error) { console.log(error.name, error.place.replace(/.*Cycles/, '')); }
    console.log(stack.room === before, stack.heapBytes);`);
  const [shallow, deep, room] = stdout.split('\n');
  assert.match(shallow, /^DivisionByZero \.enc:\d+:\d+$/);
  assert.is(deep, shallow);
  assert.is(room, 'true 0');
});

test('endless recursion is a fault that can be caught', async () => {
  const stdout = await withCycles('console.log(cycles.endless(), cycles.direct(2e6));');
  assert.match(stdout, /^calls are nested too deeply \(.*Cycles\.enc:\d+:7\) 2000000\n$/);
});

test('a whole program that uses JavaScript', async () => {
  const { stdout, stderr } = await encorec(['run', 'Main.enc'], { cwd, env: { ...process.env, DEPTH: '60000' } });
  assert.is(stderr, '');
  assert.is(stdout, `[${KINDS[0].map(() => 60000).join(', ')}]\n`.repeat(2));
});

test('a stack that fills up through JavaScript is a fault too, also after an earlier catch', async () => {
  const { stdout, stderr } = await encorec(['run', 'through-javascript.enc'], { cwd });
  assert.equal([stderr, stdout.replace(/ \(.*\)/, '')], ['', 'first\ncalls are nested too deeply\n']);
});

test.run();
