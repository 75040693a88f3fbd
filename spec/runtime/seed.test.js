import * as assert from 'uvu/assert';
import { runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('seed');

/** Each writer notes its numbers in order, and has a witness note each of them again afterwards. */
const source = `active class Log
  def note(who : String, n : int) : unit
    println("{} {}", who, n)
  end
end
active class Witness
  def echo(log : Log, who : String, n : int) : unit
    log ! note(who.concatenate("'"), n)
  end
end
active class Writer
  def write(log : Log, who : String) : unit
    val witness = new Witness
    repeat n <- 6 do
      log ! note(who, n)
      get(witness ! echo(log, who, n))
    end
  end
end
active class Main
  def main() : unit
    val log = new Log
    for who <- ["a", "b", "c"] do (new Writer) ! write(log, who) end
  end
end
`;
const seeded = (seed) => runSource(source, { flags: ['--seed', String(seed)] });

test('seeds give different orders, all of them causal', async () => {
  const outputs = (await Promise.all([1, 2, 3, 4, 4294967295].map(seeded))).map(({ stdout }) => stdout);
  assert.ok(new Set(outputs).size >= 4);
  for (const output of outputs) {
    for (const who of 'abc') {
      const expected = [0, 1, 2, 3, 4, 5].flatMap((n) => [`${who} ${n}`, `${who}' ${n}`]);
      assert.equal(
        output.split('\n').filter((line) => line[0] === who),
        expected,
      );
    }
  }
});

test('a seed gives the same order every time, also from the environment', async () => {
  const [first, second] = await Promise.all([seeded(7), runSource(source, { env: { ENCORE_SEED: '7' } })]);
  assert.is(first.status, 0);
  assert.equal(second, first);
});

for (const [options, message] of [
  [{ flags: ['--seed', '-1'] }, '--seed takes a number from 0 to 4294967295, not `-1`'],
  [{ flags: ['--seed=1', '--threads=2'] }, '--seed runs one thread'],
  [{ flags: ['--threads', '0'] }, '--threads must be from 1 to 32'],
  [{ env: { ENCORE_THREADS: 'all' } }, 'ENCORE_THREADS takes a number or `auto`, not `all`'],
]) {
  test(`a wrong setting: ${message}`, async () => {
    const { status, stderr } = await runSource(source, options);
    assert.match(stderr, message);
    assert.is(status, 2);
  });
}

test.run();
