import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';

const test = concurrentSuite('encorec test');

/** A file with a test for each body. */
const tests = (bodies, rest = '', imports = '') =>
  `import Test\n${imports}${Object.entries(bodies)
    .map(([head, body]) => {
      const [name, args = ''] = head.split(/(?=\()/);
      return `@Test${args}\nfun ${name}() : unit\n${body.replace(/^/gm, '  ')}\nend\n`;
    })
    .join('')}${rest}`;

/** `verdicts` and `reasons` are by the last word of a test's title. */
async function run(files, ...words) {
  const cwd = typeof files === 'string' ? files : folderWith(files);
  const result = await encorec(['test', ...words], { cwd });
  const [list, ...sections] = result.stdout.split(/^── (?:\S+ )?/m);
  const lines = [...list.matchAll(/^(ok|FAIL|skip|wrote) +(?:\S+\.enc (?!\())?(\S+)/gm)];
  return {
    ...result,
    cwd,
    verdicts: Object.fromEntries(lines.map(([, verdict, name]) => [name, verdict])),
    reasons: Object.fromEntries(sections.map((text) => [text.split('\n', 1)[0], text.replace(/^.*\n/, '')])),
  };
}

const COUNTER = `active class Counter
  var count : int
  def add(n : int) : int
    this.count += n
    this.count
  end
  def stall() : unit
    get(this ! stall())
  end
  def divide() : unit
    this.count = 1 / this.count
  end
end
`;

test('a test fails in each way that a program can, and the others still run', async () => {
  const { status, verdicts, reasons, stdout } = await run({
    'test/a.enc': tests(
      {
        asserts: 'println("seen\\u{1b}[2J")\nassertTrue(1 > 2, "one is {}", 1)',
        later: 'new Counter ! divide()\n()',
        stalls: 'get(new Counter ! stall())',
        exits: 'exit(0)',
        silent: 'assertThrows[DivisionByZero](fun () => ())\n()',
        other: 'assertThrows[DivisionByZero](fun () => println("".at(0)))\n()',
        passes: 'println("hidden")\nassertEqual(get(new Counter ! add(2)), 2)',
      },
      COUNTER,
    ),
  });
  assert.is(status, 1);
  assert.equal(Object.values(verdicts), [...Array(6).fill('FAIL'), 'ok']);
  assert.match(reasons.asserts, 'one is 1');
  assert.match(reasons.asserts, '5 │   assertTrue(1 > 2, "one is {}", 1)\n  │   ^\nstdout:\n  seen\\u{1b}[2J\n');
  assert.match(reasons.later, /DivisionByZero[^]*│ +this\.count = 1 \/ this\.count/);
  assert.match(reasons.stalls, 'Counter #1 waits for itself');
  assert.match(reasons.exits, 'it exited with status 0');
  assert.match(reasons.silent, 'nothing was thrown');
  assert.match(reasons.other, 'IndexOutOfBounds');
  assert.not.match(stdout, 'hidden');
  assert.match(stdout, /\n1 passed, 6 failed\n$/);
});

test('assertEqual compares by parts, and shows what differs', async () => {
  const { verdicts, reasons } = await run({
    'test/a.enc': tests(
      {
        same: `assertEqual([Just((1, "a"))], [Just((1, "a"))])
assertEqual(Pin(1, "a"), Pin(1, "a"))
assertEqual(new Parity(1), new Parity(3))
assertEqual([1..3], [1..3])
assertEqual(9007199254740993, 9007199254740993)`,
        parts: 'assertEqual([Just((1, "a"))], [Nothing])',
        cases: 'assertEqual(Pin(1, "a"), Pin(1, "b"))',
        ranges: 'assertEqual([1..3], [1..4])',
        reals: 'assertEqual(0.1 + 0.2, 0.3)',
        objects: 'assertEqual(new Parity(1), new Parity(2))',
        spaces: 'assertEqual("a\\nb ", "a\\nb")',
        long: 'assertEqual(new [int](500), new [int](501))',
      },
      `data Mark
case Pin(x : int, label : String) : Mark
read class Parity : Eq[Parity](n)
  val n : int
  def init(n : int) : unit
    this.n = n
  end
  def eq(other : Parity) : bool
    this.n % 2 == other.n % 2
  end
end
`,
    ),
  });
  assert.is(verdicts.same, 'ok', Object.values(reasons).join(''));
  assert.match(reasons.parts, '\n- [Nothing]\n+ [Just (1, a)]\n');
  assert.match(reasons.cases, '\n- Pin(1, "b")\n+ Pin(1, "a")\n');
  assert.match(reasons.ranges, '\n- [1..4 by 1]\n+ [1..3 by 1]\n');
  assert.match(reasons.reals, '\n- 0.3\n+ 0.30000000000000004\n');
  assert.match(reasons.objects, /\n- Parity@0x\w+\n\+ Parity@0x\w+\nhint: /);
  assert.match(reasons.spaces, '\n  a\n- b\n+ b·\n');
  assert.match(reasons.long, /\n- ….{40}, 0\]\n\+ ….{40}\]\n/);
});

