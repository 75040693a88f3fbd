// An optimisation applies however a program is laid out, and changes no result.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compile } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec, node, program, runSource } from '../support/cli.js';
import { compileToFolder } from '../support/compile.js';
import { folderWith } from '../support/files.js';
import { settings } from '../support/properties.js';
import { only } from '../support/threads.js';

const test = suite('general optimisations');

const load = (source) => import(pathToFileURL(compileToFolder('main.enc', { sources: { 'main.enc': source } })));

const ACTORS = {
  'Digits.enc': 'module Digits\nfun append(digits : int, digit : int) : int\n  digits * 10 + digit\nend\n',
  'Logs.enc': `module Logs
import Digits
active trait Sink
  require def add(digit : int) : unit
end
active class Log[t] : Sink(digits)
  var digits : int
  def add(digit : int) : unit
    this.digits = append(this.digits, digit)
  end
  def total() : int
    this.digits
  end
end
active class Relay
  def pass(digit : int, sink : Sink) : unit
    sink ! add(digit)
  end
end
`,
  // The relayed 1 comes before the 2 only if the message to the relay has been a call.
  'main.enc': `import Logs\n${program('val log = new Log[bool]\nnew Relay ! pass(1, log)\nlog ! add(2)\nget(async(0))\nprintln(get(log ! total()))')}`,
};

test('a message to a brief method of another module is a call', async () => {
  const { stdout, stderr } = await encorec(['run', 'main.enc'], { cwd: folderWith(ACTORS), env: only() });
  assert.is(stdout + stderr, '12\n');
});

