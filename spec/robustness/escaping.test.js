// Names, texts and paths that mean something to JavaScript, TypeScript, C, HTML or a URL stay text in all that is written.
import { createRequire } from 'node:module';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'acorn';
import ts from 'typescript';
import * as assert from 'uvu/assert';
import { encorec, node, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { scattered } from '../support/threads.js';

const test = concurrentSuite('escaping');

const MEMBERS = [
  ...new Set([Object.prototype, Function.prototype].flatMap(Object.getOwnPropertyNames)),
  ...`prototype toJSON catch finally eval await yield async static delete typeof instanceof void function const default export
    extends super switch debugger enum interface package public undefined globalThis self tag value type declare readonly
    abstract get set of any never number string symbol keyof infer is accessor x' größe 名前 ªb 𐐀`.split(/\s+/),
];
const TYPES =
  `Object Function Array Promise PromiseLike AsyncIterable Symbol Error Map Number BigInt Math JSON Pick NaN Infinity
  Größe T'`.split(/\s+/);

/** Each name as a field, a method, a static, a function, a parameter and a variable. Each use adds 1. */
const NAMES = `module Names
${MEMBERS.map(
  (name, at) => `
read trait Trait${at}
  def ${name}(${name} : int = 1) : int
    ${name}
  end
end
read class Plain${at} : Trait${at}
  val ${name} : int = 1
  static val ${name} : int = 1
end
read class Record${at}
  val ${name} : int = 1
end
data Data${at}
case Case${at}(${name} : int) : Data${at}
active class Actor${at}
  var ${name} : int = 1
  def ${name}(a : Plain${at}, b : Record${at}, c : Data${at}) : int
    match c with
      case Case${at}(${name}) => this.${name} + a.${name} + a.${name}() + b.${name} + Plain${at}.${name} + ${name}
    end
  end
end
fun ${name}(${name} : int) : int
  Std.get(new Actor${at} ! ${name}(new Plain${at}, new Record${at}, Case${at}(${name} = ${name})))
end`,
).join('')}
${TYPES.map((name) => `local class ${name}\n  val items : ([int], Fut[int], Stream[int])\nend`).join('\n')}
fun all() : [int]
  [${MEMBERS.map((name) => `${name}(1)`).join(', ')}]
end
active class Main
  def main() : unit
    println(all())
  end
end
`;
const SIXES = MEMBERS.map(() => 6);

async function built(files, entry, folder = folderWith(files)) {
  const { status, stderr } = await encorec(['build', entry, '-o', 'out'], { cwd: folder });
  assert.is(status, 0, stderr.slice(0, 2000));
  const out = join(folder, 'out');
  const written = readdirSync(out, { recursive: true }).map((file) => join(out, file));
  return { out, written, entry: join(out, 'index.js'), types: join(out, 'index.d.ts') };
}

function assertTypesAreSound(path) {
  const options = { strict: true, lib: ['lib.es2022.d.ts'], types: [], module: ts.ModuleKind.NodeNext };
  const program = ts.createProgram([path], options);
  const file = program.getSourceFile(path);
  const problems = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  assert.equal(
    problems.map(
      ({ start, messageText }) =>
        `${file.text.slice(start).split('\n')[0]}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    ),
    [],
  );
  return file;
}

test("JavaScript's and TypeScript's names, in a package and between threads", async () => {
  const { out, entry, types } = await built({ 'Names.enc': NAMES }, 'Names.enc');
  assert.equal(await (await import(pathToFileURL(entry))).all(), SIXES);
  assertTypesAreSound(types);
  const { stdout, stderr } = await node([join(out, 'bin.js')], { env: scattered(2, 'restless') });
  assert.equal([stdout, stderr], [`[${SIXES.join(', ')}]\n`, '']);
});

const TEXTS = [
  '</script>',
  '<!--',
  '*/ escaped(); /*',
  '${escaped()}`',
  '\\',
  '"\'',
  'a\u2028b\u2029c',
  '//# sourceMappingURL=x',
  '%s%n??/',
  '$& $1',
];
const quoted = (text) => JSON.stringify(text);

const TEXTUAL = `module Texts
${TEXTS.map((text) => `-- ${text}`).join('\n')}
fun texts() : [String]
  [${TEXTS.map(quoted).join(', ')}]
end
{- ${TEXTS.join('\r')} -}
annotation Note(text : String)
${TEXTS.map(
  (text, at) => `
-- ${text}
@Note(${quoted(text)})
val TEXT${at} = ${quoted(text)}`,
).join('')}
fun position(text : String) : int
  match text with
${TEXTS.map((text, at) => `    case ${quoted(text)} => ${at}`).join('\n')}
    case _ => -1
  end
end
`;

test('texts and comments, in modules, declarations and maps', async () => {
  const { written, entry, types } = await built({ 'Texts.enc': TEXTUAL }, 'Texts.enc');
  const module = await import(pathToFileURL(entry));
  assert.equal(module.texts(), TEXTS);
  assert.equal(
    TEXTS.map((_, at) => module[`TEXT${at}`]),
    TEXTS,
  );
  assert.equal(
    [...TEXTS, '__proto__'].map((text) => module.position(text)),
    [...TEXTS.keys(), -1],
  );
  const isCommonJs = (file) => /[/\\]commonjs[/\\]/.test(file);
  const copy = written.find((file) => isCommonJs(file) && file.endsWith('index.js'));
  assert.equal(createRequire(entry)(copy).texts(), TEXTS);
  // A page may have the ES modules inside a script element.
  for (const path of written.filter((file) => file.endsWith('.js') && !isCommonJs(file))) {
    const code = readFileSync(path, 'utf8');
    parse(code, { ecmaVersion: 2023, sourceType: 'module' });
    assert.not.match(code, /<\/script|<!--|[\u2028\u2029]/i, path);
  }
  assert.not(assertTypesAreSound(types).statements.some(ts.isExpressionStatement));
  const map = JSON.parse(
    readFileSync(
      written.find((file) => file.endsWith(join('encore', 'Texts.js.map'))),
      'utf8',
    ),
  );
  assert.equal(
    map.sourcesContent.map((text) => text.replaceAll('\r', '\n')),
    [TEXTUAL.replaceAll('\r', '\n')],
  );
});

test("texts and C's words, in embedded C", async () => {
  const source = `fun auto(goto : String, NULL : int, errno' : int) : String
  EMBED (String) #{NULL} + #{errno'} == 3 ? #{goto} : #{"*/ \\" ??/ wrong"}; END
end
active class Main
  def main() : unit
    for text <- [${TEXTS.map(quoted).join(', ')}] do
      println(auto(text, 1, 2))
    end
  end
end
`;
  assert.equal(await runSource(source), { status: 0, stdout: `${TEXTS.join('\n')}\n`, stderr: '' });
});

// Windows allows few of these in a file's name.
const STEM = process.platform === 'win32' ? "a 'b' `c` ${d} %41 #e" : 'a "b" \'c\' `d` ${e} %41 #f ?g\u2028 *';

test('quotes, spaces and the signs of URLs in paths', async () => {
  const source = `import js ${quoted(`./${STEM}.mjs`)} (answer)
active class Main
  def main() : unit
    println(get(async(truncate(answer))) / 0)
  end
end
`;
  const entry = `${STEM}/${STEM}.enc`;
  const cwd = folderWith({
    [entry]: source,
    [`${STEM}/${STEM}.mjs`]: 'export const answer = 42;',
    [`${STEM}/${STEM}.d.mts`]: 'export const answer: number;',
  });
  const { out, types } = await built({}, entry, cwd);
  assertTypesAreSound(types);
  assert.equal(await encorec([entry, '-o', STEM + '.exe'], { cwd }), { status: 0, stdout: '', stderr: '' });
  const runs = [
    encorec(['run', entry], { cwd, env: scattered() }),
    node([join(out, 'bin.js')]),
    node([join(cwd, STEM + '.exe')]),
  ];
  for (const { status, stderr } of await Promise.all(runs)) {
    assert.is(status, 1);
    assert.match(stderr, /^fault\[DivisionByZero\]/);
    assert.match(stderr, `${STEM}.enc:4:13)`);
  }
});

test.run();
