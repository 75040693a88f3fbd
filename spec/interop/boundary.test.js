import { join } from 'node:path';
import { compile, CompileError, load } from 'encorec';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { node, program, runSource } from '../support/cli.js';
import { root } from '../support/files.js';

const test = suite('boundary');
const entry = join(import.meta.dirname, 'boundary', 'Shop.enc');
let shop;

test.before(async () => {
  shop = await load(entry);
});

const failure = (promise) =>
  promise.then(
    (value) => assert.unreachable(`gave ${value}`),
    (error) => error,
  );
const refuses = (action, message, type = TypeError) =>
  assert.throws(action, (error) => error instanceof type && message.test(error.message));

test('values are converted both ways', () => {
  assert.is(shop.add(2, 3n), 5);
  assert.is(shop.add(2n ** 60n, -(2n ** 60n)), 0);
  assert.is(shop.half(3), 1.5);
  assert.is(shop.shout('a', true), 'A');
  assert.equal(shop.initial('😀', 1), ['😀', 1]);
  assert.is(shop.total([1, 2, 3n]), 6);
  assert.equal(shop.swap([1, 'a']), ['a', 1]);
  assert.equal([shop.find('abc'), shop.find(undefined), shop.find(null)], [3, undefined, undefined]);
  assert.equal(shop.span({ start: 1, stop: 3 }), { start: 1, stop: 3, step: 1 });
  assert.equal([shop.greet(), shop.greet('x'), shop.greet(undefined, 5)], ['world2', 'x2', 'world5']);
  const anything = { any: 'thing' };
  assert.is(shop.identity(anything), anything);
});

test('a nested Maybe loses nothing', () => {
  for (const value of [undefined, { value: undefined }, { value: 1 }]) assert.equal(shop.nested(value), value);
});

test('a wrong value is a TypeError that names the function, the parameter and the type', () => {
  refuses(() => shop.add(1, '2'), /^add: parameter b : int expects an int.*the string "2"$/);
  for (const wrong of [1.5, NaN, 2 ** 53, 2n ** 63n, undefined, null])
    refuses(() => shop.add(wrong, 0), /parameter a : int/);
  refuses(() => shop.initial('ab', 1), /parameter c : char/);
  refuses(() => shop.initial('a', -1), /parameter n : uint/);
  refuses(() => shop.total([1, 'x']), /parameter numbers : \[int\]/);
  refuses(() => shop.swap([1]), /an array of 2/);
  refuses(() => shop.twice((x) => `${x}`, 1), /parameter f .* its result expects an int/);
  refuses(() => shop.reveal(new shop.Point(1, '')), /expects a Secret, but got an object of class Point/);
  refuses(() => shop.Shape.area({ tag: 'Square' }), /"Circle" or "Group"/);
});

test('an int that a number cannot hold is a RangeError, unless bigints are asked for', async () => {
  refuses(shop.biggest, /9223372036854775807/, RangeError);
  const exact = await load(entry, { int: 'bigint' });
  assert.equal([exact.biggest(), exact.add(1, 2)], [9223372036854775807n, 3n]);
});

test('functions cross both ways, and one that may block gives a promise', async () => {
  assert.is(
    shop.twice((x) => x * 3, 2),
    18,
  );
  assert.is(shop.twice(shop.adder(5), 1), 11);
  assert.is(await shop.waiting_closure(new shop.Counter(4))(), 4);
});

test('an actor answers with native promises, in order, and lives on after a fault', async () => {
  const counter = new shop.Counter(1);
  const replies = [counter.add(2), counter.add(3)];
  assert.is(Object.getPrototypeOf(replies[0]), Promise.prototype);
  assert.equal(await Promise.all(replies), [3, 6]);
  assert.match((await failure(counter.divide(0))).message, /division by zero \(.*Shop\.enc:\d+:5\)/);
  assert.is(await counter.me(), counter);
  assert.is(await counter.then_(), 1);
  assert.is(counter.hidden, undefined);
});

test('futures are promises and streams are async iterables', async () => {
  assert.is(await shop.later(2), 4);
  assert.is(await shop.wait_for(Promise.resolve(1)), 2);
  assert.instance(await failure(shop.wait_for(Promise.resolve('1'))), TypeError);
  const items = [];
  for await (const item of new shop.Counter(0).upto(600)) items.push(item);
  assert.equal(
    items,
    Array.from({ length: 600 }, (_, index) => index),
  );
  assert.is(
    await shop.sum_of(
      (async function* () {
        yield* [1, 2, 3];
      })(),
    ),
    6,
  );
  assert.is(await shop.sum_of(new shop.Counter(0).upto(4)), 6);
});

test('a passive object has checked fields and methods', async () => {
  const point = new shop.Point(1, 'p');
  point.x = 5n;
  assert.equal([point.moved(2).x, point.label], [7, 'p']);
  assert.instance(point.moved(0), shop.Point);
  refuses(() => {
    point.x = 'far';
  }, /Point\.x : int/);
  assert.throws(() => {
    point.label = 'q';
  });
  assert.is(await point.ask(new shop.Counter(1)), 6);
});

