// The library is loaded for its methods in the middle of a check, which each kind of driver has to allow for.
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec, node, program } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { Client } from '../support/lsp.js';
import { build, succeeds } from '../support/projects.js';

const test = concurrentSuite('methods of the library');

const STATS = `module Stats

val SQUARES : Maybe[int] = [1, 2, 3].map(fun (n) => n * n).last()

fun total(f : local (int -> int), items : [int]) : int
  items.map(f).sum()
end
`;

const filesIn = (folder) => readdirSync(folder, { recursive: true });

test('a package brings the library along, also when it is built again, and a closure may block through it', async () => {
  const cwd = folderWith({
    'package.json': JSON.stringify({ type: 'module', dependencies: { stats: '*' } }),
    'source/Stats.enc': `${STATS}\nimport Other\n`,
    'source/Other.enc': 'module Other\n',
    'main.enc': `import Stats\n${program('println("{} {}", total(fun (n) => async(n * 2).await, [1, 2]), SQUARES)')}`,
    'use.js': "import { total } from './node_modules/stats/index.js';\nconsole.log(total((n) => n + 1, [1, 2]));",
  });
  await build(cwd, 'source/Stats.enc', '-o', 'node_modules/stats');
  appendFileSync(join(cwd, 'source/Other.enc'), 'fun other() : int\n  1\nend\n');
  await build(cwd, 'source/Stats.enc', '-o', 'node_modules/stats');
  assert.is(await succeeds(encorec(['run', 'main.enc'], { cwd })), '6 Just 9\n');
  assert.is(await succeeds(node(['use.js'], { cwd })), '5\n');
});

test('methods of the same names on other types load nothing', async () => {
  const cwd = folderWith({ 'Text.enc': 'module Text\nfun size(s : Maybe[String]) : Maybe[int]\n  s?.length()\nend\n' });
  await build(cwd, 'Text.enc', '-o', 'out');
  const files = filesIn(join(cwd, 'out'));
  assert.equal(
    files.filter((name) => name.includes('Data.')),
    [],
  );
  assert.equal(
    JSON.parse(
      readFileSync(
        join(
          cwd,
          'out',
          files.find((name) => name.endsWith('Text.json')),
        ),
      ),
    ).imports,
    [],
  );
});

test('the prompt has the methods, and takes tuples apart', async () => {
  const input = [
    'val tuple = 5',
    'val (a, (b, _)) = (1, ([2, 3], 4))',
    'b.map(fun (n) => n + a + tuple)',
    'b.last().map(fun (n) => n << 4) ?? 0',
    'import Data.Array',
    'reverse(b).join("-")',
  ].join('\n');
  const { stdout, stderr } = await encorec(['repl'], { input, cwd: folderWith() });
  assert.is(stderr, '');
  assert.match(stdout, /\[8, 9\][^]*48[^]*3-2/);
});

test('an editor completes the methods that fit, and describes one', async () => {
  const client = await Client.start(folderWith({ 'Stats.enc': STATS, 'main.enc': program('println(1)') }));
  const offered = async (code) =>
    (await client.typing('completion', 'main.enc', program(code))).map(({ label }) => label);
  try {
    client.set('main.enc');
    const onWords = await offered('["a"].‸');
    assert.equal(
      ['map', 'join', 'every', 'sum', 'merge_sort'].filter((name) => onWords.includes(name)),
      ['map', 'join', 'every'],
    );
    assert.equal(await offered('async(1).‸'), ['await']);
    client.set('Stats.enc');
    assert.equal(await client.diagnostics('Stats.enc'), []);
    const { contents } = await client.at('hover', 'Stats.enc', '.su‸m()');
    assert.match(contents.value, 'The sum of the items');
  } finally {
    await client.stop();
  }
});

test.run();
