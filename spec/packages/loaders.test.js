// Built packages in other module systems than Node's own.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { node } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { build, counter, manifest, succeeds, tool } from '../support/projects.js';
import { skipSuite } from '../support/skip.js';

let consumer;

/** A project in which the package `shop` is installed, with the package `counter` that it imports. */
async function install() {
  const cwd = folderWith({
    'package.json': '{"dependencies":{"counter":"*"}}',
    'counter/Counter.enc': counter,
    'shop/package.json': manifest('shop', { imports: { '#label': './label.js' }, encore: { entry: 'Shop.enc' } }),
    'shop/label.js': "export const label = () => import.meta.url.split('/').at(-1);",
    'shop/Shop.enc': `import "counter"
import Parity
extern fun label() : String from "#label"
fun again() : Fut[int]
  next()
end
fun is_even(n : int) : bool
  n == 0 || is_odd(n - 1)
end
fun pair(n : int) : [int]
  [n, 10 / n]
end
fun labelled() : String
  label()
end
`,
    'shop/Parity.enc': 'import Shop\nfun is_odd(n : int) : bool\n  n != 0 && is_even(n - 1)\nend\n',
    'shop.test.js': `const { Counter, next } = require('counter');
const shop = require('shop');
test('the packages work, with the values of this realm', async () => {
  const sum = new Counter().add(2);
  expect(sum).toBeInstanceOf(Promise);
  expect([await sum, await next(), await shop.again()]).toStrictEqual([2, 1, 2]);
  expect([shop.pair(5), shop.is_even(7), shop.labelled()]).toStrictEqual([[5, 2], false, 'label.js']);
  expect(() => shop.pair(0)).toThrow(Error);
});`,
    'both.mjs': `import { createRequire } from 'node:module';
import { next } from 'counter';
import { again, is_even, labelled } from 'shop';
console.log([await next(), await again(), await createRequire(import.meta.url)('shop').again(), is_even(4), labelled()].join());`,
  });
  await build(cwd, 'counter/Counter.enc', '-o', 'node_modules/counter');
  await build(cwd, 'shop', '-o', 'node_modules/shop');
  return cwd;
}

const test = suite('built packages in other loaders');
const BOTH = '1,2,3,true,label.js\n';

test('Jest loads them with no configuration, while Node keeps one instance for import and require', async () => {
  const cwd = await (consumer ??= install());
  const flags = ['--no-watchman', '--cacheDirectory', folderWith()];
  const { status, stderr } = await node([tool('jest/bin/jest.js'), ...flags], { cwd });
  assert.is(status, 0, stderr);
  assert.match(stderr, /Tests: +1 passed/);
  assert.is(await succeeds(node(['both.mjs'], { cwd })), BOTH);
});

test.run();

for (const [name, flags] of Object.entries({ bun: ['--no-install'], deno: ['run', '--allow-read', '--allow-env'] })) {
  const path = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!path) {
    skipSuite(`built packages on ${name}`, `there is no ${name} on PATH`);
    continue;
  }
  const other = suite(`built packages on ${name}`);
  other('import and require give one instance', async () => {
    const options = {
      cwd: await (consumer ??= install()),
      env: { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' },
      encoding: 'utf8',
    };
    assert.is(execFileSync(path, [...flags, 'both.mjs'], options), BOTH);
  });
  other.run();
}
