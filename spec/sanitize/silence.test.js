// Programs without a race draw no report, and print what they print without the sanitizer.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { compile } from 'encorec';
import * as assert from 'uvu/assert';
import { encorec, program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { root } from '../support/files.js';

const test = concurrentSuite('sanitizer silence');

function isSilent(name, flags = []) {
  test([name, ...flags].join(' '), async () => {
    const path = join(root, 'spec', name);
    const args = ['run', '--sanitize', ...flags, `${basename(path)}.enc`];
    const { status, stdout, stderr } = await encorec(args, { cwd: dirname(path) });
    assert.is(stderr, '');
    assert.fixture(stdout, readFileSync(`${path}.out`, 'utf8'));
    assert.is(status, 0);
  });
}

isSilent('sanitize/legal');
isSilent('sanitize/legal', ['--seed', '7']);
isSilent('sanitize/legal', ['--scatter', '--threads', '3']);
isSilent('sanitize/lowered');
isSilent('sanitize/one-way');
isSilent('sanitize/own-reply');
for (const name of [
  'chaining',
  'closures',
  'data',
  'linear',
  'order-of-places',
  'part-in-par',
  'streams',
  'zero-values',
])
  isSilent(`language/programs/${name}`);
for (const name of ['collections', 'futures', 'regex']) isSilent(`library/programs/${name}`);

for (const file of ['loans.enc', 'inits.enc', 'places.enc'])
  test(`the code's own checks stop the races in ${file} first`, async () => {
    const cwd = join(root, 'spec', 'capabilities', 'run-time');
    const [plain, sanitized] = await Promise.all(
      [[], ['--sanitize']].map((flags) => encorec(['run', '--threads', '1', ...flags, file], { cwd })),
    );
    assert.is(sanitized.status, 0, sanitized.stderr);
    assert.equal(sanitized.stdout.split('\n').sort(), plain.stdout.split('\n').sort());
  });

test('a tail call stays one', async () => {
  // Embedded JavaScript has the program run on the main thread, whose stack is small.
  const source = `fun zero() : int
  EMBED js (int) 0 END
end
${program('println(down(200000))')}
fun down(left : int) : int
  if left == 0 then zero() else down(left - 1) end
end`;
  const { stdout, stderr } = await runSource(source, { flags: ['--sanitize'] });
  assert.is(stderr, '');
  assert.is(stdout.trim(), '0');
});

test('code has the checks only if they are asked for', () => {
  const codeOf = (sanitize) => compile(join(import.meta.dirname, 'legal.enc'), { sanitize }).modules[0].code;
  assert.match(codeOf(true), /\$sanitizer\./);
  assert.not.match(codeOf(false), /sanitize[rd]/);
});

test.run();
