// The REPL as a process, through pipes. terminal.test.js has what needs a terminal.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';
import { replOnPipes } from '../support/repl.js';

const test = suite('repl');
const repl = (input, { files, args = [], ...options } = {}) =>
  encorec(['repl', ...args], { input, cwd: folderWith(files), ...options });

test(':help names every command', async () => {
  const { stdout } = await repl(':help');
  assert.equal(
    stdout.match(/^ +:\w+/gm).map((name) => name.trim()),
    [':type', ':load', ':js', ':help', ':quit'],
  );
});

test('a file as an operand is a wrong call', async () => {
  const { status, stderr } = await repl('', { args: ['Shapes.enc'] });
  assert.match(stderr, ':load Shapes.enc');
  assert.is(status, 2);
});

test('a file is read again when it, or one that it imports, has changed', async () => {
  const base = (body) => `module Base\nread class Mark\nend\nfun base() : int\n  ${body}\nend\n`;
  const cwd = folderWith({ 'Base.enc': base('true'), 'Top.enc': 'import Base\nfun top() : int\n  base()\nend\n' });
  const talk = replOnPipes({ cwd });
  await talk.say(':load Top.enc\n', 'error[type/mismatch]');
  writeFileSync(join(cwd, 'Base.enc'), base(1));
  await talk.say(':load Top.enc\nval mark = new Mark\n:load Top.enc\n(top(), mark)\n', '(1, Mark()) : (int, Mark)');
  writeFileSync(join(cwd, 'Base.enc'), base(2));
  await talk.say(':load Top.enc\n(top(), mark)\n:quit\n', '(2, Mark()) : (int, Mark#1)');
  assert.is(await talk.status, 0);
});

test('an installed package can be imported, and given closures that wait', async () => {
  const cwd = folderWith({ 'Twice.enc': 'module Twice\nfun twice(f : () -> int) : int\n  f() + f()\nend\n' });
  assert.is((await encorec(['build', 'Twice.enc', '-o', 'node_modules/twice'], { cwd })).status, 0);
  const input = 'import "twice"\nimport Time\ntwice(fun () => { sleep(1); 4 })';
  assert.equal(await encorec(['repl'], { cwd, input }), { status: 0, stdout: '8 : int\n', stderr: '' });
});

test('SIGINT stops running code, or else the REPL, which leaves no files', async () => {
  const TMPDIR = folderWith();
  const talk = replOnPipes({ env: { TMPDIR } });
  await talk.say('val kept = 1\nprintln("started"); while true do () end\n', 'started');
  talk.child.kill('SIGINT');
  await talk.say('kept\n', '1 : int');
  assert.is(readdirSync(TMPDIR).length, 1);
  talk.child.kill('SIGINT');
  assert.is(await talk.status, 130);
  assert.equal(readdirSync(TMPDIR), []);
});

test('the session in docs/repl.md', async () => {
  const lines = /```repl\n([^]*?)\n```/.exec(readFileSync(join(root, 'docs', 'repl.md'), 'utf8'))[1].split('\n');
  const prompt = /^(encore| {3}\.\.\.)> ?/;
  const talk = replOnPipes();
  for (const line of lines) {
    if (prompt.test(line)) talk.type(`${line.replace(prompt, '')}\n`);
    else assert.is(await talk.expect('\n'), `${line}\n`);
  }
  talk.child.stdin.end();
  assert.is(await talk.status, 0);
});

test.run();
