// Generic code compares, orders, hashes, prints and zeroes a value as its type says, however the program is run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { encorec } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { only, runVerbose, scattered } from '../support/threads.js';

const test = concurrentSuite('evidence');
const cwd = join(import.meta.dirname, 'evidence');
const ways = { optimised: only(), unoptimised: only({ ENCORE_OPTIMIZE: '0' }), scattered: scattered() };

for (const file of casesIn(cwd, '.out')) {
  for (const [way, env] of Object.entries(ways)) {
    test(`${file}, ${way}`, async () => {
      const { status, stdout, stderr } = await encorec(['run', file.replace(/out$/, 'enc')], { cwd, env });
      assert.is(stderr, '');
      assert.fixture(stdout, readFileSync(join(cwd, file), 'utf8'));
      assert.is(status, 0);
    });
  }
}

test('tuples, ranges, cases and objects that generic code compares still cross threads', async () => {
  const { notes, started } = await runVerbose(readFileSync(join(cwd, 'equality.enc'), 'utf8'), scattered());
  assert.ok(notes.includes('`Echo` can move'), notes.join('\n'));
  assert.is(started, 1);
});

test.run();
