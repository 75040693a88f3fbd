/**
 * Finds the fields of `read` objects that another actor might read before an `init` has last written them, and that are
 * therefore watched at run time (`rt/values/unfinished.ts`). That takes two things: a reference has escaped, and code that
 * is not contained runs before the write.
 */
import { writtenField } from '../types/capabilities/paths.ts';
import { isShareable, type Subject, subjectOf } from '../types/capabilities/unfinished.ts';
import type { Callable, CheckedModule, Field, Nominal } from '../types/symbols.ts';
import { childrenOf, type Expr, statementsOf, walk } from '../types/tree.ts';
import type { Containment } from './contained.ts';
import { directCallee } from './dispatch.ts';

/** For each `init` that has any, its objects and their watched fields. */
export type Watches = ReadonlyMap<Callable, ReadonlyMap<Subject, ReadonlySet<Field>>>;

export function findWatches({ nominals }: CheckedModule, contained: Containment): Watches {
  const watches = new Map<Callable, Map<Subject, Set<Field>>>();
  const watch = (init: Callable, subject: Subject, field: Field): void => {
    const own = watches.get(init) ?? new Map<Subject, Set<Field>>();
    watches.set(init, own.set(subject, (own.get(subject) ?? new Set<Field>()).add(field)));
  };
  const mayBeSeen = (statements: readonly Expr[], subject: Subject, field: Field): boolean => {
    const first = statements.findIndex((statement) => exposes(statement, subject, field, false, new Map()));
    return first >= 0 && !statements.slice(first).every((statement) => contained.holds(statement));
  };
  for (const { init } of nominals) {
    const statements = init?.body ? statementsOf(init.body) : [];
    statements.forEach((statement, index) =>
      walk(statement, (expr) => {
        const place = writtenField(expr);
        const subject = subjectOf(place?.target);
        if (!place || !subject || !isShareable(place.field.owner)) return true;
        const { field } = place;
        // An object that this `init` has just made may have escaped from its own.
        const own = subject === 'this' ? undefined : field.owner.init;
        if (own?.body && mayBeSeen(statementsOf(own.body), 'this', field)) watch(own, 'this', field);
        const earlier = statements.slice(0, index + 1);
        const hasEscaped = own?.body && exposes(own.body, 'this', field, false, new Map());
        if (hasEscaped || mayBeSeen(earlier, subject, field)) watch(init!, subject, field);
        return true;
      }),
    );
  }
  return watches;
}

/** The classes that have watched fields. */
export function watchedClasses(watches: Watches): Set<Nominal> {
  return new Set(
    [...watches.values()].flatMap((own) =>
      [...own.values()].flatMap((fields) => [...fields].map(({ owner }) => owner)),
    ),
  );
}

/**
 * Whether an expression may leave behind a way to read a field of an object: a reference, or a closure that reads it.
 * @param entered The methods that the search has gone into, and whether it was from a closure.
 */
function exposes(
  expr: Expr,
  subject: Subject,
  field: Field,
  inClosure: boolean,
  entered: Map<Callable, boolean>,
): boolean {
  const any = (parts: readonly Expr[]): boolean =>
    parts.some((part) => exposes(part, subject, field, inClosure || expr.kind === 'closure', entered));
  if (expr.kind === 'field' && subjectOf(expr.target) === subject) return inClosure && expr.field.name === field.name;
  const callee = expr.kind === 'method' && subjectOf(expr.target) === subject ? directCallee(expr) : undefined;
  if (expr.kind !== 'method' || !callee?.body || callee.owner !== field.owner)
    return subjectOf(expr) === subject || any(childrenOf(expr));
  if (any(expr.args)) return true;
  if (entered.has(callee) && (entered.get(callee) || !inClosure)) return false;
  return exposes(callee.body, 'this', field, inClosure, entered.set(callee, inClosure));
}
