// The TextMate grammar that the package ships, read by the library that VS Code reads it with.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { languagePrograms } from '../support/corpus.js';
import { root } from '../support/files.js';

const test = suite('grammar');
const read = (path) => readFileSync(join(root, 'dist', 'vscode', path), 'utf8');
const [contributed] = JSON.parse(read('package.json')).contributes.grammars;

/** It stands for the editor's grammars of JavaScript and C, and would take the rest of a file if it could. */
const greedy = (scopeName) => ({ scopeName, patterns: [{ name: 'string.foreign', begin: '`', end: '`' }] });

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) =>
    scope === contributed.scopeName
      ? textmate.parseRawGrammar(read(contributed.path), contributed.path)
      : greedy(scope),
}).loadGrammar(contributed.scopeName);

function tokenize(text) {
  let state = textmate.INITIAL;
  const tokens = text.split('\n').flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => [
      line.slice(startIndex, endIndex).trim(),
      scopes.at(-1),
    ]);
  });
  return { tokens, depth: state.depth };
}

for (const [text, expected] of [
  ['record Seat', { record: 'storage.type' }],
  [
    'val record = (a ! b()).await ?? 1_000',
    { 'record': 'variable.other', 'await': 'keyword.control', '??': 'keyword.operator', '1_000': 'constant.numeric' },
  ],
  [
    'x <<= ~y ^ 0b1_0u',
    { '<<=': 'keyword.operator', '~': 'keyword.operator', '^': 'keyword.operator', '0b1_0u': 'constant.numeric' },
  ],
  [
    'f"a{{ {x:>5} {g("}")} b" + y',
    {
      '{{': 'constant.character',
      'x': 'variable.other',
      ':>5': 'constant.other',
      'g': 'entity.name.function',
      'b': 'string',
      'y': 'variable.other',
    },
  ],
  [
    'f"""\n  end "a" {x}\n  """ + """\n  if {z}\n  """ + y',
    { 'end "a"': 'string', 'x': 'variable.other', 'if {z}': 'string', 'y': 'variable.other' },
  ],
  ['active class Main : Show', { active: 'storage.modifier', class: 'storage.type', Main: 'entity.name.type' }],
  ['val active = read + data', { active: 'variable.other', read: 'variable.other', data: 'variable.other' }],
  ['if shared then local end', { shared: 'variable.other', local: 'variable.other', then: 'keyword.control' }],
  ['def private go(n : int)', { private: 'storage.modifier', go: 'entity.name.function', int: 'support.type' }],
  [
    "range.end + end' + x' + 'c'",
    { 'end': 'variable.other', "end'": 'variable.other', "x'": 'variable.other', 'c': 'string' },
  ],
  [
    'get(a ! size()) -- "why',
    { 'get': 'support.function', '!': 'keyword.operator', 'size': 'entity.name.function', '-- "why': 'comment' },
  ],
  [
    '"a\\"--{}" 0xFFu 1.5e3',
    {
      '\\"': 'constant.character',
      '--': 'string',
      '{}': 'constant.other',
      '0xFFu': 'constant.numeric',
      '1.5e3': 'constant.numeric',
    },
  ],
  ['[1..9 by 2]', { '1': 'constant.numeric', '..': 'keyword.operator', 'by': 'keyword.other' }],
  ['{- a {- b -}\nstill -} done', { still: 'comment', done: 'variable.other' }],
  ['"open\nnext', { next: 'variable.other' }],
  [
    'import qualified Data.Maybe as M',
    { 'qualified': 'keyword.control', 'Data.Maybe': 'entity.name.namespace', 'as': 'keyword.other' },
  ],
  ['import js "semver"', { js: 'keyword.control', semver: 'string' }],
  ['@Test\ndata Shape', { '@Test': 'entity.name.function', 'data': 'storage.type' }],
  [
    'EMBED js (real) i-- + #{x} + `open END; after',
    {
      'real': 'support.type',
      'i-- +': 'meta.embedded.block.js',
      'x': 'variable.other',
      'open': 'string.foreign',
      'after': 'variable.other',
    },
  ],
  [
    'passive class P\n  embed int\n  abs(#{n});\n  end + m',
    { 'passive': 'storage.modifier', 'abs(': 'meta.embedded.block.c', 'm': 'variable.other' },
  ],
  [
    '#+literate\nif prose\n#+begin_src encore\nwhile\n#+end_src\nfor more',
    { 'if prose': 'comment', 'while': 'keyword.control', 'for more': 'comment' },
  ],
]) {
  test(JSON.stringify(text), () => {
    const scopes = new Map(tokenize(text).tokens);
    const found = Object.entries(expected).map(([word, scope]) => [
      word,
      scopes.get(word)?.startsWith(scope) ? scope : scopes.get(word),
    ]);
    assert.equal(Object.fromEntries(found), expected);
  });
}

test('no program leaves a comment, a string or foreign code open', () => {
  for (const { path, text } of languagePrograms)
    if (!text.startsWith('#+literate')) assert.is(tokenize(text).depth, 1, path);
});

test('the indentation rules agree with the formatter', () => {
  const { increaseIndentPattern, decreaseIndentPattern } = JSON.parse(
    read('language-configuration.json'),
  ).indentationRules;
  const lines = readFileSync(join(root, 'docs', 'examples', 'bank.enc'), 'utf8')
    .replace(/=\n +/g, '= ')
    .split('\n')
    .filter(Boolean);
  let depth = 0;
  for (const line of lines) {
    depth -= Number(new RegExp(decreaseIndentPattern).test(line));
    assert.is(line, '  '.repeat(depth) + line.trim());
    depth += Number(new RegExp(increaseIndentPattern).test(line));
  }
});

test.run();
