// The command line of the original compiler: `encorec FILE`, its options, and scripts.
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, linkSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { bin, encorec, node, program } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';

const test = suite('executables');
const onPosix = process.platform === 'win32' ? test.skip : test;

const ECHO = 'active class Main\n  def main(args : [String]) : unit\n    println(args)\n  end\nend\n';
const listing = (folder) => readdirSync(folder).sort();

function execute(path, args, options) {
  const env = { PATH: dirname(process.execPath) };
  const { status, stdout, stderr } = spawnSync(path, args, { encoding: 'utf8', env, ...options });
  return { status, stdout, stderr };
}

const SAMPLE = {
  'app.enc': `import Shapes
extern fun shout(text : String) : String from "./shout.cjs"
extern fun slug(text : String) : String from "slugify" as "default"

fun add(a : int, b : int) : int
  a / b
end

fun depth(n : int) : int
  if n == 0 then 0 else 1 + depth(n - 1) end
end

active class Future
  def stuck() : int
    get(this ! stuck())
  end
end

active class Main
  def main(args : [String]) : unit
    match args(1) with
      case "plain" => println("{} {} {} {}", area(3), depth(500000), shout(slug("a b")), args(2))
      case "fault" => println(add(1, 0))
      case "stuck" => println(get((new Future) ! stuck()))
      case _ => exit(7)
    end
  end
end
`,
  'lib/Shapes.enc': 'module Shapes\nfun area(side : int) : int\n  side * side\nend\n',
  'shout.cjs': "exports.shout = (text) => require('node:util').format('%s!', text);\n",
};

let sample;
test.before(async () => {
  const cwd = folderWith(SAMPLE);
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  assert.equal(await encorec(['-I', 'lib', 'app.enc'], { cwd }), { status: 0, stdout: '', stderr: '' });
  assert.equal(listing(cwd), ['app', 'app.enc', 'lib', 'node_modules', 'shout.cjs']);
  sample = { cwd, path: join(cwd, 'app') };
});

function copied(name, files) {
  const path = join(folderWith(files), name);
  copyFileSync(sample.path, path);
  return path;
}

const PLAIN = { status: 0, stdout: '9 500000 a-b! --help\n', stderr: '' };

onPosix('it runs by itself, under any name and any package.json', () => {
  for (const [name, manifest] of [
    ['a.out', '{"type":"module"}'],
    ["it's here.mjs", '{"type":"commonjs"}'],
    ['app', '{ broken'],
  ])
    assert.equal(execute(copied(name, { 'package.json': manifest }), ['plain', '--help']), PLAIN, manifest);
  assert.not.match(readFileSync(sample.path, 'utf8'), `"${root}`);
});

test('Node runs it as a script and as a module', async () => {
  const runs = ['module', 'commonjs'].map((type) =>
    node([copied('app', { 'package.json': JSON.stringify({ type }) }), 'plain', '--help']),
  );
  assert.equal(await Promise.all(runs), [PLAIN, PLAIN]);
});

test('faults, deadlocks and exits are as under run', async () => {
  const path = copied('app');
  const ends = { fault: 'at add (app.enc:6:3)', stuck: 'Main waits for Future #1', exit: '' };
  for (const [how, words] of Object.entries(ends)) {
    const [alone, underRun] = await Promise.all([
      node([path, how], { cwd: dirname(path) }),
      encorec(['-I', 'lib', '--run', 'app.enc', how], { cwd: sample.cwd }),
    ]);
    assert.equal(alone, underRun);
    assert.ok(alone.stderr.includes(words), alone.stderr);
    assert.is(alone.status, how === 'exit' ? 7 : 1);
  }
});

test('the options that shape the output', async () => {
  const cwd = folderWith({ 'src/echo.enc': ECHO });
  const [verbose, debug] = await Promise.all([
    encorec(['-clang', 'src/echo.enc', '-O2', '-c', '-v', '-F', '-lm'], { cwd }),
    encorec(['--debug', '--optimize', '0', '--out-file', 'big', 'src/echo.enc'], { cwd }),
  ]);
  assert.match(
    verbose.stderr,
    /--custom-flags has no effect\n.*checked src\/echo.enc\n.*kept 1 module.*\n.*wrote src\/echo /,
  );
  assert.equal([verbose.status, verbose.stdout, debug.status, debug.stderr], [0, '', 0, '']);
  assert.match(readFileSync(join(cwd, 'src/echo_src/echo.mjs'), 'utf8'), 'export class Main');
  const mapOf = (name) => atob(/^const map = "(.*)"/m.exec(readFileSync(join(cwd, name), 'utf8'))[1]);
  assert.match(mapOf('big'), 'println(args)');
  assert.not.match(mapOf('src/echo'), 'println(args)');
  assert.match((await node([join(cwd, 'src/echo'), 'x'])).stdout, /echo, x\]\n$/);
});

