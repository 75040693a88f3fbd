// No change to a valid program crashes the compiler.
import { parse } from 'acorn';
import { compile } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { languagePrograms } from '../support/corpus.js';
import { settings } from '../support/properties.js';

const test = suite('mutations');

const piecesOf = (text) => text.match(/\s*(?:"(?:\\.|[^"\n])*"|[\p{L}\d_']+|~~>|[-=<>!+*?.&|]{1,2}|\S)/gu);
const strangers = [
  'return',
  'break',
  'continue',
  'abort()',
  'null',
  'Nothing',
  '[]',
  '()',
  'this',
  'consume',
  'borrowed',
  'linear',
  'local',
  'active',
  'stream',
  'init',
  'suspend()',
  'EMBED js (int)',
  'END',
  '#{',
  '{-',
  '"',
  '\\',
  '\0',
  '😀',
  '\n',
  '99999999999999999999',
].map((word) => ` ${word}`);

const isWord = (piece) => /^\s*[\p{L}\d"]/u.test(piece);
const kindOf = (piece) =>
  /^\s*(?:(\p{Lu}|int\b|bool\b|unit\b|real\b)|([\p{Ll}\d"]))/u.exec(piece)?.findLastIndex(Boolean);

/** Each takes the pieces of a program and two positions in them. Those that keep the syntax valid reach the later phases. */
const edits = [
  (pieces, at) => pieces.toSpliced(at, 1),
  (pieces, at) => pieces.slice(0, at + 1),
  (pieces, at, from) => pieces.toSpliced(at, 0, pieces[from]),
  (pieces, at, from) => pieces.toSpliced(at, isWord(pieces[at]) ? 1 : 0, strangers[from % strangers.length]),
  (pieces, at, from) => {
    const alike = pieces.filter((piece) => kindOf(piece) === kindOf(pieces[at]));
    return pieces.with(at, /^\s*/.exec(pieces[at])[0] + alike[from % alike.length].trim());
  },
  (pieces, at, from) => {
    const lines = pieces.join('').split('\n');
    return piecesOf(lines.toSpliced(at % lines.length, from % 2, lines[from % lines.length]).join('\n')) ?? pieces;
  },
  (pieces, at, from) => {
    const values = pieces.flatMap((piece, index) => (/^\s*[\d"]/.test(piece) ? [index] : []));
    const index = values[at % values.length] ?? at;
    const wrappers = [
      'get(async($))',
      '{ suspend(); $ }',
      '(return)',
      'abort()',
      '(break)',
      'null',
      'Nothing',
      '[]',
      '(fun () => $)()',
      'id($)',
      '($, 1).0',
    ];
    return pieces.with(index, ` ${wrappers[from % wrappers.length].split('$').join(pieces[index])}`);
  },
];

test('a mutated program gets diagnostics, or modules that parse', () => {
  const position = fc.noBias(fc.nat(100_000));
  const change = fc.tuple(fc.noBias(fc.nat(edits.length - 1)), position, position);
  let compiled = 0;
  fc.assert(
    fc.property(
      fc.noBias(fc.nat(languagePrograms.length - 1)),
      fc.array(change, { minLength: 1, maxLength: 2 }),
      (choice, changes) => {
        const { path, text } = languagePrograms[choice];
        const mutant = changes
          .reduce(
            (pieces, [edit, at, from]) =>
              pieces.length === 0 ? pieces : edits[edit](pieces, at % pieces.length, from % pieces.length),
            piecesOf(text),
          )
          .join('');
        try {
          const { ok, diagnostics, modules } = compile(path, { sources: { [path]: mutant } });
          assert.is(diagnostics.find(({ code }) => code.startsWith('internal/'))?.message, undefined);
          assert.is(ok, !diagnostics.some(({ severity }) => severity === 'error'));
          for (const { code } of modules) parse(code, { ecmaVersion: 2023, sourceType: 'module' });
          compiled += Number(ok);
        } catch (cause) {
          throw new Error(`${cause.message}, in this mutation of ${path}:\n${mutant}`, { cause });
        }
      },
    ),
    { ...settings(400), endOnFailure: true, includeErrorInReport: true },
  );
  assert.ok(compiled > 20, 'too few mutations reach code generation');
});

test.run();
