// Arithmetic, hashes and random numbers need no WebAssembly, which a host may lack or forbid.
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('without WebAssembly');

const nodeFlags = ['--import', 'data:text/javascript,delete globalThis.WebAssembly'];

const PAIRS = [
  [9007199254740991n, 4503599627370497n],
  [-9007199254740991n, 3000000019n],
  [9223372036854775807n, 10n],
  [-9223372036854775807n, 7n],
  [-9223372036854775806n, 2n],
];

test('products, quotients and remainders beyond 2^53 are exact', async () => {
  const source = program(
    `for pair <- [${PAIRS.map(([a, b]) => `(${a}, ${b})`).join(', ')}] do
  println("{} {} {}", pair.0 * pair.1, pair.0 / pair.1, pair.0 % pair.1)
end
for top <- [18446744073709551615u] do
  println("{} {}", top / 2u, top % 1000u)
end`,
  );
  const { stdout, stderr } = await runSource(source, { nodeFlags, flags: ['--threads', '1'] });
  const signed = PAIRS.map(([a, b]) => `${BigInt.asIntN(64, a * b)} ${a / b} ${a % b}\n`);
  assert.fixture(stdout, `${signed.join('')}9223372036854775807 615\n`, stderr);
});

test('hashes and seeded numbers are those that WebAssembly gives', async () => {
  const source = `import Hash.Bytes
import Hash.Siphash
import Random

active class Main
  def main() : unit
    for n <- [0, 1, 7, 8, 9, 255, 256, 1024, 1025, 3000] do
      val bytes = new [int](n)
      repeat i <- n do
        bytes(i) = i * 37 % 256
      end
      val text = EMBED js (String) "aé\\u{1f600}".repeat(#{n}) END
      println("{} {} {}", siphash(bytes, 18446744073709551615u, 7u), hash_bytes(bytes), hash_text(text))
    end
    println(new Siphash().hash(18446744073709551557u))
    val numbers = new Random(4294967295)
    repeat i <- 300 do
      println("{} {}", numbers.random(2147483647), random(7) / 7 + random(9223372036854775807) / 9223372036854775807)
    end
  end
end
`;
  const flags = ['--threads', '1'];
  const [without, usual] = await Promise.all([runSource(source, { nodeFlags, flags }), runSource(source, { flags })]);
  assert.is(usual.status, 0, usual.stderr);
  assert.fixture(without.stdout, usual.stdout, without.stderr);
});

test.run();
