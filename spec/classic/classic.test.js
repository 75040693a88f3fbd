// The classic syntax, beyond the programs in programs/ and the errors in ../diagnostics/classic.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'acorn';
import { compile } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { encorec, node, program, runSource } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { settings } from '../support/properties.js';

const test = suite('classic');
const compiled = (text, others) => compile('main.enc', { sources: { 'main.enc': text, ...others } });
const codesOf = (text, others) => compiled(text, others).diagnostics.map(({ code }) => code);
const classic = (body, declarations = '') => `${declarations}\nclass Main\n  def main() : void\n    ${body}\n`;

async function output(running) {
  const { status, stdout, stderr } = await running;
  assert.is(stderr, '');
  assert.is(status, 0);
  return stdout;
}

test('a correct file is read in its own syntax, however few marks it has', () => {
  for (const text of [
    '',
    'class Empty',
    'class Empty{}',
    'trait Marker',
    'class A\n  def one() : int\n    1',
    'typedef Action = int -> void',
    'typedef Later = Fut int',
    '-- active class, fun f() : unit\n{- end\nend -}\ndef f() : String "EMBED : unit"',
    'def f(end : int, data : int) : int\n  end +\n  end',
    '-- passive class, def f() : void {\nfun f() : String\n  "embed x : void;"\nend',
    'fun f(embed : int) : int\n  {\n    embed ;\n  }\nend',
  ])
    assert.equal(codesOf(text), [], text);
});

test('a faulty file gets the errors of the syntax that it is meant to be in', () => {
  const first = (text) => compiled(text).diagnostics[0];
  assert.is(first('class Main\n  def main() : unit\n    println(1)\n').code, 'syntax/missing-end');
  assert.match(first('class Main\n  def main() : void\n    println(1)\n  end\nend\n').hint, '`unit`');
  assert.is(first('class Main {\n  def main() : void {\n    print 1\n  }\n').code, 'syntax/missing-brace');
  assert.match(first('class Main\n  def main()\n    print "hi"\n').hint, '`: void`');
  assert.match(first(classic('embed void puts("x");')).message, '`embed` is never closed');
});

test('a `def` at the margin is a function, unless the file calls it as a method', () => {
  assert.equal(codesOf('class A\n  x : int\ndef f() : int 1\ndef g() : int f()'), []);
  assert.equal(codesOf('class A\n  x : int\ndef f() : int this.x\ndef g(a : A) : Fut int a.f()'), []);
  assert.equal(codesOf('class A\nx : int\ndef f() : int this.x'), []);
});

test('indentation means nothing in a correct program', async () => {
  const flush = readFileSync(join(import.meta.dirname, 'programs', 'matching.enc'), 'utf8').replace(/^ +/gm, '');
  const expected = readFileSync(join(import.meta.dirname, 'programs', 'matching.out'), 'utf8');
  // But for a function after a class without braces.
  const [, before, step, after] = /^([^]*)(def step[^]*)(class Main[^]*)$/.exec(flush);
  assert.is(await output(runSource(step + before + after)), expected);
  const codes = codesOf('def one() : int\nembed int 1; end\nembed\nint two(void);\nend');
  assert.equal(
    codes.filter((code) => code.startsWith('syntax/')),
    [],
  );
});

test('`new` and a later call of `init` are one step, unless the object is seen between them', async () => {
  const cell = 'passive class Cell\n  n : int\n  def init(n : int) : void { print "init"; this.n = n }\n';
  const paired = classic(
    'let a = new Cell b = new Cell in { a.init(1); b.init(a.n + 1); a = b; print a.n }',
    'import Cell',
  );
  const seen = classic('let a = new Cell in { print a.n; a.init(a.n + 1); print a.n }', cell);
  const never = classic('{ print (new Cell).n; print (new Cell(3)).n }', cell);
  const printed = [runSource(paired, { files: { 'Cell.enc': cell } }), runSource(seen), runSource(never)].map(output);
  assert.equal(await Promise.all(printed), ['init\ninit\n2\n', '0\ninit\n1\n', '0\ninit\n3\n']);
});

