// C's calls on files, pipes and terminals give what they give natively. calls.c says how the expected outputs are made.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { bin, encorec } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';
import { skipSuite } from '../support/skip.js';

const test = suite('system calls of C');
const sources = join(import.meta.dirname, 'c-system-calls');
const expected = (part) => readFileSync(join(sources, `${part}.out`), 'utf8');
const command = (part) => ['run', join(sources, 'main.enc'), part];

test('files, folders, links and times', async () => {
  const mask = process.umask(0o022);
  const { stdout, stderr } = await encorec(command('files'), { cwd: folderWith() }).finally(() => process.umask(mask));
  assert.fixture(stderr + stdout, expected('files'));
});

function folderWithPipe() {
  const cwd = folderWith();
  execFileSync('mkfifo', ['pipe'], { cwd });
  return cwd;
}

test('a named pipe', async () => {
  const { stdout, stderr } = await encorec(command('pipe'), { cwd: folderWithPipe() });
  assert.fixture(stderr + stdout, expected('pipe'));
});

test('a file as the standard input', () => {
  const input = openSync(join(folderWith({ input: 'abcdefgh' }), 'input'));
  readSync(input, Buffer.alloc(2));
  const { stdout } = spawnSync(process.execPath, [bin, ...command('redirected')], { stdio: [input], encoding: 'utf8' });
  closeSync(input);
  assert.fixture(stdout, 'read: [cd]\nlseek(0, 0, SEEK_CUR): 4\nlseek(0, -1, SEEK_END): 7\nread: [h]\ngetchar(): 97\n');
});

/** Takes the next step at each `?` that the program prints, and gives all that it has printed. */
async function converse(child, steps) {
  let text = '';
  let taken = 0;
  child.stdout.setEncoding('utf8').on('data', (more) => {
    text += more;
    while (taken < text.split('?').length - 1) steps[taken++]();
  });
  await once(child, 'close');
  return text;
}

const start = (file, args, input) =>
  spawn(file, args, { cwd: root, stdio: [input, 'pipe', 'inherit'], timeout: 120_000 });

function isBlocking(pid, descriptor) {
  const [, flags] = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/fdinfo/${descriptor}`, 'utf8'));
  return (parseInt(flags, 8) & constants.O_NONBLOCK) === 0;
}

test('waiting for a pipe, which stays blocking for those who share it', async () => {
  const path = join(folderWithPipe(), 'pipe');
  const writer = openSync(path, 'r+');
  const reader = openSync(path, 'r');
  const states = [];
  const text = await converse(start(process.execPath, [bin, ...command('input')], reader), [
    () => states.push(isBlocking('self', reader)) && writeSync(writer, 'hello\n'),
    () => states.push(isBlocking('self', reader)) && closeSync(writer),
  ]);
  closeSync(reader);
  assert.fixture(text, expected('input'));
  assert.equal(states, [true, true]);
});

const AS_LIBRARY = `import { load } from 'encorec'; (await load(process.argv[1])).run('input');`;

for (const [where, args] of [
  ['a program', [bin, ...command('input')]],
  ['a library on the main thread', ['--input-type=module', '-e', AS_LIBRARY, join(sources, 'main.enc')]],
])
  test(`${where} waits for a socket, which is what Node gives a child`, async () => {
    const child = start(process.execPath, args, 'pipe');
    const text = await converse(child, [() => child.stdin.write('hello\n'), () => child.stdin.end()]);
    assert.fixture(text, expected('input'));
  });

const hasScript = spawnSync('script', ['--version']).status === 0;
if (hasScript)
  test('waiting for a terminal', async () => {
    const words = [process.execPath, bin, ...command('input')].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
    const child = start('script', ['-qec', `stty -echo -onlcr; ${words.join(' ')}`, '/dev/null'], 'pipe');
    const text = await converse(child, [() => child.stdin.write('hello\n'), () => child.stdin.write('\x04')]);
    assert.fixture(text, expected('input'));
  });
else skipSuite('C on a terminal', 'it needs `script`');

if (process.platform === 'linux') test.run();
else skipSuite('system calls of C', 'the expected results are those of Linux');
