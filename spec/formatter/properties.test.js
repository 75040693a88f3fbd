// Seeded properties of `encorec fmt`. Each formats a folder of generated files in one call.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { languagePrograms } from '../support/corpus.js';
import { folderWith, root } from '../support/files.js';
import { settings } from '../support/properties.js';

const test = suite('formatter properties');

/** The formatted texts, which formatting again must leave as they are. */
async function formatAll(texts) {
  const cwd = folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.enc`, text])));
  for (const flags of [[], ['--check']]) {
    const { status, stderr } = await encorec(['fmt', ...flags, '.'], { cwd });
    assert.is(stderr, '');
    assert.is(status, 0);
  }
  return texts.map((_, index) => readFileSync(join(cwd, `${index}.enc`), 'utf8'));
}

const library = readdirSync(join(root, 'std'), { recursive: true })
  .filter((file) => file.endsWith('.enc'))
  .sort()
  .map((file) => readFileSync(join(root, 'std', file), 'utf8'));
const corpus = [...languagePrograms.map(({ text }) => text), ...library].filter((text) => !text.startsWith('#+'));

/** Texts of the corpus, each with a source of numbers below a limit. */
function samples(runs) {
  const choices = fc.array(fc.nat(), { minLength: 97, maxLength: 97 }).map((numbers) => {
    let at = 0;
    return (limit) => numbers[at++ % numbers.length] % limit;
  });
  return fc.sample(fc.tuple(fc.constantFrom(...corpus), fc.noBias(choices)), settings(runs));
}

const OPAQUE = String.raw`#!.*|--.*|\{-[^]*?-\}(?:.*-\})?|"(?:\\.|[^"\\])*"|'(?:\\.[^']*|[^'\\])'|\bEMBED\b[^]*?\bEND\b|\w[\w']*`;

/** Replaces what matches a pattern, outside comments, literals and embedded code. */
function replaceInCode(text, pattern, replace) {
  return text.replace(new RegExp(`${OPAQUE}|(${pattern})`, 'g'), (all, found) => (found ? replace(found) : all));
}

test('the spacing of the input does not matter', async () => {
  const pairs = samples(60).map(([text, below]) => {
    const unit = [' ', '   ', '\t'][below(3)];
    const respaced = replaceInCode(text, String.raw`\n *| +(?![ -])|,(?! *--)|\((?![)\n])`, (found) => {
      if (found[0] === '\n') return `${' '.repeat(below(2))}\n${unit.repeat(found.length - 1)}`;
      if (found[0] === ' ') return [' ', '  ', '\t'][below(3)];
      return found + ['', ' ', '   '][below(3)];
    });
    return [text, respaced.replaceAll('\n', ['\n', '\r\n'][below(2)])];
  });
  const formatted = await formatAll(pairs.flat());
  pairs.forEach(([text, respaced], index) => {
    assert.is.not(respaced, text);
    assert.fixture(formatted[2 * index + 1].replaceAll('\r\n', '\n'), formatted[2 * index]);
  });
});

test('a comment stays between the same two words', async () => {
  const texts = samples(60).map(([text, below]) => {
    let count = 0;
    return replaceInCode(text, String.raw`\n(?= *\w)|, (?=\w+\()`, (found) => {
      const note = `note${count++}`;
      const forms =
        found === '\n'
          ? [`\n-- ${note}\n`, `\n\n   {- ${note}\n -}\n`, ` -- ${note}\n`, ` {- ${note} -}\n`]
          : [`, {- ${note} -} `, ` {- ${note} -}, `, `, -- ${note}\n${' '.repeat(40)}`];
      return forms[below(12)] ?? found;
    });
  });
  // The formatter writes or drops these words by itself.
  const words = (text) => text.match(/\w+/g).filter((word) => !['end', 'do', 'val'].includes(word));
  const neighbours = (text) =>
    words(text).flatMap((word, at, all) => (/^note\d/.test(word) ? [`${all[at - 1]} ${word} ${all[at + 1]}`] : []));
  const formatted = await formatAll(texts);
  texts.forEach((text, index) => assert.equal(neighbours(formatted[index]), neighbours(text)));
  assert.ok(texts.flatMap(neighbours).length > 500);
});

test('a formatted program compiles to the same JavaScript', async () => {
  const formatted = await formatAll(languagePrograms.map(({ text }) => text));
  const compiled = (path, text) => {
    const { ok, modules } = compile(path, { sources: { [path]: text } });
    assert.ok(ok, path);
    return modules[0].code.replace(/\.enc:\d+(:\d+)?/g, '');
  };
  languagePrograms.forEach(({ path, text }, index) =>
    assert.fixture(compiled(path, formatted[index]), compiled(path, text)),
  );
});

/** Expressions of every form, each in parentheses, with comments wherever one may stand. They need not have types. */
const { expression } = fc.letrec((tie) => {
  const note = fc.constantFrom('', '', '', '', '', '', ' {- note -} ', ' -- note\n', '\n{- note\n-}\n');
  const part = fc.tuple(note, tie('expression'), note).map((parts) => `(${parts.join('')})`);
  const forms = [
    ...[
      '|||',
      '>>',
      '~~>',
      '||',
      '&&',
      '==',
      '<',
      '+',
      '-',
      '*',
      '=',
      '+=',
      '??',
      '&',
      '|',
      '^',
      '<<',
      '|=',
      '>>=',
    ].map((operator) => `@ ${operator} @`),
    ...[
      '- @',
      '~@',
      '@.await',
      '{ var (a, (_, b : A)) = @; @ }',
      'for (a, b) <- @ do @ end',
      'not @',
      'consume @',
      'return @',
      '| @ |',
      '@ : A + B',
      '@ : local (a -> b)',
      'Just(@)',
      'new A(@)',
    ],
    ...['@(@, @)', '@.f', '@.0', '@?.f', '@.m(@)', '@ ! m[a](@)', '@.m().n(@)', '(@, @)', '[@, @]', '[@ .. @ by @]'],
    ...['fun (a : int = @) => @', 'fun () : unit\n@\n@\nend', 'if @ then @ else @ end', 'unless @ then @ end'],
    ...['if @ then @ else if @ then @ end', 'while @ do @ end', 'for a <- @ by @ do @ end', 'repeat a <- @ do @ end'],
    ...['match @ with\ncase A(b) when @ => @\ncase _ =>\n@\nend\nend', 'let a = @ in @ end', '{ val a = @; @ }'],
    ...['{a: @, "s": @}', 'unsafe fun [a]() => @', 'async\n @\nend', 'borrow a as a in @ end'],
    ...['do @\nwhile a\n', 'throw new A(@)', 'EMBED js (int) #{@} END', 'try\n @\ncatch a\n@\nfinally\n@\nend'],
  ];
  const compound = fc.constantFrom(...forms).chain((form) => {
    const [first, ...pieces] = form.split('@');
    const parts = fc.tuple(...pieces.map(() => part));
    return parts.map((filled) => `\n${first}${pieces.map((piece, at) => filled[at] + piece).join('')}`);
  });
  const atom = fc.constantFrom('a', 'A', '1', '-1', '2.5', '"s"', '()', 'new A', 'a_name_that_takes_up_much_of_a_line');
  return { expression: fc.oneof({ maxDepth: 4 }, atom, { arbitrary: compound, weight: 5 }) };
});

test('any expression is printed so that it reads back the same', async () => {
  const texts = fc
    .sample(expression, settings(500))
    .map((text) => `fun f() : int\n  (${text.replaceAll('\n', '\n  ')})\nend\n`);
  const formatted = await formatAll(texts);
  const kept = (text) => [text.match(/note/g), text.match(/\d+|\b[afmn]\b/g)];
  texts.forEach((text, index) => assert.equal(kept(formatted[index]), kept(text)));
});

test.run();
