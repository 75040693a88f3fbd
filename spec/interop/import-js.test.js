// Each program under import-js/ must print its .out file. The packages are the real ones.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { compile, load } from 'encorec';
import ts from 'typescript';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { bin, encorec, node, program, runSource } from '../support/cli.js';
import { folderWith, root, writeFiles } from '../support/files.js';

const test = suite('import js');
const folder = join(import.meta.dirname, 'import-js');
const read = (name) => readFileSync(join(folder, name), 'utf8');

/** A folder outside the checkout, in which only these packages are installed. */
function projectWith(files, packages = []) {
  const cwd = folderWith({ 'node_modules/@types/.keep': '', ...files });
  for (const name of packages)
    symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  return cwd;
}

const problemsOf = (entry, options) => compile(entry, options).diagnostics.map(({ code, hint }) => `${code}: ${hint}`);

for (const name of casesIn(folder, '.enc')) {
  test(name, async () => {
    const { status, stdout, stderr } = await encorec(['run', name], { cwd: folder });
    assert.fixture(stderr, '');
    assert.fixture(stdout, read(name.replace(/enc$/, 'out')));
    assert.is(status, 0);
  });
}

test('the example service answers requests that overlap, and ends when its server closes', async () => {
  const child = spawn(process.execPath, [bin, 'run', 'docs/examples/votes.enc', '0'], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 120_000,
  });
  try {
    const ended = once(child, 'close');
    const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
    const port = /^listening on port (\d+)$/.exec(line)[1];
    const request = async (path, body) => {
      const response = await fetch(`http://127.0.0.1:${port}${path}`, body && { method: 'POST', body });
      return [response.status, await response.json()];
    };
    const votes = await Promise.all(Array.from({ length: 20 }, () => request('/polls/lunch', '{"choice":"soup"}')));
    assert.equal(
      votes.map(([, body]) => body.votes).sort((a, b) => a - b),
      Array.from({ length: 20 }, (_, index) => index + 1),
    );
    await request('/polls/lunch', '{"choice":"pie"}');
    assert.equal(await request('/polls/lunch'), [200, { pie: 1, soup: 20 }]);
    for (const body of ['{', '{"choice":1}', 'null']) assert.is((await request('/polls/lunch', body))[0], 400, body);
    assert.equal(await request('/'), [404, { error: 'not found' }]);
    await request('/stop', '{}');
    assert.equal(await ended, [0, null]);
  } finally {
    child.kill();
  }
});

test('every export of a large package can be imported', async () => {
  const specifiers = ['zod', 'date-fns', 'yaml', 'node:fs', 'node:stream', 'node:util'];
  const lines = [];
  for (const [index, specifier] of specifiers.entries()) {
    const names = Object.keys(await import(specifier)).filter((name) => /^(?!default$)[a-z]\w*$/i.test(name));
    lines.push(`import js "${specifier}" as M${index}`, `fun use${index}() : unit`);
    lines.push(...names.map((name) => `  println(M${index}.${name})`), 'end');
  }
  const entry = join(folder, 'all.enc');
  const { diagnostics } = compile(entry, { sources: { [entry]: lines.join('\n') } });
  assert.ok(lines.length > 600);
  // Node has a few exports that its types leave out.
  const others = diagnostics.filter(
    ({ code, message }) => code !== 'foreign/unknown-export' || !message.startsWith('`node:'),
  );
  assert.equal(others, []);
});

test('a package without types is dynamic, and the warning names what to install', async () => {
  const cwd = projectWith({ 'main.enc': `import js "ms" as ms\n${program('println((ms("1s") : int) + 1)')}` }, ['ms']);
  const { status, stdout, stderr } = await encorec(['run', 'main.enc'], { cwd });
  assert.match(stderr, /^warning\[foreign\/untyped\][^]*npm install --save-dev @types\/ms/);
  assert.equal([status, stdout], [0, '1001\n']);
});

test('types without their package, and a module that a package does not export, are errors', () => {
  const cwd = projectWith({ 'main.enc': 'import js "ms"\nimport js "nanoid/secret"\n' }, ['@types/ms', 'nanoid']);
  assert.equal(problemsOf(join(cwd, 'main.enc')), [
    'foreign/not-found: run `npm install ms`',
    'foreign/not-found: look at the `exports` and `imports` of its package.json',
  ]);
});

const UNLOADABLE = {
  'node_modules/old/package.json': '{"name":"old","exports":{"types":"./index.d.ts","require":"./index.js"}}',
  'node_modules/old/index.js': 'exports.two = () => 2;\n',
  'node_modules/old/index.d.ts': 'export function two(): number;\n',
};

