// What embedded C means. Clang is slow, so one program, in embedded-c/, has most of the cases.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, load } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { folderWith } from '../support/files.js';

const test = suite('embedded C');
const cwd = folderWith();
cpSync(join(import.meta.dirname, 'embedded-c'), cwd, { recursive: true });
const read = (name) => readFileSync(join(cwd, name), 'utf8');

test('values, places, handles, modules, faults and files', async () => {
  const env = { ...process.env, GREETING: 'hi' };
  const { status, stdout, stderr } = await encorec(['run', 'main.enc'], { cwd, env, input: '12\n' });
  assert.fixture(stderr, '');
  assert.fixture(stdout, read('main.out'));
  assert.is(status, 0);
  assert.is(read('left'), 'never closed');
});

test('abort and exit end the program, after its output', async () => {
  const [aborted, exited] = await Promise.all(
    ['abort', 'exit'].map((how) => encorec(['run', 'main.enc', how], { cwd })),
  );
  assert.equal(exited, { status: 3, stdout: 'last words', stderr: '' });
  assert.equal([aborted.status, aborted.stdout], [1, 'last words']);
  const line =
    read('main.enc')
      .split('\n')
      .findIndex((text) => text.includes('abort();')) + 1;
  assert.match(
    aborted.stderr,
    new RegExp(`^fault\\[Abort\\]: C called \`abort\` \\(main.enc:${line}:21\\)\n {4}at fail \\(main.enc:${line}:`),
  );
});

const ECHOES = `EMBED
typedef struct { int64_t low; double middle; uint64_t high; } triple;
END
fun signed(n : int) : int
  EMBED (int) ~#{n}; END
end
fun unsigned(n : uint) : uint
  EMBED (uint) #{n} >> 1 | #{n} << 63; END
end
fun text(s : String) : (String, int)
  (EMBED (String) #{s}; END, EMBED (int) strlen(#{s}); END)
end
fun through_struct(low : int, middle : real, high : uint) : (int, real, uint)
  val whole = EMBED (EMBED triple END) (triple){#{low}, #{middle}, #{high}}; END
  (EMBED (int) #{whole}.low; END, EMBED (real) #{whole}.middle; END, EMBED (uint) #{whole}.high; END)
end
`;

test('any number, string or struct crosses both ways unchanged', async () => {
  const c = await load('echoes.enc', { sources: { 'echoes.enc': ECHOES }, int: 'bigint' });
  const widths = fc.integer({ min: 1, max: 64 });
  const ints = fc.tuple(widths, fc.bigInt()).map(([bits, n]) => BigInt.asIntN(bits, n));
  const uints = fc.tuple(widths, fc.bigInt()).map(([bits, n]) => BigInt.asUintN(bits, n));
  const strings = fc.string({ unit: 'binary' }).map((s) => s.replaceAll('\0', '\ufeff'));
  fc.assert(
    fc.property(ints, uints, fc.double({ noNaN: true }), strings, (n, u, x, s) => {
      assert.is(c.signed(n), ~n);
      assert.is(c.unsigned(u), (u >> 1n) | ((u & 1n) << 63n));
      assert.equal(c.text(s), [s, BigInt(Buffer.byteLength(s))]);
      const [low, middle, high] = c.through_struct(n, x, u);
      assert.ok(low === n && Object.is(middle, x) && high === u);
    }),
    { seed: 6, numRuns: 1000 },
  );
});

test('an error in a header points into the header, past wide characters', () => {
  const { diagnostics } = compile('app/main.enc', {
    sources: {
      'app/main.enc': 'EMBED\n#include "odd name.h"\nEND\n',
      'lib/odd name.h': '// é\r\nconst char *face = "😀"; int n = nothing;\r\n',
    },
    include: ['lib'],
  });
  assert.equal(
    diagnostics.map(({ code, file, line, column, endColumn }) => [code, file, line, column, endColumn]),
    [['c/invalid', 'lib/odd name.h', 2, 33, 40]],
  );
});

test.run();
