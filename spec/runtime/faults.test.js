// How programs go wrong, and how they end.
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('faults');

const faults = {
  'a field of null': ['val node : Node = null\nprintln(node.n)', 'NullReference', 'this reference is null', '4:13'],
  'a message to null': ['val main : Main = null\nmain ! toString()', 'NullReference', 'this reference is null', '4:5'],
  'a call of a null closure': ['val f : () -> int = null\nf()', 'NullReference', 'this reference is null', '4:5'],
  'a read past the end': ['println([1, 2](2))', 'IndexOutOfBounds', 'index 2 is out of bounds for length 2', '3:13'],
  'a write before the start': [
    'val a = [1]\na(-1) = 0',
    'IndexOutOfBounds',
    'index -1 is out of bounds for length 1',
    '4:5',
  ],
  'a remainder by zero': ['println(1 % 0)', 'DivisionByZero', 'division by zero', '3:13'],
  'a step of zero': ['for i <- [1..2] by 0 do println(i) end', 'BadArgument', 'a loop cannot step by 0', '3:5'],
  'a match without a case': ['match 2 with\n  case 1 => ()\nend', 'MatchFailure', 'no case matches this value', '3:5'],
  'an assertion': ['assertTrue(1 > 2, "{} is small", 1)', 'AssertionFailure', '1 is small', '3:5'],
  'abort': ['abort("gave up at {}", 3)', 'Abort', 'gave up at 3', '3:5'],
};

for (const [name, [statements, kind, message, place]] of Object.entries(faults)) {
  test(`${name} names its place and ends the program`, async () => {
    const source = program(`${statements}\nprintln("not reached")`, 'read class Node\n  val n : int\nend\n').replace(
      /^end$/m,
      '  def toString() : unit\n    ()\n  end\nend',
    );
    const { status, stdout, stderr } = await runSource(source);
    assert.match(stderr, `fault[${kind}]: ${message} (main.enc:${place})\n    at `);
    assert.equal([status, stdout], [1, '']);
  });
}

const framesOf = (stderr) =>
  [...stderr.matchAll(/^ +at (\S+) \(main\.enc:(\d+):\d+\)$/gm)].map(([, name, line]) => `${name}:${line}`);
const CALLS = (pause) =>
  `fun outer(n : int) : int\n  ${pause}\n  inner(n) + 1\nend\nfun inner(n : int) : int\n  ${pause}\n  1 / n\nend\n`;

for (const [kind, pause] of [
  ['plain', '()'],
  ['blocking', 'suspend()'],
]) {
  test(`the stack of ${kind} calls is in Encore's terms`, async () => {
    const { stdout, stderr } = await runSource(program('println("before")\nprintln(outer(0))', CALLS(pause)));
    assert.is(stdout, 'before\n');
    assert.equal(framesOf(stderr), ['inner:13', 'outer:9', 'Main.main:4']);
  });

  test(`endless ${kind} recursion is a fault`, async () => {
    const declarations = `fun down(n : int) : int\n  if n < 0 then ${pause} end\n  down(n + 1) + 1\nend\n`;
    const { status, stderr } = await runSource(program('println(down(0))', declarations));
    assert.match(stderr, /^fault\[StackOverflow\]: calls are nested too deeply \(main\.enc:\d:\d+\)\n/);
    assert.ok(stderr.length < 2000);
    assert.is(status, 1);
  });
}

test('a fault in the library shows its caller', async () => {
  const { stderr } = await runSource(program('println("abc".at(3))'));
  assert.match(stderr, /^fault\[IndexOutOfBounds\]: index 3 is out of bounds for length 3/);
  assert.equal(framesOf(stderr), ['Main.main:3']);
});

const DIVIDER = `active class Divider
  var calls : int
  def divide(n : int) : int
    this.calls += 1
    this.calls * 12 / n
  end
  stream each(var n : int) : int
    while true do
      yield(12 / n)
      n -= 1
    end
  end
end
`;

test('an actor outlives a fault, and a failure that nobody asks for ends the program with 1', async () => {
  const { status, stdout, stderr } = await runSource(
    program('val d = new Divider\nval lost = d ! divide(0)\nprintln(get(d ! divide(4)))', DIVIDER),
  );
  assert.equal([status, stdout], [1, '6\n']);
  assert.match(stderr, /^fault\[DivisionByZero\]/);
});

const failures = {
  'a one-way message': '(new Divider) ! divide(0)',
  'a get': 'println(get((new Divider) ! divide(0)))',
  'a chain': 'println(get((new Divider) ! divide(0) ~~> fun (n : int) => println("not reached")))',
  'a task': 'println(get(async(get((new Divider) ! divide(0)))))',
  'a stream': 'println(get(getNext((new Divider) ! each(1))))',
  'a stream that is not read that far': 'val items = (new Divider) ! each(1000)\nget(items)',
};

for (const [name, statements] of Object.entries(failures)) {
  test(`the failure of ${name} is reported once`, async () => {
    const { status, stdout, stderr } = await runSource(program(statements, DIVIDER));
    assert.equal([status, stdout, stderr.match(/^fault\[\w+\]/gm)], [1, '', ['fault[DivisionByZero]']]);
  });
}

test('a deadlock says who waits for whom, and where', async () => {
  const { status, stdout, stderr } = await runSource(`active class Main
  def main() : unit
    println("start")
    get((new Peer) ! call_back(this))
  end
  def answer() : unit
    ()
  end
end
active class Peer
  def call_back(main : Main) : unit
    get(main ! answer())
  end
end
`);
  assert.equal([status, stdout], [1, 'start\n']);
  assert.equal(stderr.split('\n').slice(0, 3), [
    'deadlock: no actor can go on',
    '  Main waits for Peer #1 at main.enc:4:5',
    '  Peer #1 waits for Main at main.enc:12:5',
  ]);
});

test('an actor that waits for itself is told so', async () => {
  const { status, stderr } = await runSource(
    'active class Main\n  def main() : unit\n    get(this ! m())\n  end\n  def m() : unit\n    ()\n  end\nend\n',
  );
  assert.match(stderr, '  Main waits for itself at main.enc:3:5\n');
  assert.is(status, 1);
});

test('exit ends the program at once, with its output and its status', async () => {
  const result = await runSource(
    program('async(println("not reached"))\nprint("out")\nperror("err")\nexit(3)\nprintln("not reached")'),
  );
  assert.equal(result, { status: 3, stdout: 'out', stderr: 'err' });
});

test.run();
