export type FaultKind =
  | 'NullReference'
  | 'IndexOutOfBounds'
  | 'DivisionByZero'
  | 'MatchFailure'
  | 'CastError'
  | 'AssertionFailure'
  | 'StackOverflow'
  | 'BadArgument'
  | 'InputOutput'
  | 'ThreadDeath'
  | 'Sanitizer'
  | 'DataRace'
  | 'Abort';

/** What goes wrong in a program that the compiler accepted. */
export class Fault extends Error {
  /** `file.enc:9:16`. A fault of the library has none of its own; the stack shows who called it. */
  readonly place: string | undefined;
  readonly kind: FaultKind;

  constructor(kind: FaultKind, message: string, place?: string) {
    super(place ? `${message} (${place})` : message);
    this.kind = kind;
    this.place = place;
  }

  /** Whichever copy of the runtime has raised it. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && 'kind' in value && 'place' in value && value.kind === value.name;
  }

  override get name(): string {
    return this.kind;
  }
}

/** Whether an error ends the program, whatever handlers it has. */
export function isFatal(error: unknown): boolean {
  return error instanceof Fault && (error.kind === 'Abort' || error.kind === 'Sanitizer');
}

export function nullFault(place: string): never {
  throw new Fault('NullReference', 'this reference is null', place);
}

export function noMatch(place: string): never {
  throw new Fault('MatchFailure', 'no case matches this value', place);
}

export function assertionFailed(message: string, place: string): never {
  throw new Fault('AssertionFailure', message || 'this assertion does not hold', place);
}

export function badArgument(message: string): never {
  throw new Fault('BadArgument', message);
}

export const STACK_OVERFLOW = 'calls are nested too deeply';

/**
 * The engine's own report of a full stack becomes a fault like the others. This may run with the stack all but full, where
 * V8 ends the process if it has to compile a regular expression, so it uses none.
 */
export function normaliseError(error: unknown): unknown {
  if (
    !(error instanceof Error) ||
    unformatted.has(error) ||
    !['call stack size exceeded', 'too much recursion'].some((words) => String(error.message).includes(words)) ||
    error instanceof Fault
  )
    return error;
  const frames = error.stack?.split('\n').slice(1) ?? [];
  const frame = frames.find((each) => each.includes('.enc:'));
  const start = frame ? Math.max(...['/', '\\', '('].map((mark) => frame.lastIndexOf(mark))) + 1 : 0;
  const place = frame?.slice(start, frame.endsWith(')') ? -1 : undefined);
  const fault = new Fault('StackOverflow', STACK_OVERFLOW, place);
  fault.stack = [`${fault.name}: ${fault.message}`, ...frames].join('\n');
  return fault;
}

const MAX_ADDED_FRAMES = 20;
/** The errors whose message has yet to be asked of their exception, each with the stack at which it was thrown. */
export const unformatted = /* @__PURE__ */ new WeakMap<Error, { stack?: string }>();

let traced: WeakMap<Error, number> | undefined;

/** The engine does not know of the blocking calls that an error passes through, so they are added to its stack. */
export function addFrame(error: unknown, frame: string): void {
  if (!(error instanceof Error)) return;
  const added = (traced ??= new WeakMap()).get(error) ?? 0;
  if (added >= MAX_ADDED_FRAMES) return;
  traced.set(error, added + 1);
  const trace = unformatted.get(error) ?? error;
  Reflect.set(trace, 'stack', `${trace.stack}\n    at ${frame}`);
}
