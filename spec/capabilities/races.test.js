// Programs that try to race. Each is rejected, or its actors stay on one thread.
// A file under races/ holds many cases, each with `-- error: CODE` on the lines that must draw one.
// Races that only a run can tell are in run-time.test.js.
// Those in safe.cases come close to a race, and must draw none.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'encorec';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { concurrentSuite } from '../support/concurrent.js';
import { runVerbose, scattered } from '../support/threads.js';

const test = concurrentSuite('races');
const folder = join(import.meta.dirname, 'races');
const kit = join(import.meta.dirname, '..', 'diagnostics', 'capability');
const read = (file) => readFileSync(join(folder, file), 'utf8');

function assertDraws(path, source, options) {
  const expected = source
    .split('\n')
    .flatMap((text, index) => [...text.matchAll(/-- error: (\S+)/g)].map(([, code]) => `${index + 1} ${code}`));
  const { diagnostics } = compile(path, { ...options, sources: { [path]: source } });
  const errors = diagnostics.filter(({ severity }) => severity === 'error').map(({ line, code }) => `${line} ${code}`);
  assert.equal([...new Set(errors)], expected);
}

for (const file of casesIn(folder, '.cases')) {
  for (const [, title, source] of read(file).matchAll(/^-- Case: (.*)\n((?:(?!-- Case: ).*\n)*)/gm))
    test(`${file}: ${title}`, () => assertDraws(join(folder, 'case.enc'), `import Kit\n${source}`, { include: [kit] }));
}

for (const [file, output, free] of [
  ['shared.enc', '1 1 [4] [1] [1] [1]\n1 2\na:b#c 1 1\n', ['Free']],
  ['thrown.enc', '1\n', []],
]) {
  test(`${file}: actors that share what can change stay on one thread`, async () => {
    const { status, stdout, notes } = await runVerbose(read(file), scattered(3, 'restless'));
    assert.equal([status, stdout], [0, output]);
    const movable = notes.flatMap((note) => /^`(\w+)` can move/.exec(note)?.[1] ?? []);
    assert.equal(movable, free);
  });
}

test.run();
