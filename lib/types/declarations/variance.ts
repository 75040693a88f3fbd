/**
 * Checks variance: a covariant `+t` may stand only in output positions, and a contravariant `-t` only in input
 * positions.
 */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import { ACTOR } from '../modes.ts';
import type { Nominal, TypeParam, Variance } from '../symbols.ts';
import { partsOf, type Type, varianceAt } from '../type.ts';

/**
 * Visits each type parameter in a type, with the variance of its position: 1 is covariant, -1 contravariant, 0
 * invariant.
 */
export function eachFlow(type: Type, flow: number, visit: (param: TypeParam, flow: number) => void): void {
  if (type.kind === 'param') return visit(type.param, flow);
  partsOf(type).forEach((part, index) => eachFlow(part, flow * varianceAt(type, index), visit));
}

/** A pattern gives a case's fields the type arguments of the data type, so the case varies as that does. */
export function inheritVariance({ composition }: Nominal): void {
  if (!composition) return;
  const flows = new Map<TypeParam, number>();
  eachFlow(composition, 1, (param, flow) => flows.set(param, (flows.get(param) ?? flow) === flow ? flow : 0));
  for (const [param, flow] of flows) param.variance ||= (flow || 0) as Variance;
}

export function checkVariance(reporter: Reporter, nominal: Nominal): void {
  if (nominal.typeParams.every(({ variance }) => variance === 0)) return;
  const check = (type: Type, flow: number, span: Span, place: string, hint?: string): void => {
    const misused = new Set<TypeParam>();
    eachFlow(type, flow, (param, found) => param.variance !== 0 && param.variance !== found && misused.add(param));
    for (const { name, variance, span: declared } of misused) {
      const [sign, may, does] = variance > 0 ? ['+', 'come out of', 'go in'] : ['-', 'go into', 'come out'];
      reporter.report(
        'type/variance',
        span,
        `\`${sign}${name}\` may only ${may} \`${nominal.name}\`, but it can ${does} through ${place}`,
        {
          notes: [{ span: declared, text: 'declared here' }],
          hint: variance > 0 ? hint?.replaceAll('$', name) : undefined,
        },
      );
    }
  };
  for (const { type, span } of nominal.inclusions) check(type, 1, span, 'this trait');
  // Only an actor itself can use its fields, and it knows its own type arguments.
  for (const { name, type, mutable, syntax } of nominal.modes & ACTOR ? [] : nominal.fields.values())
    check(
      type,
      mutable ? 0 : 1,
      syntax.type.span,
      `the field \`${name}\``,
      mutable ? 'make the field a `val`, or remove the `+`' : undefined,
    );
  for (const { name, typeParams, params, result, syntax } of nominal.methods.values()) {
    const widen = `give the method a type parameter above it: \`${name}[wider >: $]\``;
    for (const { type, span } of params) check(type, -1, span, `a parameter of \`${name}\``, widen);
    check(result, 1, syntax.result.span, `the result of \`${name}\``);
    for (const { bound, lowerBound, span } of typeParams) {
      if (bound) check(bound, -1, span, 'this bound');
      if (lowerBound) check(lowerBound, 1, span, 'this bound');
    }
  }
}
