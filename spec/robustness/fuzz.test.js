// Whatever the readers of source, of interface files and of JSON are given, they answer, and never crash.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'acorn';
import { compile, load } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { encorec } from '../support/cli.js';
import { folderWith, root, writeFiles } from '../support/files.js';
import { settings } from '../support/properties.js';

const test = suite('fuzz');
const holds = (runs, ...parts) =>
  fc.assert(fc.property(...parts), { ...settings(runs), endOnFailure: true, includeErrorInReport: true });
const position = fc.noBias(fc.nat(100_000));
const oneOf = (items) => position.map((at) => items[at % items.length]);

function programsIn(path) {
  const folder = join(root, 'spec', path);
  const files = casesIn(folder, '.enc');
  return files.map((file) => ({ path: join(folder, file), text: readFileSync(join(folder, file), 'utf8') }));
}

const [modern, classic] = [
  programsIn('language/extensions'),
  programsIn('classic/programs').filter(({ text }) => !/embed/.test(text)),
];
const piecesOf = (text) => text.match(/\s*(?:"(?:\\.|[^"\n])*"|[\p{L}\d_']+|~~>|\.\.\.?|[-=<>!+*?&|]{1,2}|\S)/gu);
const ODD = [
  '{-',
  '-}',
  '--',
  '#{',
  '#!',
  '"',
  "'",
  '\\',
  '"\\u{110000}"',
  "'\\xD800'",
  '0x',
  '1e999',
  '1.',
  '`',
  '@',
  '\0',
  '\r',
  '\t',
  '\u2028',
  '\ufeff',
  '\ud800',
  '😀',
  'e\u0301',
  'EMBED js (int)',
  'END',
  '\n#+literate\n',
  '\n#+begin_src encore\n',
];

/** Gives the codes. */
function assertAnswers(path, content) {
  const { ok, diagnostics, modules } = compile(path, { sources: { [path]: content } });
  assert.is(diagnostics.find(({ code }) => code.startsWith('internal/'))?.message, undefined);
  assert.is(ok, !diagnostics.some(({ severity }) => severity === 'error'));
  for (const { line, column, endLine, endColumn, message } of diagnostics) {
    assert.ok(line >= 1 && column >= 1 && (endLine > line || (endLine === line && endColumn >= column)), message);
    assert.not.match(message, /\[object Object\]|`undefined`/);
  }
  for (const { code } of modules) parse(code, { ecmaVersion: 2023, sourceType: 'module' });
  return diagnostics.map(({ code }) => code);
}

test('any bytes, after any mark of an encoding', () => {
  const mark = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff], [0xff, 0xfe, 0, 0]);
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.nat(127), fc.constant(0)), { size: 'medium' });
  holds(50, mark, bytes, (start, rest) => void assertAnswers('main.enc', Uint8Array.from([...start, ...rest])));
});

for (const [syntax, programs, start] of [
  ['modern', modern, 'fun main() : unit\n'],
  ['classic', classic, 'class Main {\n  def main() : void {\n'],
]) {
  const words = [...new Set(programs.flatMap(({ text }) => piecesOf(text)).filter((piece) => !piece.includes('"')))];
  const word = fc.oneof(oneOf(words), oneOf(words.filter((each) => !/\w/.test(each))), oneOf(ODD));

  test(`any words of the ${syntax} syntax, in any order`, () => {
    holds(60, fc.boolean(), fc.array(word, { size: 'medium' }), (isInside, soup) => {
      assertAnswers('main.enc', (isInside ? start : '') + soup.join(''));
    });
  });

  test(`a ${syntax} program with a stretch of another in it`, () => {
    const stretch = fc.tuple(oneOf(programs), position, fc.nat(6));
    holds(35, stretch, stretch, ([{ path, text }, at, cut], [other, from, length]) => {
      const [pieces, foreign] = [piecesOf(text), piecesOf(other.text)];
      const inserted = foreign.slice(from % foreign.length).slice(0, length);
      assertAnswers(path, pieces.toSpliced(at % pieces.length, cut, ...inserted).join(''));
    });
  });

  test(`a few words of the ${syntax} syntax, thousands of times`, () => {
    holds(5, fc.array(word, { minLength: 1, maxLength: 3 }), (few) => {
      assertAnswers('main.enc', start + few.join('').repeat(2000));
    });
  });
}