test('a type that is not exported can only be handed back', () => {
  assert.is(shop.secret().code, undefined);
  assert.is(shop.reveal(shop.secret()), 42);
});

test('a generic object made in JavaScript fits a type only if its contents do', () => {
  const box = new shop.Box(3);
  assert.is(shop.unbox(box), 3);
  refuses(() => {
    box.item = 'x';
  }, /expects an int/);
  refuses(() => shop.unbox(new shop.Box('x')), /expects an int/);
});

test('a linear object can be lent often, and given once', () => {
  const ticket = new shop.Ticket();
  assert.equal([shop.peek(ticket), shop.peek(ticket), shop.redeem(ticket)], [7, 7, 7]);
  refuses(() => shop.peek(ticket), /has been given away/);
});

test('data is plain objects with a tag, however deep', () => {
  assert.equal(shop.Circle(2), { tag: 'Circle', radius: 2 });
  assert.is(shop.Shape.area({ tag: 'Group', first: shop.Circle(1), second: { tag: 'Circle', radius: 2 } }), 15);
  assert.equal(shop.chain_of(1), { tag: 'Link', item: 0, rest: { tag: 'End' } });
  assert.is(shop.length_of(shop.chain_of(100_000)), 100_000);
});

test('a JavaScript object can stand for a trait', async () => {
  assert.is(shop.cheapest().colour(), 'red');
  assert.equal([shop.price_of(shop.cheapest()), shop.price_of({ price: () => 5 })], [6, 10]);
  assert.is(await shop.read_clock({ now: async () => 12 }), 12);
  refuses(() => shop.price_of({}), /an object with price\(\)/);
});

test('exceptions are errors with a cause, both ways', async () => {
  const original = new RangeError('inner');
  assert.throws(
    () =>
      shop.refuse(() => {
        throw original;
      }),
    (error) =>
      error instanceof Error &&
      error.name === 'Refused' &&
      error.message === 'refused' &&
      error.code === 403 &&
      error.cause === original,
  );
  assert.is(await shop.attempt(Promise.reject(original)), 'RangeError: inner');
});

test('the host supplies extern functions, to each load its own', async () => {
  const sources = { 'Host.enc': 'extern fun now() : int\nfun next() : int\n  now() + 1\nend\n' };
  const [a, b, wrong] = await Promise.all(
    [1, 10, 'x'].map((value) => load('Host.enc', { sources, externs: { now: () => value } })),
  );
  assert.equal([a.next(), b.next()], [2, 11]);
  refuses(wrong.next, /now: its result : int expects an int/);
  assert.match((await failure(load('Host.enc', { sources }))).message, 'needs the extern function `now`');
});

test('diagnostics are data', async () => {
  const sources = { 'Bad.enc': 'fun f() : int\n  "x"\nend\n' };
  const { ok, diagnostics, modules } = compile('Bad.enc', { sources });
  assert.equal(
    [ok, modules, diagnostics.map(({ code, line, column }) => [code, line, column])],
    [false, [], [['type/mismatch', 2, 3]]],
  );
  const error = await failure(load('Bad.enc', { sources }));
  assert.instance(error, CompileError);
  assert.equal(error.diagnostics, diagnostics);
});

test('extern functions and embedded JavaScript are checked and converted', async () => {
  const declarations = `extern fun base(path : String) : String from "node:path" as "basename"
extern fun slow(items : [int], each : int -> int) : Fut[[int]] from "./helper.mjs" as "default"`;
  const { stdout, stderr, status } = await runSource(
    program(
      `println(base("/a/b.txt"))
println(get(slow([1, 2], fun (n : int) => n * 10)))
val x = 3.0
println(EMBED js (real) Math.hypot(#{x}, #{x + 1}) END)
EMBED js (unit) console.log("in order"); END
println(EMBED js (int) 0.5 END)`,
      declarations,
    ),
    { files: { 'helper.mjs': 'export default async (items, each) => items.map((item) => each(item));' } },
  );
  assert.is(stdout, 'b.txt\n[10, 20]\n5.000000\nin order\n');
  assert.match(stderr, /TypeError: the EMBED at main\.enc:8:13 : int expects an int/);
  assert.is(status, 1);
});

test('a failure is an unhandled rejection only if the actors come to rest without observing it', async () => {
  const source = `module Late
import Time
active class Divider
  def divide(by : int) : int
    1 / by
  end
end
active class Reader
  def check(observes : bool) : String
    val divider = new Divider
    val failed = divider ! divide(0)
    get(divider ! divide(1))
    val until = monotonic() + 30.0
    while monotonic() < until do suspend() end
    try
      if observes then get(failed) end
      "ignored"
    catch fault
      "caught"
    end
  end
end
`;
  const script = `import { load } from 'encorec';
const { Reader } = await load('Late.enc', { sources: { 'Late.enc': process.argv[1] } });
process.on('unhandledRejection', (error) => console.log('unhandled:', error.kind));
for (const observes of [true, false]) console.log(await new Reader().check(observes));`;
  assert.equal(await node(['--input-type=module', '-e', script, source], { cwd: root }), {
    status: 0,
    stdout: 'caught\nignored\nunhandled: DivisionByZero\n',
    stderr: '',
  });
});

test.run();
