/** The code that follows subordinate objects between actors, where `analyse/parts.ts` has found the need. */
import { fieldName } from '../analyse/mangle.ts';
import { holdsParts, isSplittableException, mayOwnParts } from '../analyse/parts.ts';
import { placeOf } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import { hidesParts } from '../types/capabilities/parts.ts';
import { inheritedTies } from '../types/capabilities/ties.ts';
import { ACTOR, CONFINED, isLinear, Mode } from '../types/modes.ts';
import type { Callable, Field, Nominal, Variable } from '../types/symbols.ts';
import { type Expr, walk } from '../types/tree.ts';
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
  const isLinearCase =
    nominal.syntax.kind === 'case' && [...fields.values()].some(({ type }) => isLinear(type)) && isOwner;
  const notes = [
    ...(isSplittableException(nominal) ? [method('$noteSplit', ir.TRUE)] : []),
    ...(isLinearCase ? [method('$isLinearCase', ir.TRUE)] : []),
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
