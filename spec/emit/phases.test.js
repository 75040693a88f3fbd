// `check --emit`, which also shows what the snapshot cases cover.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'encorec';
import ts from 'typescript';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';
import { folder, namesWith } from './snapshot.js';

const test = suite('check --emit');
const cwd = folderWith({
  'Pick.enc': `fun pick(found : Maybe[int]) : String
  match found with
    case Just(n) when n > 0 => "a\\nb"
    case _ => "none"
  end
end
`,
  'Count.enc': 'fun count(n : int) : unit\n  repeat i <- n do\n    println(i)\n  end\nend\n',
  'Wrong.enc': 'fun wrong() : int\n  missing\nend\n',
});
const emit = (phase, file, optimize = '1') =>
  encorec(['check', '--emit', phase, file], { cwd, env: { ...process.env, ENCORE_OPTIMIZE: optimize } });
const emitCases = (phase) =>
  encorec(['check', `--emit=${phase}`, ...namesWith('.enc').map((name) => `${name}.enc`)], { cwd: folder });

test('tree has a node on each line, with its type', async () => {
  const stdout = `fun pick(found : Maybe[int]) : String
  block : String
    match : String
      variable found : Maybe[int]
      clause
        pattern just
          pattern bind n : int
        when
          binary > : bool
            variable n : int
            constant 0 : int
        block : String
          constant "a\\nb" : String
      clause
        pattern wildcard
        block : String
          constant "none" : String
`;
  assert.equal(await emit('tree', 'Pick.enc'), { status: 0, stdout, stderr: '' });
});

test('ir is optimised, unless ENCORE_OPTIMIZE=0', async () => {
  const [fast, plain] = await Promise.all([emit('ir', 'Count.enc'), emit('ir', 'Count.enc', '0')]);
  const stdout = `export function count(n) {
  loop: for i = 0 next i + 1 while i < n {
    runtime::print(template(i, "\\n"))
  }
}
`;
  assert.equal(fast, { status: 0, stdout, stderr: '' });
  assert.equal(plain.stdout, stdout.replace('i + 1', 'runtime::advance(i, 1)'));
});

test('js is the module that `compile` gives', async () => {
  const path = join(cwd, 'Count.enc');
  for (const optimize of [true, false])
    assert.equal(await emit('js', path, optimize ? '1' : '0'), {
      status: 0,
      stdout: compile(path, { optimize }).modules[0].code,
      stderr: '',
    });
});

test('a file with errors has a tree, and no code', async () => {
  const [tree, ...others] = await Promise.all(['tree', 'ir', 'js'].map((phase) => emit(phase, 'Wrong.enc')));
  assert.match(tree.stdout, /^ +error : _$/m);
  const absent = await emit('tree', 'Absent.enc');
  for (const { stdout } of [...others, absent]) assert.is(stdout, '');
  for (const { status, stderr } of [tree, ...others, absent]) {
    assert.is(status, 1);
    assert.match(stderr, /^error\[(name|module|io|file)\//);
  }
});

test('a wrong use is a usage error', async () => {
  for (const [words, message] of [
    [['--emit', 'ast', 'Pick.enc'], '--emit takes tree, ir or js, not `ast`'],
    [['Pick.enc', '--emit'], '--emit needs a value'],
    [['--emit', 'js', '--json', 'Pick.enc'], '--emit and --json both print to standard output; choose one'],
  ]) {
    const { status, stdout, stderr } = await encorec(['check', ...words], { cwd });
    assert.equal([status, stdout, stderr.split('\n')[0]], [2, '', `encorec: ${message}`]);
  }
});

test('the IR of every snapshot case prints', async () => {
  const { status, stdout } = await emitCases('ir');
  assert.is(status, 0);
  const [, ...parts] = stdout.split(/^\/\/ ---- .*\n/m);
  assert.is(parts.length, namesWith('.enc').length);
  for (const part of parts) assert.match(part, /^(export )?(function|class|constant) /m);
  assert.not.match(stdout, '[object Object]');
});

/** The strings in a union of the typed tree: its own, or those of its members' `kind`. */
function kindsOf(name) {
  const declarations = ['tree.ts', 'javascript/code.ts'].flatMap(
    (file) =>
      ts.createSourceFile(file, readFileSync(join(root, 'lib', 'types', file), 'utf8'), ts.ScriptTarget.Latest)
        .statements,
  );
  const named = (text) => declarations.find((each) => each.name?.text === text);
  const kindsIn = (node) => {
    if (!node) return [];
    if (ts.isLiteralTypeNode(node)) return [node.literal.text];
    if (ts.isTypeReferenceNode(node)) return kindsIn(named(node.typeName.text));
    if (node.members) return kindsIn(node.members.find((member) => member.name.text === 'kind'));
    return node.types?.flatMap(kindsIn) ?? kindsIn(node.type);
  };
  return kindsIn(named(name));
}

test('the snapshot cases have every kind of expression, pattern and operation', async () => {
  const { status, stdout } = await emitCases('tree');
  assert.is(status, 0);
  for (const [union, prefix, known] of [
    ['Expr', '', 'script'],
    ['Pattern', 'pattern ', 'extractor'],
    ['Operation', 'operation ', 'get'],
  ]) {
    const kinds = kindsOf(union);
    assert.ok(kinds.includes(known), `the kinds of ${union} were not found`);
    const missing = kinds.filter((kind) => !new RegExp(`^ +${prefix}${kind}( |$)`, 'm').test(stdout));
    // Only a program that does not compile has an `error`, and `sanitize` is added after checking.
    assert.equal(
      missing,
      { Expr: ['error'], Pattern: [], Operation: ['sanitize'] }[union],
      `add a snapshot case for each missing ${union}`,
    );
  }
});

test.run();
