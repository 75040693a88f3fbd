// A program that can reach JavaScript has the real process, however it is started.
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { bin, encorec, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith, root, writeFiles } from '../support/files.js';
import { countElsewhere, LINES, outcome, SCATTER, start, ways } from './sample.js';

const test = concurrentSuite('a program on the main thread');
const onPosix = process.platform === 'win32' ? () => undefined : test;
const ok = (stdout, status = 0) => ({ status, stdout, stderr: '' });
/** Built once, and then the quickest to start. */
const command = async (args, options) => outcome([...(await ways.command()), ...args], options);

for (const [name, way] of Object.entries(ways)) {
  test(`${name}: JavaScript has the arguments and the exit code, and actors spread without it`, async () => {
    const temporary = folderWith();
    const { status, stdout, stderr } = await outcome([...(await way()), 'spread', 'see', '-e'], {
      env: { ...SCATTER, TMPDIR: temporary },
    });
    assert.equal([status, stdout.split('\n')[0], stderr], [4, '[["spread","see","-e"],[]]', '']);
    assert.is(countElsewhere(stdout), 1, stdout);
    assert.equal(readdirSync(temporary), []);
  });
}

onPosix("an executable's own way of starting Node does not show", async () => {
  const result = await outcome(['nothing', 'see'], { runtime: await ways.executable() });
  assert.equal(result, ok('[["nothing","see"],[]]\n', 4));
});

test("output is one stream of bytes with JavaScript's and a child's", async () => {
  assert.equal(await command(['order', '-']), ok('line 0\nline 1\nline 2\n€\nchild\nlast\n'));
});

test('lines that were gathered in a burst come before those of a child, and before a signal', async () => {
  assert.ok((await command(['lines', '-', 'only-child'])).stdout === `${LINES}child\n`);
  assert.ok((await command(['lines', '-', 'kill'])).stdout === LINES);
});

const loader = () => ['--import', pathToFileURL(join(root, 'dist/register.js')).href, 'sample.enc'];

for (const [name, way] of Object.entries({ command: ways.command, loader })) {
  test(`${name}: a slow pipe gets all the output, however the program ends`, async () => {
    for (const [args, status, more, words] of [
      [['lines', '-', 'exit'], 5, `${'x'.repeat(200000)}\n`, /^$/],
      [['lines-exit', '-'], 3, '', /^$/],
      [['lines-fault', '-'], 1, '', /DivisionByZero[^]*at .*sample\.enc:\d+/],
      [['lines', '-', 'throw'], 1, '', /ReferenceError/],
    ]) {
      const result = await outcome([...(await way()), ...args], { isSlow: true });
      assert.equal([result.status, result.stdout === LINES + more], [status, true], `${args}: ${result.stderr}`);
      assert.match(result.stderr, words);
    }
  });

  test(`${name}: a closed pipe ends it quietly`, async () => {
    const child = start([...(await way()), 'endless', '-']);
    child.stdout.once('data', () => child.stdout.destroy());
    assert.equal(await Promise.all([text(child.stderr), once(child, 'close')]), ['', [141, null]]);
  });
}

test("a library's output reaches a slow pipe before its host exits", async () => {
  const cwd = folderWith({ 'Shout.enc': 'module Shout\nfun shout(text : String) : unit\n  println(text)\nend\n' });
  assert.is((await encorec(['build', 'Shout.enc', '-o', 'out'], { cwd })).status, 0);
  const input = 'import { shout } from "./out/index.js"; shout("x".repeat(999999)); process.exit(6);';
  const { status, stdout } = await outcome(['--input-type=module'], { cwd, input, isSlow: true });
  assert.equal([status, stdout.length], [6, 1_000_000]);
});

test('a program runs on the main thread just if its packages can reach JavaScript', async () => {
  const threadOf = async (body) => {
    const cwd = folderWith({
      'Dep.enc': `module Dep\nfun one() : int\n  ${body}\nend\n`,
      'main.enc': `import Dep\n${program('println(one())')}`,
      'spy.cjs': "process.on('exit', () => console.log(Symbol.for('encorec.runtime/1') in globalThis));",
    });
    assert.is((await encorec(['build', 'Dep.enc', '-o', 'node_modules/dep'], { cwd })).status, 0);
    rmSync(join(cwd, 'Dep.enc'));
    writeFiles(cwd, { 'package.json': '{"dependencies":{"dep":"*"}}' });
    return outcome(['--require', './spy.cjs', bin, 'run', 'main.enc'], { cwd });
  };
  assert.equal(await threadOf('1'), ok('1\nfalse\n'));
  assert.equal(await threadOf('EMBED js (int) Math.sign(process.pid) END'), ok('1\ntrue\n'));
});

onPosix('a signal goes to its handler, and without one ends a busy program whose output is out', async () => {
  assert.equal(await command(['nothing', 'signal']), ok('cleaned up\n'));
  const child = start([...(await ways.command()), 'spin', '-']);
  assert.is(String(await once(child.stdout, 'data')), 'ready\n');
  child.kill('SIGTERM');
  assert.equal(await once(child, 'close'), [null, 'SIGTERM']);
});

test('JavaScript reads the input that Encore has left', async () => {
  const rest = 'more €\n'.repeat(20_000);
  for (const more of ['two\n', rest])
    assert.equal(await command(['input', '-'], { input: `one\n${more}` }), ok(`<Just one>\n<${more}>\n`));
});

test('it has the channel of a forked process', async () => {
  const child = start([...(await ways.run()), 'nothing', 'ipc'], { stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
  child.send(41);
  assert.equal(await Promise.all([once(child, 'message').then(([first]) => first), once(child, 'exit')]), [
    42,
    [0, null],
  ]);
});

for (const [threads, env] of Object.entries({ 'one thread': { ENCORE_THREADS: '1' }, 'two threads': SCATTER })) {
  test(`${threads}: each fault goes to the handlers of the process, and without any the first ends it`, async () => {
    assert.equal(await command(['faults', 'catch'], { env }), ok('caught DivisionByZero\n'.repeat(4)));
    assert.equal(await command(['faults', 'reject'], { env }), ok('rejected DivisionByZero\n'.repeat(4)));
    const { status, stderr } = await command(['faults', '-'], { env });
    assert.is(status, 1);
    assert.match(stderr, /^fault\[DivisionByZero\].*\n +at Peer\.\w+ \(.*sample\.enc:\d+:\d+\)\n$/);
  });

  test(`${threads}: the handlers of the end run once, and a deadlock is reported unless they end it`, async () => {
    assert.equal(await command(['leave', 'farewell'], { env }), ok('exit\n', 5));
    const { status, stdout, stderr } = await command(['stuck', 'farewell'], { env });
    assert.equal([status, stdout], [1, 'before\nexit\n']);
    assert.match(stderr, /^deadlock: no actor can go on\n(?![^]*deadlock)/);
    assert.equal(await command(['rescued', '-'], { env }), ok('rescued\n'));
  });
}

test.run();
