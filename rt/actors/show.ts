/** Printing that may call `show` methods, and so may have to wait. */
import type { Layout } from '../values/content.ts';
import { display, type ShowRequest } from '../values/display.ts';
import { fromJust } from '../values/maybe.ts';
import { showArray, showMaybe, showPlain, showTuple } from '../values/show.ts';
import { useWhileShown } from '../values/shown.ts';
import { callNow, type Closure, showObject } from './closures.ts';
import type { Steps } from './fiber.ts';
import { enter } from './requests.ts';

/** Where the objects that include `Show` are in a value. Any other part has its printer. */
type Plan =
  | Closure
  | 'object'
  | readonly ['maybe' | 'array' | 'tuple', ...Plan[]]
  /** The function is passed in, so that a bundle has it only if the program shows content. */
  | readonly ['content', typeof showContentWaiting, Layout];

interface Shown {
  show(): string;
  show$blocking?(): Steps;
}

/** @param frame How a stack trace shows the code that prints. */
export function* showWaiting(value: unknown, plan: Plan, frame: string): Steps {
  if (typeof plan === 'function') return plan.blocking ? yield* plan.blocking(value) : plan(value);
  if (plan === 'object') {
    const object = value as Shown | null;
    return object?.show$blocking ? yield enter(object.show$blocking(), frame) : object ? object.show() : 'null';
  }
  if (plan[0] === 'content') return yield* plan[1](value, plan[2], frame);
  const [form, ...parts] = plan;
  if (form === 'maybe')
    return showMaybe(value === undefined ? value : yield* showWaiting(fromJust(value), parts[0]!, frame), showPlain);
  if (value === null) return showArray(value, showPlain);
  const items = value as unknown[];
  const texts: never[] = [];
  for (let at = 0, { length } = items; at < length; at++) {
    const endUse = useWhileShown(items, at, items[at]);
    try {
      texts.push((yield* showWaiting(items[at], parts[form === 'array' ? 0 : at]!, frame)) as never);
    } finally {
      endUse?.();
    }
  }
  return form === 'array'
    ? showArray(texts, showPlain)
    : showTuple(
        texts,
        parts.map(() => showPlain),
      );
}

export function startDisplay(value: unknown, layout: Layout): Generator<ShowRequest, string, string> {
  return display(value, layout, callNow);
}

export function showContent(value: unknown, layout: Layout): string {
  const walk = startDisplay(value, layout);
  try {
    let step = walk.next();
    while (!step.done) {
      const [part, printer] = step.value;
      step = walk.next(printer ? printer(part) : showObject(part as object));
    }
    return step.value;
  } finally {
    walk.return('');
  }
}

export function* showContentWaiting(value: unknown, layout: Layout, frame: string): Steps {
  const walk = startDisplay(value, layout);
  try {
    let step = walk.next();
    while (!step.done) {
      const [part, printer] = step.value;
      step = walk.next((yield* showWaiting(part, printer ?? 'object', frame)) as string);
    }
    return step.value;
  } finally {
    walk.return('');
  }
}
