import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as assert from 'uvu/assert';
import { casesIn } from './cases.js';
import { encorec } from './cli.js';
import { concurrentSuite } from './concurrent.js';

/**
 * Runs each NAME.enc under a folder that has a NAME.out. It must print exactly that, and nothing on stderr. `ONLY=pattern`
 * picks some by their paths.
 */
export function testPrograms(title, folder) {
  const test = concurrentSuite(title);
  const only = new RegExp(process.env.ONLY ?? '');
  for (const file of casesIn(folder, '.out', { recursive: true }).filter((path) => only.test(path))) {
    const name = file.slice(0, -'.out'.length);
    test(name, async () => {
      const cwd = dirname(join(folder, name));
      const { status, stdout, stderr } = await encorec(['run', `${basename(name)}.enc`], { cwd });
      assert.is(stderr, '');
      assert.fixture(stdout, readFileSync(join(folder, file), 'utf8'));
      assert.is(status, 0);
    });
  }
  test.run();
}
