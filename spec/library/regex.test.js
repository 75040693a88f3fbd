// Texts that are long enough for the automaton to skip ahead, to fold its history and to forget its states. The patterns are
// those whose first match by backtracking is also the longest, so that JavaScript's own matcher has the answer.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { compileToFolder } from '../support/compile.js';
import { settings } from '../support/properties.js';

const test = suite('Regex');
let patterns;

test.before(async () => {
  patterns = await import(pathToFileURL(compileToFolder(join(import.meta.dirname, 'Patterns.enc'))).href);
});

const textOf = (units, length) => fc.string({ unit: fc.constantFrom(...units), minLength: length, maxLength: length });

test('all the matches in a sparse text are found', () => {
  const pattern = fc.constantFrom('ab+c', '\\bab\\b', '^a|c$', 'é😀+', '(ab|ca)[^x]', 'a\\Bb', 'b*');
  const text = textOf(['x'.repeat(40), 'xx', 'ab', ...'abcABÉé😀 \n'], 60);
  const check = (source, subject, ignoresCase) => {
    const native = new RegExp(source.replace('[^x]', '[^x\\n]'), ignoresCase ? 'gmui' : 'gmu');
    assert.equal(patterns.find_all(source, subject, ignoresCase), subject.match(native) ?? []);
  };
  fc.assert(fc.property(pattern, text, fc.boolean(), check), settings(300));
});

test('a long match keeps its groups, although the pattern has thousands of states', () => {
  const source = '(x?)((a|b)*)a([ab]{13})';
  const check = (text) => assert.equal(patterns.groups(source, `x${text}`), [...new RegExp(source).exec(`x${text}`)]);
  fc.assert(fc.property(textOf('ab', 5000), check), settings(2));
});

test('a pattern may tell many characters beyond ASCII apart', () => {
  const word = String.fromCodePoint(...Array.from({ length: 60 }, (_, index) => 0x4e00 + index));
  assert.equal(patterns.find_all(word, word.slice(0, -1) + word + word.slice(1) + word, false), [word, word]);
});

test('a pattern that makes backtracking exponential is no harder', () => {
  assert.is(patterns.groups('^(a+)+$', `${'a'.repeat(100_000)}!`), undefined);
});

test.run();
