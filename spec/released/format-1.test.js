// A package that the released compiler built (see fixtures/README.md) works with what today's compiler builds.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, node } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { only, scattered } from '../support/threads.js';

const test = concurrentSuite('a released package');
const consumer = join(import.meta.dirname, 'consumer');
const printed = readFileSync(join(consumer, 'main.out'), 'utf8');

/** A project with the files of consumer/, in which the released package is installed. */
function project(name, encore) {
  const manifest = { name, version: '2.0.0', dependencies: { depot: '1.0.0' }, encore };
  const folder = folderWith({ 'package.json': JSON.stringify(manifest) });
  cpSync(consumer, folder, { recursive: true });
  cpSync(join(import.meta.dirname, 'fixtures', 'depot'), join(folder, 'node_modules', 'depot'), { recursive: true });
  return folder;
}

async function succeeds(running) {
  const result = await running;
  assert.is(result.status, 0, result.stderr);
  return result;
}

test('a program imports it, on one thread', async () => {
  const running = encorec(['run', '--threads', '1', 'main.enc'], { cwd: project('user'), env: only() });
  const { stdout, stderr } = await succeeds(running);
  assert.fixture(stdout + stderr, printed);
});

test('a program imports it, scattered', async () => {
  const { stdout, stderr } = await succeeds(encorec(['run', 'main.enc'], { cwd: project('user'), env: scattered() }));
  assert.fixture(stdout + stderr, printed);
});

test('its values and collections are compared, ordered and hashed', async () => {
  const { stdout } = await succeeds(encorec(['run', 'compare.enc'], { cwd: project('user'), env: only() }));
  assert.is(stdout, '2 true\n[a, b, b] true [(a, 1), (b, 2)]\n7\nannouncing (1, [label a])\n');
});

// All the actors of main.enc are pinned to the first thread, since it catches the package's exceptions.
test("it runs on the first thread while a program's actors run on another", async () => {
  const running = encorec(['run', '--verbose', 'spread.enc'], { cwd: project('user'), env: scattered() });
  const { stdout, stderr } = await succeeds(running);
  assert.is(stdout, '505605\n');
  assert.match(stderr, /^threads: thread \d+ starts$/m);
});

test("a package's command depends on it", async () => {
  const cwd = project('user', { entry: 'Courier.enc', program: 'main.enc' });
  await succeeds(encorec(['build'], { cwd, env: only() }));
  assert.equal(JSON.parse(readFileSync(join(cwd, 'dist', 'package.json'), 'utf8')).dependencies, { depot: '1.0.0' });
  assert.fixture((await succeeds(node(['dist/bin.js'], { cwd, env: only() }))).stdout, printed);
});

test('JavaScript passes actors, futures, streams and objects between it and a new package', async () => {
  const cwd = project('courier', { entry: 'Courier.enc' });
  await succeeds(encorec(['build', '-o', join('node_modules', 'courier')], { cwd, env: only() }));
  const { stdout } = await succeeds(node(['both.mjs'], { cwd, env: only() }));
  assert.equal(JSON.parse(stdout), {
    actors: [5, 1],
    futures: [10, 7],
    streams: [500500, 30],
    objects: [82, 'old'],
    map: 3,
    exception: ['Overweight', 'too heavy', 101],
  });
});

test.run();
