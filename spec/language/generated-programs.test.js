// Random well-typed programs print what an independent evaluator says, however they are compiled and run.
// `RUNS=100 SEED=7 node spec/run.js language/generated-programs` searches for longer.
import { compile } from 'encorec';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { outputOf } from './generator/evaluate.js';
import { shrink } from './generator/shrink.js';
import { SEPARATOR, sourceOf } from './generator/source.js';
import { generateUnit } from './generator/units.js';
import { runSource } from '../support/cli.js';
import { settings } from '../support/properties.js';

const test = suite('generated programs');

const SHRINK_MS = 120_000;
const { seed, numRuns } = settings(1);

const OPTIMISED = { ENCORE_THREADS: '1' };
const PLAIN = { ENCORE_THREADS: '1', ENCORE_OPTIMIZE: '0' };
const SCHEDULES = [
  { ENCORE_SEED: String(seed) },
  { ENCORE_THREADS: '2', ENCORE_SCATTER: '1' },
  { ENCORE_THREADS: '3', ENCORE_SCATTER: 'restless' },
];

const run = (units, variables) =>
  runSource(sourceOf(units), { env: { ...process.env, ...variables }, timeout: 60_000 });

/** The first case whose unit does not print what is expected. */
async function firstWrong(cases, variables) {
  const { status, stdout, stderr } = await run(
    cases.map(({ unit }) => unit),
    variables,
  );
  const outputs = stdout.split(SEPARATOR).slice(0, -1);
  const wrong = cases.find(({ expected }, position) => outputs[position] !== expected);
  assert.ok(wrong || status === 0, `status ${status} with ${JSON.stringify(variables)}:\n${stderr.slice(-2000)}`);
  return wrong;
}

const casesOf = (units) => units.map((unit) => ({ unit, expected: outputOf(unit) })).filter(({ expected }) => expected);

function compilation(unit) {
  const { ok, diagnostics } = compile('main.enc', { sources: { 'main.enc': sourceOf([unit]) } });
  return { ok, error: diagnostics.find(({ severity }) => severity === 'error') };
}

async function reportSmallest(cases, wrong, variables) {
  for (const { unit } of cases) {
    const { message, line } = compilation(unit).error ?? {};
    const before = sourceOf([unit])
      .split('\n')
      .slice(line - 10, line);
    assert.not(message, `unit ${unit.seed} is refused, as ${message}:\n${before.join('\n')}`);
  }
  const firstFailing = async (units) => {
    const valid = casesOf(units.filter((unit) => compilation(unit).ok));
    return valid.length > 0 ? units.indexOf((await firstWrong(valid, variables))?.unit) : -1;
  };
  const smallest = await shrink(wrong.unit, firstFailing, SHRINK_MS);
  const { stdout, stderr } = await run([smallest], variables);
  const title = `unit ${smallest.seed} with ${JSON.stringify(variables)}:\n${sourceOf([smallest])}\n${stderr}`;
  assert.fixture(stdout, outputOf(smallest) + SEPARATOR, title);
  assert.unreachable(`only beside other units, or only sometimes: ${title}`);
}

async function compare({ concurrent, units, ways }) {
  for (let round = 0; round < numRuns; round++) {
    const first = (seed * 100_000 + round * 2 + Number(concurrent)) * 100;
    const cases = casesOf(Array.from({ length: units }, (_, at) => generateUnit(first + at, concurrent)));
    assert.ok(cases.length > units / 3, 'too many units run for too long');
    for (const variables of ways) {
      const wrong = await firstWrong(cases, variables);
      if (wrong) await reportSmallest(cases, wrong, variables);
    }
  }
}

test('sequential programs, with and without optimisations', () =>
  compare({ concurrent: false, units: 80, ways: [OPTIMISED, PLAIN] }));

test('programs that wait, also in other orders and on several threads', () =>
  compare({ concurrent: true, units: 10, ways: [OPTIMISED, PLAIN, ...SCHEDULES] }));

test.run();
