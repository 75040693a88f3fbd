/** `Par[t]`: a sequence of items, some of which are still being computed. Nothing here recurses over its shape. */
import { badArgument } from '../faults.ts';
import { shared } from '../shared.ts';
import { just } from '../values/maybe.ts';
import { blockingClosure, type Closure, startEagerly } from './closures.ts';
import { gather, type Gathering, outcomeOf } from './combinators.ts';
import { chainAt } from './continuations.ts';
import type { Request, Steps } from './fiber.ts';
import { dismiss, Future, observe, State, whenSettled } from './future.ts';
import type { Mailbox } from './mailbox.ts';
import { enter } from './requests.ts';
import { running } from './scheduler.ts';

/**
 * The first `length` entries of an array. An entry is an item, unless it is a `Splice` or a `Later`, which no program
 * can get hold of. Those entries never change, but the array may grow for a longer `Par` that shares it, so that adding
 * items one at a time fills one flat array.
 */
export class Par {
  constructor(
    readonly entries: unknown[],
    readonly length = entries.length,
  ) {}
}

/** All the items of another `Par`. */
export const Splice = /* @__PURE__ */ shared(
  'Splice',
  () =>
    class Splice {
      constructor(readonly par: Par) {}
    },
);

/** The future of one item, or of a `Par` whose items all belong here. */
export const Later = /* @__PURE__ */ shared(
  'Later',
  () =>
    class Later {
      constructor(
        readonly future: Future,
        readonly isSplice: boolean,
      ) {}
    },
);
export type Later = InstanceType<typeof Later>;

/** A `Par` this short is copied into another, rather than referred to. */
const SHORT = 8;

function present<T>(value: T | null, what: string): T {
  return value ?? badArgument(`this ${what} is null`);
}

export const parOfValue = (item: unknown): Par => new Par([item]);
export const parOfFuture = (future: Future | null): Par => new Par([new Later(present(future, 'future'), false)]);
export const parEach = (items: readonly unknown[] | null): Par => new Par(present(items, 'array').slice());

function append(entries: unknown[], par: Par): void {
  if (par.length > SHORT) entries.push(new Splice(par));
  else for (let index = 0; index < par.length; index++) entries.push(par.entries[index]);
}

export function parMerge(left: Par, right: Par): Par {
  if (left.length === 0) return right;
  const entries = left.length === left.entries.length ? left.entries : [];
  if (entries !== left.entries) append(entries, left);
  append(entries, right);
  return new Par(entries);
}

/** Goes through the entries in order. It gives each item that is there by now, and a `Later` for the rest. */
export class Cursor {
  entry: unknown = undefined;
  private index = 0;
  private readonly outer: [Par, number][] = [];

  constructor(private par: Par) {
    present(par, '`Par`');
  }

  advance(): boolean {
    for (;;) {
      if (this.index === this.par.length) {
        if (this.outer.length === 0) return false;
        [this.par, this.index] = this.outer.pop()!;
        continue;
      }
      const entry = (this.entry = this.par.entries[this.index++]);
      if (entry instanceof Splice) this.descend(entry.par);
      else if (!(entry instanceof Later) || !entry.future.hasValue) return true;
      else if (entry.isSplice) this.descend(entry.future.value as Par);
      else {
        this.entry = entry.future.value;
        return true;
      }
    }
  }

  /** Has the next `advance` look at the current entry again. */
  retreat(): void {
    this.index -= 1;
  }

  private descend(inner: Par): void {
    if (this.index < this.par.length) this.outer.push([this.par, this.index]);
    this.par = present(inner, '`Par`');
    this.index = 0;
  }
}

/** One failure stands for all of a `Par`'s. This counts the others as handled, those that are still to come too. */
export function dismissItems(par: Par | null): void {
  const left = [par];
  const seen = new Set<Par>();
  for (let next; (next = left.pop()) !== undefined;) {
    if (next === null || seen.has(next)) continue;
    seen.add(next);
    for (let index = 0; index < next.length; index++) {
      const entry = next.entries[index];
      if (entry instanceof Splice) left.push(entry.par);
      if (!(entry instanceof Later)) continue;
      const { future, isSplice } = entry;
      if (isSplice && future.hasValue) left.push(future.value as Par | null);
      else dismiss(future, isSplice ? () => dismissItems(future.value as Par | null) : undefined);
    }
  }
}

/** For a `>>` that fails at once, and so gives nobody its results. */
function abandonMap(par: Par, results: unknown[], error: unknown): never {
  dismissItems(par);
  dismissItems(new Par(results));
  throw error;
}

