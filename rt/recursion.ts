/**
 * What recursive code imports: the heap stack, and a variant of each function of the runtime that a recursion may pass
 * through. Like compiled code, a variant hands back a heap form when it is driven.
 */
import { type Closure, showObject } from './actors/closures.ts';
import { chain } from './actors/continuations.ts';
import type { Future } from './actors/future.ts';
import { startDisplay } from './actors/show.ts';
import { type Callee, descend, drive, type HeapForm, stack } from './heap-stack.ts';
import { endTailCalls, isPending, nextTailCall, takeTailCall } from './tail-calls.ts';
import type { Layout } from './values/content.ts';
import { fromJust } from './values/maybe.ts';
import type { useWhileShown } from './values/shown.ts';

export { descend, drive, driveNew, runOnHeap, stack } from './heap-stack.ts';

const FRAME_SIZE = 160;

function* calling(callee: Callee, self: unknown, args: unknown[]): HeapForm {
  const result = drive(callee, self, args);
  return result === stack ? yield '' : result;
}

export function tailCallOnHeap(...call: Parameters<typeof nextTailCall>): unknown {
  return descend(tailCallOnHeap, bouncing(nextTailCall(...call)), FRAME_SIZE);
}

function* bouncing(result: unknown): HeapForm {
  while (isPending(result)) {
    result = drive(...takeTailCall());
    if (result === stack) result = yield '';
  }
  endTailCalls();
  return result;
}

export function showObjectOnHeap(object: { show?: Callee } | null): unknown {
  if (stack.driven !== showObjectOnHeap || !object?.show) return showObject(object);
  return drive(object.show, object, []);
}

export function showMaybeOnHeap(maybe: unknown, item: Callee): unknown {
  if (maybe === undefined) return 'Nothing';
  return descend(
    showMaybeOnHeap,
    showing('Just ', [fromJust(maybe)], () => item, ''),
    FRAME_SIZE,
  );
}

export function showArrayOnHeap(array: readonly unknown[] | null, item: Callee, use?: typeof useWhileShown): unknown {
  if (!array) return 'null';
  return descend(
    showArrayOnHeap,
    showing('[', array, () => item, ']', use),
    FRAME_SIZE,
  );
}

export function showTupleOnHeap(tuple: readonly unknown[], items: readonly Callee[]): unknown {
  return descend(
    showTupleOnHeap,
    showing('(', tuple, (index) => items[index]!, ')'),
    FRAME_SIZE,
  );
}

function* showing(
  open: string,
  items: readonly unknown[],
  printer: (at: number) => Callee,
  close: string,
  use?: typeof useWhileShown,
): HeapForm {
  let text = open;
  for (let index = 0, { length } = items; index < length; index++) {
    const endUse = use?.(items, index, items[index]);
    try {
      const shown = drive(printer(index), undefined, [items[index]]);
      text += `${index > 0 ? ', ' : ''}${(shown === stack ? yield '' : shown) as string}`;
    } finally {
      endUse?.();
    }
  }
  return text + close;
}

export function showContentOnHeap(value: unknown, layout: Layout): unknown {
  return descend(showContentOnHeap, displaying(value, layout), FRAME_SIZE);
}

function* displaying(value: unknown, layout: Layout): HeapForm {
  const walk = startDisplay(value, layout);
  try {
    let step = walk.next();
    while (!step.done) {
      const [part, printer] = step.value;
      step = walk.next((yield* calling(printer ?? showObjectOnHeap, undefined, [part])) as string);
    }
    return step.value;
  } finally {
    walk.return('');
  }
}

/** If the source has its value, the closure runs at once, and so is a nested call. */
export function chainOnHeap(source: Future, closure: Closure, isLocal: boolean): unknown {
  if (!source.hasValue) return chain(source, closure, isLocal);
  return descend(chainOnHeap, chaining(source, closure, isLocal), -FRAME_SIZE);
}

function* chaining(source: Future, closure: Closure, isLocal: boolean): HeapForm {
  let outcome: Closure;
  try {
    const value = yield* calling(closure, undefined, [source.value]);
    outcome = () => value;
  } catch (error) {
    outcome = () => {
      throw error;
    };
  }
  return chain(source, outcome, isLocal);
}
