/**
 * Futures, their waiters, and the tracking of failures that nothing has handled. Copies of the runtime use each other's
 * futures, waiters and suppliers, so format 1 fixes their property names.
 */
import { host } from '../host.ts';
import { shared } from '../shared.ts';
import { clock, later } from './event-loop.ts';
import type { Mailbox } from './mailbox.ts';
import { scheduler } from './scheduler.ts';

/** Something that waits for one future. */
export interface Waiter {
  nextWaiter: Waiter | null;
  /** Set if it only passes the outcome on to another thread: whether something there is waiting for it. */
  readonly isWanted?: boolean;
  /** Set if it does not by itself mean that the future is wanted, as a stage of a pipeline does not: whether it is. */
  readonly isDemanding?: boolean;
  /** Set if it has to be woken before any code can see that the future is settled. */
  readonly isFirst?: boolean;
  wake(future: Future): void;
}

/** What will settle a future, where that needs to hear that the future is wanted. */
export interface Supplier {
  /**
   * @param blocked The actor that can do nothing until it has the future.
   * @param root What that actor is blocked on: this future, or one that is made from it.
   * @returns The future that this one in turn waits for.
   */
  demand(blocked: Mailbox | null, root?: Future): Future | null;
  /** Futures of which one has to be settled before this one can be. None, if that is not certain. */
  needs?(): readonly Future[];
  /** Of a stream: a reader wants no more of it. Gives the streams that are read only to make this one. */
  abandon?(): readonly Future[];
  /** Of a stream: its only reader has left for good. Gives the streams that are read only to make this one. */
  close?(): readonly Future[];
  /** Of a stream: loops over it have started, or ended. Gives the streams that those read through this one. */
  countReaders?(change: number): readonly Future[];
}

export const enum State {
  Pending,
  Fulfilled,
  Failed,
  /** Of a stream that has no more items. */
  Ended,
}

/** Failed futures that nothing has asked for yet. */
export const unobserved = /* @__PURE__ */ shared('unobserved', () => new Set<Future>());

/** A copy of a failed future has to tell the thread with the original when it is asked for. */
export const observers = /* @__PURE__ */ shared('observers', () => ({
  tell: null as ((future: Future) => void) | null,
}));

/** The result of a message. To JavaScript it is a promise. */
export class Future<T = unknown> implements Promise<T> {
  /** What compiled code tests before it reads `value`. */
  hasValue = false;
  state = State.Pending;
  /** The value, or the error. */
  value: unknown = undefined;
  /** A linked list, newest first. */
  waiters: Waiter | null = null;
  supplier: Supplier | null = null;

  /** @param owner The actor that has to run for it to be settled. */
  constructor(public owner: Mailbox | null = null) {}

  static from<T>(promise: PromiseLike<T>): Future<T> {
    const future = new Future<T>();
    Promise.resolve(promise).then(
      (value) => future.fulfil(value),
      (error) => future.fail(error),
    );
    return future;
  }

  /** Like `fail`, it does nothing if the future is already settled. */
  fulfil(value: T): void {
    if (this.state !== State.Pending) return;
    this.hasValue = true;
    settle(this, State.Fulfilled, value);
  }

  fail(error: unknown): void {
    if (this.state !== State.Pending) return;
    let waiter = this.waiters;
    while (waiter?.isWanted !== undefined) waiter = waiter.nextWaiter;
    if (waiter === null) watch(this);
    settle(this, State.Failed, error);
  }

  then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    // The value goes in a box, so that one which is itself a future is handed over as it is.
    const boxed = new Promise<[T]>((resolve, reject) => {
      whenSettled(this, () => (this.state === State.Failed ? reject(observe(this)) : resolve([this.value as T])));
    });
    return boxed.then(([value]) => (typeof onValue === 'function' ? onValue(value) : (value as unknown as A)), onError);
  }

  catch<B = never>(onError?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(null, onError);
  }

  finally(onSettled?: (() => void) | null): Promise<T> {
    return this.then().finally(onSettled);
  }

  get [Symbol.toStringTag](): string {
    return 'Future';
  }
}

let isReportDue = false;
/** Long enough for the shortest timer, after which an actor may still ask for the future. */
const REPORT_DELAY_MS = 2;

