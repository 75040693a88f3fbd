import { readdirSync } from 'node:fs';
import { delimiter } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';

const test = concurrentSuite('run and check');

const wrongCalls = [
  [['rnu', 'main.enc'], 'did you mean `run`?'],
  [['run'], 'name an Encore file'],
  [['run', '-I'], '-I needs a value'],
  [['run', '--threads', 'many', 'main.enc'], '--threads takes a number or `auto`'],
  [['check', '--jsno', 'main.enc'], 'did you mean `--json`?'],
];

for (const [args, message] of wrongCalls) {
  test(`encorec ${args.join(' ')} is a wrong call`, async () => {
    const { status, stdout, stderr } = await encorec(args);
    assert.equal([status, stdout], [2, '']);
    assert.match(stderr, message);
  });
}

for (const [flag, pattern] of [
  ['--help', /encorec run/],
  ['--version', /^\d+\.\d+\.\d+/],
]) {
  test(`${flag} answers on stdout`, async () => {
    const { status, stdout } = await encorec([flag]);
    assert.is(status, 0);
    assert.match(stdout, pattern);
  });
}

test("all that follows the file is the program's, and nothing is written beside it", async () => {
  const cwd = folderWith({
    'my program #1.enc': 'active class Main\n  def main(args : [String]) : unit\n    println(args)\n  end\nend\n',
  });
  const result = await encorec(['run', 'my program #1.enc', '--help', '-I', 'é'], { cwd });
  assert.equal(result, { status: 0, stdout: '[my program #1.enc, --help, -I, é]\n', stderr: '' });
  assert.equal(readdirSync(cwd), ['my program #1.enc']);
});

test('a program with an error does not start, and one with a warning does', async () => {
  const [faulty, careless] = await Promise.all(
    ['oops', '1'].map((statement) => runSource(program(`println("ran")\n${statement}`))),
  );
  assert.equal([faulty.status, faulty.stdout, careless.status, careless.stdout], [1, '', 0, 'ran\n']);
  assert.match(careless.stderr, /^warning\[style\/unused-value\]/);
});

for (const file of ['absent.enc', '.']) {
  test(`running ${file} says that it cannot be read`, async () => {
    const { status, stderr } = await encorec(['run', file], { cwd: folderWith() });
    assert.is(status, 1);
    assert.match(stderr, /^error\[module\/unreadable\]/);
  });
}

test("-I adds folders, and the importing file's own wins over the library", async () => {
  const module = (name, n) => `module ${name}\nfun ${name.toLowerCase()}() : int\n  ${n}\nend\n`;
  const cwd = folderWith({
    'app/main.enc': `import A\nimport B\nimport Task\n${program('println((a(), b(), task()))')}`,
    'app/Task.enc': module('Task', 3),
    'one/A.enc': module('A', 1),
    'two/B.enc': module('B', 2),
  });
  assert.equal(await encorec(['run', '-I', `one${delimiter}two`, 'app/main.enc'], { cwd }), {
    status: 0,
    stdout: '(1, 2, 3)\n',
    stderr: '',
  });
});

test('--literate reads the code blocks, which keep their line numbers', async () => {
  const cwd = folderWith({ 'notes.org': `Prose.\n#+begin_src encore\n${program('oops')}#+end_src\n` });
  const { stdout } = await encorec(['check', '--json', '--literate', 'notes.org'], { cwd });
  assert.equal(
    JSON.parse(stdout).map(({ code, line }) => [code, line]),
    [['name/unknown', 5]],
  );
});

test('check --json prints one array for all the files, and needs no Main', async () => {
  const cwd = folderWith({
    'good.enc': 'fun f() : int\n  1\nend\n',
    'bad.enc': 'fun f(total : int) : unit\n  println("😀{}", totl)\nend\n',
  });
  assert.equal(await encorec(['check', '--json', 'good.enc'], { cwd }), { status: 0, stdout: '[]\n', stderr: '' });
  const { status, stdout, stderr } = await encorec(['check', '--json', 'good.enc', 'bad.enc'], { cwd });
  assert.equal([status, stderr], [1, '']);
  assert.equal(JSON.parse(stdout), [
    {
      severity: 'error',
      code: 'name/unknown',
      message: 'there is no variable named `totl`',
      file: 'bad.enc',
      line: 2,
      column: 18,
      endLine: 2,
      endColumn: 22,
      hint: 'did you mean `total`?',
      fix: {
        title: 'Write `total`',
        edits: [{ file: 'bad.enc', line: 2, column: 18, endLine: 2, endColumn: 22, text: 'total' }],
      },
    },
  ]);
});

test.run();
