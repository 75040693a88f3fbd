/**
 * Finds the linear fields and items that have to be marked as lent at run time (`rt/values/loans.ts`). The rule is local:
 * a place is lent from the moment that it is read until the expression that uses its value, its *borrower*, has ended. That
 * goes for each step of a path, so what owns a lent value is lent too. Variables need no marks, since only the code at
 * hand can consume them, and the checker sees that.
 */
import { baseOf, slotOf } from '../types/capabilities/paths.ts';
import { looksInto } from '../types/content.ts';
import { isKept, isShared } from '../types/expressions/cases.ts';
import { isLinear, Mode, modesOf } from '../types/modes.ts';
import { type Callable, callablesOf, type CheckedModule, type Field } from '../types/symbols.ts';
import {
  boundVariables,
  childrenOf,
  type Clause,
  type Expr,
  extractorCalls,
  type Pattern,
  someExpr,
  subpatterns,
  walk,
} from '../types/tree.ts';
import { type Containment } from './contained.ts';
import type { TailCalls } from './tail-calls.ts';

/** The places that a borrower marks. With each goes the part of a tuple in it that is meant: see `partOf`. */
export type LentPlaces = ReadonlyMap<Expr, string>;

/** Spells the items of tuples at the end of a place: `1.0.` for `this.pair.1.0`. Parts overlap if one starts with the other. */
export function partOf(place: Expr): string {
  return place.kind === 'item' ? `${partOf(place.tuple)}${place.index}.` : '';
}

/** Whether a value is, or may be a part of, one that some place goes on owning. */
function mayBeLent({ type }: Pick<Expr, 'type'>): boolean {
  return (modesOf(type) & (Mode.linear | Mode.borrowed | Mode.subord)) !== 0;
}

/** Whether a place is the field of a case that still has its value after a clause has given it away. */
export function isKeptPlace(place: Expr): boolean {
  return place.kind === 'field' && place.field.owner.syntax.kind === 'case' && isKept(place.field.owner, place.field);
}

/** Whether a place is a linear field of any case. One that is linear itself may be inside one that is shared. */
export function isCaseField(place: Expr): boolean {
  return place.kind === 'field' && place.field.owner.syntax.kind === 'case' && isLinear(place.type);
}

/** Whether a case has names for what it only borrows from the subject. */
export function borrowsSubject({ pattern }: Clause): boolean {
  return boundVariables(pattern).some(({ type }) => modesOf(type) & Mode.borrowed);
}

export function findLoans(checked: CheckedModule, contained: Containment): Map<Expr, LentPlaces> {
  const loans = new Map<Expr, LentPlaces>();
  const visit = (expr: Expr): boolean => {
    const places = new Map<Expr, string>();
    for (const operand of operandsUsedBy(expr)) addPlaces(operand, '', places);
    if (places.size === 0 && !lendsUnnamedPlaces(expr)) return true;
    // A `consume` takes its value last of all, from a place below those that it has gone through.
    const isContained =
      (expr.kind === 'consume' || contained.holdsFor(expr)) && during(expr).every((code) => contained.holds(code));
    if (!isContained || [...places.keys()].some(isKeptPlace)) loans.set(expr, places);
    return true;
  };
  for (const { body } of callablesOf(checked)) if (body) walk(body, visit);
  return loans;
}

/** A loop reads items, and a pattern reads fields, without an expression for the place. Lowering marks those itself. */
function lendsUnnamedPlaces(expr: Expr): boolean {
  const lends = (pattern: Pattern): boolean =>
    (pattern.kind === 'case' &&
      [...pattern.nominal.fields.values()].some((field, index) => isLentByPattern(field, pattern.items[index]!))) ||
    subpatterns(pattern).some(lends);
  if (expr.kind === 'for') return expr.variable.type.kind === 'borrowed';
  return expr.kind === 'match' && expr.clauses.some(({ pattern }) => lends(pattern));
}

/** The field of a shared case needs no mark, since the runtime follows its value whoever takes it. */
export function isLentByPattern(field: Field, item: Pattern): boolean {
  return !isShared(field.owner) && field.mutable && isLinear(field.type) && item.kind !== 'wildcard';
}

