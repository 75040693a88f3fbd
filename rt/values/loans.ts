/**
 * Marks on the linear fields and items that are in use, so that `consume` can refuse them. The marks are kept beside the
 * objects, where neither JavaScript, printing nor a copy for another thread can see them.
 *
 * Most loans end in reverse order, with no `consume` in between. So a new loan only goes on a stack. The stack is emptied
 * into a table by holder when a `consume` needs to search, or when a wait has made loans end out of order. Each loan
 * is moved at most once, so all operations take constant time on average.
 */
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';

/** The name of a field, or the index of an item. */
type Key = string | number;

interface Loan {
  readonly holder: object;
  readonly key: Key;
  readonly value: unknown;
  /** Which part of a tuple is lent, as in `1.0.`. It is empty for the whole. */
  readonly part: string;
  readonly site: string;
  /** The loan that the same expression took before this one. */
  readonly earlier: Loan | null;
  /** The next on the stack; or, in the table, the next with the same holder. */
  next: Loan | null;
  isGuarded: boolean;
}

const loans = /* @__PURE__ */ shared('loans', () => ({
  top: null as Loan | null,
  height: 0,
  byHolder: new WeakMap<object, Loan | null>(),
  inTable: 0,
  /** See `guardLoans`. */
  guarded: null as Set<string> | null,
}));

/** The table holds loans weakly, so this bounds what the stack keeps alive of calls that wait for ever. */
const MAX_HEIGHT = 1024;

function moveToTable(): void {
  const { byHolder } = loans;
  for (let loan = loans.top; loan !== null; loan = loans.top) {
    loans.top = loan.next;
    loan.next = byHolder.get(loan.holder) ?? null;
    byHolder.set(loan.holder, loan);
    loans.inTable += 1;
  }
  loans.height = 0;
}

/** Marks a place, and gives the chain of loans with this one added. */
export function lend(earlier: Loan | null, holder: object, key: Key, value: unknown, part: string, site: string): Loan {
  if (loans.height === MAX_HEIGHT) moveToTable();
  const loan: Loan = { holder, key, value, part, site, earlier, next: loans.top, isGuarded: false };
  loans.top = loan;
  loans.height += 1;
  if (loans.guarded !== null) guard(loan, loans.guarded);
  return loan;
}

/** Ends a chain of loans, and gives the empty chain. */
export function endLoans(chain: Loan | null): null {
  for (let loan = chain; loan !== null; loan = loan.earlier) {
    if (loan === loans.top) {
      loans.top = loan.next;
      loans.height -= 1;
    } else removeFromTable(loan);
    if (loan.isGuarded) unguard(loan);
  }
  return null;
}

function removeFromTable(loan: Loan): void {
  moveToTable();
  let before = loans.byHolder.get(loan.holder)!;
  if (before === loan) loans.byHolder.set(loan.holder, loan.next);
  else {
    while (before.next !== loan) before = before.next!;
    before.next = loan.next;
  }
  loans.inTable -= 1;
}

function findLoan(holder: object, key: Key, test: (loan: Loan) => boolean): Loan | null {
  moveToTable();
  let loan = loans.byHolder.get(holder) ?? null;
  while (loan !== null && !(loan.key === key && test(loan))) loan = loan.next;
  return loan;
}

/** Faults if `consume` would take a value that is in use. */
export function checkNotLent(holder: object, key: Key, part: string, site?: string): void {
  if (loans.top !== null || loans.inTable > 0) refuseIfLent(holder, key, Reflect.get(holder, key), part, site);
}

function refuseIfLent(holder: object, key: Key, value: unknown, part: string, site?: string): void {
  // A `linear t` may stand for a number, and an empty place has nothing to lose.
  if (Object(value) !== value) return;
  // A place that has been assigned since holds another value. But to assign one item of a tuple copies the others.
  const loan = findLoan(
    holder,
    key,
    (each) =>
      (each.value === value || sharesItem(each.value, value)) &&
      (each.part.startsWith(part) || part.startsWith(each.part)),
  );
  if (loan === null) return;
  const what = typeof key === 'string' ? `\`${key.replace(/\$$/, '')}\`` : `item ${key}`;
  throw new Fault('DataRace', `${what} cannot be consumed while it is in use at ${loan.site}`, site);
}

function sharesItem(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.some((item, index) => Object(item) === item && (item === b[index] || sharesItem(item, b[index])));
}

/**
 * Names the fields that a package of an earlier compiler consumes without looking for a mark. The empty name stands for
 * items. While such a place is lent it is an accessor, which refuses to be emptied.
 */
export function guardLoans(names: readonly string[]): void {
  for (const name of names) (loans.guarded ??= new Set()).add(name);
}

function guard(loan: Loan, names: ReadonlySet<string>): void {
  const { holder, key } = loan;
  loan.isGuarded = names.has(typeof key === 'string' ? key.replace(/\$$/, '') : '');
  if (!loan.isGuarded) return;
  let value: unknown = Reflect.get(holder, key);
  Object.defineProperty(holder, key, {
    get: () => value,
    set(next: unknown) {
      for (const part of emptiedParts(value, next, '')) refuseIfLent(holder, key, value, part);
      value = next;
    },
  });
}

function emptiedParts(before: unknown, after: unknown, part: string): string[] {
  if (after === null || after === undefined) return before === after ? [] : [part];
  if (before === after || !Array.isArray(before) || !Array.isArray(after)) return [];
  return after.flatMap((item, index) => emptiedParts(before[index], item, `${part}${index}.`));
}

function unguard({ holder, key }: Loan): void {
  if (findLoan(holder, key, ({ isGuarded }) => isGuarded) === null)
    Object.defineProperty(holder, key, { value: Reflect.get(holder, key), writable: true });
}