test('JavaScript that Node cannot import is an error where it is named', () => {
  const from = (specifier) => `extern fun two() : real from "${specifier}"`;
  for (const [line, column, folder = '.'] of [
    [from('absent'), 12],
    [from('./absent.js'), 12],
    [from('node:absent'), 12],
    ['import js "old" (two)', 11],
    ...(process.platform === 'win32' ? [] : [[from('./two.js'), 12, 'back\\slash']]),
  ]) {
    const main = `\n${line}\n${program('println(two())')}`;
    const cwd = projectWith({ ...UNLOADABLE, [`${folder}/main.enc`]: main, [`${folder}/two.js`]: '' });
    const { ok, diagnostics } = compile(join(cwd, folder, 'main.enc'));
    const found = diagnostics.map((each) => [each.code, each.line, each.column]);
    assert.equal([ok, found], [false, [['foreign/not-found', 2, column]]], line);
  }
});

test('every tool that runs code says so', async () => {
  const line = 'extern fun two() : real from "absent"\n';
  const source = line + program('println(two())');
  const cwd = projectWith({ 'main.enc': source, 'main.out': '', 'other.enc': program('()'), 'other.out': '' });
  const error = /error\[foreign\/not-found\]: Node cannot import `absent`.*\n.*\.enc:1:12\n/;
  const [run, executable, tests, loader, repl] = await Promise.all([
    encorec(['run', 'main.enc'], { cwd }),
    encorec(['main.enc'], { cwd }),
    encorec(['test', 'main.enc', 'other.enc'], { cwd }),
    node(['--import', import.meta.resolve('encorec/register'), 'main.enc'], { cwd }),
    encorec(['repl'], { cwd, input: `${line}1 + 1\n` }),
  ]);
  for (const { status, stdout, stderr } of [run, executable, tests, loader]) {
    assert.match(stdout + stderr, error);
    assert.is(status, 1);
  }
  assert.match(tests.stdout, '1 passed');
  assert.match(repl.stderr, error);
  assert.is(repl.stdout, '2 : int\n');
  const failure = await load(join(cwd, 'main.enc')).catch((thrown) => thrown);
  assert.equal([failure.name, failure.diagnostics[0].code], ['CompileError', 'foreign/not-found']);
});

test('an extern finds the names of a CommonJS module, and keeps those of an ES module', async () => {
  const source = `extern fun bump(n : int) : int from "toolbox"
extern fun twice(n : int) : int from "./compiled.cjs" as "default"
extern fun name() : String from "./both.js"
extern fun absent() : int from "toolbox"
${program('println("{} {} {}", bump(4), twice(4), name())\nabsent()')}`;
  const { stdout, stderr } = await runSource(source, {
    files: {
      'node_modules/toolbox/package.json': '{"name":"toolbox"}',
      'node_modules/toolbox/index.js':
        'const api = { step: 1, bump(n) { return n + this.step; } };\nmodule.exports = api;',
      'compiled.cjs': 'exports.__esModule = true;\nexports.default = (n) => n * 2;',
      'both.js': 'export const name = () => "named";\nexport default { name: () => "default" };',
    },
  });
  assert.is(stdout, '5 8 named\n');
  assert.match(stderr, /^fault\[BadArgument\]: `toolbox` exports no function `absent`.*main\.enc:4:12/);
});

test('the global types have what the running engine has', () => {
  const uses = {
    'new Set[String]().union(new Set[String]())': 'union' in Set.prototype,
    'Promise.withResolvers[String]()': 'withResolvers' in Promise,
    'Atomics.waitAsync': 'waitAsync' in Atomics,
    'RegExp.escape("a")': 'escape' in RegExp,
  };
  const cwd = projectWith({
    'main.enc': `import js "globalThis" (Atomics, Promise, RegExp, Set)\n${program(Object.keys(uses).join('\n'))}`,
  });
  const refused = compile(join(cwd, 'main.enc')).diagnostics.map(({ line }) => Object.keys(uses)[line - 4]);
  assert.equal(
    refused,
    Object.keys(uses).filter((use) => !uses[use]),
  );
});

test("Node's types need no installing, even where only a package mentions them", () => {
  const cwd = projectWith({
    'node_modules/bytes/package.json': '{"name":"bytes"}',
    'node_modules/bytes/index.js': '',
    'node_modules/bytes/index.d.ts': 'export function make(): Buffer;\n',
    'main.enc': 'import js "bytes" (make)\nfun f() : String\n  make().toStrin()\nend\n',
  });
  assert.equal(problemsOf(join(cwd, 'main.enc')), ['name/unknown-member: did you mean `toString`?']);
});