test('a time-out stops a loop, a wait and endless messages, and too much output stops a test', async () => {
  const { verdicts, reasons } = await run(
    {
      'test/a.enc': tests(
        {
          'loops': 'println("before")\nwhile true do\n  ()\nend',
          'waits': 'get(after(100000))',
          'chats': 'while true do\n  suspend\nend',
          'floods(60000)': 'while true do\n  println("0123456789012345678901234567890123456789")\nend',
          'patient(skip = "", timeout = 60000)': 'sleep(400)',
        },
        '',
        'import Time\n',
      ),
    },
    '--timeout=300',
  );
  assert.match(reasons.loops, /^stopped: it was still running after 300 ms\n +at \S*loops[^]*stdout:\n {2}before\n/);
  assert.match(reasons.waits, /waits at test\/a\.enc[^]*│ +get\(after\(100000\)\)/);
  assert.match(reasons.chats, 'after 300 ms');
  assert.match(reasons.floods, 'more than 16 MiB');
  assert.is(verdicts.patient, 'ok');
});

test('other schedules find a race, and the printed command repeats it', async () => {
  const race =
    'val c = new Counter\nval first = async(get(c ! add(1)))\nasync(get(c ! add(10)))\nassertEqual(get(first), 1)';
  const files = { 'test/a.enc': tests({ race, sound: 'assertEqual(get(new Counter ! add(1)), 1)' }, COUNTER) };
  assert.is((await run(files)).status, 0);
  const found = await run(files, '--schedules', '200');
  assert.equal(found.verdicts, { race: 'FAIL', sound: 'ok' });
  const [, command, seed] = /encorec test (--seed (\d+) .*)/.exec(found.reasons.race);
  assert.match(found.stdout, `race (seed ${seed})`);
  const again = await run(files, ...command.split(' '));
  assert.equal(again.verdicts, { race: 'FAIL' });
  assert.match(again.reasons.race, '- 1\n+ 11\n');
});

test('no run sees what another has left behind', async () => {
  const twice = (body, rest) => tests({ first: body, second: body }, rest);
  const { status, stdout } = await run(
    {
      'test/address.enc': program('println(this)'),
      'test/address.out': 'Main@0x1010\n',
      'test/constant.enc': twice(
        'assertEqual(get(SHARED ! add(1)), 1)',
        `val SHARED : Counter = new Counter\n${COUNTER}`,
      ),
      'test/script.enc': twice('assertEqual(EMBED js (int) globalThis.n = (globalThis.n ?? 0) + 1 END, 1)'),
    },
    '--schedules=2',
  );
  assert.is(status, 0, stdout);
  assert.match(stdout, '5 passed');
});

