/**
 * Finds the *inlinable* code: it takes a short time, never waits and does no IO, so a one-way message to it may be a call.
 * The result is stated as facts beside those about blocking, which interface files and incremental builds carry to importers.
 */
import { does } from '../../types/operations.ts';
import { type Callable, callablesOf, type CheckedModule } from '../../types/symbols.ts';
import { type Expr, someExpr } from '../../types/tree.ts';
import { isActorClass, isVirtual } from '../dispatch.ts';
import { functionName } from '../mangle.ts';

/** What is known of the modules that have been analysed. */
export interface KnownFacts {
  holds(fact: string): boolean;
}

/**
 * A callable's size, in nodes of the typed tree and including those of its callees, is rounded up to one of these. So few edits
 * change a fact, and make importers stale. The last is the greatest size of inlinable code.
 */
const SIZES = [25, 100, 400];
const MAX_INLINABLE = SIZES.at(-1)!;
const MAX_CALL_DEPTH = 8;

export const HAS_SIZE = 'size ';
const hasSize = (callable: Callable, size: number): string =>
  `${HAS_SIZE}${size} ${callable.module.id} ${functionName(callable, 'plain')}`;

function knownSize(known: KnownFacts | undefined, callable: Callable): number {
  return SIZES.find((size) => known?.holds(hasSize(callable, size))) ?? Infinity;
}

export function isInlinable(known: KnownFacts, callable: Callable): boolean {
  return knownSize(known, callable) <= MAX_INLINABLE;
}

/** A fact for each inlinable callable of a module. */
export function inlinableFacts(checked: CheckedModule, known: KnownFacts | undefined): string[] {
  const costs = new Map<Callable, number>();
  const costOf = (callable: Callable, depth: number): number => {
    if (callable.module.id !== checked.module.id) return knownSize(known, callable);
    const { body, syntax } = callable;
    if (!body || syntax.isStream || (syntax.isConstant && body.kind !== 'constant')) return Infinity;
    if (costs.has(callable) || depth > MAX_CALL_DEPTH) return costs.get(callable) ?? Infinity;
    // A recursive call reads this entry before the real cost replaces it, so recursive code is never inlinable.
    costs.set(callable, Infinity);
    let cost = 0;
    someExpr(body, (expr) => (cost += stepCost(expr, depth + 1)) > MAX_INLINABLE);
    costs.set(callable, cost);
    return cost;
  };
  const stepCost = (expr: Expr, depth: number): number => {
    switch (expr.kind) {
      case 'operation':
        return does(expr, 'isTrivial') ? 1 : Infinity;
      case 'call':
        return 1 + costOf(expr.callee, depth);
      case 'method':
        return isVirtual(expr) ? Infinity : 1 + costOf(expr.callee, depth);
      case 'new':
        return expr.nominal.init && !isActorClass(expr.nominal) ? 1 + costOf(expr.nominal.init, depth) : 1;
      // The size of these says nothing of how long they take, or of what they do.
      case 'format':
      case 'invoke':
      case 'closure':
      case 'while':
      case 'repeat':
      case 'for':
      case 'embed':
      case 'embedC':
      case 'script':
        return Infinity;
      case 'constant':
      case 'variable':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'array':
      case 'field':
      case 'index':
      case 'item':
      case 'binary':
      case 'convert':
      case 'send':
      case 'declare':
      case 'assign':
      case 'consume':
      case 'borrow':
      case 'block':
      case 'if':
      case 'match':
      case 'try':
      case 'break':
      case 'continue':
      case 'return':
      case 'error':
        return 1;
    }
  };
  return callablesOf(checked).flatMap((callable) => {
    const cost = costOf(callable, 0);
    const size = SIZES.find((each) => cost <= each);
    return size ? [hasSize(callable, size)] : [];
  });
}
