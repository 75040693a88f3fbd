// `to_json` and `from_json`, against JavaScript's own JSON where that has an answer.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { node } from '../support/cli.js';
import { compileToFolder } from '../support/compile.js';
import { folderWith, writeFiles } from '../support/files.js';
import { build, manifest } from '../support/projects.js';
import { settings } from '../support/properties.js';
import { runVerbose, scattered } from '../support/threads.js';

const test = suite('JSON');
let codecs;

test.before(async () => {
  codecs = await import(pathToFileURL(compileToFolder(join(import.meta.dirname, 'json', 'Codecs.enc'))).href);
});

function holds(name, arbitraries, check) {
  test(name, () =>
    fc.assert(
      fc.property(...arbitraries, (...values) => void check(...values)),
      settings(200),
    ),
  );
}

function failureOf(run) {
  try {
    run();
  } catch (error) {
    assert.is(error.name, 'JsonError');
    return error;
  }
  assert.unreachable('it was accepted');
}

const plain = (fields) => fc.record(fields, { noNullPrototype: true });
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ size: 'large' }),
  fc.constantFrom('\ud800', '"\\\n\t', '__proto__'),
);
const real = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer().map((n) => n / 1000),
);
const state = fc
  .array(text, { maxLength: 3 })
  .map((senders) => senders.reduce((before, by) => ({ tag: 'sent', by, before }), { tag: 'Open' }));
const order = plain({
  'id': fc.maxSafeInteger(),
  'is-paid': fc.boolean(),
  'lines': fc.array(plain({ sku: text, count: fc.integer(), price: real })),
  'notes': fc.dictionary(text, fc.tuple(fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }), fc.nat())),
  state,
  'coupon': fc.option(text),
});

holds('a record is written as JSON.stringify writes it', [order, fc.nat(10)], (value, indent) => {
  assert.is(codecs.pretty(JSON.stringify(value, null, 10 - indent), indent), JSON.stringify(value, null, indent));
});

holds('neither the order of fields nor unknown ones matter', [order, fc.jsonValue()], (value, unknown) => {
  const mixed = JSON.stringify(value, (key, part) =>
    part?.constructor === Object &&
    key !== 'notes' &&
    part !== unknown &&
    ['id', 'sku', 'tag'].some((name) => name in part)
      ? Object.fromEntries([['?', JSON.stringify(unknown)], ...Object.entries(part).reverse()])
      : part,
  );
  assert.is(codecs.again('order', `{"extra":${JSON.stringify(unknown)},${mixed.slice(1)}`), JSON.stringify(value));
});

const damaged = fc
  .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(1), fc.constantFrom('', ...'"\\,:[]{}0-.eEtu \n\x01é'))
  .map(([json, place, cut, put]) => json.slice(0, place % json.length) + put + json.slice((place % json.length) + cut));

holds('a text is JSON exactly if JSON.parse takes it', [damaged], (json) => {
  let expected;
  try {
    expected = JSON.parse(json);
  } catch {
    const { expected: wanted, found, line, column } = failureOf(() => codecs.again('value', json));
    assert.is(codecs.parsed(json), `expected ${wanted}, but found ${found} at line ${line}, column ${column}`);
    return assert.is(failureOf(() => codecs.again('page', json)).expected, wanted);
  }
  assert.is(JSON.stringify(JSON.parse(codecs.again('value', json))), JSON.stringify(expected));
  assert.is(codecs.parsed(json), codecs.again('value', json));
});

holds(
  'integers are exact, and must fit',
  [fc.bigInt(-(2n ** 65n), 2n ** 65n), fc.nat(70), fc.nat(3)],
  (wide, shift, zeros) => {
    const value = wide >> BigInt(shift);
    const json = value === 0n || zeros === 0 ? String(value) : `${value}${'0'.repeat(zeros)}.0e-${zeros}`;
    for (const [kind, fits] of [
      ['int', BigInt.asIntN(64, value) === value],
      ['uint', BigInt.asUintN(64, value) === value],
    ]) {
      if (fits) assert.is(codecs.again(kind, json), String(value));
      else assert.match(failureOf(() => codecs.again(kind, json)).expected, 'an integer from');
    }
  },
);

