/**
 * The code that marks the places which `analyse/loans.ts` has found. For `this.token.work()`:
 *
 *     let loan = null;
 *     try {
 *       const token = this.token;
 *       loan = lend(loan, this, "token", token, "", "main.enc:3:5");
 *       token.work();
 *     } finally { endLoans(loan); }
 */
import { isKeptPlace, type LentPlaces } from '../analyse/loans.ts';
import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import type { Expr } from '../types/tree.ts';
import type { Builder } from './builder.ts';
import { caseOf, withHold } from './cases.ts';
import { mayCompareContent } from './comparisons.ts';

/** A borrower that is being lowered. */
export interface Borrower {
  readonly expr: Expr;
  readonly places: LentPlaces;
  /** The variable that holds the chain of its loans. */
  readonly chain: ir.Expr;
  /** If it uses fields that their cases keep, the variable with the chain of its holds: see `rt/values/cases.ts`. */
  readonly held: ir.Expr | undefined;
}

/** Whether an expression has to be lowered inside `withLoans`, and is not yet. */
export function startsLoans(builder: Builder, expr: Expr): boolean {
  return builder.context.loans.has(expr) && builder.borrowers.at(-1)?.expr !== expr;
}

export function withLoans(builder: Builder, expr: Expr, places: LentPlaces, build: (borrower: Borrower) => void): void {
  const held = [...places.keys()].some(isKeptPlace) ? builder.temporary('held', ir.NULL) : undefined;
  const borrower = { expr, places, chain: builder.temporary('loan', ir.NULL), held };
  builder.borrowers.push(borrower);
  const body = builder.block(() => build(borrower));
  builder.borrowers.pop();
  const ends = [ir.primitive('endLoans', [borrower.chain]), ...(held ? [ir.primitive('releaseFields', [held])] : [])];
  builder.push({ kind: 'try', body, cleanup: ends.map((value) => ({ kind: 'run', value })) });
}

/** Ends a borrower's loans before the borrower itself ends. */
export function endLoans(builder: Builder, { chain }: Borrower): void {
  builder.push(ir.assign(chain, ir.primitive('endLoans', [chain])));
}

export function borrowerOf(builder: Builder, place: Expr): Borrower | undefined {
  return builder.borrowers.findLast(({ places }) => places.has(place));
}

/** The object and the key of a field or an item. */
export function holderAndKey(slot: ir.Expr): ir.Expr[] {
  if (slot.kind === 'member') return [slot.object, ir.constant(slot.name)];
  return slot.kind === 'index' ? [slot.object, slot.index] : [];
}

/**
 * Reads a place and marks it.
 * @param slot The field or item, whose own parts can be evaluated again.
 */
export function readLent(
  builder: Builder,
  { expr, chain }: Borrower,
  slot: ir.Expr,
  part: string,
  span: Span,
): ir.Expr {
  const value = builder.stable(slot, 'lent');
  const operands = [chain, ...holderAndKey(slot), value, ir.constant(part), builder.site(span)];
  const mark = ir.assign(chain, ir.primitive('lend', operands));
  const isNeeded = expr.kind === 'binary' ? mayCompareContent(builder, expr) : undefined;
  builder.push(isNeeded ? ir.when(isNeeded, [mark]) : mark);
  return value;
}

/** A use of a field that its case keeps counts as a clause that has the value. */
export function holdKept(builder: Builder, { held }: Borrower, place: Expr, slot: ir.Expr, value: ir.Expr): void {
  if (held && isKeptPlace(place)) builder.push(ir.assign(held, withHold(held, caseOf(slot), value, place.type)));
}
