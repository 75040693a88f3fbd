/** Nearly every program contains this module, so it is apart from the rest of the core, and tiny. */
import { instantiateOr } from './instantiate.ts';
import code from './wide.c';

interface Wide {
  product(a: number, b: number): bigint;
  quotient(a: bigint, isNegative: boolean, b: number): bigint;
  remainder(a: bigint, isNegative: boolean, b: number): number;
}

let wide: Wide | undefined;

const withBigints = (): Wide => ({
  product: (a, b) => BigInt.asIntN(64, BigInt(a) * BigInt(b)),
  quotient: (a, _, b) => a / BigInt(b),
  remainder: (a, _, b) => Number(a % BigInt(b)),
});

export function wideCore(): Wide {
  return (wide ??= instantiateOr(code, withBigints));
}
