/**
 * Comparing, hashing and showing by content reach into a case without a pattern, so no code of the compiler's says that they
 * use its linear fields. They say it here.
 */
import { shared } from '../shared.ts';

/** `cases.ts` sets the listener once a case has given a value away, so that other programs need none of its code. */
export const walks = /* @__PURE__ */ shared('walks', () => ({ onEnter: null as ((holder: object) => void) | null }));

/** For a walk that is about to read the fields of a record or a case. */
export function enterContent(holder: object): void {
  walks.onEnter?.(holder);
}
