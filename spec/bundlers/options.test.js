import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { bundle, bundlers, pluginFor } from '../support/bundlers.js';
import { installedProject } from '../support/installed.js';

const test = suite('ENCORE_OPTIMIZE in bundlers');
const files = {
  'Count.enc': 'fun count(n : int) : unit\n  repeat i <- n do\n    println(i)\n  end\nend\n',
  'app.js': "import { count } from './Count.enc';\ncount(2);\n",
};
const before = process.env.ENCORE_OPTIMIZE;

test.after.each(() => {
  if (before === undefined) delete process.env.ENCORE_OPTIMIZE;
  else process.env.ENCORE_OPTIMIZE = before;
});

/** An unoptimised loop counts by a call. */
const isOptimised = (path) => !/advance.*\(i, 1\)/.test(readFileSync(path, 'utf8'));

async function followsTheSetting(build) {
  const project = installedProject(files);
  for (const value of ['1', '0']) {
    process.env.ENCORE_OPTIMIZE = value;
    assert.is(isOptimised(await build(project)), value === '1', `with ${value}`);
  }
}

for (const name of bundlers)
  test(name, () =>
    followsTheSetting(async (project) => {
      const { errors, output } = await bundle(name, project, './app.js');
      assert.equal(errors, []);
      return output;
    }),
  );

test('webpack, with its cache on the disk', () =>
  followsTheSetting(async (project) => {
    const { default: webpack } = await import('webpack');
    const compiler = webpack({
      context: project,
      entry: './app.js',
      mode: 'none',
      target: 'node20',
      cache: { type: 'filesystem', cacheDirectory: join(project, 'cache') },
      output: { path: join(project, 'out') },
      plugins: [await pluginFor('webpack', project)],
    });
    const stats = await new Promise((resolve, reject) =>
      compiler.run((error, done) => (error ? reject(error) : resolve(done))),
    );
    await new Promise((resolve) => compiler.close(resolve));
    assert.equal(stats.compilation.errors, []);
    return join(project, 'out', 'main.js');
  }));

test.run();