holds(
  'a real is the nearest one',
  [fc.stringMatching(/^-?(0|[1-9]\d{0,9})(\.\d{1,9})?([eE][+-]?\d{1,2})?$/)],
  (json) => {
    assert.is(codecs.again('real', json), JSON.stringify(JSON.parse(json)));
  },
);

for (const [kind, json, expected = json] of [
  ['int', '-9223372036854775808'],
  ['uint', '18446744073709551615'],
  ['page', '{}', '{"size":10,"limit":20,"title":"none"}'],
  ['page', '{"title":null,"size":1,"\\u0073ize":4}', '{"size":4,"limit":8,"title":null}'],
  ['state', '{"by":"","tag":"sent"}', '{"tag":"sent","by":"","before":null}'],
  ['tree', '{"$tag":"Fork","left":{"$tag":"Leaf","tag":1},"right":{"$tag":"Leaf","tag":2}}'],
  ['maybes', '[null,{"value":null},{"value":{"value":null}},{"value":{"value":{"value":null}}}]'],
  ['lists', '[[2,1],[2,1],[2,1],[2,1,2],[2,1,2],[2,1,2]]', '[[2,1],[2,1],[2,1],[2,1],[1,2],[2,1]]'],
  ['maps', '[{"b":1,"__proto__":2,"7":3,"1":4},{"9":1,"-9223372036854775808":2,"0":3},[[[1,true],2]]]'],
  ['bytes', '"AP8Q"'],
  ['times', '["2024-02-29T13:05:09.25+01:00","PT90M"]', '["2024-02-29T12:05:09.250Z","PT1H30M"]'],
])
  test(`${json} is read as ${kind}`, () => assert.is(codecs.again(kind, json), expected));

for (const [kind, json, ...expected] of [
  ['int', '1.5', '', 'an integer', '1.5', 1, 1],
  ['int', '1e-999999999999', '', 'an integer', '1e-999999999999', 1, 1],
  ['uint', '1e999999999999', '', 'an integer from 0 to 18446744073709551615', '1e999999999999', 1, 1],
  ['real', '1e999', '', 'a number that fits in a `real`', '1e999', 1, 1],
  ['order', '{"lines": [\n {"sku": 7}]}', 'lines[0].sku', 'a string', '7', 2, 10],
  ['order', '{"id": 1}', '["is-paid"]', 'the field "is-paid"', 'an object without it', 1, 1],
  ['order', '{"notes": {"a.b": ["x"]}}', 'notes["a.b"]', 'an array of 2 items', 'one of 1', 1, 19],
  ['order', '{"id": "😀", }', '', 'a string', '"}"', 1, 13],
  ['state', '{"tag": "Sent"}', 'tag', 'one of "Open", "sent"', '"Sent"', 1, 9],
  ['state', '{"tag": "Open", "tag": "sent"}', 'tag', '"Open" again', '"sent"', 1, 24],
  ['state', '{}', 'tag', 'the field "tag"', 'an object without it', 1, 1],
  ['maps', '[{}, {"01": 1}, []]', '[1]["01"]', 'an integer as the key', '"01"', 1, 7],
  ['times', '["2024-02-29","P1M"]', '[1]', 'an ISO 8601 duration such as "PT1H30M"', '"P1M"', 1, 15],
  ['bytes', '"?"', '', 'a string of base 64', '"?"', 1, 1],
  ['page', '', '', 'a value', 'the end of the text', 1, 1],
])
  test(`${json} is refused as ${kind}`, () => {
    const { path, expected: wanted, found, line, column } = failureOf(() => codecs.again(kind, json));
    assert.equal([path, wanted, found, line, column], expected);
  });

