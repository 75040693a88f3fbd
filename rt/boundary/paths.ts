/** The way from a value that enters Encore to the part of it that is wrong, as in `rows[2].total`. */

/** A key, a position, or text that stands in the path as it is. */
export type Step = string | number | { readonly text: string };

interface Failure {
  /** The message, before and after the place for the path. */
  readonly start: string;
  readonly end: string;
  /** Innermost first: each container adds its own as the error passes. */
  readonly steps: Step[];
  isShown: boolean;
}

const failures = /* @__PURE__ */ new WeakMap<object, Failure>();

const MAX_STEPS = 24;

export function refuse(where: string, wanted: string, found: string): never {
  const failure = { start: `${where} expects ${wanted}`, end: `, but got ${found}`, steps: [], isShown: false };
  const error = new TypeError(failure.start + failure.end);
  failures.set(error, failure);
  throw error;
}

function pathOf(steps: readonly Step[]): string {
  const shown = steps.length > MAX_STEPS ? [steps[0]!, { text: '…' }, ...steps.slice(1 - MAX_STEPS)] : steps;
  return shown.reduceRight<string>((path, step) => {
    if (typeof step === 'object') return path + step.text;
    if (typeof step === 'string' && /^[a-z_$][\w$]*$/i.test(step)) return path ? `${path}.${step}` : step;
    return `${path}[${JSON.stringify(step)}]`;
  }, '');
}

/**
 * Gives the error to throw for one that has come from a part of a value.
 * @param shows Set by records and collections. Without one of those on the way, the message has no path.
 */
export function within(error: unknown, step: Step, shows = false): unknown {
  const failure = failures.get(error as object);
  if (!failure) return error;
  failure.steps.push(step);
  if (!(failure.isShown ||= shows)) return error;
  const path = pathOf(failure.steps);
  const longer = Object.assign(new TypeError(`${failure.start} at ${path}${failure.end}`), { path });
  failures.set(longer, failure);
  return longer;
}
