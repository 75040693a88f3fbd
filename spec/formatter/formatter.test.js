// `encorec fmt`. Each NAME.enc in this folder must give NAME.formatted; UPDATE=1 writes those.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { bin, encorec, program } from '../support/cli.js';
import { folderWith } from '../support/files.js';

const test = suite('formatter');
const UNTIDY = 'fun f( a:int ):int\n        a+1 -- é😀\nend';
const TIDY = 'fun f(a : int) : int\n  a + 1 -- é😀\nend\n';
const BROKEN = 'fun f( a:int ):int\n  a +\nend\n';

/** Runs the command in a new folder with these files. */
async function fmt(args, files, options) {
  const cwd = folderWith(files);
  const bytes = (path) => readFileSync(join(cwd, path));
  return { ...(await encorec(['fmt', ...args], { cwd, ...options })), cwd, bytes, text: (path) => String(bytes(path)) };
}

test('the style', async () => {
  const folder = import.meta.dirname;
  const names = casesIn(folder, '.enc');
  const result = await fmt(['.'], Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))])));
  assert.is(result.stderr, '');
  for (const name of names) {
    const expected = join(folder, name.replace(/enc$/, 'formatted'));
    if (process.env.UPDATE) writeFileSync(expected, result.text(name));
    assert.fixture(result.text(name), readFileSync(expected, 'utf8'), name);
  }
  assert.is((await encorec(['fmt', '--check', '.'], { cwd: result.cwd })).status, 0);
});

test('a folder is searched, apart from what is hidden or installed', async () => {
  const skipped = ['node_modules/p/a.enc', '.git/a.enc', 'src/notes.txt'];
  const formatted = ['a.enc', 'src/deep/b.enc', 'script'];
  const files = Object.fromEntries([...skipped, ...formatted].map((path) => [path, UNTIDY]));
  const { status, stdout, stderr, text } = await fmt(['.', 'script', './a.enc'], files);
  assert.equal([status, stdout, stderr], [0, '', '']);
  for (const path of formatted) assert.is(text(path), TIDY, path);
  for (const path of skipped) assert.is(text(path), UNTIDY, path);
});

test('--check names the files and writes nothing', async () => {
  const late = `${TIDY}\n\n-- end\n`;
  const { status, stdout, stderr, text } = await fmt(['--check', '.'], {
    'a.enc': TIDY,
    'b.enc': UNTIDY,
    'c.enc': late,
  });
  assert.equal([status, stdout], [1, '']);
  assert.fixture(stderr, 'b.enc:1: not formatted\nc.enc:5: not formatted\n2 files to format with `encorec fmt`\n');
  assert.equal([text('b.enc'), text('c.enc')], [UNTIDY, late]);
});

test('a file that does not parse is kept, and the others are formatted', async () => {
  const invalid = Buffer.from(`-- caf\xe9\n${UNTIDY}`, 'latin1');
  const files = { 'a.enc': BROKEN, 'b.enc': UNTIDY, 'c.enc': invalid };
  const { status, stderr, text, bytes, cwd } = await fmt(['.', 'absent.enc'], files);
  assert.is(status, 1);
  assert.match(stderr, /error\[syntax\/unexpected\].*\n.*a\.enc:2:5/);
  assert.match(stderr, /error\[syntax\/encoding\].*\n.*c\.enc:1:7/);
  assert.match(stderr, 'cannot read absent.enc: there is no such file');
  assert.equal([text('a.enc'), text('b.enc'), bytes('c.enc')], [BROKEN, TIDY, invalid]);
  assert.equal(readdirSync(cwd).sort(), Object.keys(files));
});

