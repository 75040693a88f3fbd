// A bad argument to the library's data modules is a fault that names the cause.
import { pathToFileURL } from 'node:url';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { compileToFolder } from '../support/compile.js';
import { folderWith } from '../support/files.js';

const imports = [
  'Collections.Mutable.ArrayList',
  'Collections.Mutable.HashMap',
  'Collections.Mutable.LinkedList',
  'Collections.Mutable.OrderedSet',
  'Data.Array',
  'Data.Either',
  'Data.Maybe',
  'JSON.Encode',
  'Hash.Key',
  'Math',
  'Regex.Regex',
];
const declarations = `data Tree
case Leaf() : Tree
case Node(children : [Tree]) : Tree

fun knot() : Tree
  val children = new_with_default[Tree](3, Leaf())
  val tree = Node([Node(children)])
  children(1) = tree
  children(2) = tree
  tree
end`;
const cases = [
  ['unjust[int](Nothing)', /`unjust` was given `Nothing`/],
  ['unright(Left[String, int]("no luck"))', /was given a `Left`: no luck/],
  ['new_with_default(-1, 0)', /an array cannot have -1 items/],
  ['new_with_generator(max_int(), id[int])', /cannot have 9223372036854775807 items/],
  ['slice([1, 2], 1, 3)', /no slice from 1 to 3 in an array of length 2/],
  ['sort([async(1), async(2)])', /futures and streams have no natural order/],
  ['sort([nullJ(), nullJ()])', /objects of `Null` have no natural order/],
  ['(new ArrayList[int]).nth(0)', /index 0 is out of bounds for length 0/],
  ['(new ArrayList[int]).set(-1, 0)', /index -1 is out of bounds/],
  ['(new ArrayList[int]).shift_right(1, 1)', /index 1 is out of bounds/],
  ['(new ArrayList[int]).ensure_can_accomodate(max_int())', /cannot take 9223372036854775807 more items/],
  ['val list = new ArrayList[int]\nlist.shift_right(0, 1)\nlist.nth(0)', /position 0 is in a gap/],
  ['val list = new ArrayList[int]\nlist.append(1)\nlist.resize(0)', /1 items do not fit in 0 places/],
  ['(new LinkedList[int]).nth(2)', /index 2 is out of bounds for length 0/],
  ['(new HashMap[int, int]).resize(max_int())', /cannot have 9223372036854775807 buckets/],
  ...['ArrayList[int]', 'LinkedList[int]', 'OrderedSet[int]', 'HashMap[int, int]'].map((type) => [
    `(new ${type}).iterator().next()`,
    /no more items/,
  ]),
  ['(new HashMap[Tree, int]).set(knot(), 1)', /contains itself cannot be a key/],
  ['hash_key((1, [Node([Leaf(), knot()])]), 0)', /contains itself cannot be a key/],
  ['same_key(knot(), knot())', /contains itself cannot be a key/],
  ['realJ(nan())', /`NaN` is not a JSON number/],
  ['encode(nullJ(), -1)', /indentation must be from 0 to 10, not -1/],
  ['val items = [nullJ()]\nitems(0) = arrayJ(items)\nencode(items(0))', /contains itself/],
  ['(new Regex("(")).test("")', /\/\(\/ is not a regular expression: this `\(` is not closed/],
  ['(new Regex(string_from_array(new_with_default(100000, \'(\')))).test("")', /nested deeper than 200 levels/],
  ['(new Regex("a")).getAt(0)', /there is no group 0/],
  ['powi(2, -1)', /negative power -1/],
  ['sqrti(-4)', /negative number -4/],
  ['clampi(0, 2, 1)', /low end is above its high end/],
];

const test = suite('library faults');
let module;

test.before(async () => {
  const source = [
    ...imports.map((name) => `import ${name}`),
    declarations,
    ...cases.map(([code], index) => `fun case${index}() : unit\n${code.replace(/^/gm, '  ')}\nend`),
  ].join('\n');
  module = await import(pathToFileURL(compileToFolder(join(folderWith({ 'cases.enc': source }), 'cases.enc'))).href);
});

cases.forEach(([code, message], index) => {
  test(code.replaceAll('\n', '; '), () => {
    assert.throws(
      module[`case${index}`],
      (error) => ['BadArgument', 'IndexOutOfBounds'].includes(error.name) && message.test(error.message),
    );
  });
});

test.run();
