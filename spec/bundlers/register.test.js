import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { shopProject } from '../support/bundlers.js';
import { node, program } from '../support/cli.js';
import { writeFiles } from '../support/files.js';

const test = suite('encorec/register');
const IMPORT = ['--import', 'encorec/register'];
const REQUIRE = ['--require', 'encorec/register'];
const requireHere = "import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);\n";

const files = {
  'plain.cjs': `require('encorec/register');
const { open, report } = require('./src/Depot.enc');
const stock = open(5);
require('./src/Till.enc').sell(stock, 1).then(() => report(stock)).then(console.log)
  .then(() => stock.share(0)).catch((error) => console.log(error.stack));
import('./src/Depot.enc').then((depot) => process.on('exit', () => console.log(depot.open === open)));`,
  'import-first.js': `${requireHere}import { open } from './src/Depot.enc';
console.log(require('./src/Depot.enc').open === open);`,
  'in-one-graph.js': `import early from './early.cjs';
import { open } from './src/Depot.enc';
console.log(early.open === open);`,
  'early.cjs': "module.exports = require('./src/Depot.enc');",
  'cycle.js': `${requireHere}import { is_even } from './a folder %231/Even.enc';
console.log(is_even(10), require('./a folder #1/Odd.enc').is_odd(10));`,
  'a folder #1/Even.enc': 'import Odd\n\nfun is_even(n : int) : bool\n  n == 0 || is_odd(n - 1)\nend\n',
  'a folder #1/Odd.enc': 'import Even\n\nfun is_odd(n : int) : bool\n  n != 0 && is_even(n - 1)\nend\n',
  'starts.js': "import './Hello.enc';\nconsole.log('not yet');\nawait import('./Hello.enc?main');",
  'Hello.enc': program('println("hello")'),
  'Fails.enc': program('val none = 0\nprintln(1 / none)'),
  'Wrong.enc': 'fun answer() : int\n  "42"\nend\n',
  'wrong.js': "import './Wrong.enc';",
  'caught.js': `${requireHere}const codes = (error) => console.log(error.name, error.diagnostics.map(({ code }) => code));
await import('./Wrong.enc').catch(codes);
try { require('./Wrong.enc'); } catch (error) { codes(error); }`,
  'Warns.enc': 'fun pick(n : int) : int\n  match n with\n    case _ => 1\n    case 2 => 2\n  end\nend\n',
  'warns.js': `${requireHere}import './Warns.enc';\nrequire('./Warns.enc');`,
};

let project;
const run = (...args) => node(args, { cwd: project, env: { ...process.env, TMPDIR: join(project, 'tmp') } });
const prints = async (args, stdout) => assert.equal(await run(...args), { status: 0, stdout, stderr: '' });

test.before(() => mkdirSync(join((project = shopProject(files)), 'tmp')));

test('import and require load files, with Encore lines in stacks, and the process ends', async () => {
  const [imported, required] = await Promise.all([run(...IMPORT, 'src/app.js'), run('plain.cjs')]);
  const frame = `at Stock.share (${join(project, 'src/Shop/Stock.enc')}:18:5)`;
  for (const { status, stdout, stderr } of [imported, required]) {
    assert.equal([status, stderr], [0, '']);
    assert.match(stdout, frame);
  }
  assert.match(imported.stdout, /^7 LEFT\n/);
  assert.match(required.stdout, /^4 LEFT\n[^]*\ntrue\n$/);
});

test('both give one instance, in any order, and with cycles', () =>
  Promise.all([
    prints([...IMPORT, 'import-first.js'], 'true\n'),
    // Node 20.19.0 cannot require any ES module that is waiting for its turn to run.
    process.version !== 'v20.19.0' && prints([...REQUIRE, 'in-one-graph.js'], 'true\n'),
    prints([...IMPORT, 'cycle.js'], 'true false\n'),
  ]));

test('a Main starts as the entry point or with ?main, and its fault gives status 1', async () => {
  const [fails] = await Promise.all([
    run(...IMPORT, 'Fails.enc'),
    prints([...IMPORT, 'src/Main.enc', 'a'], 'sharing among 2\n3 each\n'),
    prints([...REQUIRE, 'Hello.enc'], 'hello\n'),
    prints([...IMPORT, 'starts.js'], 'not yet\nhello\n'),
  ]);
  assert.is(fails.status, 1);
  assert.match(fails.stderr, /at Main\.main .*Fails\.enc:4:/);
});

test('errors are located and can be caught, and a warning comes once', async () => {
  const [wrong, warns] = await Promise.all([
    run(...IMPORT, 'wrong.js'),
    run(...IMPORT, 'warns.js'),
    prints([...IMPORT, 'caught.js'], "CompileError [ 'type/mismatch' ]\n".repeat(2)),
  ]);
  assert.is(wrong.status, 1);
  assert.match(wrong.stderr, /error\[type\/mismatch\].*\n.*Wrong\.enc:2:3/);
  assert.not.match(wrong.stderr, /^\s+at /m);
  assert.equal([warns.status, warns.stderr.match(/Warns\.enc:4:10/g)?.length], [0, 1]);
});

test('node --watch starts again when an imported module is mended or changes', async () => {
  const cwd = shopProject({ 'src/Shop/Rules.enc': 'oops' });
  const watcher = spawn(process.execPath, ['--watch', ...IMPORT, 'src/app.js'], { cwd, timeout: 90_000 });
  const lines = createInterface(watcher.stdout)[Symbol.asyncIterator]();
  const until = async (text) => {
    for (let line; !(line = await lines.next()).done;) if (line.value.includes(text)) return;
    assert.unreachable(`it never printed ${text}`);
  };
  try {
    await until('Failed running');
    for (const bonus of [1, 2]) {
      writeFiles(cwd, { 'src/Shop/Rules.enc': `fun bonus() : int\n  ${bonus}\nend\n` });
      await until(`${7 + bonus} LEFT`);
      await until('Completed running');
    }
  } finally {
    watcher.kill();
  }
});

test('no temporary file is left', () => assert.equal(readdirSync(join(project, 'tmp')), []));

test.run();
