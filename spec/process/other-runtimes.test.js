// Bun and Deno, where they are on the PATH.
import { spawnSync } from 'node:child_process';
import * as assert from 'uvu/assert';
import { bin, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { skipSuite } from '../support/skip.js';
import { countElsewhere, LINES, outcome, SCATTER, ways } from './sample.js';

const TESTS = {
  'test/all.enc': `import Test
@Test
fun passes() : unit
  assertEqual(1 + 1, 2)
end
@Test
fun fails() : unit
  assertEqual(1 + 1, 3)
end
active class Stuck
  def wait() : unit
    get(this ! wait())
  end
end
@Test
fun waits() : unit
  get(new Stuck ! wait())
end
`,
  'test/prints.enc': program('println(1)\nEMBED js (unit) console.log(2); return; END'),
  'test/prints.out': '1\n2\n',
};

const SIGNALLED = `import js "node:process" as process
import js "node:timers" (clearInterval, setInterval)
${program(`val timer = setInterval(fun () => (), 1000)
process.on("SIGTERM", fun () => clearInterval(timer))
process.kill(process.pid, "SIGTERM")`)}`;

const isInstalled = (name) =>
  spawnSync(name, ['--version'], { env: { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' } }).status ===
  0;
const runtimes = [['bun'], ['deno', 'run', '-A']];
const test = concurrentSuite('Bun and Deno');
const installed = runtimes.filter(([name]) => isInstalled(name));

for (const runtime of installed) {
  const [name] = runtime;
  const command = async (args, options) => outcome([...(await ways.command()), ...args], { runtime, ...options });

  for (const [wayName, way] of Object.entries(ways)) {
    test(`${name}, ${wayName}: it has its arguments, and actors spread`, async () => {
      const { status, stdout, stderr } = await outcome([...(await way()), 'spread', 'see'], { runtime, env: SCATTER });
      assert.equal([status, stderr, countElsewhere(stdout)], [4, '', 1]);
      assert.match(stdout, /^\[\["spread","see"\]/);
    });
  }

  test(`${name}: input is read, and output is ordered and whole`, async () => {
    // Bun closes the stream at the end of the input, even if some is still unread.
    const read = name === 'bun' ? /^<Just one>\n/ : /^<Just one>\n<two\n>\n$/;
    assert.match((await command(['input', '-'], { input: 'one\ntwo\n' })).stdout, read);
    assert.is((await command(['order', '-'])).stdout, 'line 0\nline 1\nline 2\n€\nchild\nlast\n');
    const { status, stdout } = await command(['lines', '-', 'exit'], { isSlow: true });
    assert.equal([status, stdout === `${LINES}${'x'.repeat(200000)}\n`], [5, true]);
  });

  test(`${name}: a handler that is set through the module \`node:process\` gets its signal`, async () => {
    const cwd = folderWith({ 'main.enc': SIGNALLED });
    assert.equal(await outcome([bin, 'run', 'main.enc'], { runtime, cwd }), { status: 0, stdout: '', stderr: '' });
  });

  test(`${name}: faults and deadlocks are reported`, async () => {
    for (const env of [{}, SCATTER])
      for (const [how, report] of Object.entries({
        faults: /^fault\[DivisionByZero\].*sample\.enc/,
        stuck: /^deadlock/,
      })) {
        const { status, stderr } = await command([how, '-'], { env });
        assert.is(status, 1);
        assert.match(stderr, report);
      }
  });

  test(`${name}: encorec test tells the tests that pass from the others`, async () => {
    const { status, stdout } = await outcome([bin, 'test', '--timeout', '100000'], { runtime, cwd: folderWith(TESTS) });
    assert.is(status, 1);
    assert.match(stdout, /deadlock[^]*2 passed, 2 failed/);
  });
}

for (const [name] of runtimes.filter((each) => !installed.includes(each))) skipSuite(name, 'it is not on the PATH');
if (installed.length > 0) test.run();
