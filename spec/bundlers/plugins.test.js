import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { SourceMapConsumer } from 'source-map';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { bundle, bundlers, edit, pluginFor, shopProject, startBundler } from '../support/bundlers.js';
import { node, program } from '../support/cli.js';
import { root, writeFiles } from '../support/files.js';
import { installedBin, installedProject } from '../support/installed.js';

const test = suite('bundlers');
const read = (path) => readFileSync(path, 'utf8');

async function built(...args) {
  const { errors, warnings, output } = await bundle(...args);
  assert.equal([...errors, ...warnings], []);
  return output;
}

/** Where the map says that the first occurrence of some text comes from: the file's name, and the text of the line. */
function originOf(output, text) {
  const before = read(output).split(text)[0].split('\n');
  return SourceMapConsumer.with(read(`${output}.map`), null, (map) => {
    const { source, line } = map.originalPositionFor({ line: before.length, column: before.at(-1).length });
    return [source.split('/').at(-1), map.sourceContentFor(source).split('\n')[line - 1].trim()];
  });
}

const faulty = {
  'wrong.js': "import { half } from './Half.enc';\nconsole.log(half());\n",
  'Half.enc': 'import Whole\n\nfun half() : int\n  whole() / 2\nend\n',
  'Whole.enc': 'fun whole() : int\n  "six"\nend\n\nfun other() : int\n  nowhere\nend\n',
  'odd.js': "import { pick } from './Odd.enc';\nconsole.log(pick(1));\n",
  'Odd.enc': 'fun pick(n : int) : int\n  match n with\n    case _ => 1\n    case 2 => 2\n  end\nend\n',
};

