/**
 * Arguments run in the order written, and then the default values. Where that is not the order of the parameters, or a
 * default value needs an earlier argument, the values wait in variables. Later phases see an ordinary call.
 */
import type { Span } from '../../diagnostics/source.ts';
import { isLinear } from '../modes.ts';
import { newVariable } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { borrowed, paramType, substitute, type Substitution, UNIT } from '../type.ts';
import { variableUse } from './body.ts';
import type { Signature } from './generics.ts';

/** Whether it makes no difference when, or how often, an expression is evaluated. */
function isFixed(expr: Expr): boolean {
  if (expr.kind === 'convert') return !expr.test && isFixed(expr.value);
  if (isLinear(expr.type)) return false;
  return ['constant', 'nothing', 'this'].includes(expr.kind) || (expr.kind === 'variable' && !expr.variable.mutable);
}

/** @param given The arguments by their parameters' positions, in the order written. */
export function inParameterOrder(
  params: Signature['params'],
  given: ReadonlyMap<number, Expr>,
  bindings: Substitution,
  span: Span,
): Expr[] {
  const omitted = [...params.keys()].filter((position) => !given.has(position));
  const needed = new Set(omitted.flatMap((position) => params[position]!.fallback!.params.map(({ name }) => name)));
  const order = [...given.keys(), ...omitted];
  const mustWait = needed.size > 0 || order.some((position, index) => position !== index);
  const waiting = new Waiting();
  const args: Expr[] = [];
  const defaultFor = (position: number): Expr => {
    const callee = params[position]!.fallback!;
    const typeArgs = callee.inherited.map((param) => bindings.get(param) ?? paramType(param));
    const earlier = callee.params.map(({ name }) => lend(args[params.findIndex((param) => param.name === name)]!));
    return { kind: 'call', callee, typeArgs, args: earlier, type: substitute(callee.result, bindings), span };
  };
  for (const position of order) {
    const { name = 'argument' } = params[position]!;
    const value = given.get(position) ?? defaultFor(position);
    // A closure stays in argument position if it can, since the capability checks allow more there than in a variable.
    const mayStay = !needed.has(name) && value.kind === 'closure' && value.captures.every(({ mutable }) => !mutable);
    args[position] = mustWait && !mayStay ? waiting.hold(value, name) : value;
  }
  if (waiting.declarations.length === 0) return args;
  const first = args.findIndex((arg) => waiting.held.has(arg));
  return args.with(first, {
    kind: 'block',
    body: [...waiting.declarations, args[first]!],
    type: args[first]!.type,
    span: args[first]!.span,
  });
}

function lend(arg: Expr): Expr {
  return arg.kind === 'consume'
    ? { kind: 'convert', value: arg.place, type: borrowed(arg.type), span: arg.span }
    : { ...arg };
}

class Waiting {
  readonly declarations: Expr[] = [];
  /** The expressions that `hold` has returned in place of arguments. */
  readonly held = new Set<Expr>();

  hold(value: Expr, name: string): Expr {
    if (isFixed(value)) return value;
    const { type, span } = value;
    const isLoan = value.kind === 'convert' && type.kind === 'borrowed' && isLinear(value.value.type);
    const place = isLoan ? { ...value, value: this.pin(value.value, name) } : this.keep(value, name);
    const use: Expr = isLinear(type) ? { kind: 'consume', place, type, span } : place;
    this.held.add(use);
    return use;
  }

  private keep(value: Expr, name: string): Expr {
    const { type, span } = value;
    const variable = { ...newVariable({ text: name, span }, type, isLinear(type)), changes: isLinear(type) };
    this.declarations.push({ kind: 'declare', variables: [variable], value, type: UNIT, span });
    return variableUse(variable, span);
  }

  /** A linear value that is lent stays in its place, so only the way to that place is evaluated now. */
  private pin(place: Expr, name: string): Expr {
    if (place.kind === 'field') return { ...place, target: this.pin(place.target, name) };
    if (place.kind === 'item') return { ...place, tuple: this.pin(place.tuple, name) };
    if (place.kind === 'index')
      return { ...place, array: this.pin(place.array, name), index: this.keep(place.index, 'index') };
    return place.kind === 'variable' || place.kind === 'this' ? place : this.keep(place, name);
  }
}
