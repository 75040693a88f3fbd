// Random programs near the edge of the capability rules. Those that the checker accepts run clean under the sanitizer, and
// print the same however they are compiled and run. `RUNS=10 SEED=7 node spec/run.js capabilities/generated` searches for longer.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { examine, screen } from './generator/batch.js';
import { generateProgram } from './generator/programs.js';
import { describe, search } from './generator/search.js';
import { settings } from '../support/properties.js';

const test = suite('generated programs with capabilities');
const { seed, numRuns } = settings(150);

test('what the checker accepts does not race, and prints the same in every way', async () => {
  let last;
  for await (const { totals, failures } of search({ seed: seed * 1_000_000, count: numRuns, limit: 1 })) {
    if (failures.length > 0) assert.unreachable(await describe(failures[0]));
    last = totals;
  }
  // A generator that has drifted from the language would pass without testing anything.
  const { generated, accepted, faults, movable, actors } = last;
  assert.ok(accepted > generated * 0.4 && accepted < generated * 0.8, `${accepted} of ${generated} are accepted`);
  assert.ok(faults < accepted * 0.05, `${faults} of ${accepted} end in a fault`);
  assert.ok(movable > actors * 0.4, `${movable} of ${actors} actors and tasks are scattered`);
});

test('a race in a batch is put down to its program', async () => {
  const innocent = [1, 2, 3].map((each) => generateProgram(each));
  const text = `active class Racer
  def run() : unit
    val items = [0]
    val done = async(items(0) = 1)
    items(0) = 2
    get(done)
  end
end`;
  const refused = screen(innocent);
  const programs = innocent.filter((program) => !refused.has(program)).toSpliced(1, 0, { entry: 'Racer', text });
  const { failures } = await examine(programs, ['sanitized']);
  assert.equal(
    failures.map(({ program }) => program.entry),
    ['Racer'],
  );
  assert.match(failures[0].problem, 'fault[Sanitizer]');
});

test.run();
