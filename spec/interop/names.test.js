// No two names of a module are the same once they are escaped, in JavaScript or in its declarations.
import { join } from 'node:path';
import { compile, load } from 'encorec';
import fc from 'fast-check';
import ts from 'typescript';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith } from '../support/files.js';
import { settings } from '../support/properties.js';

const test = suite('escaped names');

const stems =
  `constructor __proto__ prototype name length stack tag toString toJSON valueOf default delete arguments self
  blocking prime primes type0 only tell any provideExterns globalThis place captureStackTrace`.split(/\s+/);
const typeNames = ['Error', 'Object', 'Promise', 'Array', 'Symbol', 'Pick', 'AsyncIterable', 'Math', 'Row'];
const endings = ['', '_', '__', "'", "'s"];
/** Names come in families, since a name is most likely to collide with its own variants. */
const families = (words, count) =>
  fc
    .shuffledSubarray(words, { minLength: count, maxLength: count })
    .chain((chosen) =>
      fc.tuple(
        ...chosen.map((word) => fc.subarray(endings, { minLength: 2 }).map((some) => some.map((end) => word + end))),
      ),
    )
    .map((names) => names.flat());

const modules = fc.record({ names: families(stems, 4), types: families(typeNames, 3) });

function sourceOf({ names, types: [Data, Case, Fields, Methods, Failure, Trait] }) {
  const each = (line) => names.map(line).join('\n');
  const fields = each((name, index) => `  val ${name} : int = ${index}`);
  const methods = (prefix = '') => each((name, index) => `  ${prefix}def ${name}() : int\n    ${index}\n  end`);
  const statics = each((name, index) => `  static val ${name} : int = ${index}`);
  const params = names.map((name) => `${name} : int`).join(', ');
  return `extern fun host(row : ${Data}, made : ${Trait}) : int
data ${Data}
case ${Case}(${params}) : ${Data}
read class ${Fields}\n${fields}\n${statics}\nend
read trait ${Trait}\n${methods()}\nend
read class ${Methods} : ${Trait}\nend
read class ${Failure} : Exception\n${fields}\n${statics}\n  def message() : String\n    "failed"\n  end\nend
fun listed(${params}) : [int]\n  [${names.join(', ')}]\nend
${each((name, index) => `fun ${name}() : int\n  primes()\nwhere\n  fun primes() : int\n    ${index}\n  end\nend`)}
`;
}

const numbersIn = (items) => items.filter((item) => typeof item === 'number').sort((a, b) => a - b);

async function checkModule(module) {
  const sources = { 'Names.enc': sourceOf(module) };
  const exports = await load('Names.enc', { sources, externs: { host: () => 0 } });
  const [, Case, Fields, Methods, Failure] = module.types.map((name) => exports[name.replace("'", '$prime')]);
  const numbers = module.names.map((_, index) => index);
  const methods = Object.getOwnPropertyNames(Methods.prototype).filter((name) => name !== 'constructor');
  const functions = Object.entries(exports).filter(([name]) => /^[a-z_]/.test(name) && !/^(host|listed)$/.test(name));
  const found = {
    case: Object.values(Case(...numbers)),
    fields: Object.values(new Fields()),
    statics: Object.values(Fields),
    errorFields: Object.values(new Failure()),
    errorStatics: Object.values(Failure),
    methods: methods.map((name) => new Methods()[name]()),
    parameters: exports.listed(...numbers),
    functions: functions.map(([, call]) => call()),
  };
  for (const [kind, items] of Object.entries(found)) assert.equal(numbersIn(items), numbers, kind);
  assert.is(new Failure().message(), 'failed');
  return compile('Names.enc', { sources }).facade.declarations;
}

test('every member and export keeps its own value, and the declarations are valid', async () => {
  const files = {};
  const keep = async (module) => {
    const declarations = await checkModule(module);
    for (const ending of ['mts', 'cts']) files[`names${Object.keys(files).length}.d.${ending}`] = declarations;
  };
  // Every stem is tried once, whatever the seed.
  const names = stems.flatMap((stem) => endings.map((ending) => stem + ending));
  await keep({ names, types: ['Promise', 'Array', 'Object', "Row's", 'Error', 'Row'] });
  await fc.assert(fc.asyncProperty(modules, keep), settings(5));
  const folder = folderWith(files);
  const options = { strict: true, noEmit: true, types: [], lib: ['lib.es2022.d.ts'], module: ts.ModuleKind.NodeNext };
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(folder, name)),
    { ...options, skipDefaultLibCheck: true },
  );
  const problems = ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  assert.equal([...new Set(problems)], []);
});

test.run();