test('names are shared within a program, and among classic modules only', () => {
  const user = 'def use() : int helper()';
  const files = { 'User.enc': user, 'Helper.enc': 'def helper() : int 1', 'Via.enc': 'import Helper\nclass V' };
  assert.equal(codesOf(classic('()', 'import User\nimport Helper'), files), []);
  assert.equal(codesOf(classic('()', 'import User'), files), ['name/unknown']);
  assert.equal(codesOf(`import Via\n${program('println(helper())')}`, files), ['name/unknown']);
  const modern = { ...files, 'User.enc': 'fun use() : int\n  helper()\nend' };
  assert.equal(codesOf(classic('()', 'import User\nimport Helper'), modern), ['name/unknown']);
});

const library = {
  'Kit.enc': `bundle Kit where
import Parts

-- Secret bodies.
def blanks(n : int, like : a) : ([a]) { "secret".length(); new [a](n) }
def short(n : int) : int n def zeros(like : b) : [b] new [b](2)
def pick(0 : int) : String when true "none" | pick(n : int) : String "some"
def sum(items : [int]) : int { let total = 0; for n in extract each items total = total + n; total }
def part() : Part let p = new Part in { p.size = 4; p }
def base() : int 10

passive class Late<t> {
  item : t
  def init(item : t, f : t -> t) : void this.item = f(item)
}
def late() : Late<int> let l = new Late<int> in { l.item = 1; l.init(l.item, \\(n : int) -> n + 1); l }

class Adder
  def add(a : int, b : int) : int get async a + b
`,
  'Parts.enc': 'passive class Part\n  size : int\n  def total(l : Late<int>) : int this.size + base() + l.item\n',
};

test('a classic package is used from both syntaxes and from JavaScript, without its sources', async () => {
  const uses = 'blanks(1, 2.5)@0#, zeros(1)@1#, pick(0), sum([1, 2]), part().total(late())';
  const cwd = folderWith({
    'package.json': JSON.stringify({ type: 'module', dependencies: { kit: '1.0.0' } }),
    'old.enc': classic(
      `print("{} {} {} {} {} {}\\n", ${uses.replaceAll('@', '[').replaceAll('#', ']')}, get (new Adder).add(1, 2))`,
      'import Kit',
    ),
    'new.enc': `import Kit\n${program(`println("{} {} {} {} {} {}", ${uses.replaceAll('@', '(').replaceAll('#', ')')}, get(new Adder ! add(1, 2)))`)}`,
    'use.js': `import { Adder, pick } from 'kit';\nconsole.log(pick(1), await new Adder().add(2, 3));`,
  });
  const manifest = { name: 'kit', version: '1.0.0', type: 'module', encore: { entry: 'Kit.enc' } };
  const project = folderWith({ ...library, 'package.json': JSON.stringify(manifest) });
  const built = join(cwd, 'node_modules', 'kit');
  const { status, stderr } = await encorec(['build', '-o', built], { cwd: project });
  assert.is(status, 0, stderr);
  const stored = readdirSync(built, { recursive: true }).find((path) => path.endsWith('Kit.json'));
  assert.not.match(readFileSync(join(built, stored), 'utf8'), 'secret');
  const printed = [
    encorec(['run', 'old.enc'], { cwd }),
    encorec(['run', 'new.enc'], { cwd }),
    node(['use.js'], { cwd }),
  ];
  const line = '0.000000 0 none 3 16 3\n';
  assert.equal(await Promise.all(printed.map(output)), [line, line, 'some 5\n']);
});

test('the REPL loads a classic file', async () => {
  const input = ':load Kit.enc\npart().total(late())\nget(new Adder ! add(1, 2))\n';
  assert.match(await output(encorec(['repl'], { cwd: folderWith(library), input })), '16 : int\n3 : int\n');
});

const nestings = {
  braces: (n) => `${'{'.repeat(n)}()${'; ()}'.repeat(n)}`,
  parentheses: (n) => `${'('.repeat(n)}()${')'.repeat(n)}`,
  lets: (n) => `${'let x = 1 in '.repeat(n)}()`,
  loops: (n) => `${'repeat i <- 1 { i = 1; '.repeat(n)}()${'}'.repeat(n)}`,
  tasks: (n) => `finish { ${'async finish { '.repeat(n)}()${'}'.repeat(n)} }`,
  closures: (n) => `print(${'\\() -> '.repeat(n)}1)`,
  operations: (n) => `print ${'get async '.repeat(n)}1`,
  patterns: (n) => `match Nothing : ${'Maybe '.repeat(n)}int with ${'Just '.repeat(n)}x => () _ => ()`,
  selections: (n) => `print "a"${'.copy()'.repeat(n)}`,
  annotations: (n) => `print(1${' : int'.repeat(n)})`,
};

