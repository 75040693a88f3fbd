import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { folderWith, root } from '../support/files.js';
import { build, counter, succeeds } from '../support/projects.js';

const test = suite('paths of Windows');
const nodeFlags = ['--require', join(root, 'spec', 'support', 'windows.cjs')];

for (const [own, other] of [
  ['D:\\', '\\\\server\\share\\'],
  ['\\\\server\\share\\', 'D:\\'],
]) {
  test(`a project at ${own} finds its modules, its packages and a folder on ${other}`, async () => {
    const project = folderWith({
      'package.json': JSON.stringify({ dependencies: { counter: '*' }, encore: { include: [`${other}lib`, 'near'] } }),
      'source/Counter.enc': counter,
      'near/Near.enc': 'fun near() : int\n  1\nend\n',
      'Beside.enc': 'fun beside() : int\n  2\nend\n',
      'Top.enc':
        'import Beside\nimport Counter\nimport Far\nimport Near\nfun sum() : int\n  beside() + far() + near() + get(next())\nend\n',
      'deep/er/Low.enc':
        'import "counter"\nimport Far\nimport "absent"\nimport js "typed" (one)\nfun f() : bool\n  one()\nend\n',
      'node_modules/typed/package.json': '{}',
      'node_modules/typed/index.d.ts': 'export function one(): string;',
    });
    const elsewhere = folderWith({ 'lib/Far.enc': 'fun far() : int\n  3\nend\n' });
    await build(project, 'source/Counter.enc', '-o', 'node_modules/counter');
    const [DRIVE, SHARE] = own === 'D:\\' ? [project, elsewhere] : [elsewhere, project];
    const options = { nodeFlags, cwd: '/', env: { ...process.env, DRIVE, SHARE } };
    assert.is(await succeeds(encorec(['check', '--json', `${own}Top.enc`], options)), '[]\n');
    const { stdout } = await encorec(['check', '--json', `${own}deep\\er\\Low.enc`], options);
    assert.equal(
      JSON.parse(stdout).map(({ line, code }) => `${line} ${code}`),
      ['3 module/not-found', '6 type/mismatch'],
    );
  });
}

if (process.platform !== 'win32') test.run();