/** The entry for a closure's results on items that are not there yet. */
export function mapLater({ future, isSplice }: Later, closure: Closure, home: Mailbox | null): Later {
  if (!isSplice) return new Later(chainAt(future, closure, home), false);
  const mapAll: Closure =
    home !== null && closure.blocking
      ? blockingClosure(function* (par) {
          return yield* mapSequentially(par as Par, closure, home);
        })
      : (par) => map(par as Par, closure, home);
  return new Later(chainAt(future, mapAll, home), true);
}

/** The hook by which rt/threads/parallel.ts applies a closure on several threads. It gives `undefined` to decline. */
export const parallel = /* @__PURE__ */ shared('parallel', () => ({
  map: null as ((par: Par, closure: Closure) => Par | undefined) | null,
}));

function map(par: Par, closure: Closure, home: Mailbox | null): Par {
  return (home === null ? parallel.map?.(par, closure) : undefined) ?? mapHere(par, closure, home);
}

function mapHere(par: Par, closure: Closure, home: Mailbox | null): Par {
  // The compiler has proved that a local closure will not wait here, or it would have called `parMapBlocking`.
  const blocking = home === null ? closure.blocking : undefined;
  const results: unknown[] = [];
  try {
    for (const cursor = new Cursor(par); cursor.advance();) {
      const { entry } = cursor;
      if (entry instanceof Later) results.push(mapLater(entry, closure, home));
      else if (!blocking) results.push(closure(entry));
      else {
        const result = startEagerly(blocking(entry));
        results.push(result.state === State.Pending ? new Later(result, false) : outcomeOf(result));
      }
    }
  } catch (error) {
    abandonMap(par, results, error);
  }
  return new Par(results);
}

function* mapSequentially(par: Par, closure: Closure, home: Mailbox | null): Steps {
  if (!closure.blocking) return map(par, closure, home);
  const results: unknown[] = [];
  try {
    for (const cursor = new Cursor(par); cursor.advance();) {
      const { entry } = cursor;
      results.push(
        entry instanceof Later ? mapLater(entry, closure, home) : yield enter(closure.blocking(entry), '>>'),
      );
    }
  } catch (error) {
    abandonMap(par, results, error);
  }
  return new Par(results);
}

/** `par >> closure`. The items that are there are done at once, in order; one whose closure waits goes on as a task. */
export function parMap(par: Par, closure: Closure, isLocal: boolean): Par {
  return map(par, closure, isLocal ? running() : null);
}

/** For a local closure that may wait. The items that are there are done one by one, as a part of the current turn. */
export function parMapBlocking(par: Par, closure: Closure, isLocal: boolean, site: string): Request {
  return enter(mapSequentially(par, closure, isLocal ? running() : null), site);
}

export function parJoin(pars: Par): Par {
  const entries: unknown[] = [];
  for (const cursor = new Cursor(pars); cursor.advance();) {
    const { entry } = cursor;
    if (!(entry instanceof Later)) append(entries, present(entry as Par | null, '`Par`'));
    else entries.push(new Later(entry.isSplice ? chainAt(entry.future, parJoin as Closure, null) : entry.future, true));
  }
  return new Par(entries);
}

function* itemsOf(par: Par, cursor: Cursor): Gathering<unknown[]> {
  const items: unknown[] = [];
  while (cursor.advance()) {
    const { entry } = cursor;
    if (!(entry instanceof Later)) items.push(entry);
    else if (entry.future.state === State.Failed) {
      dismissItems(par);
      throw observe(entry.future);
    } else {
      yield entry.future;
      cursor.retreat();
    }
  }
  return items;
}

/** The future of an array of all the items. */
export function parItems(par: Par): Future<unknown[]> {
  return gather(itemsOf(par, new Cursor(par)));
}

/** The future of a `Maybe`: the item that is there first. A failure counts only if no item comes. */
export function parFirst(par: Par): Future {
  const reply = new Future();
  let failure: Future | undefined;
  let open = 1;
  const close = (): void => {
    if (--open > 0) return;
    if (failure) reply.fail(failure.value);
    else reply.fulfil(undefined);
  };
  const watch = ({ future, isSplice }: Later): void => {
    open += 1;
    whenSettled(future, () => {
      if (!future.hasValue) {
        observe(future);
        failure ??= future;
      } else if (!isSplice) reply.fulfil(just(future.value));
      else if (future.value !== null) search(future.value as Par);
      close();
    });
  };
  const search = (within: Par): void => {
    for (const cursor = new Cursor(within); reply.state === State.Pending && cursor.advance();) {
      if (cursor.entry instanceof Later) watch(cursor.entry);
      else reply.fulfil(just(cursor.entry));
    }
    if (reply.state !== State.Pending) dismissItems(within);
  };
  search(par);
  close();
  return reply;
}
