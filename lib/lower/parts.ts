/** The code that follows subordinate objects between actors, where `analyse/parts.ts` has found the need. */
import { fieldName, typeId } from '../analyse/mangle.ts';
import { holdsParts, isSplittableException, mayOwnParts } from '../analyse/parts.ts';
import { placeOf } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import { exposesParts, hidesParts } from '../types/capabilities/parts.ts';
import { inheritedTies } from '../types/capabilities/ties.ts';
import { areConjoined, traitsOf } from '../types/members.ts';
import { ACTOR, CONFINED, Mode, modesOf } from '../types/modes.ts';
import type { Callable, Field, Nominal, Variable } from '../types/symbols.ts';
import { type Expr, type ExprOf, someExpr, walk } from '../types/tree.ts';
import { selfType, type Type } from '../types/type.ts';
import type { Builder, LoweringContext } from './builder.ts';

/** Starts the body of a callable. */
export function startTie(builder: Builder): void {
  const tie = builder.context.ties.methods.get(builder.callable);
  if (!tie) return;
  const [self, site] = [builder.self, builder.site(tie.span)];
  const value =
    tie.kind === 'lent'
      ? ir.primitive('lendParts', [self, site])
      : ir.primitive('tieParts', [self, ir.constant(tie.kind === 'whole'), site]);
  builder.push({ kind: 'run', value });
}

/** What a constructor runs if the object's parts can be lent to generic code, which takes no method of its own. */
export function exposureTie(nominal: Nominal, self: ir.Expr): ir.Stmt[] {
  if (!(nominal.modes & Mode.linear) || !exposesParts(selfType(nominal))) return [];
  return [{ kind: 'run', value: ir.primitive('lendParts', [self, ir.constant(placeOf(nominal.syntax.name.span))]) }];
}

/** What a class runs before a method that it gets from a trait. */
export function inheritedTie(nominal: Nominal, method: Callable, self: ir.Expr): ir.Stmt[] {
  const span = inheritedTies(nominal).get(method);
  if (!span) return [];
  return [{ kind: 'run', value: ir.primitive('tieParts', [self, ir.constant(true), ir.constant(placeOf(span))]) }];
}

/** @param target The actor that gets the value, unless that is a new one. */
export function sent({ type }: Pick<Expr, 'type'>, value: ir.Expr, target?: ir.Expr): ir.Expr {
  return mayOwnParts(type) ? ir.primitive('sendParts', target ? [value, target] : [value]) : value;
}

export function sentTask(builder: Builder, task: Expr, value: ir.Expr): ir.Expr {
  const owners: Variable[] = [];
  // The sanitizer puts calls around the closure.
  walk(task, (expr) => {
    if (expr.kind === 'closure') owners.push(...expr.captures.filter(({ type }) => mayOwnParts(type)));
    return expr.kind !== 'closure';
  });
  const closure = owners.length > 0 ? builder.stable(value, 'task') : value;
  for (const owner of owners) builder.deliver(sent(owner, builder.lookup(owner)), 'drop');
  return closure;
}

export function received({ type }: Expr, value: ir.Expr): ir.Expr {
  return mayOwnParts(type) ? ir.primitive('receiveParts', [value]) : value;
}

/** Before a linear value is split among several variables. */
export function splitting(builder: Builder, { variables, value, span }: ExprOf<'declare'>, whole: ir.Expr): void {
  const traits = ({ type }: Pick<Expr, 'type'>): Nominal[] => traitsOf(type).map(({ nominal }) => nominal);
  const sides = variables.map(traits);
  const own = sides.find((side) => side.some(({ builtin }) => builtin === 'Exception'));
  const others = sides.filter((side) => side !== own).flat();
  const isFree = (trait: Nominal): boolean => others.every((other) => areConjoined(value.type, trait, other));
  const thrown = own ? [...new Set([...own, ...traits(value).filter(isFree)])] : [];
  const ids: ir.Expr = { kind: 'array', items: thrown.map((trait) => ir.constant(typeId(trait))) };
  builder.deliver(ir.primitive('splitParts', [whole, ids, builder.site(span)]), 'drop');
}

/** Lets the runtime find the linear and subordinate values that a closure captures (`rt/values/contents.ts`). */
export function revealing(
  builder: Builder,
  expr: ExprOf<'closure'>,
  captures: readonly ir.Expr[],
  made: ir.Expr,
): ir.Expr {
  if (modesOf(expr.type) & Mode.borrowed) return made;
  // Generic code that deals in parts may be given some for its type parameters.
  const followed = Mode.linear | Mode.subord | (builder.context.ties.withParts.has(builder.callable) ? Mode.open : 0);
  const isFollowed = ({ type }: Pick<Expr, 'type'>): boolean => (modesOf(type) & followed) !== 0;
  const items = captures.filter((_, index) => isFollowed(expr.captures[index]!));
  if (someExpr(expr.body, (inner) => inner.kind === 'this' && isFollowed(inner))) items.push(builder.self);
  return items.length === 0 ? made : withCaptures(made, items);
}

/** The same for a closure that only calls another, of this type. */
export function revealingCallee(type: Type, callee: ir.Expr, made: ir.Expr): ir.Expr {
  return modesOf(type) & (Mode.linear | Mode.subord) ? withCaptures(made, [callee]) : made;
}

function withCaptures(closure: ir.Expr, items: ir.Expr[]): ir.Expr {
  return { ...ir.primitive('withCaptures', [closure, { kind: 'array', items }]), nonNull: true };
}

/** The methods by which the runtime finds the parts of an object. */
export function partMethods({ ties }: LoweringContext, nominal: Nominal): ir.Method[] {
  const { modes, fields } = nominal;
  const method = (name: string, value: ir.Expr): ir.Method => ({
    kind: 'method',
    name,
    code: { params: [], body: [{ kind: 'return', value }], isGenerator: false },
  });
  const array = (items: ir.Expr[]): ir.Expr => ({ kind: 'array', items });
  const names = (side: readonly Field[]): ir.Expr => array(side.map((field) => ir.constant(fieldName(field))));
  const isOwner = (modes & (Mode.linear | Mode.unsafe)) !== 0;
  const notes = [
    ...(isSplittableException(nominal) ? [method('$noteSplit', ir.TRUE)] : []),
    ...(modes & Mode.linear && fields.size > 0 ? [method('$isLinear', ir.TRUE)] : []),
  ];
  if (modes & ACTOR || !(isOwner ? holdsParts(nominal) : modes & CONFINED && fields.size > 0)) return notes;
  const sides = ties.sides.get(nominal) ?? [];
  return [
    ...notes,
    method('$role', ir.constant(isOwner ? 'owner' : 'part')),
    ...([...fields.values()].some(({ type }) => hidesParts(type)) ? [method('$hidesParts', ir.constant(true))] : []),
    ...(sides.length > 0 ? [method('$sides', array(sides.map((pair) => array(pair.map(names)))))] : []),
  ];
}
