// `int` and `uint` against BigInt, through compiled Encore.
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { compileToFolder } from '../support/compile.js';
import { settings } from '../support/properties.js';

const test = suite('integers');

const arithmetic = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << (b & 63n),
  '>>': (a, b) => a >> (b & 63n),
};
const comparisons = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '>': (a, b) => a > b,
};
const wraps = { int: (n) => BigInt.asIntN(64, n), uint: (n) => BigInt.asUintN(64, n) };

/** Mostly near the places where a representation or an operator changes. */
const wholes = fc.oneof(
  fc.bigInt(-5n, 5n),
  fc.bigInt(0n, 66n),
  fc
    .tuple(fc.constantFrom(26n, 27n, 31n, 32n, 52n, 53n, 63n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
    .map(([bits, off, sign]) => sign * 2n ** bits + off),
  fc.bigInt(-(2n ** 33n), 2n ** 33n),
  fc.bigInt(-(2n ** 63n), 2n ** 63n),
);

/** The one form that a value may have at run time. */
const represent = (n) => (typeof n === 'bigint' && Number.isSafeInteger(Number(n)) ? Number(n) : n);
const load = (source) => import(pathToFileURL(compileToFolder('numbers.enc', { sources: { 'numbers.enc': source } })));

function assertAgrees(actual, expected, label) {
  const outcome = (compute, isDivision) => {
    try {
      return compute();
    } catch (error) {
      if (isDivision(error)) return 'division by zero';
      throw error;
    }
  };
  const got = outcome(actual, ({ name }) => name === 'DivisionByZero');
  const wanted = represent(outcome(expected, (error) => error instanceof RangeError));
  assert.ok(
    Object.is(got, wanted),
    `${label} gave the ${typeof got} ${Object.is(got, -0) ? '-0' : got}, not ${wanted}`,
  );
}

for (const [type, wrap] of Object.entries(wraps)) {
  const values = wholes.map(wrap);

  test(`each operator on ${type} parameters agrees with BigInt`, async () => {
    const operators = Object.entries({ ...arithmetic, ...comparisons });
    const module = await load(
      operators
        .map(
          ([sign], index) =>
            `fun f${index}(a : ${type}, b : ${type}) : ${sign in arithmetic ? type : 'bool'}\n  a ${sign} b\nend\n`,
        )
        .join(''),
    );
    fc.assert(
      fc.property(values, values, (a, b) =>
        operators.forEach(([sign, apply], index) => {
          assertAgrees(
            () => module[`f${index}`](represent(a), represent(b)),
            () => (sign in arithmetic ? wrap(apply(a, b)) : apply(a, b)),
            `${a} ${sign} ${b}`,
          );
        }),
      ),
      settings(3000),
    );
  });

  // Constants and remainders have known bounds, from which the compiler proves that it can drop checks.
  test(`${type} expressions over constants and a parameter agree with BigInt`, async () => {
    const other = type === 'int' ? 'uint' : 'int';
    const { term } = fc.letrec((tie) => ({
      term: fc.oneof(
        { maxDepth: 4, depthSize: 'large' },
        values.map((n) => ({ text: type === 'int' ? `(${n})` : `${n}u`, at: () => n })),
        fc.constant({ text: 'x', at: (x) => x }),
        tie('term').map(({ text, at }) => ({ text: `(-${text})`, at: (x) => wrap(-at(x)) })),
        tie('term').map(({ text, at }) => ({ text: `(~${text})`, at: (x) => wrap(~at(x)) })),
        {
          weight: 2,
          arbitrary: fc
            .tuple(tie('term'), fc.constantFrom(31n, 255n, 2n ** 31n - 1n, 2n ** 32n - 1n))
            .map(([{ text, at }, mask]) => ({ text: `(${text} & ${mask})`, at: (x) => at(x) & mask })),
        },
        tie('term').map(({ text, at }) => ({ text: `((${text} : ${other}) : ${type})`, at })),
        {
          weight: 6,
          arbitrary: fc
            .tuple(tie('term'), fc.constantFrom(...Object.keys(arithmetic)), tie('term'))
            .map(([a, sign, b]) => ({
              text: `(${a.text} ${sign} ${b.text})`,
              at: (x) => wrap(arithmetic[sign](a.at(x), b.at(x))),
            })),
        },
      ),
    }));
    const terms = fc.sample(term, settings(1000));
    const module = await load(
      terms
        .map(
          ({ text }, index) =>
            `fun f${index}(x : ${type}) : ${type}\n  ${text.replace(/\(-(\d+u)\)/g, '(-($1))')}\nend\n`,
        )
        .join(''),
    );
    for (const x of fc.sample(values, { ...settings(1), numRuns: 20 })) {
      terms.forEach(({ text, at }, index) =>
        assertAgrees(
          () => module[`f${index}`](represent(x)),
          () => at(x),
          `${text} at ${x}`,
        ),
      );
    }
  });
}

test('a shift evaluates a count whose value is known', async () => {
  const { shifted } = await load('fun shifted(x : int) : int\n  1 << (((1 / x) & 0) + 40)\nend\n');
  assert.is(shifted(1), 2 ** 40);
  assert.throws(() => shifted(0), /division by zero/);
});

test.run();