test('running, checking and printing write nothing', async () => {
  const cwd = folderWith({ 'echo.enc': ECHO, 'odd.enc': 'fun  f( ):int\n true\nend\n' });
  const calls = [
    ['echo.enc', '-run', 'a'],
    ['--run', 'echo.enc', '-v', '--', 'b'],
    ['-tc', 'echo.enc'],
    ['--type-check', 'odd.enc'],
    ['-pp', 'odd.enc'],
    ['odd.enc'],
    ['-pp', 'absent.enc'],
  ];
  const results = await Promise.all(calls.map((call) => encorec(call, { cwd })));
  assert.equal(
    results.map(({ status, stdout, stderr }) => [status, stdout, /^error\[(.*?)\]/m.exec(stderr)?.[1] ?? stderr]),
    [
      [0, '[echo.enc, a]\n', ''],
      [0, '[echo.enc, -v, --, b]\n', ''],
      [0, '', ''],
      [1, '', 'type/mismatch'],
      [0, 'fun f() : int\n  true\nend\n', ''],
      [1, '', 'class/no-main'],
      [1, '', 'module/unreadable'],
    ],
  );
  assert.equal(listing(cwd), ['echo.enc', 'odd.enc']);
});

onPosix('it never replaces a source, a folder or a device', async () => {
  const files = { 'script': ECHO, 'echo.enc': ECHO, 'other.enc': 'module other\n' };
  const cwd = folderWith(files);
  mkdirSync(join(cwd, 'echo'));
  linkSync(join(cwd, 'echo.enc'), join(cwd, 'twin'));
  spawnSync('mkfifo', [join(cwd, 'pipe')]);
  const before = listing(cwd);
  const refusals = [
    [['./script'], "one of the program's sources"],
    [['echo.enc'], 'it is a folder'],
    [['echo.enc', '-o', 'twin'], "one of the program's sources"],
    [['echo.enc', '-o', 'other.enc'], 'an Encore source'],
    [['echo.enc', '-o', 'pipe'], 'not a regular file'],
    [['echo.enc', '-o', 'absent/echo'], 'no folder absent'],
  ];
  await Promise.all(
    refusals.map(async ([call, words]) => {
      const { status, stderr } = await encorec(call, { cwd });
      assert.is(status, 1);
      assert.match(stderr, words);
    }),
  );
  assert.equal(listing(cwd), before);
  for (const [name, text] of Object.entries(files)) assert.is(readFileSync(join(cwd, name), 'utf8'), text);
});

test('JavaScript that cannot be found leaves the last executable', async () => {
  const cwd = folderWith({
    'main.enc': program('f()', 'extern fun f() : unit from "./f.mjs"\n'),
    'f.mjs': "export { f } from './gone.mjs';\n",
    'main': 'the last one',
  });
  const { status, stderr } = await encorec(['main.enc'], { cwd });
  assert.is(status, 1);
  assert.match(stderr, /^encorec: .*f\.mjs:1: .*gone\.mjs"\n$/);
  assert.is(readFileSync(join(cwd, 'main'), 'utf8'), 'the last one');
  rmSync(join(cwd, 'f.mjs'));
  assert.match((await encorec(['main.enc'], { cwd })).stderr, /^(encorec: |error\[module|error\[foreign).*f\.mjs/);
});

test('a wrong call has status 2', async () => {
  const calls = [
    [['-O', '4', 'a.enc'], '-O takes'],
    [['a.enc', '-o'], '-o needs a value'],
    [['a.enc', 'b.enc'], 'name one file'],
    [['--runn', 'a.enc'], 'did you mean `--run`'],
    [['-tc'], 'name an Encore file'],
  ];
  await Promise.all(
    calls.map(async ([call, words]) => {
      const { status, stderr } = await encorec(call);
      assert.is(status, 2);
      assert.match(stderr, words);
    }),
  );
});

onPosix('a script runs by its #! line', () => {
  const cwd = folderWith({
    'by-name.enc': `#!/usr/bin/env -S encorec --run\n${ECHO}`,
    'by-path': `#!/usr/bin/env -S encorec "-run -I lib"\nimport Empty\n${ECHO}`,
    'lib/Empty.enc': 'module Empty\n',
    'bin/encorec': `#!/bin/sh\nexec node "$ENCOREC" "$@"\n`,
  });
  const env = { PATH: [join(cwd, 'bin'), dirname(process.execPath)].join(delimiter), ENCOREC: bin };
  for (const name of ['by-name.enc', 'by-path', 'bin/encorec']) chmodSync(join(cwd, name), 0o755);
  for (const name of ['./by-name.enc', './by-path'])
    assert.equal(execute(name, ['-o', 'x'], { cwd, env }), { status: 0, stdout: `[${name}, -o, x]\n`, stderr: '' });
});

test.run();