test('what JSON cannot say is not written', () => {
  const [infinite, nothing, cyclic] = ['infinite', 'null', 'cyclic'].map((kind) =>
    failureOf(() => codecs.unwritable(kind)),
  );
  assert.is(infinite.message, 'at [0].price: expected a finite number, but found Infinity');
  assert.is(nothing.message, 'at [0]: expected a value, but found a `null` reference');
  assert.is(failureOf(() => codecs.unwritable('distant')).found, 'a value that is out of range');
  assert.is(cyclic.expected, 'at most 512 levels of nesting');
});

test('depth and size have limits', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  assert.is(codecs.again('value', nested(512)), nested(512));
  for (const [kind, json] of [
    ['value', nested(513)],
    ['page', `{"unknown":${nested(100_000)}}`],
    ['state', '{"tag":"sent","before":'.repeat(100_000)],
  ])
    assert.is(failureOf(() => codecs.again(kind, json)).expected, 'at most 512 levels of nesting');
  assert.match(failureOf(() => codecs.again('int', ' '.repeat(100_000_001))).expected, 'at most 100000000 characters');
});

test('tags that come last do not make deep data be scanned again at each level', () => {
  const core = `{"unknown":[${'0,'.repeat(500_000)}0],"tag":"Open"}`;
  const timed = (depth) => {
    const start = process.cpuUsage();
    const result = codecs.again('state', '{"before":'.repeat(depth) + core + ',"by":"","tag":"sent"}'.repeat(depth));
    assert.is(result, '{"tag":"sent","by":"","before":'.repeat(depth) + '{"tag":"Open"}' + '}'.repeat(depth));
    return process.cpuUsage(start).user;
  };
  assert.ok(timed(1) * 30 > timed(500));
});

const onThreads = `import Collections.Immutable (List)
import JSON

record Basket(items : List[Item], size : int = items.size())
data Item
case Tea(grams : int) : Item

fun load[template t](text : String) : t
  from_json[t](text)
end

active class Reader
  def read(text : String) : Basket
    load[Basket](text)
  end

  def write(basket : Basket) : String
    val write = to_json[Basket]
    write(basket)
  end
end

active class Main
  def main() : unit
    val basket = get(new Reader ! read("{\\"items\\": [{\\"tag\\": \\"Tea\\", \\"grams\\": 5}]}"))
    println(get(new Reader ! write(basket)))
    try
      get(new Reader ! read("{\\"items\\": [7]}"))
    catch error : JsonError
      println(error.path)
    end
  end
end
`;

test('actors that use JSON move to other threads, also under the sanitizer', async () => {
  const { stdout, stderr } = await runVerbose(onThreads, { ...scattered(), ENCORE_SANITIZE: '1' });
  assert.is(stdout, '{"items":[{"tag":"Tea","grams":5}],"size":1}\nitems[0]\n');
  assert.not.match(stderr, /Reader.* is pinned/);
});

test('a package is built again when a record changes that it names only through another', async () => {
  const inner = (fields) => ({ 'src/Inner.enc': `module Inner\nimport JSON\nrecord Inner(${fields})\n` });
  const cwd = folderWith({
    'package.json': manifest('shop'),
    'src/Shop.enc':
      'module Shop\nimport JSON\nimport Outer\nfun again(text : String) : String\n  to_json(from_json[Outer](text))\nend\n',
    'src/Outer.enc': 'module Outer\nimport Inner\nrecord Outer(inner : Inner)\n',
    ...inner('size : int = 1'),
  });
  const result = async () => {
    await build(cwd, 'src/Shop.enc', '-o', 'dist');
    const script = `import('./dist/index.js').then(({ again }) => console.log(again('{"inner": {}}')))`;
    return (await node(['-e', script], { cwd })).stdout;
  };
  assert.is(await result(), '{"inner":{"size":1}}\n');
  writeFiles(cwd, inner('@JsonName("Size") size : int = 2, more : Maybe[int] = Nothing'));
  assert.is(await result(), '{"inner":{"Size":2,"more":null}}\n');
});

test.run();