test('deep nesting compiles up to the limit, and gets one error past it', () => {
  for (const [name, nested] of Object.entries(nestings)) {
    assert.equal(codesOf(classic(nested(30))), [], name);
    for (const depth of [65, 190])
      assert.equal(
        codesOf(classic(nested(depth))).filter((code) => !code.startsWith('limit/')),
        [],
        `${name} ${depth}`,
      );
    assert.equal(codesOf(classic(nested(5000))), ['limit/nesting'], name);
  }
});

test('what is long is not deep', () => {
  const many = (item, separator) => Array.from({ length: 1000 }, (_, n) => item(n)).join(separator);
  for (const body of [
    `{ ${many((n) => `let x${n} = ${n}; print x${n}`, '; ')} }`,
    `print ${many(String, ' + ')}`,
    many((n) => `if 0 == ${n} then print ${n}`, ' else '),
    `match 1 with ${many((n) => `${n} => print ${n}`, ' ')} _ => ()`,
  ])
    assert.equal(codesOf(classic(body)), []);
});

const folder = join(import.meta.dirname, 'programs');
const programs = casesIn(folder, '.enc')
  .filter((file) => file !== 'embedded-c.enc')
  .map((file) =>
    readFileSync(join(folder, file), 'utf8').match(/\s*(?:"(?:\\.|[^"\n])*"|[\w']+|~~>|[-=<>!|.]{1,2}|\S)/g),
  );
const strangers = (
  '{ } ( ) [ ] | || ; \\ < > => : . ! {- " embed end let in else def class passive this null Nothing async finish ' +
  'foreach get print return init new match with when Fut void a \0 😀 \n 99999999999999999999'
).split(' ');
const edits = [
  (pieces, at) => pieces.toSpliced(at, 1),
  (pieces, at) => pieces.slice(0, at + 1),
  (pieces, at, from) => pieces.toSpliced(at, from % 2, pieces[from % pieces.length]),
  (pieces, at, from) => pieces.toSpliced(at, 0, ` ${strangers[from % strangers.length]} `),
  (pieces, at, from) => {
    const wrappers = ['(get async $)', '{ suspend; $ }', '(for i in [1] $)', '(while false $)', '(let x = $ in x = x)'];
    const index = pieces.findIndex((piece, n) => n >= at && /^\s*[\d"]/.test(piece));
    return index < 0
      ? pieces
      : pieces.with(index, ` ${wrappers[from % wrappers.length].split('$').join(pieces[index])}`);
  },
];

test('a mutated program gets diagnostics, or modules that parse', () => {
  const number = fc.noBias(fc.nat(100_000));
  let valid = 0;
  fc.assert(
    fc.property(
      number,
      fc.array(fc.tuple(number, number, number), { minLength: 1, maxLength: 3 }),
      (choice, changes) => {
        const mutant = changes
          .reduce(
            (pieces, [edit, at, from]) => edits[edit % edits.length]([...pieces, ' '], at % (pieces.length + 1), from),
            programs[choice % programs.length],
          )
          .join('');
        const { ok, diagnostics, modules } = compiled(mutant);
        const crash = diagnostics.find(({ code }) => code.startsWith('internal/'));
        assert.not(crash, `${crash?.message} in:\n${mutant}`);
        for (const { code } of modules) parse(code, { ecmaVersion: 2023, sourceType: 'module' });
        valid += Number(ok);
      },
    ),
    { ...settings(150), endOnFailure: true, includeErrorInReport: true },
  );
  assert.ok(valid > 10, 'too few mutations reach code generation');
});

test('one token too few seldom draws more than two errors', () => {
  const counts = programs.flatMap((pieces) =>
    pieces.flatMap((piece, at) =>
      at % 9 === 0 && /^\s*[^\w\s"]/.test(piece)
        ? [codesOf(pieces.with(at, /^\s*/.exec(piece)[0] + ' ').join('')).length]
        : [],
    ),
  );
  const cascades = counts.filter((count) => count > 2).length;
  assert.ok(cascades < counts.length / 20, `${cascades} of ${counts.length}`);
});

test.run();
