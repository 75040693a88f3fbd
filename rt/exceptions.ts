/** What is thrown at run time is always an `Error`. Encore code sees the exception object that is paired with it. */
import { callNow } from './actors/closures.ts';
import { Fault, isFatal, normaliseError, unformatted } from './faults.ts';
import { shared } from './shared.ts';
import { classNameOf } from './values/types.ts';

interface Pairs {
  readonly errors: WeakMap<object, unknown>;
  readonly exceptions: WeakMap<object, object>;
}

export const pairs = (): Pairs => shared('exceptions', () => ({ errors: new WeakMap(), exceptions: new WeakMap() }));

/** What `new Error` takes for an exception. */
export function errorArguments(exception: object): [message: string, options: ErrorOptions | undefined] {
  let options: ErrorOptions | undefined;
  try {
    const cause = callNow(exception, 'cause') as object | undefined;
    if (cause) options = { cause: errorFor(cause) };
  } catch {
    // The exception is still worth reporting without its cause.
  }
  try {
    return [callNow(exception, 'message') as string, options];
  } catch (error) {
    // Another exception's message could fail in the same way, without end.
    const reason = error instanceof Fault ? error.message : 'it has thrown';
    return [`(\`message\` has failed: ${reason})`, options];
  }
}

const FORMATTED = ['message', 'stack', 'cause'] as const;

/**
 * `message` and `cause` are the program's own methods, which may wait, fail or print. So they run only if something reads
 * the error, and not for each exception that is thrown and caught.
 */
export function formatLazily(error: Error, exception: object, trace: { stack?: string }): void {
  const plain = { configurable: true, writable: true };
  const format = (): void => {
    unformatted.delete(error);
    for (const name of FORMATTED) Reflect.deleteProperty(error, name);
    const [message, options] = errorArguments(exception);
    const frames = trace.stack?.replace(/^(Error\b.*\n?)?/, '\n') ?? '';
    Object.defineProperty(error, 'message', { ...plain, value: message });
    Object.defineProperty(error, 'stack', { ...plain, value: `${String(error)}${frames}` });
    if (options) Object.defineProperty(error, 'cause', { ...plain, value: options.cause });
  };
  unformatted.set(error, trace);
  // Redefining the engine's own `stack` would format it, which reads the message.
  Reflect.deleteProperty(error, 'stack');
  for (const name of FORMATTED)
    Object.defineProperty(error, name, {
      configurable: true,
      get: () => (format(), error[name]),
      set: (value: unknown) => (format(), Object.defineProperty(error, name, { ...plain, value })),
    });
}

/** The error to throw for an exception. One that stands for a fault or for JavaScript's error gives that back. */
export function errorFor(exception: object, place?: string): unknown {
  const { errors, exceptions } = pairs();
  if (errors.has(exception)) return errors.get(exception);
  const error = new Error();
  const trace = new Error();
  Error.captureStackTrace?.(trace, errorFor);
  formatLazily(error, exception, trace);
  Object.defineProperties(error, {
    name: {
      value: classNameOf(exception),
      configurable: true,
      writable: true,
    },
    place: { value: place, configurable: true, writable: true },
  });
  for (const [field, value] of Object.entries(exception)) {
    const name = field.replace(/\$$/, '');
    if (['string', 'number', 'bigint', 'boolean'].includes(typeof value) && !(name in error) && !name.includes('$'))
      Reflect.set(error, name, value);
  }
  exceptions.set(error, exception);
  return error;
}

/** The Encore object that was thrown as this error, if it was one. */
export function thrownAs(error: unknown): object | undefined {
  return typeof error === 'object' && error !== null ? pairs().exceptions.get(error) : undefined;
}

/** The exception for an error that has been caught. `make` gives a new one for a fault's kind, or for none. */
export function exceptionFor(caught: unknown, make: (kind: string, message: string, error: unknown) => object): object {
  const error = normaliseError(caught);
  const thrown = thrownAs(error);
  if (thrown) return thrown;
  if (isFatal(error)) throw error;
  const exception = make(
    error instanceof Fault ? error.kind : '',
    error instanceof Error ? error.message : describe(error),
    error,
  );
  pairs().errors.set(exception, error);
  return exception;
}

function describe(thrown: unknown): string {
  try {
    return String(thrown);
  } catch {
    return 'a value that has no text was thrown';
  }
}
