// The benchmark still runs. Its figures are no test.
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { encorec, node } from '../support/cli.js';

const test = suite('benchmark');
const folder = import.meta.dirname;

test('every workload compiles without a warning', async () => {
  const files = casesIn(join(folder, 'workloads'), '.enc');
  const { status, stderr } = await encorec(['check', '../idle.enc', ...files], { cwd: join(folder, 'workloads') });
  assert.equal([status, stderr], [0, '']);
});

test('every ordinary program compiles without a warning', async () => {
  const cwd = join(folder, 'ordinary');
  const { status, stderr } = await encorec(['check', ...casesIn(cwd, '.enc')], { cwd });
  assert.equal([status, stderr], [0, '']);
});

test('a chosen workload gives a row of the table, for the chosen peer', async () => {
  const { stdout } = await node([join(folder, 'run.js'), '--runs', '1', '--peer', 'Promises', 'ask']);
  assert.match(stdout, /^\| `ask` \|[^|]+\| \d+ ms, \d+ MB \| +\| +\| \d+ ms, \d+ MB \| \d+\.\d\d \|/m);
});

test.run();
