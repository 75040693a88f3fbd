/** Futures that the clock settles. They use the global `setTimeout` of the moment, so that a test's fake timers drive them. */
import { badArgument } from '../faults.ts';
import { shared } from '../shared.ts';
import type { Int } from '../values/integers.ts';
import { just } from '../values/maybe.ts';
import { Future, observe, State, whenSettled } from './future.ts';
import { scheduler, wake } from './scheduler.ts';

/** `setTimeout` fires at once if it is given more. */
const LONGEST_TIMEOUT = 0x7fffffff;

/** A thread with a timer set is not out of work. */
export const timers = /* @__PURE__ */ shared('timers', () => ({ pending: 0 }));

/** Gives a function that cancels the timer. */
function schedule(milliseconds: Int, action: () => void): () => void {
  if (milliseconds < 0) badArgument(`cannot wait for ${milliseconds} ms: a time must not be negative`);
  // Fake timers may come or go meanwhile, and each kind can only clear its own.
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const finish = (): void => {
    timer = undefined;
    timers.pending -= 1;
    if (scheduler.threads !== null && !scheduler.state.isAwake) wake();
  };
  const cancel = (): void => {
    if (timer === undefined) return;
    clear(timer);
    finish();
  };
  const fire = (): void => {
    finish();
    action();
  };
  const wait = (left: number): void => {
    timer = left > LONGEST_TIMEOUT ? set(wait, LONGEST_TIMEOUT, left - LONGEST_TIMEOUT) : set(fire, left);
  };
  wait(Number(milliseconds));
  timers.pending += 1;
  return cancel;
}

export function startTimer(milliseconds: Int): Future<undefined> {
  const reply = new Future<undefined>();
  schedule(milliseconds, () => reply.fulfil(undefined));
  return reply;
}

/** A future of a `Maybe`. A timer that is no longer needed does not keep the program from ending. */
export function futureWithin(source: Future | null, milliseconds: Int): Future {
  if (source === null) badArgument('`timeout` is given null in place of a future');
  const reply = new Future();
  const cancel = schedule(milliseconds, () => reply.fulfil(undefined));
  whenSettled(source, () => {
    cancel();
    if (source.state === State.Failed) reply.fail(observe(source));
    else reply.fulfil(just(source.value));
  });
  return reply;
}
