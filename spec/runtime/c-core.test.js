import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as runtime from 'encorec/runtime';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { buildModule } from '../../rt/core/build.js';
import * as peer from '../support/core-peers.js';
import { root } from '../support/files.js';

const test = suite('C core');
const { normalise } = peer;
const [K0, K1] = [0x0706050403020100n, 0x0f0e0d0c0b0a0908n];
/** The vectors that Aumasson and Bernstein publish for SipHash-2-4: the hash of the bytes 0 to n - 1, under that key. */
const VECTORS = [
  0x726fdb47dd0e0e31n,
  0x74f839c593dc67fdn,
  0x0d6c8009d9a94f5an,
  0x85676696d7fb7e2dn,
  0xcf2794e0277187b7n,
  0x18765564cd99a68dn,
  0xcbc9466e58fee3cen,
  0xab0200f58b01d137n,
  0x93f5f5799a932462n,
  0x9e0082df0ba9e4b0n,
  0x7a5dbbc594ddb9f3n,
  0xf4b32f46226bada7n,
  0x751e8fbc860ee5fbn,
  0x14ea5627c0843d90n,
  0xf723ca908e7af2een,
  0xa129ca6149be45e5n,
  0x3f2acc7f57c29bdbn,
  0x699ae9f52cbe4794n,
  0x4bc1b3f0968dd39cn,
  0xbb6dc91da77961bdn,
  0xbed65cf21aa2ee98n,
  0xd0f2cbb02e3b67c7n,
  0x93536795e3a33e88n,
  0xa80c038ccd5ccec8n,
  0xb8ad50c6f649af94n,
  0xbce192de8a85b8ean,
  0x17d835b85bbb15f3n,
  0x2f2e6163076bcfadn,
  0xde4daaaca71dc9a5n,
  0xa6a2506687956571n,
  0xad87a3535c49ef28n,
  0x32d892fad841c342n,
  0x7127512f72f27ccen,
  0xa7f32346f95978e3n,
  0x12e0b01abb051238n,
  0x15e034d40fa197aen,
  0x314dffbe0815a3b4n,
  0x027990f029623981n,
  0xcadcd4e59ef40c4dn,
  0x9abfd8766a33735cn,
  0x0e3ea96b5304a7d0n,
  0xad0c42d6fc585992n,
  0x187306c89bc215a9n,
  0xd4a60abcf3792b95n,
  0xf935451de4f21df2n,
  0xa9538f0419755787n,
  0xdb9acddff56ca510n,
  0xd06c98cd5c0975ebn,
  0xe612a3cb9ecba951n,
  0xc766e62cfcadaf96n,
  0xee64435a9752fe72n,
  0xa192d576b245165an,
  0x0a8787bf8ecb74b2n,
  0x81b3e73d20b49b6fn,
  0x7fa8220ba3b2ecean,
  0x245731c13ca42499n,
  0xb78dbfaf3a8d83bdn,
  0xea1ad565322a1a0bn,
  0x60e61c23a3795013n,
  0x6606d7e446282b93n,
  0x6ca4ecb15c5f91e1n,
  0x9f626da15c9625f3n,
  0xe51b38608ef25f57n,
  0x958a324ceb064572n,
];

test('SipHash gives its published vectors', () => {
  VECTORS.forEach((expected, length) => {
    const bytes = Array.from({ length }, (_, at) => at);
    assert.is(runtime.sipHash(bytes, K0, K1), normalise(expected));
    assert.is(runtime.sipHash(String.fromCharCode(...bytes), K0, K1), normalise(expected));
    assert.is(peer.sipHash(bytes, K0, K1, 2, 4), expected);
  });
  assert.is(runtime.sipHashWord(K0, K0, K1), VECTORS[8]);
});

test('a message may be longer than the buffer, and a character may lie across its end', () => {
  const padding = fc.oneof(
    fc.nat(40),
    fc.integer({ min: 32_750, max: 32_780 }),
    fc.integer({ min: 65_510, max: 65_550 }),
  );
  const key = fc.bigInt(0n, 2n ** 64n - 1n);
  fc.assert(
    fc.property(padding, fc.string({ unit: 'binary' }), key, key, (length, tail, k0, k1) => {
      const text = 'x'.repeat(length) + tail;
      const bytes = [...Buffer.from(text)];
      for (const message of [text, bytes]) {
        assert.is(runtime.sipHash(message, normalise(k0), normalise(k1)), normalise(peer.sipHash(bytes, k0, k1, 2, 4)));
        assert.is(runtime.hashBytes(message), normalise(peer.sipHash(bytes, 0n, 0n, 1, 3)));
      }
    }),
  );
});

test('the hash code of a long string depends on all of it', () => {
  const codes = Array.from({ length: 300 }, (_, at) => runtime.hashString(`${'a'.repeat(at)}b`.padEnd(300, 'a')));
  assert.is(new Set(codes).size, 300);
  assert.ok(codes.every((code) => Number.isInteger(code) && code >= 0 && code < 2 ** 30));
});

test('seeded generators keep their own sequences, however they are interleaved', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 2 ** 32 - 1 }), { minLength: 2, maxLength: 3 }), (seeds) => {
      const pairs = seeds.map((seed) => [runtime.seededGenerator(seed), { seed }]);
      for (let draw = 0; draw < 600; draw++)
        for (const [own, plain] of pairs) assert.is(runtime.seededBelow(own, 2 ** 31), peer.randR(plain));
    }),
    { numRuns: 20 },
  );
});

test('wide products, quotients and remainders are those of bigints', () => {
  const anyWidth = (least, most) =>
    fc.tuple(fc.bigInt(least, most), fc.bigInt(0n, 63n)).map(([value, shift]) => value >> shift);
  const signed = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), anyWidth(-(2n ** 63n), 2n ** 63n - 1n));
  const unsigned = fc.oneof(fc.bigInt(0n, 2n ** 64n - 1n), anyWidth(0n, 2n ** 64n - 1n));
  for (const [values, wrap, multiply] of [
    [signed, BigInt.asIntN, runtime.multiply],
    [unsigned, BigInt.asUintN, runtime.multiplyUnsigned],
  ]) {
    fc.assert(
      fc.property(values, values, (a, b) => {
        const [left, right] = [a, b].map(normalise);
        assert.ok(Object.is(multiply(left, right), normalise(wrap(64, a * b))));
        if (b === 0n) return;
        assert.ok(Object.is(runtime.divide(left, right, ''), normalise(wrap(64, a / b))));
        assert.ok(Object.is(runtime.remainder(left, right, ''), normalise(a % b)));
      }),
      { numRuns: 5000 },
    );
  }
});

test('each module is small enough for a browser to compile synchronously', async () => {
  const folder = join(root, 'rt', 'core');
  // Only Node starts threads.
  const sources = readdirSync(folder).filter((file) => file.endsWith('.c') && file !== 'threads.c');
  assert.ok(sources.length > 0);
  for (const source of sources) assert.ok(statSync(await buildModule(join(folder, source))).size < 4096, source);
});

test('a bundle has only the modules that it uses', () => {
  const modulesFor = (names) => {
    const stdin = { contents: `export { ${names} } from 'encorec/runtime';`, resolveDir: root };
    // Every module starts with the bytes "\0asm".
    return (
      buildSync({ stdin, bundle: true, write: false, format: 'esm' }).outputFiles[0].text.split('AGFzbQ').length - 1
    );
  };
  assert.equal(['tell, add', 'multiply', 'sipHash', 'multiply, sipHash, randomBelow'].map(modulesFor), [0, 1, 1, 3]);
});

test.run();
