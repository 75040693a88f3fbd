/**
 * Recursion that outgrows the engine's stack goes on in generators, on a stack that is kept in the heap.
 *
 * A recursive function takes its frame's size from `stack.room`. If that has run out, it gives its *heap form*, a generator,
 * to `descend`, which runs it to its end. A heap form makes its calls through `drive`, which names the callee in
 * `stack.driven`. A callee that finds itself there hands its own heap form back instead of running it, and the caller
 * yields. Any other callee just runs, so no caller has to know whether its callee has a heap form.
 */
import { addFrame, Fault, STACK_OVERFLOW } from './faults.ts';
import { shared } from './shared.ts';

/** It yields how a stack trace shows the call that it waits for. */
export type HeapForm = Generator<string, unknown, unknown>;
export type Callee = (this: never, ...args: never[]) => unknown;

/** Bytes of the engine's stack. With `RESERVE` and its halves, it is two thirds of what Node's main thread has. */
const ROOM = 384 << 10;
const RESERVE = 128 << 10;
const MIN_RESERVE = 8 << 10;
/** Bytes of frames in the heap. Their sizes are estimates from above, so this stands for a stack of 256 MB. */
const MAX_BYTES = 671_088_640;
/** After this many returns a recursion is no longer just descending, and plain calls would serve it better. */
const MIN_RETURNS = 32;
/** The callers that an error's stack is told of. */
const TRACED_FRAMES = 20;

/** A function returns this object itself to say that it has handed back its heap form. */
export const stack = /* @__PURE__ */ shared('stack', () => ({
  room: ROOM,
  /** The room that calls get once they are made from the heap. It halves with each heap stack that is nested in another. */
  reserve: RESERVE,
  driven: null as object | null,
  /** Whether `drive` asks for heap forms, rather than making plain calls. */
  descends: true,
  form: null as HeapForm | null,
  /** The size of the frame of `form`, which is negative if it has a `try`. */
  size: 0,
  heapBytes: 0,
  isMeasured: false,
}));

export function drive(callee: Callee, self: unknown, args: unknown[]): unknown {
  if (stack.descends) stack.driven = callee;
  try {
    return Reflect.apply(callee, self, args);
  } finally {
    stack.driven = null;
  }
}

export function driveNew(callee: new () => unknown, args: unknown[]): unknown {
  if (stack.descends) stack.driven = callee;
  try {
    return Reflect.construct(callee, args);
  } finally {
    stack.driven = null;
  }
}

/** Called by `self` in place of its body. */
export function descend(self: object, form: HeapForm, size: number): unknown {
  if (stack.driven !== self) return runOnHeap(form, size);
  stack.driven = null;
  stack.form = form;
  stack.size = size;
  return stack;
}

/**
 * The threads that our own tools start have a stack of 256 MB, where plain calls go as deep as the heap stack would, and
 * are left to overflow. An ordinary stack has no room for the two million arguments of this call.
 */
function measureStack(): void {
  stack.isMeasured = true;
  try {
    Reflect.apply(() => undefined, undefined, new Array(1 << 21));
    stack.room += 1 << 29;
  } catch {
    // The stack is an ordinary one.
  }
}

export function runOnHeap(form: HeapForm, size: number): unknown {
  if (!stack.isMeasured) measureStack();
  const { room, reserve, descends, heapBytes } = stack;
  stack.room = reserve;
  stack.reserve = reserve >> 1;
  stack.descends = true;
  try {
    return run(form, size, reserve < MIN_RESERVE ? Infinity : MIN_RETURNS);
  } finally {
    stack.room = room;
    stack.reserve = reserve;
    stack.descends = descends;
    stack.heapBytes = heapBytes;
  }
}

function run(form: HeapForm, size: number, minReturns: number): unknown {
  // The calls that wait. Arrays take half the memory of a list of frames, and the collector goes through them faster.
  const forms: HeapForm[] = [];
  const sizes: number[] = [];
  const sites: string[] = [];
  let returns = 0;
  let failed = false;
  let value: unknown;
  for (;;) {
    let site: string | undefined;
    try {
      const step = failed ? form.throw(value) : form.next(value);
      failed = false;
      if (step.done) value = step.value;
      else site = step.value;
    } catch (error) {
      failed = true;
      value = error;
    }
    if (site !== undefined) {
      const callee = stack.form!;
      stack.form = null;
      failed = stack.heapBytes > MAX_BYTES;
      value = failed
        ? new Fault('StackOverflow', STACK_OVERFLOW, placeIn(site || (sites.findLast(Boolean) ?? '')))
        : undefined;
      if (failed) continue;
      stack.heapBytes += Math.abs(size);
      forms.push(form);
      sizes.push(size);
      sites.push(site);
      form = callee;
      size = stack.size;
      continue;
    }
    // Throwing takes microseconds, so an error skips the frames that have no `try`.
    let skipped = 0;
    do {
      if (forms.length === 0) {
        if (failed) throw value;
        return value;
      }
      form = forms.pop()!;
      size = sizes.pop()!;
      const from = sites.pop()!;
      if (failed && skipped++ < TRACED_FRAMES && from) addFrame(value, from);
      stack.heapBytes -= Math.abs(size);
    } while (failed && size > 0);
    if (++returns === minReturns) stack.descends = false;
  }
}

function placeIn(site: string): string | undefined {
  return /\((.*)\)$/.exec(site)?.[1];
}
