// Embedded C in each tool. The cases share their C where they can, so that it is compiled once and then found in the cache.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec, node, program } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';

const test = suite('embedded C in the tools');

/** The compiler without its `node_modules`, and so without clang. */
function bareCompiler(place) {
  const folder = join(folderWith(), place, 'node_modules', 'encorec');
  for (const entry of ['bin', 'dist', 'std', 'package.json'])
    cpSync(join(root, entry), join(folder, entry), { recursive: true });
  return join(folder, 'bin', 'encorec.js');
}

test('without clang, the message gives the command that installs it beside encorec', async () => {
  const cwd = folderWith({ 'main.enc': program('println(EMBED (int) 6 * 7; END)') });
  const env = { ...process.env, ENCORE_CACHE: folderWith(), NODE_PATH: '' };
  for (const [place, flag] of [
    ['project', '--save-dev'],
    [process.platform === 'win32' ? 'npm' : 'lib', '--global'],
  ]) {
    const { status, stderr } = await node([bareCompiler(place), 'run', 'main.enc'], { cwd, env });
    assert.is(status, 1);
    assert.match(stderr, 'error[c/no-compiler]');
    assert.match(stderr, 'main.enc:3:13');
    assert.match(stderr, `\`npm install ${flag} @yowasp/clang\``);
  }
});

const ANSWER = program('println(EMBED (int) 6 * 7; END)');
const ANSWERED = { status: 0, stdout: '42\n', stderr: '' };

test('the cache is filled by two at once, serves without clang, and mends itself', async () => {
  const cwd = folderWith({ 'main.enc': ANSWER, 'moved.enc': `-- The same C, elsewhere.\n${ANSWER}` });
  const cache = folderWith();
  const options = { cwd, env: { ...process.env, ENCORE_CACHE: cache, NODE_PATH: '' } };
  const run = () => encorec(['run', 'main.enc'], options);
  assert.equal(await Promise.all([run(), run()]), [ANSWERED, ANSWERED]);
  const entries = readdirSync(join(cache, 'c1'));
  assert.is(entries.length, 1);
  assert.equal(await node([bareCompiler('project'), 'run', 'moved.enc'], options), ANSWERED);

  const entry = join(cache, 'c1', entries[0]);
  const whole = readFileSync(entry, 'utf8');
  writeFileSync(entry, whole.replace('AGFzbQ', 'AGFzbR'));
  // A file in place of the folder cannot be written even by root.
  const unwritable = { cwd, env: { ...process.env, ENCORE_CACHE: join(cwd, 'main.enc') } };
  assert.equal(await Promise.all([run(), encorec(['run', 'main.enc'], unwritable)]), [ANSWERED, ANSWERED]);
  assert.is(readFileSync(entry, 'utf8'), whole);
  assert.equal(readdirSync(cwd).sort(), ['main.enc', 'moved.enc']);
});

const COUNTER = {
  'Counter.enc': `module Counter
EMBED
#include "step.h"
extern int count;
BODY
int count;
END
fun bump() : int
  EMBED (int) count += STEP; END
end
`,
  'step.h': '#define STEP 2\n',
  'main.enc': `import Counter\n${program('bump()\nprintln(scaled())', 'fun scaled() : int\n  EMBED (int) count * 10 + STEP; END\nend\n')}`,
};

test('a package and an executable carry their C', async () => {
  const cwd = folderWith(COUNTER);
  const elsewhere = folderWith({ 'use.mjs': "import { scaled } from './package/index.js';\nconsole.log(scaled());\n" });
  const built = await encorec(['build', 'main.enc', '-o', join(elsewhere, 'package')], { cwd });
  assert.is(built.status, 0, built.stderr);
  assert.is((await encorec(['main.enc', '-o', join(elsewhere, 'main')], { cwd })).stderr, '');
  assert.not.match(readFileSync(join(elsewhere, 'package', 'package.json'), 'utf8'), 'clang');
  const runs = await Promise.all(['use.mjs', 'package/bin.js', 'main'].map((file) => node([file], { cwd: elsewhere })));
  assert.equal(
    runs.map(({ stdout, stderr }) => stdout + stderr),
    ['2\n', '22\n', '22\n'],
  );
});

test('in the REPL, C keeps its state from one input to the next', async () => {
  const input = `import Counter
bump()
EMBED
  int twice(int n) { return 2 * n; }
END
var n = 0
EMBED (unit) #{n} = twice(count++); END
n + bump()
`;
  const { stdout, stderr } = await encorec(['repl'], { cwd: folderWith(COUNTER), input });
  assert.is(stderr, '');
  assert.match(stdout, /^2 : int\n(.*\n)*9 : int\n$/);
});

test.run();
