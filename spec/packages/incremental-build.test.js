// A build that starts from an earlier one compiles less, and gives the same bytes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { bin, encorec } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith, writeFiles } from '../support/files.js';
import { settings } from '../support/properties.js';
import { editsOf, projectAfter } from '../support/versions.js';

const test = concurrentSuite('rebuilds');
const MANIFEST = { 'package.json': '{"name": "parts", "encore": {"entry": "Middle.enc", "program": "Main.enc"}}' };

const newProject = (files = {}) => folderWith({ ...MANIFEST, ...projectAfter([]), ...files });
const optionsIn = (cwd) => ({ cwd, env: { ...process.env, ENCORE_CACHE: join(cwd, '.cache') } });
const build = async (folder) => (await encorec(['build'], optionsIn(folder))).stderr;
const compiledBy = async (folder) => Number(/\((\d+) modules? compiled/.exec(await build(folder))?.[1]);

function outputOf(folder) {
  const paths = readdirSync(join(folder, 'dist'), { recursive: true }).map((path) => join('dist', path));
  const files = paths.sort().filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

async function isAsFresh(folder, files, said) {
  const fresh = newProject(files);
  const expected = await build(fresh);
  const messages = (text) => text.replace(/^(built |the build failed).*\n/m, '');
  assert.fixture(messages(said), messages(expected));
  if (!/^built /m.test(expected)) return;
  const [actual, wanted] = [outputOf(folder), outputOf(fresh)];
  assert.equal(Object.keys(actual), Object.keys(wanted));
  for (const path in wanted) assert.ok(actual[path] === wanted[path], `${path} differs`);
}

test('after any edits, a second build gives what a first one would', () =>
  fc.assert(
    fc.asyncProperty(editsOf(4), async (edits) => {
      const folder = newProject();
      await build(folder);
      for (let count = 1; count <= edits.length; count++) {
        const files = projectAfter(edits.slice(0, count));
        await isAsFresh(folder, files, await build(writeFiles(folder, files)));
      }
    }),
    { ...settings(1), endOnFailure: true },
  ));

test('and so does a build that is watching', () =>
  fc.assert(
    fc.asyncProperty(editsOf(6), async (edits) => {
      const folder = newProject();
      await build(folder);
      const watcher = spawn(process.execPath, [bin, 'build', '--watch'], { ...optionsIn(folder), timeout: 120_000 });
      const lines = createInterface(watcher.stderr)[Symbol.asyncIterator]();
      const outcome = async () => {
        let text = '';
        while (!/^(built |the build failed)/m.test(text))
          text += `${(await lines.next()).value ?? assert.unreachable(text)}\n`;
        return text;
      };
      try {
        assert.match(await outcome(), '(0 modules compiled)');
        for (const [index, [path]] of edits.entries()) {
          const files = projectAfter(edits.slice(0, index + 1));
          writeFileSync(join(folder, path), files[path]);
          await isAsFresh(folder, files, await outcome());
        }
      } finally {
        const closed = once(watcher, 'close');
        if (watcher.kill()) await closed;
      }
    }),
    { ...settings(1), endOnFailure: true },
  ));

test('only the modules that an edit can affect are compiled', async () => {
  const folder = newProject();
  const after = (from, to) => {
    writeFileSync(join(folder, 'Base.enc'), readFileSync(join(folder, 'Base.enc'), 'utf8').replace(from, to));
    return compiledBy(folder);
  };
  assert.is(await compiledBy(folder), 3);
  assert.is(await after('  1\n', '\n  println(1)\n  2\n'), 1, 'a body');
  assert.is(await after('  2\n', '  get(async(2))\n'), 3, 'a body that now blocks');
  assert.is(
    await after(/^/, 'fun more() : int\n  3\nend\n'),
    3,
    'a declaration, in a module whose type Middle passes on',
  );
});

test('a damaged output or cache is made again', async () => {
  const folder = newProject();
  await build(folder);
  const good = outputOf(folder);
  writeFileSync(join(folder, 'dist/encore/Base.js'), 'damaged');
  rmSync(join(folder, 'dist/index.d.ts'));
  assert.is(await compiledBy(folder), 1);
  assert.equal(outputOf(folder), good);
  const [entry] = readdirSync(join(folder, '.cache/build1')).map((name) => join(folder, '.cache/build1', name));
  writeFileSync(entry, readFileSync(entry, 'utf8').replace('Base', 'Bass'));
  assert.is(await compiledBy(folder), 3);
  assert.equal(outputOf(folder), good);
});

test('`run` does without its bytecode if that is damaged, and replaces it', async () => {
  const folder = newProject();
  const expected = { status: 0, stdout: '0 2\n', stderr: '' };
  assert.equal(await encorec(['run', 'Main.enc'], optionsIn(folder)), expected);
  const [entry] = readdirSync(join(folder, '.cache/code1')).map((name) => join(folder, '.cache/code1', name));
  const damaged = readFileSync(entry).fill(255, 1000, 100_000);
  writeFileSync(entry, damaged);
  assert.equal(await encorec(['run', 'Main.enc'], optionsIn(folder)), expected);
  const { ino } = statSync(entry);
  assert.not(readFileSync(entry).equals(damaged));
  assert.equal(await encorec(['run', 'Main.enc'], optionsIn(folder)), expected);
  assert.is(statSync(entry).ino, ino);
});

test.run();