const LIBRARY = `module Shelf
import Data.Maybe
val SIZE : int = 3
data Item[t]
case Book[t](title : t) : Item[t]
read trait Named
  require def name() : String
end
active class Keeper
  def fetch[sharable t](item : Item[t], copies : int = SIZE) : Item[t]
    item
  end
end
fun each[t](items : [t], action : local (t -> unit)) : [t]
  suspend()
  action(items(0))
  new [t](1)
end
`;
const USER = `import Shelf
active class Main
  def main() : unit
    get(new Keeper ! fetch(Book("a")))
    each([SIZE], fun (n : int) => println(n))
  end
end
`;

/** The paths to all the values inside one. */
const pathsIn = (value) =>
  Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, part]) => [
    [key],
    ...pathsIn(part).map((path) => [key, ...path]),
  ]);

function replaced(value, [key, ...rest], part) {
  return key === undefined ? part : Object.assign(structuredClone(value), { [key]: replaced(value[key], rest, part) });
}

test('a damaged interface file', async () => {
  const cwd = folderWith({ 'Shelf.enc': LIBRARY });
  assert.is((await encorec(['build', 'Shelf.enc', '-o', 'user/node_modules/shelf'], { cwd })).status, 0);
  writeFiles(cwd, { 'user/package.json': '{"dependencies":{"shelf":"*"}}' });
  const path = join(cwd, 'user/node_modules/shelf/encore/Shelf.json');
  const text = readFileSync(path, 'utf8');
  const whole = JSON.parse(text);
  const answer = (content) => {
    writeFileSync(path, content);
    return assertAnswers(join(cwd, 'user/main.enc'), USER);
  };
  assert.equal(answer(text), []);
  holds(10, position, (at) => assert.ok(answer(text.slice(0, at % (text.length - 1))).length > 0));
  const odd = fc.oneof(
    fc.constantFrom(undefined, null, 1, [], [1], {}, '', '.', 'js', 'std', 'npm:shelf', 'Shelf', '__proto__'),
    fc.jsonValue({ maxDepth: 1 }),
  );
  holds(45, oneOf(pathsIn(whole)), odd, (at, part) => void answer(JSON.stringify(replaced(whole, at, part))));
  const pieces = piecesOf(whole.source);
  holds(45, position, fc.nat(3), fc.array(oneOf(pieces), { maxLength: 2 }), (at, cut, inserted) => {
    answer(JSON.stringify({ ...whole, source: pieces.toSpliced(at % pieces.length, cut, ...inserted).join('') }));
  });
});

const JSON_USER = `module Reader
import Data.Either
import JSON.Encode
import JSON.Parser
fun rewrite(text : String) : String
  match parse_or_error(text) with
    case Right(value) => encode(value)
    case Left(message) => "!".concatenate(message)
  end
end
`;

test('any text as JSON', async () => {
  const { rewrite } = await load('Reader.enc', { sources: { 'Reader.enc': JSON_USER } });
  const agrees = (text) => {
    let expected;
    try {
      expected = JSON.parse(text);
    } catch {
      return assert.match(rewrite(text), /^!expected .+, but found .+ at line \d+, column \d+$/s);
    }
    assert.is(JSON.stringify(JSON.parse(rewrite(text))), JSON.stringify(expected));
  };
  const tokens = [
    ...'[]{},:"\\-+.e01 \n\0😀',
    '\ud800',
    '\ufeff',
    'null',
    'true',
    '"__proto__":',
    '"\\ud83d"',
    '"\\u',
    '1e999',
    '-0',
    '""',
  ];
  holds(2000, fc.array(oneOf(tokens), { maxLength: 7 }), (soup) => agrees(soup.join('')));
  const long = 50_000;
  for (const text of [`"${'\\n'.repeat(long)}"`, `[${'0,'.repeat(long)}0]`, `0.${'1'.repeat(long)}`, '"'.repeat(long)])
    agrees(text);
  for (const opener of ['[', '{"a":', '[{"":'])
    assert.match(rewrite(opener.repeat(long)), /^!expected at most \d+ levels/);
});

test.run();
