// When a kernel runs, and what a program does where none can.
import { readFileSync } from 'node:fs';
import { compile } from 'encorec';
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { runEach } from './support.js';

const test = concurrentSuite('when kernels run');

const source = readFileSync(new URL('decisions.enc', import.meta.url), 'utf8');
const WINNERS = ['long_loop', 'garbage', 'own_array', 'recursion', 'much_work_on_a_large_array', 'between_waits'];
const NAMES = ['short_loops', 'little_work_on_a_large_array', ...WINNERS, 'late_fault'];
const FORCED = ['deep_recursion', 'returns_a_maybe', 'aliased_lanes'];

let plainRun;
const withoutKernels = () => (plainRun ??= runEach(source, [...NAMES, ...FORCED], { ENCORE_KERNELS: '0' }));

async function sameAsJavaScript(names, variables) {
  const [on, off] = await Promise.all([runEach(source, names, variables), withoutKernels()]);
  for (const name of names) assert.fixture(on[name].output, off[name].output, name);
  return on;
}

test('a kernel runs only where it pays for its start and for copying', async () => {
  const on = await sameAsJavaScript(NAMES, {});
  assert.is(on.short_loops.counts.compiled, 0);
  assert.is(on.little_work_on_a_large_array.counts.finished, 0);
  for (const name of WINNERS) assert.ok(on[name].counts.finished > 0, name);
  assert.ok(on.much_work_on_a_large_array.counts.finished <= 2, 'the array is not copied for each step');
  assert.ok(on.garbage.counts.bytes <= 2 ** 20, 'its 16 MB of rows are freed as it goes');
  assert.is(on.late_fault.counts.trapped, 1);
  assert.match(on.late_fault.output, /fault: index 100 is out of bounds for length 100/);
});

test('deep recursion, a returned Maybe, and SIMD over aliases are as in JavaScript', async () => {
  const on = await sameAsJavaScript(FORCED, { ENCORE_KERNELS: 'always' });
  assert.is(on.deep_recursion.counts.trapped, 1);
  assert.is(on.returns_a_maybe.counts.finished, 3);
  assert.is(on.aliased_lanes.counts.finished, 5);
});

for (const REFUSE of ['policy', 'memory']) {
  test(`JavaScript does the work when the host refuses: ${REFUSE}`, async () => {
    const on = await sameAsJavaScript(['recursion'], { REFUSE });
    assert.is(on.recursion.counts.finished, 0);
  });
}

const HASH = `
fun hash(rounds : int) : uint
  var state = 1u
  repeat i <- rounds do
    state = state * 6364136223846793005u + 1u
  end
  state
end
`;

test('--verbose says what is compiled, and why another loop is not', async () => {
  const main = program(
    'val items = new [int](9)\nrepeat i <- |items| do\n  items(i) = i\nend\nfor i <- items do\n  println(hash(i) > 0u)\nend',
    HASH,
  );
  const { stderr } = await runSource(main, { flags: ['--verbose'] });
  assert.match(
    stderr,
    'kernels: main.enc:4:5: the loop stays JavaScript: it does less with each item than copying it would cost\n',
  );
  assert.match(stderr, /kernels: main.enc:7:5: the loop stays JavaScript: it prints \(main.enc:8:\d+\)\n/);
  assert.match(stderr, 'kernels: main.enc:15:3: the loop is compiled to WebAssembly\n');
});

test('a loop that halves, is short, or goes through the rows of a kernel, has no kernel of its own', () => {
  const kernelsIn = (body) => {
    const source = `fun f(a : [int], n : int) : int\n  var (low, high) = (0, n)\n${body}\n  low\nend\n`;
    const { modules } = compile('main.enc', { sources: { 'main.enc': source } });
    return modules[0].code.match(/\$kernel\(/g)?.length ?? 0;
  };
  const search = (step) => `  while low < high do
    val middle = (low + high) / 2
    if a(middle) < n then low = middle + 1 else high = ${step} end
  end`;
  const nest = (times, term) => `  repeat i <- ${times} do
    repeat j <- n do
      low += ${term} * j % 7
    end
  end`;
  assert.equal([search('middle'), search('high - 1')].map(kernelsIn), [0, 1]);
  const window = (last) => `  for i <- [n - 1..${last}] do\n    low += i * i % 7\n  end`;
  assert.equal([window('n + 40'), window('n + 4000'), window('high + 40')].map(kernelsIn), [0, 1, 1]);
  assert.equal([nest('n', 'i'), nest('100', 'n'), nest('n', 'n'), nest('2', 'i')].map(kernelsIn), [1, 1, 2, 2]);
});

test('a loop of `main` has a kernel only if all its runs could pay for the start', () => {
  const hasKernel = (rounds, length) => {
    const loop = `var x = 1\nrepeat r <- ${rounds} do\n  repeat i <- ${length} do\n    x = x * i % 7\n  end\n  println(x)\nend`;
    return compile('main.enc', { sources: { 'main.enc': program(loop) } }).modules[0].code.includes('$kernel');
  };
  const verdicts = [hasKernel(9, 9000), hasKernel(9000, 9000), hasKernel(1, 9000000), hasKernel('x', 9000)];
  assert.equal(verdicts, [false, true, true, true]);
});

test('code that is sanitized or not optimised has no kernel', () => {
  const hasKernel = (options) =>
    compile('main.enc', { sources: { 'main.enc': HASH }, ...options }).modules[0].code.includes('$kernel');
  assert.equal([{}, { optimize: false }, { sanitize: true }].map(hasKernel), [true, false, false]);
});

test.run();
