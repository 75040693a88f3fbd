import { readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { bin, encorec, node, program } from '../support/cli.js';
import { folderWith, writeFiles } from '../support/files.js';
import { installedBin, npm } from '../support/installed.js';
import { build, counter, manifest, pnpm, succeeds, yarn } from '../support/projects.js';

const test = suite('workspaces and package managers');
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const library = { 'A.enc': 'fun one() : int\n  1\nend\n' };
const encore = { entry: 'A.enc' };

const managers = {
  npm: { range: '*', install: (cwd) => npm(['install', '--offline'], cwd), published: '*' },
  pnpm: { range: 'workspace:^', install: (cwd) => succeeds(pnpm(cwd, 'install')), published: '^1.2.3' },
};

for (const [name, { range, install, published }] of Object.entries(managers)) {
  test(`in a workspace of ${name}, a sibling project is one package for Encore and for JavaScript`, async () => {
    const folder = folderWith({
      'package.json': JSON.stringify({ private: true, workspaces: ['tally', 'app'] }),
      'pnpm-workspace.yaml': 'packages: [tally, app]',
      'tally/package.json': manifest('tally', { encore: { entry: 'Counter.enc', outDir: 'out' } }),
      'tally/Counter.enc': counter,
      'app/package.json': manifest('app', { encore: { entry: 'App.enc' }, dependencies: { tally: range } }),
      'app/App.enc': `import Counter\nfun again() : Fut[int]\n  next()\nend\n${program('println(get(next()))')}`,
      'app/use.cjs': `import('tally').then(async ({ next }) =>
  console.log(await next(), await require('tally').next(), await require('./dist').again()));`,
    });
    const [tally, cwd] = [join(folder, 'tally'), join(folder, 'app')];
    await install(folder);
    assert.match((await encorec(['run', 'App.enc'], { cwd })).stderr, 'if it is in `tally`, run `encorec build`');

    const [, exports] = /add this to package\.json:\n +"exports": (.*)/.exec(
      (await encorec(['build'], { cwd: tally })).stderr,
    );
    assert.is(await succeeds(encorec(['run', 'App.enc'], { cwd })), '1\n');
    assert.match((await encorec(['build'], { cwd })).stderr, 'Node cannot load `tally` through a link');

    writeFiles(tally, {
      'package.json': manifest('tally', { ...readJson(tally, 'package.json'), exports: JSON.parse(exports) }),
    });
    assert.not.match((await encorec(['build'], { cwd })).stderr, '`tally`');
    assert.is(await succeeds(node(['use.cjs'], { cwd })), '1 2 3\n');
    assert.equal(readJson(cwd, 'dist/package.json').dependencies, { tally: published });
  });
}

test('ranges that mean something only here are replaced by those to publish', async () => {
  const ranges = {
    exact: ['workspace:*', '1.2.3'],
    tilde: ['workspace:~', '~1.2.3'],
    given: ['workspace:>=1', '>=1'],
    renamed: ['workspace:@own/real@^', 'npm:@own/real@^1.2.3'],
    beside: ['workspace:../beside', '1.2.3'],
    folder: ['file:../beside', 'npm:beside@^1.2.3'],
    linked: ['link:../beside', 'npm:beside@^1.2.3'],
    packed: ['file:../packed.tgz', '^1.2.3'],
    usual: ['catalog:', '1.10'],
    named: ['catalog:old', '^0.4.0'],
    plain: ['~2.0.0', '~2.0.0'],
  };
  const column = (index) => Object.fromEntries(Object.entries(ranges).map(([name, pair]) => [name, pair[index]]));
  const sections = (index) => ({
    dependencies: column(index),
    peerDependencies: column(index),
    optionalDependencies: column(index),
  });
  const folder = folderWith({
    'pnpm-workspace.yaml': 'catalog:\n  usual: 1.10\ncatalogs:\n  old:\n    named: ^0.4.0\n',
    'beside/package.json': manifest('beside'),
    ...Object.fromEntries(
      ['exact', 'tilde', 'packed'].map((name) => [`node_modules/${name}/package.json`, manifest(name)]),
    ),
    'node_modules/renamed/package.json': manifest('@own/real'),
  });
  const cwd = writeFiles(join(folder, 'app'), {
    ...library,
    'package.json': manifest('app', { encore, ...sections(0), publishConfig: { directory: 'dist', access: 'public' } }),
  });
  await build(cwd);
  const { dependencies, peerDependencies, optionalDependencies, publishConfig } = readJson(cwd, 'dist/package.json');
  assert.equal({ dependencies, peerDependencies, optionalDependencies }, sections(1));
  assert.equal(publishConfig, { access: 'public' });

  writeFiles(cwd, {
    'package.json': manifest('app', { encore, private: true, dependencies: { b: 'file:../beside' } }),
  });
  await build(cwd);
  assert.equal(readJson(cwd, 'dist/package.json').dependencies, { b: 'file:../../beside' });

  writeFiles(cwd, { 'package.json': manifest('app', { encore, dependencies: { absent: 'workspace:*' } }) });
  const { status, stderr } = await encorec(['build'], { cwd });
  assert.is(status, 1);
  assert.match(stderr, /"absent": "workspace:\*".*install the dependencies/);
});

test("under Yarn Plug'n'Play, JavaScript with its types and Encore packages are read from the archives", async () => {
  const cwd = folderWith({
    'yarn.lock': '',
    'package.json': manifest('app', {
      encore: { entry: 'Go.enc' },
      dependencies: { '@loud/shout': 'file:./shout', 'counter': 'file:./counter' },
    }),
    'shout/package.json': manifest('@loud/shout', { main: 'i.js', dependencies: { word: 'file:../word' } }),
    'shout/i.js': 'export const shout = (text) => text.toUpperCase();',
    'shout/i.d.ts': "import type { Word } from 'word';\nexport function shout(text: Word): Word;",
    'word/package.json': manifest('word'),
    'word/index.d.ts': 'export type Word = string;',
    'source/Counter.enc': counter,
    'Go.enc': `import Counter\nimport js "@loud/shout" (shout)\n${program('println("{} {}", shout("a").length(), get(next()))')}`,
  });
  await build(cwd, 'source/Counter.enc', '-o', 'counter');
  await succeeds(yarn(cwd, 'install'));
  assert.is(await succeeds(yarn(cwd, 'node', bin, 'run', 'Go.enc')), '1 1\n');
  await succeeds(yarn(cwd, 'node', bin, 'build'));
  assert.is(await succeeds(yarn(cwd, 'node', 'dist/bin.js')), '1 1\n');
  const problems = JSON.parse((await encorec(['check', '--json', 'Go.enc'], { cwd })).stdout);
  assert.equal(
    problems.filter(({ hint }) => hint.includes("Yarn Plug'n'Play")).map(({ line }) => line),
    [1, 2],
  );
});

test('a new project installs without a registry, passes its test, and can be linked by its root', async () => {
  const folder = folderWith({ 'package.json': '{"private":true}' });
  await succeeds(node([installedBin(), 'new', 'tally'], { cwd: folder }));
  const cwd = join(folder, 'tally');
  npm(['install', '--offline'], cwd);
  assert.is(realpathSync(join(cwd, 'node_modules/.bin/encorec')), installedBin());
  assert.match(npm(['test'], cwd), /^1 passed$/m);
  await build(cwd);
  rmSync(join(cwd, 'node_modules'), { recursive: true });
  npm(['install', '--offline', './tally'], folder);
  const use = "new (require('tally').Counter)().add(2).then(console.log)";
  assert.is(await succeeds(node(['-e', use], { cwd: folder })), '2\n');
});

test.run();
