// The modules and source maps that the compiler emits.
import { parse } from 'acorn';
import { compile } from 'encorec';
import { SourceMapConsumer } from 'source-map';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { languagePrograms } from '../support/corpus.js';

const test = suite('output');

test('every program gives modules that parse, with maps that stay inside their sources', async () => {
  for (const { path, text } of languagePrograms) {
    const {
      diagnostics,
      modules: [{ code, map }],
    } = compile(path);
    assert.equal(diagnostics, [], path);
    parse(code, { ecmaVersion: 2023, sourceType: 'module' });
    const lines = text.split('\n');
    let count = 0;
    await SourceMapConsumer.with(map, null, (consumer) =>
      consumer.eachMapping(({ originalLine, originalColumn }) => {
        count += 1;
        assert.ok(
          originalLine === null || originalColumn < lines[originalLine - 1].length,
          `${path}:${originalLine}:${originalColumn}`,
        );
      }),
    );
    assert.ok(count > 0, path);
  }
});

const SOURCE = `fun triple(number : int) : int
  number * 3
end

local class Basket
  var weight : int
  def fill(source : Fut[int]) : unit
    this.weight = triple(get(source))
  end
end
`;

const emitted = () => compile('main.enc', { sources: { 'main.enc': SOURCE } }).modules[0];

test('the map leads from names in the code to where they are written', async () => {
  const { code, map } = emitted();
  const lines = code.split('\n');
  await SourceMapConsumer.with(map, null, (consumer) => {
    const originOf = (pattern) => {
      const index = lines.findLastIndex((line) => pattern.test(line));
      const { line, column } = consumer.originalPositionFor({ line: index + 1, column: lines[index].search(pattern) });
      return [line, column];
    };
    assert.equal([/number, 3/, /triple\(/, /source\.value/].map(originOf), [
      [2, 2],
      [8, 18],
      [8, 29],
    ]);
    assert.is(consumer.sourceContentFor(consumer.sources[0]), SOURCE);
  });
});

test('only code that may block is a generator', () => {
  const { code } = emitted();
  assert.match(code, 'export function triple(number) {');
  assert.match(code, '*fill$blocking(source) {');
});

test('compiling twice gives the same output', () => {
  assert.equal(emitted(), emitted());
});

test.run();