/** A program reports what is still unobserved when it ends, and a library when its actors have come to rest. */
function watch(future: Future): void {
  unobserved.add(future);
  if (host.isProgram || isReportDue) return;
  isReportDue = true;
  reportAtRest(clock() + REPORT_DELAY_MS);
}

function reportAtRest(earliest: number): void {
  const isTime = clock() >= earliest;
  later(() => {
    isReportDue = unobserved.size > 0 && (!isTime || scheduler.state.isAwake);
    if (isReportDue) reportAtRest(earliest);
    else for (const future of unobserved) if (unobserved.delete(future)) host.unhandled(future.value);
  });
}

/** Gives a failed future's error and marks it as handled, so the caller has to throw it or pass it on. */
export function observe(future: Future): unknown {
  unobserved.delete(future);
  observers.tell?.(future);
  return future.value;
}

export function addWaiter(future: Future, waiter: Waiter): void {
  waiter.nextWaiter = future.waiters;
  future.waiters = waiter;
}

export function addFirstWaiter(future: Future, waiter: Waiter): void {
  let oldest = future.waiters;
  while (oldest?.nextWaiter) oldest = oldest.nextWaiter;
  waiter.nextWaiter = null;
  if (oldest === null) future.waiters = waiter;
  else oldest.nextWaiter = waiter;
}

export function whenSettled(future: Future, wake: () => void): void {
  if (future.state !== State.Pending) return wake();
  addWaiter(future, { nextWaiter: null, wake });
  demand(future, null);
}

/**
 * Counts a future's failure as handled, whenever it comes, without asking for the future.
 * @param onValue Called if it has a value instead.
 */
export function dismiss(future: Future | null, onValue?: () => void): void {
  if (future === null) return;
  const wake = (): void => (future.state === State.Failed ? void observe(future) : onValue?.());
  if (future.state !== State.Pending) wake();
  else addWaiter(future, { nextWaiter: null, isDemanding: false, wake });
}

export function demand(future: Future | null, blocked: Mailbox | null, root?: Future): void {
  while (future?.supplier) future = future.supplier.demand(blocked, root);
}

/** Futures that were settled while another's waiters were being woken. A long chain of them must not recurse. */
const backlog = /* @__PURE__ */ shared('backlog', (): Future[] => []);
const waking = /* @__PURE__ */ shared('waking', () => ({ isActive: false }));

export function settle(future: Future, state: State, value: unknown): void {
  future.state = state;
  future.value = value;
  future.owner = future.supplier = null;
  if (future.waiters === null) return;
  if (waking.isActive) return postpone(future);
  waking.isActive = true;
  wakeAll(future);
  if (backlog.length > 0) {
    for (const next of backlog) wakeAll(next);
    backlog.length = 0;
  }
  waking.isActive = false;
}

function postpone(future: Future): void {
  backlog.push(future);
  let newer: Waiter | null = null;
  let oldest = future.waiters!;
  for (; oldest.nextWaiter !== null; oldest = oldest.nextWaiter) newer = oldest;
  if (!oldest.isFirst) return;
  if (newer === null) future.waiters = null;
  else newer.nextWaiter = null;
  oldest.wake(future);
}

/** Runs a task whose futures wake their waiters at once, even if it is called by a waiter. */
export function outsideWaking(task: () => void): void {
  const { isActive } = waking;
  const postponed = backlog.splice(0);
  waking.isActive = false;
  task();
  waking.isActive = isActive;
  for (const future of postponed) backlog.push(future);
}

/** Wakes a future's waiters, oldest first. */
function wakeAll(future: Future): void {
  let reversed: Waiter | null = null;
  for (let waiter = future.waiters; waiter !== null;) {
    const next: Waiter | null = waiter.nextWaiter;
    waiter.nextWaiter = reversed;
    reversed = waiter;
    waiter = next;
  }
  future.waiters = null;
  while (reversed !== null) {
    const waiter = reversed;
    reversed = waiter.nextWaiter;
    waiter.nextWaiter = null;
    waiter.wake(future);
  }
}

/** Gives the outcome of a turn to its future, if anybody asked for one. */
export function fulfilReply(reply: Future | null, value: unknown): void {
  if (reply !== null) reply.fulfil(value);
}

export function failReply(reply: Future | null, error: unknown): void {
  if (reply !== null) reply.fail(error);
  else host.unhandled(error);
}

export function newFuture(): Future {
  return new Future();
}
