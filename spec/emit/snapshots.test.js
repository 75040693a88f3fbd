// Each NAME.enc in snapshots/ compiles to exactly its NAME.snap. `npm run snapshots` rewrites those.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { folder, namesWith, snapshotOf } from './snapshot.js';

const test = suite('snapshots');
const UPDATE = 'if that is intended, run `npm run snapshots`';
const cases = namesWith('.enc');

test('each case has a snapshot, and each snapshot a case', () => {
  assert.ok(cases.length > 0, 'there are no cases');
  assert.equal(namesWith('.snap'), cases, `the cases have changed: ${UPDATE}`);
});

for (const name of cases)
  test(name, () => {
    const expected = readFileSync(join(folder, `${name}.snap`), 'utf8');
    assert.fixture(snapshotOf(name), expected, `the emitted code has changed: ${UPDATE}`);
  });

test.run();
