/** The checks that a module's code makes at run time, where the checker cannot tell a race from a safe program. */
import type { CheckedModule } from '../types/symbols.ts';
import type { Expr } from '../types/tree.ts';
import { Containment } from './contained.ts';
import { findLoans, type LentPlaces } from './loans.ts';
import { findTies, type Ties } from './parts.ts';
import { findWatches, type Watches } from './unfinished.ts';

export interface RaceChecks {
  /** The expressions that mark places as lent while they run. */
  readonly loans: ReadonlyMap<Expr, LentPlaces>;
  readonly watches: Watches;
  readonly ties: Ties;
}

export function findRaceChecks(checked: CheckedModule): RaceChecks {
  const contained = new Containment(checked.module);
  return { loans: findLoans(checked, contained), watches: findWatches(checked, contained), ties: findTies(checked) };
}

/** The same checks for bodies that have been rewritten. One node may have become several. */
export function forCopies({ loans, ...rest }: RaceChecks, copies: ReadonlyMap<Expr, readonly Expr[]>): RaceChecks {
  const rekeyed = <T>(entries: Iterable<readonly [Expr, T]>): Map<Expr, T> =>
    new Map(
      [...entries].flatMap(([expr, value]) => (copies.get(expr) ?? [expr]).map((copy) => [copy, value] as const)),
    );
  return { loans: rekeyed([...loans].map(([borrower, places]) => [borrower, rekeyed(places)])), ...rest };
}
