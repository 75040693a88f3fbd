// What goes wrong around a command ends it cleanly, and loses nothing. The cache of C is in interop/embedded-c-tools.test.js.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, openSync, readdirSync, readFileSync, statSync, watch } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { bin, encorec, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith, writeFiles } from '../support/files.js';

const test = concurrentSuite('signals and IO errors');
const INTERRUPT = ['--import', pathToFileURL(join(import.meta.dirname, 'interrupt.js')).href];

const version = (helper) => ({
  'main.enc': `import ${helper}\n${program('println(name())')}`,
  [`${helper}.enc`]: `module ${helper}\nfun name() : String\n  "${helper}"\nend\n`,
});

function contentsOf(folder) {
  const contentOf = (path) => (statSync(path).isFile() ? readFileSync(path, 'utf8') : 'a folder');
  return Object.fromEntries(
    readdirSync(folder, { recursive: true }).map((name) => [name, contentOf(join(folder, name))]),
  );
}

const buildInto = (out) => ['build', 'main.enc', '-o', out];
const [older, newer] = [folderWith(version('Older')), folderWith(version('Newer'))];
const MINE = { 'notes.txt': 'mine' };
let whole;

/** What an undisturbed build of the newer version leaves, beside a file of the user's. */
function expected() {
  const out = folderWith(MINE);
  return (whole ??= encorec(buildInto(out), { cwd: newer }).then(() => contentsOf(out)));
}

test('after builds that are killed half way, the next leaves just what it should', async () => {
  const out = folderWith(MINE);
  for (const [cwd, step] of [
    [older, 1],
    [older, 9],
    [newer, 3],
  ]) {
    const killed = await encorec(buildInto(out), { cwd, nodeFlags: INTERRUPT, env: { ...process.env, KILL_AT: step } });
    assert.ok(killed.status !== 0 && killed.stderr === '', killed.stderr);
  }
  assert.is((await encorec(buildInto(out), { cwd: newer })).status, 0);
  assert.equal(contentsOf(out), await expected());
});

test('a build waits for another that is writing to its folder', async () => {
  const out = folderWith(MINE);
  const signals = folderWith();
  const first = spawn(process.execPath, [...INTERRUPT, bin, ...buildInto(out)], {
    cwd: older,
    env: { ...process.env, PAUSE_AT: 3, GO_AHEAD: join(signals, 'go') },
  });
  await once(first.stdout, 'data');
  const watcher = watch(out);
  const [second, firstEnds] = [encorec(buildInto(out), { cwd: newer }), once(first, 'close')];
  // The first goes on once the second has tried several times, or has finished without waiting.
  let changes = 0;
  await Promise.race([second, new Promise((resolve) => watcher.on('change', () => ++changes > 50 && resolve()))]);
  watcher.close();
  writeFiles(signals, { go: '' });
  assert.equal([(await firstEnds)[0], (await second).status], [0, 0]);
  assert.equal(contentsOf(out), await expected());
});

test('a damaged list of what builds wrote makes a build stop, rather than guess', async () => {
  const out = writeFiles(folderWith(), { '.encorec-files.json': '{"files":[', 'index.js': 'perhaps mine' });
  const before = contentsOf(out);
  const { status, stderr } = await encorec(buildInto(out), { cwd: newer });
  assert.is(status, 1);
  assert.match(stderr, /^encorec: .* already has `index.js`, which no build wrote/);
  assert.equal(contentsOf(out), before);
});

/** Permissions do not hold for root, so it runs the command as `nobody`, if that user can read it. */
const AS_A_USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

if (process.platform !== 'win32' && spawnSync(process.execPath, [bin, '--version'], AS_A_USER).status === 0) {
  test('in a read-only folder a program runs, and what has to write says where it cannot', async () => {
    const cwd = folderWith({ 'main.enc': program('println( 1 )') });
    chmodSync(join(cwd, '..'), 0o755);
    chmodSync(cwd, 0o555);
    try {
      const before = contentsOf(cwd);
      const outcome = (args, variables) => encorec(args, { cwd, env: { ...process.env, ...variables }, ...AS_A_USER });
      const refusal = (message) => ({ status: 1, stdout: '', stderr: `encorec: ${message}: permission denied\n` });
      assert.equal(await outcome(['run', 'main.enc']), { status: 0, stdout: '1\n', stderr: '' });
      assert.equal(await outcome(['run', 'main.enc'], { TMPDIR: cwd }), refusal(`cannot write in ${cwd}`));
      assert.equal(await outcome(['build', 'main.enc']), refusal(`cannot make ${join(cwd, 'dist')}`));
      assert.equal(await outcome(['main.enc']), refusal('cannot write main'));
      assert.equal(await outcome(['fmt', 'main.enc']), refusal('cannot write main.enc'));
      assert.equal(contentsOf(cwd), before);
    } finally {
      chmodSync(cwd, 0o755);
    }
  });
}

const WRITERS = [['--help'], ['explain'], ['check', '--json', 'main.enc'], ['-pp', 'main.enc'], ['run', 'main.enc']];

async function writingTo(stdout, args) {
  const child = spawn(process.execPath, [bin, ...args], { cwd: newer, stdio: ['ignore', stdout, 'pipe'] });
  child.stdout?.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  return { status, stderr };
}

test('a command whose reader has gone ends without a word', async () => {
  for (const args of WRITERS) assert.equal(await writingTo('pipe', args), { status: 141, stderr: '' }, args.join(' '));
});

if (existsSync('/dev/full')) {
  test('a command whose output finds no room says so', async () => {
    for (const args of [WRITERS[0], WRITERS.at(-1)]) {
      const { status, stderr } = await writingTo(openSync('/dev/full', 'w'), args);
      assert.is(status, 1);
      assert.match(stderr, /^.*cannot write.*no space left on device.*\n$/);
    }
  });
}

test('a program runs although nobody reads its warnings', async () => {
  const cwd = folderWith({ 'main.enc': program('1 + 1\nprintln(2)') });
  const child = spawn(process.execPath, [bin, 'run', 'main.enc'], { cwd });
  child.stderr.destroy();
  assert.equal(await Promise.all([text(child.stdout), once(child, 'close')]), ['2\n', [0, null]]);
});

test.run();
