// How objects and exceptions look to JavaScript's printers and to its tests.
import { deepStrictEqual, notDeepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { compile, load } from 'encorec';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';

const test = suite('objects and errors');
const entry = join(import.meta.dirname, 'boundary', 'Values.enc');
let values;

test.before(async () => {
  values = await load(entry);
});

const line = (value) => inspect(value, { depth: 5, breakLength: Infinity, compact: true });
const caught = (action) => (async () => action())().then(assert.unreachable, (error) => error);

test('fields show, and follow the object', () => {
  const { Point, Node } = values;
  deepStrictEqual(new Point(1, 2), new Point(1, 2));
  notDeepStrictEqual(new Point(1, 2), new Point(1, 3));
  assert.equal({ ...new Point(1, 2) }, { x: 1, y: 2 });
  const node = new Node();
  node.rename('a');
  assert.is(JSON.stringify(node), '{"label":"a","points":[{"x":1,"y":2}]}');
  node.rename('b');
  assert.is(line(node), "Node { label: 'b', next: undefined, points: [ Point { x: 1, y: 2 } ] }");
});

test('a cycle is seen as one', () => {
  const [a, b] = [new values.Node(), new values.Node()];
  for (const node of [a, b]) Object.assign(node, { label: '', next: node, points: [] });
  assert.is(line(a), "<ref *1> Node { label: '', next: [Circular *1], points: [] }");
  assert.throws(() => JSON.stringify(a), /circular/);
  deepStrictEqual(a, b);
});

test('a 64-bit integer prints exactly', async () => {
  const point = new values.Point(2n ** 63n - 1n, 1);
  assert.is(line(point), 'Point { x: 9223372036854775807n, y: 1 }');
  assert.is(JSON.stringify(point), '{"x":"9223372036854775807","y":1}');
  const { Point } = await load(entry, { int: 'bigint' });
  assert.is(JSON.stringify(new Point(2n ** 63n - 1n, 1)), '{"x":"9223372036854775807","y":1}');
  notDeepStrictEqual(new Point(2n ** 62n, 1), new Point(2n ** 62n + 1n, 1));
});

test('hidden state stays hidden, and does not make objects equal', async () => {
  for (const Class of [values.Worker, values.Wallet]) {
    assert.is(JSON.stringify(new Class()) + line(new Class()), `{}${Class.name} {}`);
    notDeepStrictEqual(new Class(), new Class());
  }
  const job = new values.Job();
  assert.equal([{ ...job }, await job.result], [{ id: 1 }, 1]);
  const ticket = new values.Ticket();
  values.redeem(ticket);
  assert.is(JSON.stringify(ticket) + line(ticket), '{}Ticket <given away>');
});

test('a subclass keeps its own accessors and its own instances', () => {
  class Shifted extends values.Point {
    get x() {
      return super.x + 10;
    }
  }
  assert.is(JSON.stringify(new Shifted(1, 2)), '{"x":11,"y":2}');
  assert.equal([new Shifted(1, 2) instanceof values.Point, new values.Point(1, 2) instanceof Shifted], [true, false]);
});

test('an exception is an error of its class, however it comes out', async () => {
  const { NotFound, Finder, fail, name_of } = values;
  const finder = new Finder();
  const thrown = await Promise.all([fail, () => finder.find(), () => finder.all().next()].map(caught));
  for (const error of thrown) {
    assert.is(Object.getPrototypeOf(error), NotFound.prototype);
    assert.ok(error instanceof Error && error.cause instanceof NotFound);
    assert.equal(
      [error.name, error.message, error.name_, error.near[0].y, error.status(), error.cause.name_, name_of(error)],
      ['NotFound', 'no key', 'key', 2, 404, 'shelf', 'key'],
    );
    assert.match(
      inspect(error, { customInspect: false }),
      /^NotFound: no key\n +at [^]*name_: 'key'[^]*\[cause\]: NotFound: no shelf/,
    );
  }
  assert.not(new Error('other') instanceof NotFound);
});

test('one that is a value is an error that has the methods and fields of its class', () => {
  const error = values.missing();
  assert.ok(error instanceof values.NotFound && error instanceof Error && error.cause() instanceof values.NotFound);
  assert.equal([error.message(), `${error.message}`], [`no ${error.name}`, `no ${error.name_}`]);
});

test('one that JavaScript makes is an error too, and either side can throw it', async () => {
  const error = new values.NotFound('door');
  assert.ok(error instanceof Error);
  assert.match(error.stack, /^NotFound: no door\n[^]*objects-and-errors/);
  const raise = () => {
    throw error;
  };
  assert.is(values.attempt(raise), 'door');
  const rethrown = await caught(() => values.rethrow(error));
  assert.equal([rethrown instanceof values.NotFound, rethrown.message, error.message()], [true, 'no door', 'no door']);
  assert.match(compile(entry).facade.declarations, 'declare class NotFound extends Error {');
});

test.run();