test('standard input goes to standard output', async () => {
  const calls = [
    [['-'], UNTIDY, 0, TIDY, /^$/],
    [[], TIDY, 0, TIDY, /^$/],
    [['--stdin'], ' \n\n', 0, '', /^$/],
    [['-'], '-- alone', 0, '-- alone\n', /^$/],
    [['-'], BROKEN, 1, '', /<stdin>:2:5/],
    [['--check', '-'], TIDY, 0, '', /^$/],
    [['--check'], UNTIDY, 1, '', /^<stdin>:1: not formatted\n$/],
    [['--check'], '', 2, '', /name files or folders/],
    [['-', 'a.enc'], '', 2, '', /not both/],
    [['--literate', '-'], 'only  prose', 0, 'only  prose', /^$/],
    [['--literate', '-'], `x  y\n#+begin_src encore\n${UNTIDY}`, 0, `x  y\n#+begin_src encore\n${TIDY}`, /^$/],
  ];
  await Promise.all(
    calls.map(async ([args, input, status, stdout, stderr]) => {
      const result = await fmt(args, {}, { input });
      assert.equal([result.status, result.stdout], [status, stdout], args.join(' '));
      assert.match(result.stderr, stderr);
    }),
  );
});

test('a file keeps its encoding, its mark and its line ends', async () => {
  const forms = {
    'crlf.enc': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'mark.enc': (text) => Buffer.from(`\ufeff${text}`),
    'little.enc': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'big.enc': (text) => Buffer.from(text, 'utf16le').swap16(),
  };
  const files = Object.fromEntries(Object.entries(forms).map(([name, store]) => [name, store(UNTIDY)]));
  const { status, bytes, text, cwd } = await fmt(['.'], { ...files, 'mixed.enc': TIDY.replace(/\n$/, '\r\n') });
  assert.is(status, 0);
  for (const [name, store] of Object.entries(forms)) assert.equal(bytes(name), store(TIDY), name);
  assert.is(text('mixed.enc'), TIDY);
  assert.is((await encorec(['fmt', '--check', '.'], { cwd })).status, 0);
});

(process.platform === 'win32' ? test.skip : test)(
  'links and permissions stay, and a tidy file is not touched',
  async () => {
    const cwd = folderWith({ 'real/script.enc': UNTIDY, 'tidy.enc': TIDY });
    chmodSync(join(cwd, 'real/script.enc'), 0o751);
    symlinkSync('real/script.enc', join(cwd, 'link.enc'));
    symlinkSync('..', join(cwd, 'real/loop'));
    const { ino } = statSync(join(cwd, 'tidy.enc'));
    assert.is((await encorec(['fmt', 'link.enc', '.'], { cwd })).status, 0);
    assert.ok(lstatSync(join(cwd, 'link.enc')).isSymbolicLink());
    assert.is(readFileSync(join(cwd, 'real/script.enc'), 'utf8'), TIDY);
    assert.is(statSync(join(cwd, 'real/script.enc')).mode & 0o777, 0o751);
    assert.is(statSync(join(cwd, 'tidy.enc')).ino, ino);
  },
);

test('a reader that goes away is no crash', async () => {
  const child = spawn(process.execPath, [bin, 'fmt', '-']);
  child.stdout.destroy();
  child.stdin.end(TIDY);
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  assert.equal([status, stderr.join('')], [141, '']);
});

test('a file that would outgrow the limit is kept', async () => {
  const source = `fun f() : unit\n${'do '.repeat(150)}${'a;'.repeat(56_000)}${' end'.repeat(150)}\nend\n`;
  const { status, stderr, text } = await fmt(['a.enc'], { 'a.enc': source });
  assert.is(status, 1);
  assert.match(stderr, 'formatted, this file would be larger than 16 MiB');
  assert.is(text('a.enc'), source);
});

test('long and deep programs are formatted', async () => {
  const many = (count, text, separator) => Array(count).fill(text).join(separator);
  const files = {
    'sum.enc': program(many(30_000, 'a', '+')),
    'items.enc': program(`[${many(30_000, '1 {- one -}', ',')}]`),
    'branches.enc': program(`${many(5000, 'if a then b', ' else ')} end`),
    'calls.enc': program(`${many(45, 'some_function(an_argument, [', '')}${many(45, '])', '')}`),
    'closures.enc': program(`${many(45, 'a.b().c(fun ()\n', '')}${many(45, 'end)\n', '')}`),
  };
  const { status, stderr, text } = await fmt(['.'], files);
  assert.equal([status, stderr], [0, '']);
  assert.is(text('sum.enc'), program(many(30_000, 'a', '\n  + ')));
  for (const [name, before] of Object.entries(files))
    assert.is(text(name).replace(/[\s,]/g, ''), before.replace(/[\s,]/g, ''), name);
});

test.run();
