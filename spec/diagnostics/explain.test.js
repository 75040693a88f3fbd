import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { root } from '../support/files.js';

const test = concurrentSuite('explain');
const explain = (...words) => encorec(['explain', ...words]);
const rows = [
  ...readFileSync(join(root, 'docs/errors.md'), 'utf8').matchAll(/^\| `(.+?)` \| (\w+) \| (.+?) \| (.+) \|$/gm),
].map((row) => row.slice(1).map((cell) => cell.replaceAll('\\|', '|')));
const entry = ([code, severity, why, hint]) => `${severity}[${code}]\n  why: ${why}\n  hint: ${hint}\n`;

test('it lists the codes of the index, and says of each what the index says', async () => {
  assert.is((await explain()).stdout, rows.map(([code]) => `${code}\n`).join(''));
  const styles = rows.filter(([code]) => code.startsWith('style/'));
  assert.ok(styles.length > 1);
  assert.is((await explain('style')).stdout, styles.map(entry).join('\n'));
  assert.equal(await explain(`error[${rows[0][0]}]`), { status: 0, stdout: entry(rows[0]), stderr: '' });
});

test('it explains a kind of fault', async () => {
  assert.match((await explain('fault[DivisionByZero]')).stdout, 'why: An integer was divided by zero.\n');
});

for (const [asked, hint] of [
  ['type/mismach', 'did you mean `type/mismatch`?'],
  ['type/missing-end', 'did you mean `syntax/missing-end`?'],
  ['constructor', '`encorec explain` lists them all'],
])
  test(`it answers ${asked} with a hint`, async () => {
    const stderr = `encorec: there is no code \`${asked}\`; ${hint}\n`;
    assert.equal(await explain(asked), { status: 2, stdout: '', stderr });
  });

test.run();