for (const name of bundlers) {
  test(`${name} bundles files that share a module, a package, the library and a script`, async () => {
    const project = shopProject();
    const output = await built(name, project, './src/app.js');
    const { stdout, stderr } = await node(['--enable-source-maps', output]);
    assert.is(stderr, '');
    assert.match(stdout, /^7 LEFT\nsharing among 0\n.*src\/Shop\/Stock\.enc:18:5.*\n[^]*\n +at .*Stock\.enc:18:5/);
    const code = read(output);
    assert.is(code.split('sharing among').length, 2, 'the shared module is there once');
    assert.not.match(code, project);
    assert.equal(await originOf(output, 'src/Shop/Stock.enc:18'), ['Stock.enc', 'this.left / people']);
    assert.is((await originOf(output, '{} left'))[0], 'Ledger.enc');
    assert.is((await originOf(output, 'std/String.enc:'))[0], 'String.enc');
    // These two leave the dropping of unused code to their minifiers.
    if (name.endsWith('pack')) await built(name, project, './src/app.js', { minify: true });
    for (const unused of ['no bundle needs', 'reading the environment']) assert.not.match(read(output), unused);
  });

  test(`${name} starts a Main that is the entry point`, async () => {
    const output = await built(name, shopProject(), './src/Main.enc');
    assert.equal(await node([output, 'a', 'b']), { status: 0, stdout: 'sharing among 3\n2 each\n', stderr: '' });
  });

  test(`${name} shows errors and warnings at their places`, async () => {
    const project = installedProject(faulty);
    const { errors } = await bundle(name, project, './wrong.js');
    assert.match(errors[0], /^Whole\.enc:2:2 [^]*type\/mismatch/);
    assert.match(errors.join('\n'), '`nowhere`');
    assert.ok(errors.length <= 2, 'no error follows from these');
    assert.not.match(errors.join('\n'), /^\s+at /m);
    const odd = await bundle(name, project, './odd.js');
    assert.equal([odd.errors, odd.warnings.length], [[], 1]);
    assert.match(odd.warnings[0], /^Odd\.enc:4:9 [^]*pattern\//);
  });

  test(`${name} builds again when an imported module changes, breaks or appears`, async () => {
    const project = shopProject();
    const { output, next, close } = await startBundler(name, project, './src/app.js', { watch: true });
    /** A watcher does not say when it is ready, so the file is saved until it has been noticed. */
    const until = async (expected, path, text) => {
      const save = () => path && writeFileSync(join(project, path), text);
      const saving = setInterval(save, 2000);
      try {
        save();
        for (let seen = ''; !seen.includes(expected);) {
          const { errors } = await next().catch(() => assert.unreachable(`expected ${expected}, and last saw ${seen}`));
          seen = errors.length > 0 ? errors.join('\n') : (await node([output])).stdout;
        }
      } finally {
        clearInterval(saving);
      }
    };
    try {
      await until('7 LEFT');
      // `bonus` now blocks, which changes the code of a module that was not edited.
      await until('107 LEFT', 'src/Shop/Rules.enc', 'fun bonus() : int\n  get(async(100))\nend\n');
      await until('no module `Extra`', 'src/Shop/Rules.enc', 'import Extra\n\nfun bonus() : int\n  extra()\nend\n');
      await until('27 LEFT', 'src/Extra.enc', 'fun extra() : int\n  20\nend\n');
    } finally {
      await close();
    }
  });
}

test('a minified hello-actor bundle is under 8 KB gzipped', async () => {
  const greeter =
    'active class Greeter\n  def greet(name : String) : String\n    "Hello, ".concatenate(name)\n  end\nend\n';
  const project = installedProject({
    'Hello.enc': program('println(get(new Greeter ! greet("world")))', greeter),
    'Greeter.enc': greeter,
    'hello.js': "import { Greeter } from './Greeter.enc';\nnew Greeter().greet('world').then(console.log);\n",
  });
  for (const name of ['vite', 'esbuild']) {
    for (const input of ['./Hello.enc', './hello.js']) {
      const output = await built(name, project, input, { minify: true });
      assert.is((await node([output])).stdout, 'Hello, world\n');
      const size = gzipSync(read(output)).length;
      console.log(`  ${input} by ${name}: ${size} bytes`);
      assert.ok(size < 8000, `${size} bytes`);
    }
  }
});

test('?main starts a program, a plain import does not, and a deadlock is reported', async () => {
  const stuck =
    'active class Stuck\n  def run() : int\n    get(this ! one())\n  end\n  def one() : int\n    1\n  end\nend\n';
  const project = installedProject({
    'Quiet.enc': program('println("started")', 'fun two() : int\n  2\nend\n'),
    'Stuck.enc': program('get(new Stuck ! run())', stuck),
    'Library.enc': 'fun two() : int\n  2\nend\n',
    'both.js': "import './Stuck.enc?main';\nimport { two } from './Quiet.enc';\nconsole.log(two());\n",
    'none.js': "import './Library.enc?main';\n",
  });
  const { status, stdout, stderr } = await node([await built('rollup', project, './both.js')]);
  assert.equal([status, stdout], [1, '2\n']);
  assert.match(stderr, /^deadlock: [^]*Stuck #1 waits for itself at Stuck\.enc:8/);
  assert.match((await bundle('rollup', project, './none.js')).errors[0], /^Library\.enc:1:0 .*class\/no-main/);
  assert.is((await import(await built('esbuild', project, './Library.enc'))).two(), 2);
});

test('settings come from package.json and from options, and wrong ones are named', async () => {
  const project = installedProject({
    'package.json': JSON.stringify({ type: 'module', encore: { include: ['one'], int: 'bigint' } }),
    'one/One.enc': 'fun one() : int\n  1\nend\n',
    'two/Two.enc': 'fun two() : int\n  2\nend\n',
    'src/Sum.enc': 'import One\nimport Two\n\nfun sum() : int\n  one() + two()\nend\n',
  });
  const options = { include: ['two'] };
  assert.is((await import(await built('esbuild', project, './src/Sum.enc', { options }))).sum(), 3n);
  writeFiles(project, { 'package.json': '{"encore":{"itn":"bigint"}}' });
  assert.match((await bundle('esbuild', project, './src/Sum.enc')).errors[0], 'has no setting "itn"');
  const refusal = (wrong) => pluginFor('vite', project, wrong).catch(({ message }) => message);
  assert.match(await refusal({ includ: [] }), 'did you mean `include`?');
  assert.match(await refusal({ include: 'two' }), '`include` must be a list of folders');
});

test('a shared module whose import means two files is refused', async () => {
  const side = (name, limit) => ({
    [`${name}/Use.enc`]: 'import Shared\n\nfun use() : int\n  shared()\nend\n',
    [`${name}/Limit.enc`]: `fun limit() : int\n  ${limit}\nend\n`,
  });
  const project = installedProject({
    ...side('a', 1),
    ...side('b', 2),
    'common/Shared.enc': 'import Limit\n\nfun shared() : int\n  limit()\nend\n',
    'app.js': "export * as a from './a/Use.enc';\nexport * as b from './b/Use.enc';\n",
  });
  const { errors } = await bundle('esbuild', project, './app.js', { options: { include: ['common'] } });
  assert.match(errors[0], /^common\/Shared\.enc:1:7 the module `Limit` is \w\/Limit\.enc or \w\/Limit\.enc/);
});

test('strict tsc sees the types of an imported file and of each plugin', async () => {
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', allowArbitraryExtensions: true };
  const project = shopProject({
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, skipLibCheck: true, types: ['encorec/client'] },
    }),
    'src/right.ts': `import 'encorec/register';
import { open } from './Depot.enc';
import './Main.enc?main';
import { sell } from './Till.enc';
export const left: Promise<number> = sell(open(10), 3n);
`,
    'src/wrong.ts': "import { open } from './Depot.enc';\nopen('ten');\n",
    'config.ts': `${bundlers.map((name) => `import ${name} from 'encorec/${name}';`).join('\n')}
export const a: import('vite').UserConfig = { plugins: [vite({ int: 'bigint' })] };
export const b: import('rollup').RollupOptions = { plugins: [rollup()] };
export const c: import('esbuild').BuildOptions = { plugins: [esbuild({ include: ['lib'] })] };
export const d: import('webpack').Configuration = { plugins: [webpack({ types: false })] };
export const e: import('@rspack/core').Configuration = { plugins: [rspack()] };
// @ts-expect-error The option has two values.
vite({ int: 'long' });
`,
  });
  const types = (name) => join(project, 'src', `${name}.d.enc.ts`);
  await built('esbuild', project, './src/app.js', { options: { types: false } });
  assert.not.ok(existsSync(types('Till')));
  await built('esbuild', project, './src/app.js');
  const fromPlugin = read(types('Till'));
  assert.match(fromPlugin, '/** Sells from a stock. */');
  const tsc = await node([join(root, 'node_modules/typescript/bin/tsc')], { cwd: project });
  assert.match(tsc.stdout, /^src\/wrong\.ts\(2,6\): error TS2345[^\n]*\n$/);

  writeFileSync(types('Depot'), 'export const mine: 1;\n');
  assert.match(
    (await bundle('esbuild', project, './src/app.js', { options: {} })).warnings[0],
    'was not written by encorec',
  );
  edit(types('Till'), 'Sells', 'Stale');
  const command = await node([installedBin(), 'types', 'src/Till.enc', 'src/Depot.enc'], { cwd: project });
  assert.equal([command.status, read(types('Till')), read(types('Depot'))], [1, fromPlugin, 'export const mine: 1;\n']);
});

test.run();
