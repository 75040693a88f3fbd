import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec, node, program } from '../support/cli.js';
import { folderWith, writeFiles } from '../support/files.js';
import { build, manifest, succeeds } from '../support/projects.js';

const test = suite("a built package's exports, imports and engines");
const giving = (name, value) => `fun ${name}() : int\n  ${value}\nend\n`;

test("`imports` keep their patterns' meaning and their conditions, for Encore code and for carried scripts", async () => {
  const cwd = folderWith({
    'package.json': '{"dependencies":{"marks":"1"}}',
    'use.enc': `import Marks\n${program('println(mark())')}`,
    'use.mjs': "import { mark } from 'marks';\nconsole.log(mark());",
    'node_modules/dot/package.json': manifest('dot'),
    'node_modules/dot/index.js': "export const dot = '.';",
  });
  const imports = {
    '#where': { absent: './js/never.js', other: './js/other.js', default: './js/usual.js' },
    '#js/*': './nowhere/*.js',
    '#js/deep/*': './js/*.js',
    '#dot': 'dot',
  };
  const project = writeFiles(join(cwd, 'project'), {
    'package.json': manifest('marks', { imports, encore: { entry: 'src/Marks.enc' } }),
    'src/Marks.enc': 'import js "#js/deep/a b" (text)\nfun mark() : String\n  text()\nend\n',
    'js/a b.js': "import { where } from '#where';\nimport { dot } from '#dot';\nexport const text = () => where + dot;",
    'js/a b.d.ts': 'export function text(): string;',
    'js/usual.js': "export const where = 'usual';",
    'js/other.js': "export const where = 'other';",
  });
  await build(project, '-o', '../node_modules/marks');
  writeFiles(project, {
    'src/Marks.enc': 'extern fun text() : String from "#typo"\nfun f() : String\n  text()\nend\n',
  });
  assert.match((await encorec(['build'], { cwd: project })).stderr, /^encorec: .*#typo.*"imports"/);
  rmSync(project, { recursive: true });
  assert.is(await succeeds(encorec(['run', 'use.enc'], { cwd })), 'usual.\n');
  assert.is(await succeeds(node(['--conditions=other', 'use.mjs'], { cwd })), 'other.\n');
  assert.equal(JSON.parse(readFileSync(join(cwd, 'node_modules/marks/package.json'))).dependencies, { dot: '^1.2.3' });
});

test("a module is exported by its own name, whatever the package's files are called", async () => {
  const names = ['Worker', 'Runtime', 'Launch', 'Package', 'Index', 'Bin'];
  const cwd = folderWith({
    'package.json': '{"dependencies":{"clash":"1","user":"1"}}',
    'use.enc': `${names.map((name) => `import ${name}\n`).join('')}import "user"\n${program(`println(${names.map((_, n) => `f${n}()`).join(' + ')} + through())`)}`,
    'use.mjs': `for (const [n, name] of ${JSON.stringify(names)}.entries()) console.log((await import('clash/' + name))['f' + n]());`,
    'clash/package.json': manifest('clash', {
      encore: { entry: 'Top.enc', exports: names.map((name) => `${name}.enc`) },
    }),
    'clash/Top.enc': program('()'),
    ...Object.fromEntries(names.map((name, n) => [`clash/${name}.enc`, `module ${name}\n${giving(`f${n}`, n)}`])),
    'user/User.enc': `import "clash/Worker"\n${giving('through', 'f0() + 100')}`,
  });
  await build(cwd, 'clash', '-o', 'node_modules/clash');
  await build(cwd, 'user/User.enc', '-o', 'node_modules/user');
  assert.is(await succeeds(node(['use.mjs'], { cwd })), '0\n1\n2\n3\n4\n5\n');
  assert.is(await succeeds(encorec(['run', 'use.enc'], { cwd })), '115\n');
  const files = readdirSync(join(cwd, 'node_modules/clash'), { recursive: true }).map((path) => path.toLowerCase());
  assert.is(new Set(files).size, files.length, 'the files differ where case is ignored');
  assert.not(files.includes(join('encore', 'package.json')));
});

test('`engines` admits only the versions of Node that both the package and the project do', async () => {
  const cases = [
    [undefined, '^20.19 || >=22.12'],
    ['>=18', '^20.19 || >=22.12'],
    ['>=24', '>=24'],
    ['22.x || 24.x', '>=22.12 >=22.0.0 <23.0.0-0 || 24.x'],
    ['18', /admits no Node of/],
    ['newest', /must be a range/],
  ];
  await Promise.all(
    cases.map(async ([wanted, expected]) => {
      const settings = { encore: { entry: 'A.enc' }, engines: { node: wanted } };
      const cwd = folderWith({ 'package.json': manifest('a', settings), 'A.enc': giving('one', 1) });
      const { stderr } = await encorec(['build'], { cwd });
      if (expected instanceof RegExp) assert.match(stderr, expected);
      else assert.is(JSON.parse(readFileSync(join(cwd, 'dist/package.json'))).engines.node, expected);
    }),
  );
});

test.run();