/** The children whose value, or a part of it, may be an expression's own. */
function sourcesOf(expr: Expr): readonly Expr[] | undefined {
  if (expr.kind === 'just' || expr.kind === 'tuple') return childrenOf(expr);
  if (expr.kind === 'block') return expr.body.slice(-1);
  if (expr.kind === 'if') return [...expr.branches.map(({ body }) => body), expr.otherwise];
  if (expr.kind === 'match') return expr.clauses.map(({ body }) => body);
  if (expr.kind === 'try') return [expr, ...expr.handlers].map(({ body }) => body);
  const base = baseOf(expr);
  return base && [base];
}

/** The operands that an expression uses itself, rather than hand them on as its value or drop them. */
function operandsUsedBy(expr: Expr): readonly Expr[] {
  if (expr.kind === 'assign' || expr.kind === 'consume') {
    const holder = baseOf(slotOf(expr.kind === 'assign' ? expr.target : expr.place));
    return holder ? [holder] : [];
  }
  if (expr.kind === 'match') return [expr.subject];
  // To compare identities reads nothing of the objects, so it does not matter who has them by then. With
  // `movesOperand`, the runtime compares no more than that.
  if (expr.kind === 'binary' && (expr.movesOperand || !childrenOf(expr).some(({ type }) => looksInto(type, true))))
    return [];
  if (expr.kind === 'borrow') return [expr.value];
  if (expr.kind === 'for') return expr.variable.type.kind === 'borrowed' ? [expr.source] : [];
  if (['block', 'if', 'try', 'while', 'repeat', 'closure', 'declare'].includes(expr.kind)) return [];
  return sourcesOf(expr) && mayBeLent(expr) ? [] : childrenOf(expr);
}

/** The code that runs while an expression uses its operands. */
function during(expr: Expr): readonly Expr[] {
  if (expr.kind !== 'match') return childrenOf(expr);
  return [
    expr.subject,
    ...expr.clauses.flatMap((clause) => [
      ...extractorCalls(clause.pattern),
      ...(clause.guard ? [clause.guard] : []),
      ...(borrowsSubject(clause) ? [clause.body] : []),
    ]),
  ];
}

function addPlaces(value: Expr, part: string, places: Map<Expr, string>): void {
  if (!mayBeLent(value)) return;
  if (isLinear(value.type) && canBeConsumed(value)) places.set(value, part);
  const inner = value.kind === 'item' ? `${value.index}.${part}` : value.kind === 'convert' ? part : '';
  for (const source of sourcesOf(value) ?? []) addPlaces(source, inner, places);
}

/** What a trait requires as a `val` may be a `var` in the class, and a clause can give away any field of a shared case. */
function canBeConsumed(place: Expr): boolean {
  if (place.kind !== 'field') return place.kind === 'index';
  const { mutable, owner } = place.field;
  return mutable || owner.kind === 'trait' || (owner.syntax.kind === 'case' && !(owner.modes & Mode.linear));
}

/** A call that is handed a marked value is no tail call, since the mark has to be removed after it. */
export function withoutLendingCalls(
  tailCalls: ReadonlyMap<Callable, TailCalls>,
  loans: ReadonlyMap<Expr, LentPlaces>,
): ReadonlyMap<Callable, TailCalls> {
  if (loans.size === 0) return tailCalls;
  return new Map(
    [...tailCalls].map(([callable, calls]) => {
      const lending = new Set<Expr>();
      const isLoan = (expr: Expr): boolean =>
        expr.kind === 'variable' &&
        (modesOf(expr.type) & Mode.borrowed) !== 0 &&
        !callable.params.some((param) => param === expr.variable);
      const visit = (expr: Expr, isInLoan: boolean): void => {
        const isTail = calls.loops.has(expr) || calls.bounces.has(expr);
        if (isTail && (loans.has(expr) || (isInLoan && someExpr(expr, isLoan)))) lending.add(expr);
        for (const child of childrenOf(expr)) visit(child, isInLoan || loans.has(expr));
      };
      visit(callable.body!, false);
      const rest = (all: ReadonlySet<Expr>): Set<Expr> => new Set([...all].filter((call) => !lending.has(call)));
      return [callable, { ...calls, loops: rest(calls.loops), bounces: rest(calls.bounces) }];
    }),
  );
}
