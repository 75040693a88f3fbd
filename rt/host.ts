/** What the runtime needs from its surroundings, and the output that goes through them. */
import { soon } from './actors/event-loop.ts';
import { Fault } from './faults.ts';
import { shared } from './shared.ts';
import { BROKEN_PIPE, handlesErrors, hasReaderGone, makeBlocking } from './system/output.ts';

export interface Host {
  write(text: string): void;
  writeError(text: string): void;
  /** Its output goes to something that shows text. Any other host's `write` and `writeError` take bytes too. */
  readonly isTextOnly?: boolean;
  /** Someone is watching or other code is printing too, so each line is shown as soon as it is complete. */
  readonly isInteractive: boolean;
  exit(status: number): never;
  /** A failure that no code can observe any more. */
  unhandled(error: unknown): void;
  /** Whether the runtime is all that runs here, and so may judge when a failure has been missed or actors are stuck. */
  readonly isProgram: boolean;
}

const node = (): NodeJS.Process | undefined => (globalThis as { process?: NodeJS.Process }).process;

const prepared = /* @__PURE__ */ new WeakSet<object>();

/** Writes to a stream of the process, so that nothing is left to lose at an exit, or else to a page's console. */
function writeTo(name: 'stdout' | 'stderr', method: 'log' | 'error', text: string): void {
  const stream = node()?.[name];
  if (!stream) return console[method](text.replace(/\n$/, ''));
  if (node()!.versions?.node && !prepared.has(stream)) makeBlocking(stream);
  prepared.add(stream);
  stream.write(text);
  // The stream would raise its error only once the turn is over, and a loop that prints may never end.
  if (!hasReaderGone(stream.errored) || handlesErrors(stream)) return;
  stream.on('error', () => undefined);
  host.exit(BROKEN_PIPE);
}

/**
 * The default host, that of a library: its output is the surrounding program's, and its failures are that program's
 * unhandled rejections.
 */
const libraryHost: Host = {
  write: (text) => writeTo('stdout', 'log', text),
  writeError: (text) => writeTo('stderr', 'error', text),
  isInteractive: true,
  exit(status) {
    node()?.exit?.(status);
    throw new Fault('Abort', `the program exited with status ${status}`);
  },
  unhandled: (error) => void Promise.reject(error),
  isProgram: false,
};

export const host: Host = /* @__PURE__ */ shared('host', () => libraryHost);

export function setHost(next: Host): void {
  Object.assign(host, next);
}

const BUFFER_SIZE = 1 << 16;
const output = /* @__PURE__ */ shared('output', () => ({ buffer: '', isFlushQueued: false }));

export function flush(): void {
  const text = output.buffer;
  output.buffer = '';
  if (text) host.write(text);
}

export function print(text: string): void {
  if (!output.buffer) queueFlush();
  output.buffer += text;
  if (output.buffer.length >= BUFFER_SIZE || (host.isInteractive ? text.includes('\n') : isWriteCheap())) flush();
}

const enum Pace {
  /** How many prints in a row are written one by one. Each millisecond earns one more. */
  Burst = 256,
  PrintsPerClock = 64,
}

const pace = { credit: Pace.Burst as number, untilClock: 0, lastMs: 0 };

/**
 * A token bucket. What is printed is written at once, so that it is out even if a signal then kills the process, unless
 * prints come so fast that a system call for each would slow the program.
 */
function isWriteCheap(): boolean {
  if (pace.credit <= 0) {
    if (--pace.untilClock > 0) return false;
    const now = Math.floor(performance.now());
    pace.credit = Math.min(now - pace.lastMs, Pace.Burst);
    pace.lastMs = now;
    pace.untilClock = pace.credit > 1 ? 0 : Pace.PrintsPerClock;
  }
  return pace.credit-- > 0;
}

function queueFlush(): void {
  if (output.isFlushQueued) return;
  output.isFlushQueued = true;
  soon(() => {
    output.isFlushQueued = false;
    flush();
  });
}

export function perror(text: string): void {
  flush();
  host.writeError(text);
}

export function exit(status: number | bigint): never {
  flush();
  return host.exit(Number(BigInt.asUintN(8, BigInt(status))));
}

export function abort(message: string, place: string): never {
  const fault = new Fault('Abort', message || 'the program was aborted', place);
  if (host.isProgram) host.unhandled(fault);
  throw fault;
}
