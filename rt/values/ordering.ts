/** The order by content: cases as they are declared, and then fields from left to right. */
import { canCompare } from './comparison.ts';
import { contentOf, Is, itemsOf, Revisits, type Structure } from './content.ts';
import { compareScalars, isScalar, unordered } from './structure.ts';
import { enterContent } from './walks.ts';

/** A comparison that is under way. It stops at objects with a `compare` of their own, which only Encore code may call. */
class Ordering {
  order = 0;
  left: unknown;
  right: unknown;
  /** Pairs of parts, with the next one on top. */
  readonly pending: unknown[] = [];
  readonly revisits = new Revisits();
}

export function startOrdering(a: Structure, b: Structure | null): Ordering {
  const ordering = new Ordering();
  ordering.order = b === null ? 1 : openStructures(a, b, ordering.pending);
  return ordering;
}

function openStructures(a: Structure, b: Structure, pending: unknown[]): number {
  const { keys, rank } = contentOf(a);
  if (a.$tag !== b.$tag) return Math.sign(rank - contentOf(b).rank);
  enterContent(a);
  enterContent(b);
  let first = 0;
  for (; first < keys.length && isScalar(a[keys[first]!]); first++) {
    const order = compareScalars(a[keys[first]!], b[keys[first]!]);
    if (order !== 0) return order;
  }
  for (let at = keys.length - 1; at >= first; at--) pending.push(a[keys[at]!], b[keys[at]!]);
  return 0;
}

function openItems(a: readonly unknown[], b: readonly unknown[], pending: unknown[]): void {
  pending.push(a.length, b.length);
  for (let at = Math.min(a.length, b.length) - 1; at >= 0; at--) pending.push(a[at], b[at]);
}

/** Goes on until the order is known, or until it takes `left.compare(right)`, whose result the caller puts in `order`. */
export function awaitsCompare(ordering: Ordering): boolean {
  const { pending, revisits } = ordering;
  while (ordering.order === 0 && pending.length > 0) {
    const b = pending.pop() as object;
    const a = pending.pop() as object;
    if (isScalar(a) || isScalar(b)) ordering.order = compareScalars(a, b);
    else if (revisits.has(a, b)) continue;
    else if (Array.isArray(a)) openItems(a, b as unknown[], pending);
    else if (contentOf(a).form === 'list' && contentOf(b).form === 'list') openItems(itemsOf(a), itemsOf(b), pending);
    else if (!canCompare(a, b, undefined)) unordered(a);
    else if (contentOf(a).flags & Is.Ordered) ordering.order = openStructures(a as Structure, b as Structure, pending);
    else {
      ordering.left = a;
      ordering.right = b;
      return true;
    }
  }
  return false;
}
