// What the language's later features do beyond one program: in packages, at the boundary and at the prompt.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, load, reflect } from 'encorec';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { encorec, node, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith, root } from '../support/files.js';

const test = concurrentSuite('extensions');
const extension = (name) => readFileSync(join(import.meta.dirname, 'extensions', name), 'utf8');
const TSC = [join(root, 'node_modules', 'typescript', 'bin', 'tsc'), '--strict', '--module', 'nodenext'];

async function succeeds(running) {
  const { status, stdout, stderr } = await running;
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

/** A project that has a package installed, which was built from one file. */
async function withPackage(file, source, files) {
  const name = file.replace('.enc', '').toLowerCase();
  const manifest = JSON.stringify({ type: 'module', dependencies: { [name]: '*' } });
  const cwd = folderWith({ 'package.json': manifest, [`source/${file}`]: source, ...files });
  await succeeds(encorec(['build', `source/${file}`, '-o', `node_modules/${name}`], { cwd }));
  return cwd;
}

test("a package's templates are copied for their user, and a fault in a copy has the template's line", async () => {
  const cwd = await withPackage('Shelf.enc', extension('Shelf.enc'), {
    'main.enc': extension('templates.enc'),
    'fails.enc': `import Shelf\n${program('ratio(1.5, 0)')}`,
  });
  for (const flags of [[], ['--threads', '2', '--scatter']])
    assert.fixture(await succeeds(encorec(['run', ...flags, 'main.enc'], { cwd })), extension('templates.out'));
  const { code } = compile(join(cwd, 'main.enc')).modules[0];
  assert.equal(
    [
      'function twice$of$int(',
      'function twice$of$real(',
      'class Stack$of$real ',
      'function Stack$tagged$of$char(',
    ].filter((text) => !code.includes(text)),
    [],
  );
  const line = extension('Shelf.enc').split('\n').indexOf('  100 / by') + 1;
  const { stderr } = await encorec(['run', 'fails.enc'], { cwd });
  assert.match(stderr, new RegExp(`at ratio \\(.*Shelf\\.enc:${line}:\\d+\\)\\n.*fails\\.enc:4:`));
});

test('a template that uses JavaScript stays in its module', async () => {
  const sources = {
    'Json.enc':
      'module Json\nfun json[template t](value : t) : String\n  EMBED js (String) JSON.stringify(#{value}) END\nend',
    'use.enc': 'import Json\nfun both() : String\n  json(1).concatenate(json("a"))\nend',
  };
  assert.not.match(compile('use.enc', { sources }).modules[0].code, '$of$');
  assert.is((await load('use.enc', { sources })).both(), '1"a"');
});

const ZOO = `module Zoo

val LEGS = 4

read trait Pet
  require def name() : String
end

read class Cat : Pet
  static val NAME : String = "cat"

  static def make() : Cat
    new Cat
  end

  def name() : String
    Cat.NAME
  end
end

read class Rock
end

read class Cage[sharable +t]
  val inside : t

  def init(inside : t) : unit
    this.inside = inside
  end
end

data Food
case Fish(grams : int) : Food

fun caged() : Cage[Cat]
  new Cage(new Cat)
end

fun rocky() : Cage[Rock]
  new Cage(new Rock)
end

fun peek(cage : Cage[Pet]) : String
  cage.inside.name()
end

fun either(cage : Cage[Cat | Rock]) : String
  title(cage.inside)
end

fun title(thing : Cat | Rock | String) : String
  match thing with
    case cat : Cat => cat.name()
    case _ : Rock => "rock"
    case text : String => text
  end
end

fun sum(start : int = LEGS, more : int...) : int
  if |more| > 0 then start + more(0) else start end
end

-- How much is left.
extern fun feed'(pet : Cat, food : Food, default : bool) : Fut[int]

fun lunch() : int
  get(feed'(new Cat, Fish(3), true))
end
`;

test('unions, variance, statics, constants, defaults and stubs work from strict TypeScript', async () => {
  const use = `import * as zoo from './out/index.js';
import * as externs from './externs.js';
const cat: zoo.Cat = zoo.Cat.make();
const legs: number = zoo.LEGS;
console.log(legs, zoo.Cat.NAME, zoo.title(cat), zoo.title('x'), zoo.sum(), zoo.sum(1, 2));
console.log(zoo.peek(zoo.caged()), zoo.either(zoo.rocky()));
// @ts-expect-error A rock is no pet.
try { zoo.peek(zoo.rocky()); } catch (error) { console.log(String(error)); }
zoo.provideExterns(externs);
await zoo.lunch().catch((error: Error) => console.log(error.message));
`;
  const cwd = folderWith({ 'package.json': '{"type":"module"}', 'Zoo.enc': ZOO, 'use.ts': use });
  const stubs = () => encorec(['build', 'Zoo.enc', '-o', 'out', '--stubs'], { cwd });
  assert.match((await stubs()).stderr, 'wrote 1 stub to externs.ts');
  await succeeds(node([...TSC, 'use.ts'], { cwd }));
  assert.fixture(
    await succeeds(node(['use.js'], { cwd })),
    `4 cat cat x 4 3
cat rock
TypeError: peek: parameter cage : Cage[Pet] expects a Cage[Pet], but got a Cage[Rock]
the extern function \`feed'\` is not written yet
`,
  );
  writeFileSync(join(cwd, 'externs.ts'), '// mine');
  assert.match((await stubs()).stderr, "kept externs.ts, which lacks `feed'`");
  assert.is(readFileSync(join(cwd, 'externs.ts'), 'utf8'), '// mine');
});

test('reflect lists annotations with their arguments, without running anything', () => {
  const found = reflect(compile(join(import.meta.dirname, 'extensions', 'annotations.enc')));
  assert.equal(
    found.annotated('Route').map(({ module, kind, name, args }) => [module, kind, name, args]),
    [
      ['Routes', 'function', 'other', { path: '/other', method: 'GET', roles: [] }],
      ['Unused', 'function', 'unused', { path: '/unused', method: 'GET', roles: [] }],
      ['annotations', 'method', 'Cart.add', { path: '/cart', method: 'POST', roles: ['user', 'admin'] }],
      ['annotations', 'function', 'Cart.make', { path: '/new', method: 'PUT', roles: [] }],
    ],
  );
  assert.equal(
    found.annotations('annotations.Cart.items').map(({ annotation, args }) => [annotation, args]),
    [
      ['Range', { bounds: [-1, 9], step: 1 }],
      ['Stored', {}],
    ],
  );
  assert.throws(() => reflect({}), /`compile` or `load`/);
});

test("a bundler keeps the annotations of a package's module that nothing else is used from", async () => {
  const cwd = folderWith({
    'Mark.enc': 'module Mark\nannotation Mark',
    'Marked.enc': 'module Marked\nimport Mark\n@Mark\nfun idle() : unit\n  ()\nend',
    'Count.enc': 'import Mark\nimport Marked\nimport Reflect\nfun count() : int\n  |annotated[Mark]()|\nend',
    'use.mjs': "import { count } from './out/index.js';\nconsole.log(String(count()));",
  });
  await succeeds(encorec(['build', 'Count.enc', '-o', 'out'], { cwd }));
  const options = { entryPoints: ['use.mjs'], outfile: 'bundle.mjs', bundle: true, format: 'esm', logLevel: 'silent' };
  await build({ ...options, absWorkingDir: cwd });
  assert.is(await succeeds(node(['bundle.mjs'], { cwd })), '1\n');
});

test('the prompt takes each of them', async () => {
  const inputs = [
    'fun shown[template t](value : t, times : int = 1) : unit\n  defer println(times)\n  print("{} ", value)\nend',
    'shown(0.5, times = 2)',
    'read class A\n  static val N : int = 3\nend',
    'val either : A | String = "text"',
    '(either as String).length() + A.N',
    'fun down(n : int) : int\n  if n == 0 then 0 else down(n - 1) end\nend',
    'down(50000000)',
    'annotation Note(text : String)',
    '@Note("hi")\nfun noted() : unit\n  ()\nend',
    'import Reflect',
    'annotated[Note]()(0).annotation.text',
  ];
  const { stdout, stderr } = await encorec(['repl'], { cwd: folderWith(), input: `${inputs.join('\n')}\n` });
  assert.is(stderr, '');
  for (const line of ['0.500000 2', '7 : int', '0 : int', '"hi" : String'])
    assert.ok(stdout.split('\n').includes(line), stdout);
});

test.run();
