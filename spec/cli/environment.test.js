// The environment variables that every tool obeys.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec, node, program } from '../support/cli.js';
import { folderWith, root, writeFiles } from '../support/files.js';

const test = suite('environment');
const installed = (name) => pathToFileURL(join(root, 'dist', `${name}.js`)).href;

/** Only an unoptimised loop counts by a call of `advance`, and `probe` looks for that in its own code. */
const PROBE = `fun probe() : String
  var total = 0
  repeat i <- 3 do
    total += 1
  end
  EMBED js (String) /adv[a]nce/.test(eval("probe")) ? "plain" : "optimised" END
end
`;
const files = {
  'Probe.enc': PROBE,
  'main.enc': program('println(probe())', PROBE),
  'package.json': '{ "type": "module" }',
  'use.js': "import { probe } from './Probe.enc';\nconsole.log(probe());",
  'api.js': `import { load } from '${installed('api')}';
console.log((await load('Probe.enc', JSON.parse(process.argv[2] ?? '{}'))).probe());`,
};

/** Runs a tool in one folder with optimisation on, off and on again, so that whatever it keeps between runs is tried. */
function obeysOptimize(name, use) {
  test(`ENCORE_OPTIMIZE=0 reaches ${name}`, async () => {
    const cwd = folderWith(files);
    for (const [value, expected] of [
      [undefined, 'optimised'],
      ['0', 'plain'],
      ['1', 'optimised'],
    ]) {
      const { stdout, stderr } = await use({ cwd, env: { ...process.env, ENCORE_OPTIMIZE: value } });
      assert.is(/plain|optimised/.exec(stdout)?.[0], expected, `with ${value}:\n${stdout}${stderr}`);
    }
  });
}

obeysOptimize('run', (options) => encorec(['run', 'main.enc'], options));
obeysOptimize('the REPL', (options) => encorec(['repl'], { ...options, input: ':load Probe.enc\nprobe()\n' }));
obeysOptimize('the API', (options) => node(['api.js'], options));
obeysOptimize("Node's loader", (options) => node(['--import', installed('register'), 'use.js'], options));
obeysOptimize('executables', async (options) => {
  await encorec(['main.enc', '-o', 'out'], options);
  return node(['out'], options);
});
obeysOptimize('test', async (options) => {
  const { cwd } = options;
  writeFiles(cwd, { 'main.out': '' });
  const { stderr } = await encorec(['test', '--update', 'main.enc'], options);
  return { stdout: readFileSync(join(cwd, 'main.out'), 'utf8'), stderr };
});

test("the API's option overrides ENCORE_OPTIMIZE", async () => {
  const options = { cwd: folderWith(files), env: { ...process.env, ENCORE_OPTIMIZE: '0' } };
  assert.is((await node(['api.js', '{"optimize":true}'], options)).stdout, 'optimised\n');
});

test('a build compiles again when ENCORE_OPTIMIZE changes, and only then', async () => {
  // A module with embedded code would be compiled by every build.
  const cwd = folderWith({
    'Count.enc': 'fun count(n : int) : unit\n  repeat i <- n do\n    println(i)\n  end\nend\n',
  });
  const seen = [];
  for (const value of ['1', '1', '0', '0', '1']) {
    const { stderr } = await encorec(['build', 'Count.enc'], { cwd, env: { ...process.env, ENCORE_OPTIMIZE: value } });
    const code = readFileSync(join(cwd, 'dist', 'encore', 'Count.js'), 'utf8');
    seen.push(`${/\((\d+) module/.exec(stderr)?.[1]} ${code.includes('advance') ? 'plain' : 'optimised'}`);
  }
  assert.equal(seen, ['1 optimised', '0 optimised', '1 plain', '0 plain', '1 optimised']);
});

/** Preloads that make one of the host's functions throw: while an import is looked up, or while code is emitted. */
const faults = {
  'checking.cjs': `'use strict';
const { split } = String.prototype;
String.prototype.split = function (...args) {
  if (this === 'Absent') throw new Error('broken host');
  return split.apply(this, args);
};`,
  'emitting.cjs': `const url = require('node:url');
const { pathToFileURL } = url;
url.pathToFileURL = (path) => {
  if (path.endsWith('main.enc')) throw new Error('broken host');
  return pathToFileURL(path);
};`,
  'Imports.enc': 'import Absent\n',
};

for (const [preload, args, input] of [
  ['checking', ['check', 'Imports.enc']],
  ['checking', ['repl'], 'import Absent\n'],
  ['emitting', ['run', 'main.enc']],
  ['emitting', ['repl'], ':load main.enc\n'],
])
  test(`ENCORE_BACKTRACE=1 shows the stack of a crash in ${args[0]}, while ${preload}`, async () => {
    const cwd = folderWith({ ...files, ...faults, 'main.enc': program('println(1)') });
    const run = (value) =>
      encorec(args, {
        cwd,
        input,
        nodeFlags: ['--require', `./${preload}.cjs`],
        env: { ...process.env, ENCORE_BACKTRACE: value },
      });
    const [brief, whole] = await Promise.all([run(undefined), run('1')]);
    assert.match(brief.stderr, /^error\[internal\/crash\]: the compiler failed: broken host/);
    assert.match(brief.stderr, /= hint: .*ENCORE_BACKTRACE=1/);
    assert.not.match(brief.stderr, /^ +at /m);
    assert.match(whole.stderr, new RegExp(`^Error: broken host\n +at .*${preload}\\.cjs`));
    assert.ok(whole.stderr.endsWith(brief.stderr), whole.stderr);
    // The outermost frame is beyond the ten that V8 records by default.
    assert.match(whole.stderr, /^ +at .*(bin.encorec\.js|\.run )/m);
  });

test.run();
