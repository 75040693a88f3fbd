import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec, program } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { succeeds } from '../support/projects.js';

const test = suite("the conditions of a dependency's exports");

test('`run` and the checker take the file that Node does', async () => {
  const giving = (name) => ({ [`node_modules/dual/${name}.mjs`]: `export const which = () => '${name}';` });
  const cwd = folderWith({
    'node_modules/dual/package.json': JSON.stringify({
      exports: { 'mine': './mine.mjs', 'module-sync': './sync.mjs', 'default': './usual.mjs' },
    }),
    ...giving('mine'),
    ...giving('sync'),
    ...giving('usual'),
    'node_modules/dual/sync.d.mts': 'export function which(): string;',
    'node_modules/dual/usual.d.mts': 'export function other(): string;',
    'main.enc': `import js "dual" (which)\n${program('println(which())')}`,
  });
  assert.is(await succeeds(encorec(['run', 'main.enc'], { cwd })), 'sync\n');
  assert.is(await succeeds(encorec(['run', 'main.enc'], { cwd, nodeFlags: ['-C', 'mine'] })), 'mine\n');
});

test.run();
