/**
 * A `show` may wait, or run any code, in the middle of a value that is being shown. So the way down to it is lent, as if the
 * program had written that path, and a case that can be matched again counts as matched.
 */
import { holdField, releaseFields } from './cases.ts';
import { isReference } from './contents.ts';
import { endLoans, lend } from './loans.ts';

/** Marks a field or an item as in use, and gives the function that ends that. One that cannot be linear needs none. */
export function useWhileShown(holder: object, key: string | number, value: unknown): (() => void) | undefined {
  if (!isReference(value) || !('$isLinear' in value || Array.isArray(value))) return undefined;
  const loan = lend(null, holder, key, value, '', 'the place that shows it');
  const hold = '$tag' in holder && !('$isLinear' in holder) ? holdField(null, holder, value, false) : null;
  return () => {
    endLoans(loan);
    releaseFields(hold);
  };
}
