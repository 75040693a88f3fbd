// Kernels across modules, in bundles and in stack traces.
import { join } from 'node:path';
import { compile } from 'encorec';
import encore from 'encorec/esbuild';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';

const test = concurrentSuite('kernels and modules');

const files = {
  'Steps.enc': 'module Steps\n\nfun step(state : uint) : uint\n  state * 6364136223846793005u + 1u\nend\n',
  'Hashes.enc': `module Hashes
import Steps

fun own(rounds : int) : uint
  var state = 1u
  repeat i <- rounds do
    state = state * 6364136223846793005u + 1u
  end
  state
end

fun imported(rounds : int) : uint
  var state = 1u
  repeat i <- rounds do
    state = step(state)
  end
  state
end

fun plain(n : int) : int
  n + 1
end
`,
};

async function bundleOf(name) {
  const cwd = folderWith({ ...files, 'main.js': `export { ${name} } from './Hashes.enc';` });
  const options = {
    absWorkingDir: cwd,
    entryPoints: [join(cwd, 'main.js')],
    bundle: true,
    format: 'esm',
    write: false,
  };
  return (await build({ ...options, plugins: [encore()] })).outputFiles[0].text;
}

test('a bundle has only the kernels that it uses, and none that copies the code of another module', async () => {
  const [own, imported, plain] = await Promise.all(['own', 'imported', 'plain'].map(bundleOf));
  assert.match(own, 'own$0$kernel');
  for (const bundle of [imported, plain]) assert.not.match(bundle, /\$kernel|Arena|\bmeter\b/);
});

test('a whole program has kernels that call into its other modules', () => {
  assert.match(compile('Hashes.enc', { sources: files }).modules[0].code, /imported\$\d+\$kernel\.enter/);
});

test('a fault in a kernel is reported with the place and the stack that JavaScript gives it', async () => {
  const source = program(
    'var sum = 0\nrepeat i <- 100 do\n  sum += share(100, 60 - i)\nend\nprintln(sum)',
    'fun share(total : int, ways : int) : int\n  total / ways\nend\n',
  );
  const [on, off] = await Promise.all(
    ['always', '0'].map((ENCORE_KERNELS) => runSource(source, { env: { ...process.env, ENCORE_KERNELS } })),
  );
  assert.match(off.stderr, /division by zero[^]*at share \(main\.enc:\d+:\d+\)\n +at Main\.main/);
  assert.equal(on, off);
});

test.run();
