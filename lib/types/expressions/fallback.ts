/** `maybe ?? fallback`, which is written out as a `match`. */
import { excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { isDynamic } from '../javascript/script.ts';
import { isLinear } from '../modes.ts';
import { quoted } from '../show.ts';
import { converts, isSubtype, join } from '../subtype.ts';
import { newVariable } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { ERROR, isVoid, NEVER, type Type, unborrowed } from '../type.ts';
import { type Body, DISCARDED, type Hint } from './body.ts';
import { coerce, unify } from './coerce.ts';
import { infer } from './infer.ts';
import { viewType } from './places.ts';
import { holdInTemporary, takeFrom } from './temporaries.ts';

export function inferFallback(body: Body, left: Expr, written: Syntax.Expr, span: Span, hint: Hint | undefined): Expr {
  const why = { text: 'beside `??`' };
  const subject = isDynamic(left.type) ? coerce(body, left, { kind: 'maybe', item: left.type }, why) : left;
  const maybe = unborrowed(subject.type);
  if (maybe.kind !== 'maybe') {
    if (!isVoid(maybe)) reportNotMaybe(body, subject);
    // A fallback that never gives a value says nothing of the whole.
    const fallback = infer(body, written, { type: subject.type, isCascading: true });
    return { kind: 'error', args: [subject, fallback], type: maybe.kind === 'never' ? NEVER : ERROR, span };
  }
  const { item } = maybe;
  const fallback = infer(body, written, { type: item.kind === 'never' && hint ? hint.type : item });
  return orElse(body, subject, item, fallback, span, hint);
}

function orElse(body: Body, subject: Expr, itemType: Type, fallback: Expr, span: Span, hint: Hint | undefined): Expr {
  // `text?.to_int() ?? 0` has one `Maybe` inside another, and a fallback for the inner one.
  if (
    itemType.kind === 'maybe' &&
    !isLinear(itemType) &&
    !isVoid(fallback.type) &&
    !['maybe', 'null'].includes(fallback.type.kind)
  ) {
    const flat = orElse(body, subject, itemType, { kind: 'nothing', type: itemType, span }, span, undefined);
    return orElse(body, flat, itemType.item, fallback, span, hint);
  }
  const staysMaybe = unborrowed(fallback.type).kind === 'maybe' && !join(itemType, fallback.type);

  // The temporary makes the check of ownership ask for `consume`, where a linear item would get a second owner.
  const held = isLinear(itemType) && subject.type.kind !== 'borrowed' ? holdInTemporary('maybe', subject) : undefined;
  const source = held ? takeFrom(held.variable, subject.span) : subject;
  const variable = newVariable({ text: 'value', span: subject.span }, viewType(source, itemType), true);
  const item = takeFrom(variable, subject.span);
  const present: Expr = staysMaybe ? { kind: 'just', item, type: { kind: 'maybe', item: item.type }, span } : item;
  const { type, values } = meet(body, [present, fallback], span, hint);
  const clauses = [
    {
      pattern: { kind: 'just', item: { kind: 'bind', variable, span }, itemType, span },
      guard: undefined,
      body: values[0]!,
    },
    { pattern: { kind: 'nothing', span }, guard: undefined, body: values[1]! },
  ] as const;
  const match: Expr = { kind: 'match', subject: source, clauses, isExhaustive: true, type, span };
  return held ? { kind: 'block', body: [held.declaration, match], type, span } : match;
}

/** Both sides get the required type if they fit it, which may be a union that neither would suggest. */
function meet(body: Body, sides: [Expr, Expr], span: Span, hint: Hint | undefined): { type: Type; values: Expr[] } {
  const [present, fallback] = sides;
  const fitsAll = (type: Type): boolean =>
    sides.every((side) => isSubtype(side.type, type) || converts(side.type, type));
  const allAs = (type: Type): { type: Type; values: Expr[] } => ({
    type,
    values: sides.map((side) => coerce(body, side, type, { text: 'after `??`', span: present.span })),
  });
  if (hint?.why && hint !== DISCARDED && fitsAll(hint.type)) return allAs(hint.type);
  return join(present.type, fallback.type) ? unify(body, sides, 'sides of `??`', span) : allAs(present.type);
}

function reportNotMaybe(body: Body, { type, span }: Expr): void {
  const hints: Partial<Record<Type['kind'], string>> = {
    future: `wait for the value first: \`${excerpt(span)}.await\``,
    object: 'only a `Maybe` can be `Nothing`; a reference is tested with `== null`',
  };
  body.report('type/bad-operand', span, `\`??\` looks into a \`Maybe\`, but this is ${quoted(type)}`, {
    hint: hints[type.kind] ?? 'it always has a value, so remove the `??` and what follows it',
  });
}
