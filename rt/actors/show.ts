/** Printing, for code that can wait while a `show` method does. */
import { fromJust } from '../values/maybe.ts';
import { showArray, showMaybe, showPlain, showTuple } from '../values/show.ts';
import type { Closure } from './closures.ts';
import type { Steps } from './fiber.ts';
import { enter } from './requests.ts';

/** Where the objects that include `Show` are in a value. Any other part has its printer. */
type Layout = Closure | 'object' | readonly ['maybe' | 'array' | 'tuple', ...Layout[]];

interface Shown {
  show(): string;
  show$blocking?(): Steps;
}

/** @param frame How a stack trace shows the code that prints. */
export function* showWaiting(value: unknown, layout: Layout, frame: string): Steps {
  if (typeof layout === 'function') return layout.blocking ? yield* layout.blocking(value) : layout(value);
  if (layout === 'object') {
    const object = value as Shown | null;
    return object?.show$blocking ? yield enter(object.show$blocking(), frame) : object ? object.show() : 'null';
  }
  const [form, ...parts] = layout;
  if (form === 'maybe')
    return showMaybe(value === undefined ? value : yield* showWaiting(fromJust(value), parts[0]!, frame), showPlain);
  if (value === null) return showArray(value, showPlain);
  const items = value as unknown[];
  const texts: never[] = [];
  for (let at = 0, { length } = items; at < length; at++)
    texts.push((yield* showWaiting(items[at], parts[form === 'array' ? 0 : at]!, frame)) as never);
  return form === 'array'
    ? showArray(texts, showPlain)
    : showTuple(
        texts,
        parts.map(() => showPlain),
      );
}
