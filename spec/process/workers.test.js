// Our workers do not repeat Node's options, and a program does without those that cannot start.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { bin, encorec, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { countElsewhere, outcome, SCATTER, ways } from './sample.js';

const test = concurrentSuite('workers');
const ok = (stdout) => ({ status: 0, stdout, stderr: '' });

const cwd = folderWith({
  'pure.enc': program(
    'println(get(new Summer ! sum(700)))',
    'active class Summer\n  def sum(n : int) : int\n    if n == 0 then 0 else n + this.sum(n - 1) end\n  end\nend\n',
  ),
  'test/one.enc': program('println(1)'),
  'preload.cjs': "require('node:fs').writeSync(1, 'preloaded\\n');",
});
const PERMISSION = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';
const WITHOUT_WORKERS = [PERMISSION, '--allow-fs-read=*', '--no-warnings'];

test('a preload runs once, whether it is named by an option or by the environment', async () => {
  const preload = ['--require', './preload.cjs'];
  const env = { ...SCATTER, NODE_OPTIONS: preload.join(' ') };
  assert.equal(await outcome([bin, 'run', 'pure.enc'], { cwd, env }), ok('preloaded\n245350\n'));
  assert.equal(await outcome([...preload, bin, 'run', 'pure.enc'], { cwd, env: SCATTER }), ok('preloaded\n245350\n'));
  assert.match((await outcome([bin, 'test'], { cwd, env })).stdout, /^preloaded\n(?![^]*preloaded)[^]*1 passed/);
});

test('where workers are forbidden, a program and a library go on with one thread', async () => {
  assert.is((await encorec(['build', 'pure.enc', '-o', 'out'], { cwd })).status, 0);
  const options = { cwd, env: SCATTER };
  assert.equal(await outcome([...WITHOUT_WORKERS, 'out/bin.js'], options), ok('245350\n'));
  const input = 'import { Summer } from "./out/index.js"; console.log(await new Summer().sum(700));';
  for (const flags of [[], WITHOUT_WORKERS])
    assert.equal(await outcome([...flags, '--input-type=module'], { ...options, input }), ok('245350\n'));
  rmSync(join(cwd, 'out/encore/worker.js'));
  assert.equal(await outcome(['--input-type=module'], { ...options, input }), ok('245350\n'));
});

test('where a second thread fails to load, no actor is sent to it', async () => {
  const [command] = await ways.command();
  const env = { ...SCATTER, TMPDIR: join(cwd, 'absent'), TEMP: join(cwd, 'absent') };
  const { status, stdout, stderr } = await outcome([command, 'spread', '-'], { env });
  assert.equal([status, stderr, stdout.match(/@0x/g).length, countElsewhere(stdout)], [0, '', 2, 0]);
});

test.run();