test('so it is in a package, for as long as what the method calls stays brief', async () => {
  const manifest = '{"name": "logs", "encore": {"entry": "Logs.enc", "program": "main.enc"}}';
  const cwd = folderWith({ ...ACTORS, 'package.json': manifest });
  const options = { cwd, env: only({ ENCORE_CACHE: join(cwd, '.cache') }) };
  const build = async () => {
    const { stderr } = await encorec(['build'], options);
    const marks = readFileSync(join(cwd, 'dist/encore/Logs.js'), 'utf8').match(/\w+(?=\$inlinable\(\) \{)/g);
    return [/\d+(?= modules? compiled)/.exec(stderr)?.[0] ?? stderr, ...marks];
  };
  assert.equal(await build(), ['3', 'add', 'pass']);
  const { bin } = JSON.parse(readFileSync(join(cwd, 'dist/package.json'), 'utf8'));
  assert.is((await node([join('dist', Object.values(bin)[0])], options)).stdout, '12\n');
  writeFileSync(join(cwd, 'Digits.enc'), ACTORS['Digits.enc'].replace('  digits *', '  print("")\n$&'));
  assert.equal(await build(), ['2', 'pass']);
});

const CHAIN = `local class Link
  var next : Link
  def init(length : int) : unit
    this.next = if length == 0 then null else new Link(length - 1) end
  end
  def count() : int
    if this.next == null then 1 else 1 + this.next.count() end
  end
  def fail() : int
    1 + this.next.fail()
  end
end
`.replace('class Link', 'class Link : Id');

test('a recursive method has a twin, which shows in no result or stack', async () => {
  const source = program('println(new Link(6).count())\nprintln(new Link(3).fail())', CHAIN);
  assert.match(compile('main.enc', { sources: { 'main.enc': source } }).modules[0].code, /\.count\S*\$twin\(/);
  const { stdout, stderr } = await runSource(source);
  assert.is(stdout, '7\n');
  assert.equal(stderr.match(/(?<= at )\S+/g), ['Link.fail', 'Main.main']);
});

test('the remainder of a product is exact', async () => {
  const { any, narrow } = await load(`fun any(a : int, b : int, c : int) : int\n  (a * b + 1) % c\nend
fun narrow(a : int, b : int, c : int) : int\n  a * b % 1000000007\nend\n`);
  const whole = (bits) => fc.oneof(fc.bigInt(-3n, 3n), fc.bigInt(-(2n ** bits), 2n ** bits));
  const atRunTime = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
  const divisor = fc.oneof(whole(8n), whole(54n)).filter((c) => c !== 0n);
  fc.assert(
    fc.property(whole(27n), whole(27n), divisor, (a, b, c) => {
      const args = [a, b, c].map(atRunTime);
      assert.ok(Object.is(any(...args), atRunTime((a * b + 1n) % c)));
      assert.ok(Object.is(narrow(...args), atRunTime((a * b) % 1000000007n)));
    }),
    settings(2000),
  );
});

test('flat data values are equal just if their cases and fields are', async () => {
  const declarations = `data Suit\ncase Red() : Suit\ncase Black() : Suit
data Card\ncase Joker() : Card\ncase Pip(suit : Suit, rank : real) : Card\ncase Face(suit : Maybe[Suit], name : String) : Card
fun cards() : [Card]
  [Joker(), Pip(Red(), 1.0), Pip(Black(), 1.0), Pip(Red(), 0.0 / 0.0), Pip(null, 1.0), Face(Just(Red()), "K"), Face(Nothing, "K"), null]
end\n`;
  const rows = 'for a <- cards() do\n  for b <- cards() do\n    print(if a == b then 1 else 0 end)\n  end\nend';
  const { stdout, stderr } = await runSource(program(`${rows}\nprint(cards()(1) == Pip(Red(), 1.0))`, declarations));
  assert.is(stdout + stderr, `${'100000000'.repeat(7)}1true`);
});

test('tuples of scalars are equal just if all their items are', async () => {
  const { same, at } = await load(`fun same(a : (int, real, String), b : (int, real, String)) : bool\n  a == b\nend
fun at(x : int, y : int, goal : (int, int)) : bool\n  not ((x, y) != goal)\nend\n`);
  const others = [
    [1, 0, 'a'],
    [1, -0, 'a'],
    [2, 0, 'a'],
    [1, 1, 'a'],
    [1, 0, 'b'],
  ];
  assert.equal(
    others.map((other) => same([1, 0, 'a'], other)),
    [true, true, false, false, false],
  );
  assert.not(same([1, NaN, 'a'], [1, NaN, 'a']));
  assert.equal([at(1, 2, [1, 2]), at(1, 2, [1, 3]), at(0, 2, [1, 2])], [true, false, false]);
});

test('a record that a loop carries in its fields has the same values, however the loop is left', async () => {
  const source = program(
    'for mode <- [0..4] do\n  println(walk(mode))\nend\nprintln(guarded())',
    `record Pair(count : int, text : String)
  def next(stop : int) : Pair
    if this.count == stop then null else Pair(this.count + 1, this.text + "a" + "b") end
  end
end
fun walk(mode : int) : Pair
  var pair = if mode == 0 then null else Pair(0, "") end
  repeat round <- mode do
    for step <- [1..2] do
      pair = pair.next(if mode == 2 then 3 else -1 end)
    end
    if mode == 3 then
      pair = if round == 0 then pair.copy(text = "") else pair.next(-1) end
      if pair.count > 4 then
        break
      end
    else if mode == 4 && round == 1 then
      return pair.copy(count = -pair.count)
    end
  end
  pair
end
fun guarded() : Pair
  var pair = Pair(3, "")
  try
    while true do
      pair = Pair(pair.count - 1, f"{6 / pair.count}")
    end
  catch error
    ()
  end
  pair
end
`,
  );
  assert.match(compile('main.enc', { sources: { 'main.enc': source } }).modules[0].code, 'pair$count');
  const { stdout, stderr } = await runSource(source);
  const pair = (count, text) => `Pair(count = ${count}, text = "${text}")`;
  const expected = ['null', pair(2, 'abab'), 'null', pair(5, 'ababab'), pair(-4, 'abababab'), pair(0, '6')];
  assert.is(stdout + stderr, `${expected.join('\n')}\n`);
});

test.run();
