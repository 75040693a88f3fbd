// Random numeric code does the same as WebAssembly as it does as JavaScript, up to and after any fault.
// `RUNS=50 SEED=7 node spec/run.js kernels/differential` searches for longer.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { settings } from '../support/properties.js';
import { generateFunction, PRELUDE } from './generator.js';
import { runEach } from './support.js';

const test = suite('kernels against JavaScript');

const FUNCTIONS = 16;
const { seed, numRuns } = settings(1);

test('generated loops give the same results, faults and state', async () => {
  for (let run = 0; run < numRuns; run++) {
    const names = Array.from({ length: FUNCTIONS }, (_, index) => `unit${index}`);
    const functions = names.map((name, index) => generateFunction(name, seed * 1e6 + run * FUNCTIONS + index));
    const source = PRELUDE + functions.join('');
    const [on, off] = await Promise.all(
      ['always', '0'].map((ENCORE_KERNELS) => runEach(source, names, { ENCORE_KERNELS })),
    );
    names.forEach((name, index) => {
      const { output, counts } = on[name];
      const message = `${JSON.stringify(counts)}\n${functions[index]}`;
      assert.fixture(output, off[name].output, message);
      assert.is(off[name].counts.compiled, 0);
      assert.is(counts.invalid, 0, message);
      assert.ok(counts.finished + counts.trapped > 0, `no kernel ran: ${message}`);
    });
    const [faulty, sound] = [true, false].map((faults) =>
      names.filter((name) => on[name].output.includes('fault: ') === faults),
    );
    assert.ok(faulty.some((name) => on[name].counts.trapped > 0));
    // A trap without a fault is harmless, but would hide what the kernel computes. Dividing the least int by -1 is one.
    assert.ok(
      sound.filter((name) => on[name].counts.trapped === 0).length >= Math.max(0.9 * sound.length, FUNCTIONS / 2),
    );
  }
});

test.run();
