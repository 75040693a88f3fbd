/** Copies of nested objects. Past a small depth they are made first and filled in later, so that a long list needs no deep stack. */
import { refuse, within } from './paths.ts';

export type Fields = Record<string, unknown>;

/** Up to this depth an object is filled in at once, so that an error passes through all the objects on its path. */
const EAGER_DEPTH = 32;
/** As for JSON. */
const MAX_DEPTH = 512;

interface Job {
  readonly done: Map<unknown, object>;
  readonly pending: (() => void)[];
}

/** The conversion in progress. */
let job: Job | undefined;
let depth = 0;

export function copyOf(source: object, make: () => object, fill: (target: Fields) => void): object {
  const isOutermost = job === undefined;
  job ??= { done: new Map(), pending: [] };
  const { done, pending } = job;
  const known = done.get(source);
  if (known) return known;
  const target = make() as Fields;
  done.set(source, target);
  if (!isOutermost && depth >= EAGER_DEPTH) {
    pending.push(() => fill(target));
    return target;
  }
  depth += 1;
  try {
    fill(target);
    if (isOutermost) finish(pending);
  } finally {
    depth -= 1;
    if (isOutermost) job = undefined;
  }
  return target;
}

function finish(pending: Job['pending']): void {
  try {
    for (let next = pending.pop(); next; next = pending.pop()) next();
  } catch (error) {
    throw within(error, { text: '…' });
  }
}

let wholeDepth = 0;
/** What the nested objects have become, and as which type. An object that is still being converted has no result. */
let wholes: Map<object, { readonly type: object; result?: object }> | undefined;

/**
 * Makes a value that needs its parts to be complete: a set or a map, which hashes them, or a record, whose defaults may
 * read them. That takes the engine's stack, so the depth has a limit.
 */
export function wholeOf(source: object, type: object, where: string, make: () => object): object {
  if (wholeDepth >= MAX_DEPTH) refuse(where, `at most ${MAX_DEPTH} levels of nesting`, 'more');
  const known = wholes?.get(source);
  if (known?.type === type) return known.result ?? refuse(where, 'a value without a cycle', 'one that contains itself');
  const entry: typeof known = { type };
  if (wholeDepth > 0) (wholes ??= new Map()).set(source, entry);
  const outer = job;
  job = undefined;
  wholeDepth += 1;
  try {
    return (entry.result = make());
  } finally {
    job = outer;
    if (--wholeDepth === 0) wholes = undefined;
    // A union goes on to try its other members.
    else if (!entry.result) wholes!.delete(source);
  }
}

/** As `target[key] = value`, which for `__proto__` would set the prototype. */
export function setOwn(target: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}
