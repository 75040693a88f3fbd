// A one-way message to a brief method of an idle actor is delivered by a call. No rule of messages may notice.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { only } from '../support/threads.js';

const test = suite('inline sends');

const LOG = `active class Log
  var digits : int
  def add(digit : int) : unit
    this.digits = this.digits * 10 + digit
  end
  def pass(digit : int, other : Log) : unit
    other ! add(digit)
  end
  def share(parts : int) : unit
    this.digits /= parts
  end
  def echo(other : Log) : unit
    other ! pass(7, this)
    this.digits = 1
  end
  def bounce(other : Log) : unit
    other ! pass(2, this)
  end
  def total() : int
    this.digits
  end
end
`;
const run = (statements, options) =>
  runSource(program(`val a = new Log\nval b = new Log\n${statements}`, LOG), options);

test('a flood of brief messages takes no memory', async () => {
  const flood = 'repeat i <- 5000000 do\n  a ! share(1)\nend\nprintln(get(a ! total()))';
  // Never scattered, since only a message on one thread becomes a call.
  assert.is((await run(flood, { nodeFlags: ['--max-old-space-size=150'], env: only() })).stdout, '0\n');
});

test('messages keep their causal order, behind those that wait', async () => {
  const { stdout } = await run(
    'a ! add(1)\nval early = a ! total()\na ! add(2)\nb ! pass(3, a)\nget(b ! total())\nprintln((get(early), get(a ! total())))',
  );
  assert.is(stdout, '(1, 123)\n');
});

test('an answer waits for the end of the turn that asked', async () => {
  assert.is((await run('get(a ! echo(b))\nget(b ! total())\nprintln(get(a ! total()))')).stdout, '17\n');
});

test('an answer to the last message of a turn is handled once', async () => {
  const { stdout } = await run(
    'repeat i <- 3 do\n  get(a ! bounce(b))\n  get(b ! total())\nend\nprintln(get(a ! total()))',
  );
  assert.is(stdout, '222\n');
});

test('a fault is not the sender’s, and comes after its turn', async () => {
  const { stdout, stderr, status } = await run(
    'try\n  a ! share(0)\ncatch fault\n  println("caught")\nend\nprintln("sent")',
  );
  assert.is(stdout, 'sent\n');
  assert.match(stderr, /^fault\[DivisionByZero\].*\n {4}at Log\.share /);
  assert.is(status, 1);
});

test('endless brief messages neither fill the stack nor starve another actor', async () => {
  const declarations = `active class Echo
  def ping(other : Echo) : unit
    other ! ping(this)
  end
end
`;
  const statements = 'new Echo ! ping(new Echo)\nrepeat i <- 20000 do\n  suspend\nend\nprintln("done")\nexit(0)';
  const { stdout, status } = await runSource(program(statements, declarations));
  assert.equal([stdout, status], ['done\n', 0]);
});

test('a seed still finds the other order', async () => {
  const race =
    'val c = new Log\nb ! pass(1, a)\nc ! pass(2, a)\nget(b ! total())\nget(c ! total())\nprintln(get(a ! total()))';
  const runs = await Promise.all([1, 2, 3, 4].map((seed) => run(`suspend\n${race}`, { flags: ['--seed', `${seed}`] })));
  assert.ok(runs.some(({ stdout }) => stdout === '21\n'));
});

test.run();
