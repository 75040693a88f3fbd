/** The check that printing has changed nothing but the layout. */
import type { Span } from '../diagnostics/source.ts';
import type { Expr, Module } from '../syntax/tree.ts';
import { commentText } from './source.ts';

type Fields = Readonly<Record<string, unknown>>;

/**
 * Tree fields that hold only positions, or follow from other fields. A span in any other field is compared by its text.
 */
const ignored = new Set(['span', 'valSpan', 'file', 'lostNames', 'freeNames', 'comments']);

const isSpan = (value: object): value is Span => 'file' in value && 'start' in value;
/** One parser may leave out an optional field that the other sets to nothing. */
const isEmpty = (value: unknown): boolean => value === false || (Array.isArray(value) && value.length === 0);
const textOf = ({ file, start, end }: Span): string => file.text.slice(start, end);

/**
 * The place in `before` where two trees or their comments first differ, if they do. It reads every field of every node,
 * so it also notices syntax that the printer does not know.
 */
export function firstDifference(before: Module, after: Module): Span | undefined {
  const top = { file: before.file, start: 0, end: 0 };
  const [oldComments, newComments] = [before.comments.map(commentText), after.comments.map(commentText)];
  const lost = oldComments.findIndex((text, index) => text !== newComments[index]);
  if (lost >= 0 || newComments.length > oldComments.length) return before.comments[lost] ?? top;
  const pending: [unknown, unknown, Span][] = [[before, after, top]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b, around] = pair;
    if (a === undefined && isEmpty(b)) continue;
    if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) {
      if (!Object.is(a, b)) return around;
    } else if (isSpan(a)) {
      if (!isSpan(b) || textOf(a) !== textOf(b)) return around;
    } else {
      const [left, right] = [withSignFolded(a), withSignFolded(b)];
      const span = (left.span as Span | undefined) ?? around;
      for (const key of Object.keys(right))
        if (!(key in left) && !ignored.has(key)) pending.push([undefined, right[key], span]);
      for (const key of Object.keys(left).reverse())
        if (!ignored.has(key) && !Object.is(left[key], right[key])) pending.push([left[key], right[key], span]);
    }
  }
  return undefined;
}

/** In `x<-1` the minus is an operator, and in `x < -1` it is part of the number. */
function withSignFolded(node: object): Fields {
  const expr = node as Expr;
  if (expr.kind !== 'unary' || expr.operator !== '-' || expr.operand.kind !== 'literal') return node as Fields;
  const { literal } = expr.operand;
  if (literal.kind !== 'integer' && literal.kind !== 'real') return node as Fields;
  return { ...expr.operand, literal: { ...literal, value: -literal.value } };
}
