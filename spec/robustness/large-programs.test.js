// Whatever its shape, a large program gives a diagnostic or runs.
import { compile } from 'encorec';
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { deep, wide } from '../support/shapes.js';

const test = concurrentSuite('limits');

for (const [name, make] of Object.entries(deep)) {
  test(`${name} may nest 40 deep, and at 20,000 draw one diagnostic`, () => {
    const codesAt = (depth) =>
      compile('main.enc', { sources: { 'main.enc': make(depth) } }).diagnostics.map(({ code }) => code);
    assert.equal(codesAt(40), []);
    assert.equal(codesAt(20_000), ['limit/nesting']);
  });
}

for (const [name, make] of Object.entries(wide)) {
  test(`${name} may be 5,000 long`, async () => {
    assert.equal(await runSource(make(5000)), { status: 0, stdout: '5000\n', stderr: '' });
  });
}

test('a type that doubles on every line is refused', () => {
  const lines = Array.from({ length: 100 }, (_, index) => `val v${index + 1} = (v${index}, v${index})`);
  const { diagnostics } = compile('main.enc', { sources: { 'main.enc': program(`val v0 = 1\n${lines.join('\n')}`) } });
  assert.equal(
    diagnostics.map(({ code }) => code),
    ['limit/type-size'],
  );
});

test.run();
