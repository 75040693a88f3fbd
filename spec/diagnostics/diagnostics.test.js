// Each file in the folders here says what it must draw in comments such as `-- error: type/mismatch`, on the lines concerned.
// Nothing else may be reported, so every case also shows that its mistakes do not cascade. Text in quotes after a code has
// to be part of the message or the hint. A file whose name starts with a capital is a module that the others import.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compile } from 'encorec';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { casesIn } from '../support/cases.js';
import { encorec, program, runSource } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';

const test = suite('diagnostics');
const folder = import.meta.dirname;
const cases = casesIn(folder, '.enc', { recursive: true }).filter((file) => /^[a-z]/.test(basename(file)));
const exercised = new Set();

function expectationsOf(file) {
  return readFileSync(join(folder, file), 'utf8')
    .split('\n')
    .flatMap((text, index) =>
      [...text.matchAll(/-- (error|warning): ([a-z/-]+)(?: "([^"]*)")?/g)].map(([, severity, code, words = '']) => ({
        line: index + 1,
        severity,
        code,
        words,
      })),
    );
}

let reported;
test.before(async () => {
  reported = JSON.parse((await encorec(['check', '--json', ...cases], { cwd: folder })).stdout);
});

for (const file of cases) {
  test(file, () => {
    const unmet = expectationsOf(file);
    const surprises = reported
      .filter((each) => join(each.file) === file)
      .filter(({ line, severity, code, message, hint }) => {
        exercised.add(code);
        const index = unmet.findIndex(
          (each) =>
            each.line === line &&
            each.severity === severity &&
            each.code === code &&
            `${message}\n${hint}`.includes(each.words),
        );
        if (index >= 0) unmet.splice(index, 1);
        return index < 0;
      });
    const problems = [
      ...unmet.map(({ line, code, words }) => `${line}: missing ${code} ${words}`),
      ...surprises.map(({ line, code, message, hint }) => `${line}: unexpected ${code}: ${message} (${hint})`),
    ];
    if (problems.length > 0) assert.unreachable(problems.join('\n    '));
  });
}

test('imported modules draw no diagnostics', () => {
  assert.equal(
    reported.filter(({ file }) => !cases.includes(join(file))),
    [],
  );
});

const codesOf = (entry, options) => compile(entry, options).diagnostics.map(({ code }) => code);
const ofText = (text) => codesOf('main.enc', { sources: { 'main.enc': text } });
const ofRun = async (source) =>
  [...(await runSource(source)).stderr.matchAll(/^error\[(.*?)\]/gm)].map(([, code]) => code);

function ofImport(name, manifest) {
  return codesOf(
    join(
      folderWith({
        'main.enc': `import ${name}\n`,
        'node_modules/shelf/package.json': JSON.stringify({ encorePackage: { exports: ['Shelf'], ...manifest } }),
        'node_modules/shelf/encore/Hidden.json': '{}',
      }),
      'main.enc',
    ),
  );
}

/** Mistakes that a file of text with comments cannot show. */
const others = {
  'syntax/encoding': () => ofText(Buffer.from('-- caf\xe9\n', 'latin1')),
  'limit/file-too-large': () => ofText(' '.repeat(17 * 2 ** 20)),
  'limit/nesting': () => ofText(program(`println(${'('.repeat(300)}1${')'.repeat(300)})`)),
  'module/unreadable': () => codesOf(join(folderWith(), 'absent.enc')),
  'module/ambiguous': () => {
    const include = [folderWith({ 'Twin.enc': 'module Twin\n' }), folderWith({ 'Twin.enc': 'module Twin\n' })];
    return codesOf('main.enc', { sources: { 'main.enc': 'import Twin\n' }, include });
  },
  'module/private': () => ofImport('"shelf/Hidden"', {}),
  'module/package-format': () => ofImport('"shelf"', { format: 0 }),
  'class/no-main': () => ofRun('fun f() : int\n  1\nend\n'),
};

for (const [code, provoke] of Object.entries(others)) {
  test(code, async () => {
    assert.equal(await provoke(), [code]);
    exercised.add(code);
  });
}

test('every code has a case', () => {
  const table = readFileSync(join(root, 'docs', 'errors.md'), 'utf8');
  const codes = [...table.matchAll(/^\| `([a-z]+\/[a-z-]+)`/gm)].map(([, code]) => code);
  assert.ok(codes.includes('type/mismatch'));
  // Codes that only a tool draws, such as the REPL, are named in that tool's tests.
  const elsewhere = casesIn(join(root, 'spec'), '.test.js', { recursive: true })
    .map((file) => join(root, 'spec', file))
    .filter((path) => path !== import.meta.filename)
    .map((path) => readFileSync(path, 'utf8'))
    .join('');
  // No input is meant to reach an `internal/` code; robustness/mutations.test.js looks for one that does.
  assert.equal(
    codes.filter((code) => !exercised.has(code) && !elsewhere.includes(code) && !code.startsWith('internal/')),
    [],
  );
});

const rendered = async (source) =>
  (await encorec(['check', 'main.enc'], { cwd: folderWith({ 'main.enc': source }) })).stderr;

test('an error shows its lines, its markers, why and a hint', async () => {
  assert.fixture(
    await rendered(program('var ticket = new Ticket\nval copy = ticket', 'linear class Ticket\nend\n')),
    `\
error[capability/aliased-linear]: \`ticket\` would have two owners
  ┌─ main.enc:4:16
3 │     var ticket = new Ticket
  │         ------ \`Ticket\` is linear, so it has one owner at a time
4 │     val copy = ticket
  │                ^^^^^^ copied here
  = why: A linear value can move between actors because nothing else refers to it.
  = hint: move it with \`consume ticket\`, or lend it with \`borrow ticket as x in … end\`
`,
  );
});

test('the marker lines up after tabs and wide characters', async () => {
  const [, place, source, marker] = (await rendered('fun f() : unit\n\tprintln("日本😀{}", oops)\nend\n')).split('\n');
  assert.equal(
    [place, source, marker],
    ['  ┌─ main.enc:2:19', '2 │     println("日本😀{}", oops)', `  │ ${' '.repeat(24)}^^^^`],
  );
});

test('source text cannot steer the terminal, and a long line is cut', async () => {
  const text = await rendered(program(`println("\x1b[2J{}", oops) -- ${'x'.repeat(5000)}`));
  assert.match(text, 'error[name/unknown]');
  assert.not.match(text, '\x1b');
  assert.ok(text.length < 1000);
});

test('a flood of errors is cut short and counted', async () => {
  assert.match(
    await rendered(program(Array(150).fill('oops()').join('\n'))),
    /\n150 errors, of which 100 are shown\n$/,
  );
});

test.run();
