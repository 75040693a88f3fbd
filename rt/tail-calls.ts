/**
 * Tail calls between functions that may call each other without end. The first such call starts a loop, which makes the
 * call. A function that the loop has called hands its own tail call back, instead of making it.
 */
import type { Steps } from './actors/fiber.ts';
import { enter } from './actors/requests.ts';
import { shared } from './shared.ts';

type Callee = (this: unknown, ...args: unknown[]) => unknown;

/** The trampoline's pending call. A function returns this object itself to say that it has handed a call back. */
const next = /* @__PURE__ */ shared('tail calls', () => ({
  /**
   * The function that the trampoline is calling right now. Reading it clears it, so that nested calls do not see it.
   */
  driven: null as Callee | null,
  callee: null as Callee | null,
  self: null as object | null | undefined,
  args: null as unknown[] | null,
}));

export function isDriven(self: Callee): boolean {
  const { driven } = next;
  next.driven = null;
  return driven === self;
}

/** A trait's method goes by the name of the class's, so `super` has to say that it is not the loop that calls. */
export function superOf<T>(self: T): T {
  next.driven = null;
  return self;
}

export function nextTailCall(callee: Callee, self: object | undefined, args: unknown[]): unknown {
  next.callee = callee;
  next.self = self;
  next.args = args;
  return next;
}

export function isPending(result: unknown): boolean {
  return result === next;
}

/** The pending call, for a loop that makes it at once. */
export function takeTailCall(): [callee: Callee, self: unknown, args: unknown[]] {
  const { callee, self, args } = next;
  next.self = next.args = null;
  next.driven = callee;
  return [callee!, self, args!];
}

/** Leaves nothing behind for a later call to take as its own. */
export function endTailCalls(): void {
  next.driven = null;
}

function callNext(): unknown {
  const { callee, self, args } = next;
  next.self = next.args = null;
  next.driven = callee;
  return callee!.apply(self, args!);
}

export function tailCall(callee: Callee, self: object | undefined, args: unknown[]): unknown {
  let result = nextTailCall(callee, self, args);
  try {
    while (result === next) result = callNext();
  } finally {
    next.driven = null;
  }
  return result;
}

/** @param result What `nextTailCall` has just given. */
export function* tailCallBlocking(result: unknown, site: string): Steps {
  try {
    while (result === next) result = yield enter(callNext() as Steps, site);
  } finally {
    next.driven = null;
  }
  return result;
}