test('a program is held to its output, fault, status and diagnostics', async () => {
  const { verdicts, reasons } = await run({
    'test/crlf.enc': program('println("a\\nb")'),
    'test/crlf.out': 'a\r\nb\r\n',
    'test/deadlock.enc': program('get(new Counter ! stall()) -- fault: deadlock', COUNTER),
    'test/exit.enc': program('exit(3) -- exit: 3'),
    'test/fault.enc': program('assertTrue(false, "oh no") -- fault: AssertionFailure "oh no"'),
    'test/quoted.enc': program('println("-- exit: 3") -- error: none is expected'),
    'test/refused.enc': program('println(x) -- error: name/unknown "`x`"'),
    'test/wrong/elsewhere.enc': program('-- error: name/unknown\nprintln(x)'),
    'test/wrong/exit.enc': program('exit(3)'),
    'test/wrong/fault.enc': program('println(1) -- fault: DivisionByZero'),
    'test/wrong/library.enc': 'fun f() : unit\n  ()\nend\n',
    'test/wrong/library.out': '',
    'test/wrong/output.enc': program('print("a\\nb")'),
    'test/wrong/output.out': 'a\nb\n',
    'test/wrong/words.enc': program('assertTrue(false, "oh no") -- fault: AssertionFailure "oh yes"'),
  });
  assert.is(Object.keys(verdicts).length, 12);
  for (const [path, verdict] of Object.entries(verdicts)) assert.is(verdict, /wrong/.test(path) ? 'FAIL' : 'ok', path);
  assert.match(
    reasons['test/wrong/elsewhere.enc'],
    /:3:5 expects error\[name\/unknown\], but there is none\nerror\[name/,
  );
  assert.match(reasons['test/wrong/fault.enc'], 'expects fault[DivisionByZero], but this happened:\nit ended normally');
  assert.match(reasons['test/wrong/library.enc'], 'class/no-main');
  assert.match(reasons['test/wrong/output.enc'], '  a\n- b\n+ b\n\\ No newline at end of file\n');
});

test('--update records the output of a program that ends well, and of no other', async () => {
  const files = {
    'a.enc': program('println(1)'),
    'a.out': '',
    'b.enc': program('println(2)\nexit(1)'),
    'b.out': 'kept',
  };
  const { verdicts, cwd } = await run(files, '--update', '.');
  assert.equal(verdicts, { 'a.enc': 'wrote', 'b.enc': 'FAIL' });
  assert.equal(
    ['a.out', 'b.out'].map((name) => readFileSync(join(cwd, name), 'utf8')),
    ['1\n', 'kept'],
  );
});

test("tests import their project's modules, and a broken one is reported once", async () => {
  const using = (module) => tests({ [module.toLowerCase()]: 'assertEqual(one(), 1)' }, '', `import ${module}\n`);
  const { verdicts, stdout } = await run({
    'package.json': JSON.stringify({ encore: { entry: './src/Good.enc', include: ['more/'] } }),
    'src/Good.enc': 'fun one() : int\n  1\nend\n',
    'more/Bad.enc': 'fun one() : int\n  "1"\nend\n',
    'test/Helper.enc': 'fun two() : int\n  2\nend\n',
    'test/a.enc': using('Bad'),
    'test/b.enc': using('Bad'),
    'test/deep/c.enc': using('Good'),
  });
  assert.equal(verdicts, { 'test/a.enc': 'FAIL', 'test/b.enc': 'FAIL', 'good': 'ok' });
  assert.is(stdout.split('┌─ more/Bad.enc:2:3').length, 2);
});

test('what cannot be a test is refused', async () => {
  const { status, stdout } = await run({
    'test/b.enc': tests({ lost: 'assertEqual(1, 1)' }).replace('import Test', ''),
    'test/a.enc': `import Test
@Test
@Test
fun twice() : unit
  ()
end
@Test
fun takes(n : int) : unit
  ()
end
@Test
fun gives() : bool
  false
end
active class A
  @Test
  def method() : unit
    ()
  end
end
`,
  });
  assert.is(status, 1);
  assert.is(stdout.split('hint: add `import Test`').length, 3);
  for (const words of [
    'as a test twice',
    '`takes` has parameters',
    'the result of the test `gives`',
    'only a top-level function',
  ])
    assert.match(stdout, words);
});

test('filters choose tests, and a run of none fails', async () => {
  const cwd = folderWith({ 'test/a.enc': tests({ red: '()', green: '()' }), 'test/b.enc': tests({ blue: '()' }) });
  assert.equal((await run(cwd, '--filter', 'red', '--filter=b.enc')).verdicts, { red: 'ok', blue: 'ok' });
  for (const [where, words, status, message] of [
    [cwd, ['--filter', 'pink'], 1, 'no test has `pink` in its name'],
    [cwd, ['gone'], 1, 'there is no file or folder gone'],
    [cwd, ['--schedules', '0'], 2, '--schedules takes a number from 1'],
    [{}, [], 1, 'there is no folder `test` here'],
  ]) {
    const result = await run(where, ...words);
    assert.is(result.status, status);
    assert.match(result.stderr, message);
  }
});

test.run();
