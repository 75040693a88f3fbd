// rt/core/threads.c, compiled natively with thread-sanitizer.c, and run on 2, 4 and 8 threads.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith } from '../support/files.js';
import { skipSuite } from '../support/skip.js';

const NAME = 'the C core under ThreadSanitizer';
const FLAGS = ['-std=c17', '-O1', '-g', '-Wall', '-Wextra', '-Werror', '-fsanitize=thread', '-pthread'];

const test = suite(NAME);
const cwd = folderWith({ 'probe.c': 'int main(void) { return 0; }\n' });

const compile = (source, output) => spawnSync('cc', [...FLAGS, source, '-o', output], { cwd, encoding: 'utf8' });
const run = (program) => spawnSync(join(cwd, program), { encoding: 'utf8' });

/** Why the test cannot run here, if it cannot. In CI, a `cc` whose sanitizer does not work is a failure instead. */
function obstacle() {
  const { error, status } = compile('probe.c', 'probe');
  if (error?.code === 'ENOENT') return 'there is no `cc` on PATH';
  if (process.env.CI === 'true' || (status === 0 && run('probe').status === 0)) return undefined;
  return '`cc` has no ThreadSanitizer that works here';
}

test('no message is lost, repeated or overtaken, and nothing races', () => {
  const compiled = compile(join(import.meta.dirname, 'thread-sanitizer.c'), 'threads');
  assert.is(compiled.status, 0, compiled.stderr);
  const { status, signal, stdout, stderr } = run('threads');
  assert.is(status, 0, `it ended with ${signal ?? status}\n${stderr}`);
  assert.equal(stdout.match(/^\d+(?= threads)/gm), ['2', '2', '4', '4', '8', '8']);
});

const reason = obstacle();
if (reason) skipSuite(NAME, reason);
else test.run();
