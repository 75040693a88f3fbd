/** Faster forms of calls of the methods of `String`. */
import * as ir from '../ir/ir.ts';
import type { Scratch } from './scratch.ts';

interface Site {
  readonly scratch: Scratch;
  memoFor(expr: ir.Expr, hint: string): ir.Expr | undefined;
}

type Call = ir.Expr & { readonly kind: 'call' | 'new' };

/** @param strings The id of the module that defines `String`. */
export function optimiseStringCall(site: Site, strings: string, call: Call): ir.Expr {
  const nameOf = (expr: ir.Expr): string | undefined => {
    const callee = expr.kind === 'call' ? expr.callee : undefined;
    return callee?.kind === 'global' && callee.home.kind === 'module' && callee.home.id === strings
      ? callee.name
      : undefined;
  };
  switch (nameOf(call)) {
    case 'String$length':
    case 'String$size':
      return { ...indexed(site, call), bounds: ir.LENGTH };
    case 'String$at':
    case 'String$char_at':
      return indexed(site, call);
    case 'String$concatenate':
      return { ...regrouped(call, nameOf), nonNull: true };
    case 'String$slice':
    case 'string_from_int':
    case 'string_from_char':
    case 'string_from_bool':
      return { ...call, nonNull: true };
    default:
      return call;
  }
}

/**
 * A join of strings, with `(a + b) + c` as `a + (b + c)`. What is appended is mostly short, and an engine copies two short
 * strings into one, so the long one gets half as many pieces.
 *
 * @param nameOf Names the function that an expression calls.
 */
export function regrouped(outer: Call, nameOf: (expr: ir.Expr) => string | undefined): ir.Expr {
  const [inner, c] = outer.args as [ir.Expr, ir.Expr];
  if (inner.kind !== 'call' || nameOf(inner) !== nameOf(outer)) return outer;
  const [a, b] = inner.args as [ir.Expr, ir.Expr];
  // A null `b` would be a fault before `c` is evaluated.
  return b.nonNull ? { ...inner, args: [a, { ...outer, args: [b, c], nonNull: true }] } : outer;
}

/**
 * Positions count code points, so the runtime looks each string up to see whether it has any surrogate pairs. A loop
 * over one string asks once, and if it has none, indexes it directly.
 */
function indexed(site: Site, call: Call): ir.Expr {
  const { args } = call;
  const [checked, index] = args as [ir.Expr, ir.Expr | undefined];
  const text = checked.kind === 'binary' && checked.operator === '??' ? checked.left : checked;
  const memo = site.memoFor(text, 'isFlat');
  if (!memo) return call;
  const learn = ir.binary('??', memo, ir.assignment(memo, ir.primitive('isFlat', [checked])));
  // A comparison with `true` is one instruction, which the test of a value that may be `undefined` is not.
  const isKnownFlat = ir.binary('===', memo, ir.TRUE);
  const isFlat = ir.binary('||', isKnownFlat, learn);
  if (!index) return ir.conditional(isFlat, ir.member(text, 'length'), { ...call, args: [text] });
  const at = ir.isPath(index) ? index : site.scratch.scoped(() => site.scratch.take());
  // V8 drops a call that has never run. It then knows that the result is one character, and compares it by its code.
  const lookUp = { ...call, args: [text, at] };
  const item = ir.conditional(at === index ? isFlat : isKnownFlat, { kind: 'index', object: text, index: at }, lookUp);
  const result = ir.binary('??', item, lookUp);
  return at === index ? result : { kind: 'sequence', items: [isFlat, site.scratch.set(at, index), result] };
}
