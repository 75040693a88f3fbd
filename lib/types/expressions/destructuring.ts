/** `val (a, b) = pair` and `for (a, b) <- pairs`, which are written out as a declaration for each name. */
import { excerpt, type Span } from '../../diagnostics/source.ts';
import { count } from '../../diagnostics/wording.ts';
import { reportDuplicate } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType } from '../declarations/annotations.ts';
import { isDynamic, scriptOf } from '../javascript/script.ts';
import { isLinear } from '../modes.ts';
import { quoted } from '../show.ts';
import type { Variable } from '../symbols.ts';
import type { Expr, Pattern } from '../tree.ts';
import { borrowed, ERROR, hasError, isIncomplete, isVoid, type Type, unborrowed, UNIT } from '../type.ts';
import { type Body, failed, variableUse } from './body.ts';
import { coerce, requireComplete } from './coerce.ts';
import { check, infer } from './infer.ts';
import { selectField } from './objects.ts';
import { declaration, holdInTemporary, takeFrom } from './temporaries.ts';

/** What the annotations in a pattern say of a type, and for the rest what `known` does. */
function statedType(body: Body, pattern: Syntax.Pattern, known: Type): Type {
  if (pattern.kind === 'typed') return resolveType(body.types, pattern.type);
  if (pattern.kind !== 'tuple') return known;
  const parts = known.kind === 'tuple' ? known.items : [];
  return { kind: 'tuple', items: pattern.items.map((item, index) => statedType(body, item, parts[index] ?? ERROR)) };
}

/** The statements of a `val (a, b) = …`. They belong to the block around it, as its variables do. */
export function inferDestructuring(body: Body, syntax: Syntax.ExprOf<'destructure'>): Expr[] {
  const { pattern, value: written, mutable, valSpan } = syntax;
  const stated = statedType(body, pattern, ERROR);
  const why = { text: `for \`${excerpt(pattern.span)}\`` };
  let value = hasError(stated) ? infer(body, written, { type: stated }) : check(body, written, stated, why);
  if (isIncomplete(value.type) && value.type.kind === 'tuple')
    value = coerce(body, value, statedType(body, pattern, value.type), why);
  const whole = holdInTemporary('tuple', requireComplete(body, value, `\`${excerpt(pattern.span)}\``));
  const names = new Names(body, mutable, valSpan);
  return [whole.declaration, ...names.declare(pattern, whole.variable, variableUse(whole.variable, written.span))];
}

/** One turn of `for (a, b) <- …`, whose item is in `whole`. */
export function withItemsOf(body: Body, pattern: Syntax.Pattern, whole: Variable, checkTurn: () => Expr): Expr {
  const { span } = pattern;
  const names = new Names(body, false, undefined);
  const subject = variableUse(whole, span);
  if (whole.type.kind !== 'borrowed')
    return { kind: 'block', body: [...names.declare(pattern, whole, subject), checkTurn()], type: UNIT, span };
  // Only a `match` can lend several parts of a value at once.
  const clause = { pattern: names.lend(pattern, subject), guard: undefined, body: checkTurn() };
  return { kind: 'match', subject, clauses: [clause], isExhaustive: true, type: UNIT, span };
}

/** Declares the variables of one pattern. */
class Names {
  private readonly seen = new Map<string, Syntax.Name>();

  constructor(
    private readonly body: Body,
    private readonly mutable: boolean,
    private readonly valSpan: Span | undefined,
  ) {}

  /** @param place The part of `whole` that the pattern is for. */
  declare(pattern: Syntax.Pattern, whole: Variable, place: Expr): Expr[] {
    if (pattern.kind === 'tuple')
      return (this.entryOf(pattern, place) ?? this.itemsOf(pattern, place)).flatMap((item, index) =>
        this.declare(pattern.items[index]!, whole, item),
      );
    const taken = (): Expr => takeFrom(whole, place.span, place);
    if (pattern.kind === 'name')
      return pattern.name.text === '_' ? [] : [declaration(this.variable(pattern.name, place.type), taken())];
    if (pattern.kind !== 'typed') return [];
    const { type, value } = this.annotated(pattern, taken());
    if (pattern.pattern.kind === 'name') return [declaration(this.variable(pattern.pattern.name, type), value)];
    const part = holdInTemporary('tuple', { ...value, type: hasError(value.type) ? value.type : type });
    return [part.declaration, ...this.declare(pattern.pattern, part.variable, variableUse(part.variable, place.span))];
  }

  lend(pattern: Syntax.Pattern, place: Expr): Pattern {
    const { span } = pattern;
    const lent = isLinear(place.type) ? borrowed(place.type) : place.type;
    if (pattern.kind === 'tuple') {
      const items = this.itemsOf(pattern, place).map((item, index) => this.lend(pattern.items[index]!, item));
      return { kind: 'tuple', items, span };
    }
    if (pattern.kind === 'typed') {
      this.annotated(pattern, { ...place, type: lent });
      return this.lend(pattern.pattern, place);
    }
    return pattern.kind === 'name' && pattern.name.text !== '_'
      ? { kind: 'bind', variable: this.variable(pattern.name, lent), span }
      : { kind: 'wildcard', span };
  }

  private annotated(pattern: Syntax.Pattern & { kind: 'typed' }, part: Expr): { type: Type; value: Expr } {
    const type = resolveType(this.body.types, pattern.type);
    const why = { text: `for \`${excerpt(pattern.pattern.span)}\``, span: pattern.type.span };
    return { type, value: coerce(this.body, part, type, why) };
  }

  private variable(name: Syntax.Name, type: Type): Variable {
    const earlier = name.text === '_' ? undefined : this.seen.get(name.text);
    if (earlier) reportDuplicate(this.body.checker.reporter, name, earlier);
    this.seen.set(name.text, name);
    return this.body.declare(name, type, this.mutable, this.valSpan);
  }

  /** The entries of the library's `HashMap` are objects, where other maps give pairs. */
  private entryOf({ items, span }: Syntax.Pattern & { kind: 'tuple' }, entry: Expr): Expr[] | undefined {
    const { type } = entry;
    const isEntry = type.kind === 'object' && type.nominal.module.isStandard && type.nominal.name === 'Entry';
    if (!isEntry || items.length !== 2) return undefined;
    return ['key', 'value'].map((text) => selectField(this.body, entry, { text, span }, entry.span));
  }

  private itemsOf({ items, span }: Syntax.Pattern & { kind: 'tuple' }, tuple: Expr): Expr[] {
    const type = unborrowed(tuple.type);
    if (type.kind === 'tuple' && type.items.length === items.length)
      return type.items.map((item, index) => ({ kind: 'item', tuple, index, type: item, span: tuple.span }));
    if (!isVoid(type)) {
      const message = `this takes apart a tuple of ${items.length}, but the value is ${quoted(type)}`;
      this.body.report('pattern/mismatch', span, message, { hint: hintFor(type) });
    }
    return items.map(() => failed(span, [tuple]));
  }
}

function hintFor(type: Type): string {
  if (type.kind === 'tuple')
    return `it has ${count(type.items.length, 'item')}; write \`_\` for each that does not matter`;
  if (type.kind === 'future') return 'wait for the value with `.await`';
  if (type.kind === 'maybe') return 'say what `Nothing` means, with `??` or `match`';
  if (type.kind === 'array') return "an array's items are read one by one: `items(0)`";
  if (isDynamic(type) || scriptOf(type)) return 'state its type, as in `value : (String, int)`';
  return 'only a tuple can be taken apart here; for other values use `match`, or their fields';
}
