// `encorec fmt --migrate`. Each NAME.enc in classic/ must give NAME.formatted; UPDATE=1 writes those.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { encorec } from '../support/cli.js';
import { folderWith } from '../support/files.js';

const test = suite('migration');
const main = (body) => `class Main\n  def main() : void\n    ${body}\n`;

function project(files) {
  const cwd = folderWith(files);
  return {
    call: (...args) => encorec(args, { cwd }),
    text: (path) => readFileSync(join(cwd, path), 'utf8'),
  };
}

/** Migrates a folder, whose entry must print the same before and after. */
async function migrated(files, entry, output) {
  const { call, text } = project(files);
  const before = await call('run', entry);
  assert.equal([before.status, before.stdout], [0, output], before.stderr);
  assert.equal(await call('fmt', '--migrate', '.'), { status: 0, stdout: '', stderr: '' });
  const [after, check] = await Promise.all([call('run', entry), call('fmt', '--check', '.')]);
  assert.equal([after.status, after.stdout], [0, output], after.stderr);
  assert.equal([check.status, check.stderr], [0, '']);
  return text;
}

const folder = join(import.meta.dirname, 'classic');
for (const name of casesIn(folder, '.enc')) {
  test(name, async () => {
    const beside = (extension) => join(folder, name.replace(/enc$/, extension));
    const text = await migrated({ [name]: readFileSync(beside('enc')) }, name, readFileSync(beside('out'), 'utf8'));
    if (process.env.UPDATE) writeFileSync(beside('formatted'), text(name));
    assert.fixture(text(name), readFileSync(beside('formatted'), 'utf8'));
  });
}

const modules = {
  'main.enc': `import Lib.Outer -- the only import\n${main('print outer() + do()')}`,
  'Lib/Outer.enc': 'bundle Outer where\nimport Lib.Inner\ndef outer() : int { do() * 10 }\n',
  'Lib/Inner.enc': 'def do() : int { 4 }\ndef unused() : void ()\n',
};

test('files that import each other are migrated together', async () => {
  const text = await migrated(modules, 'main.enc', '44\n');
  assert.match(
    text('main.enc'),
    /^import Lib.Outer -- the only import\nimport Lib.Inner\(do_\)\n\nactive class Main\n/,
  );
  assert.fixture(text('Lib/Outer.enc'), 'module Outer\n\nimport Lib.Inner\n\nfun outer() : int\n  do_() * 10\nend\n');
});

test('a program with a type error is kept, with the modules that it relies on', async () => {
  const files = { ...modules, 'main.enc': modules['main.enc'].replace('+', 'and'), 'other.enc': main('print 1') };
  const { call, text } = project(files);
  const { status, stderr } = await call('fmt', '--migrate', '-I', '.', '.');
  assert.is(status, 1);
  assert.match(stderr, /error\[type\/.*\n.*main\.enc:4/);
  assert.match(stderr, /Lib\/Outer.enc: left as it is.*imports it/);
  for (const path of Object.keys(modules)) assert.is(text(path), files[path]);
  assert.match(text('other.enc'), 'println(1)');
});

test('only --migrate without --check changes a classic file', async () => {
  const source = main('print   1');
  const { call, text } = project({ 'a.enc': source });
  for (const flags of [[], ['--check']]) {
    const { status, stderr } = await call('fmt', ...flags, 'a.enc');
    assert.is(status, 0);
    assert.match(stderr, /^a.enc: left as it is.*--migrate/);
  }
  const { status, stderr } = await call('fmt', '--check', '--migrate', 'a.enc');
  assert.is(status, 1);
  assert.match(stderr, 'a.enc:1: not formatted');
  assert.is(text('a.enc'), source);
});

test('standard input and literate files', async () => {
  const literate = (code) => `#+literate\nSome   prose.\n#+begin_src encore\n${code}#+end_src\n`;
  const modern = 'active class Main\n  def main() : unit\n    println(1)\n  end\nend\n';
  const cwd = folderWith();
  for (const wrap of [String, literate]) {
    const result = await encorec(['fmt', '--migrate', '-'], { cwd, input: wrap(main('print 1')) });
    assert.equal(result, { status: 0, stdout: wrap(modern), stderr: '' });
  }
});

test('embedded C stays as it is, and C that the modern syntax cannot hold is refused', async () => {
  const block = 'embed\n  int half(int);\nbody\n  int half(int n) { return n/2; } // the end\nend\n';
  const refused = main('print embed int /* END */ 1; end');
  const { call, text } = project({
    'a.enc': block + main('let do = 8 in print embed int half( #{do} ); end'),
    'b.enc': refused,
  });
  const { status, stderr } = await call('fmt', '--migrate', '.');
  assert.is(status, 1);
  assert.match(stderr, /^error\[syntax\/reserved-word\].*`END`.*\n.*b\.enc:3:24/);
  assert.is(text('b.enc'), refused);
  assert.fixture(
    text('a.enc'),
    'EMBED\n  int half(int);\nBODY\n  int half(int n) { return n/2; } // the end\nEND\n\n' +
      'active class Main\n  def main() : unit\n    var do_ = 8\n    println(EMBED (int) half( #{do_} ); END)\n  end\nend\n',
  );
});

test.run();
