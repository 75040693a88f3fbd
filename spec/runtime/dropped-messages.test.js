// A message whose future nobody can read is one-way, whatever the future was wrapped in.
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('dropped messages');
const WORKER = 'active class Worker\n  def work() : unit\n    assertTrue(false, "boom")\n  end\nend\n';

for (const statement of ['Just(new Worker) ?! work()', 'if true then (1, new Worker ! work()) end']) {
  test(`a fault in \`${statement}\` is reported at once`, async () => {
    const source = `import Time\n${program(`${statement}\nsleep(60000)\nprintln("still running")`, WORKER)}`;
    const { status, stdout, stderr } = await runSource(source);
    assert.equal([status, stdout], [1, '']);
    assert.match(stderr, 'boom');
  });
}

test('an uncaught exception whose message fails is still reported by its class', async () => {
  const broken = 'read class Broken : Exception\n  def message() : String\n    ["none"](1)\n  end\nend\n';
  const { status, stderr } = await runSource(program('throw new Broken', broken));
  assert.is(status, 1);
  assert.match(stderr, /^fault: Broken: \(`message` has failed: index 1 is out of bounds.*\n +at .*main\.enc:3/);
});

test.run();