test('a program without `import js` does not load TypeScript', async () => {
  const probe = `process.on('exit', () => console.log(Object.keys(require.cache).some((path) => path.endsWith('typescript.js'))));`;
  const loads = async (source) => {
    const cwd = folderWith({ 'main.enc': source, 'probe.cjs': probe, 'empty.mjs': 'export {};' });
    return (await encorec(['check', 'main.enc'], { cwd, nodeFlags: ['--require', './probe.cjs'] })).stdout;
  };
  const sources = ['fun f() : JsValue\n  {a: 1}\nend\n', 'import js "./empty.mjs"\n'];
  assert.equal(await Promise.all(sources.map(loads)), ['false\n', 'true\n']);
});

test('a callback that fails ends the program, as a message that fails does', async () => {
  const later = 'extern fun later(action : local (() -> unit)) : unit from "node:timers" as "setImmediate"\n';
  const { status, stderr } = await runSource(program('later(fun () => println([1](2)))', later));
  assert.match(stderr, /^fault\[IndexOutOfBounds\]: .*main\.enc:3/);
  assert.is(status, 1);
});

test('`load` takes and gives JavaScript objects, and sees a .d.ts file that has changed', async () => {
  const cwd = projectWith({
    'unit.mjs': 'export const unit = "m";',
    'unit.d.mts': 'export const unit: string;',
    'Sizes.enc': `import js "./unit.mjs" (unit)
fun label(size : JsValue) : JsValue
  {text: unit.to_upper(), size: size.width}
end`,
  });
  const { label } = await load(join(cwd, 'Sizes.enc'));
  assert.equal(label({ width: 2 }), { text: 'M', size: 2 });
  assert.equal(label({}), { text: 'M', size: undefined });
  writeFiles(cwd, { 'unit.d.mts': 'export const unit: number;' });
  assert.match(problemsOf(join(cwd, 'Sizes.enc')).join(), 'name/unknown-member');
});

test('a built package keeps the imported types of its signatures, for TypeScript and for Encore', async () => {
  const cwd = projectWith(
    {
      'releases/package.json':
        '{"name":"releases","version":"1.0.0","type":"module","encore":{"entry":"src/Releases.enc"}}',
      'releases/src/library.js': read('library.js'),
      'releases/src/library.d.ts': read('library.d.ts'),
      'releases/src/Releases.enc': `import js "semver" (SemVer)
import js "./library.js" (Box)
fun latest(version : SemVer) : Box[String]
  new Box(version.inc("major").version)
end`,
      'use.mts': `import { latest } from 'releases';
import semver from 'semver';
console.log(latest(new semver.SemVer('1.2.3')).item.length);
// @ts-expect-error It takes a SemVer.
try { latest('1.2.3'); } catch (error) { console.log(String(error)); }`,
      'main.enc': `import "releases"\nimport js "semver" (SemVer)\n${program('println(latest(new SemVer("3.0.0")).item.length())')}`,
    },
    ['semver', '@types/semver'],
  );
  const built = await encorec(['build', 'releases', '-o', 'built'], { cwd });
  assert.is(built.status, 0, built.stderr);
  cpSync(join(cwd, 'built'), join(cwd, 'node_modules', 'releases'), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(cwd, 'built', 'package.json'), 'utf8'));
  assert.equal(Object.keys(dependencies), ['@types/semver', 'semver']);

  const consumer = ts.createProgram([join(cwd, 'use.mts')], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    skipDefaultLibCheck: true,
  });
  assert.equal(
    ts.getPreEmitDiagnostics(consumer).map(({ messageText }) => messageText),
    [],
  );
  consumer.emit();
  const [fromJavaScript, fromEncore] = await Promise.all([
    node(['use.mjs'], { cwd }),
    encorec(['run', 'main.enc'], { cwd }),
  ]);
  assert.fixture(
    fromJavaScript.stdout,
    '5\nTypeError: latest: parameter version : SemVer expects an object, but got the string "1.2.3"\n',
  );
  assert.equal([fromEncore.stderr, fromEncore.stdout], ['', '5\n']);
});

test('the REPL keeps imports, and their objects outlive later imports', async () => {
  const input = `import js "semver" (valid, SemVer)
val version = new SemVer("1.2.3")
valid("v2.0.0")
import js "ms" as ms
import js "semver" as Semver
Semver.gt(version, "1.0.0")
val same : Semver.SemVer = version
ms("1s") + same.major
fun valid(n : int) : int
  n
end

valid(3)
{list: [1, "two"]}
`;
  const { stdout, stderr } = await encorec(['repl'], { cwd: folder, input });
  assert.fixture(stderr, '');
  assert.fixture(
    stdout,
    `Just "2.0.0" : Maybe[String]\ntrue : bool\n1001.000000 : real\n3 : int\n{ list: [ 1, 'two' ] } : JsValue\n`,
  );
});

test.run();
