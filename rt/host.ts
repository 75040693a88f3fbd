/** What the runtime needs from its surroundings, and the output that goes through them. */
import { Fault } from './faults.ts';
import { shared } from './shared.ts';

export interface Host {
  write(text: string): void;
  writeError(text: string): void;
  /** Someone is watching or other code is printing too, so each line is shown as soon as it is complete. */
  readonly isInteractive: boolean;
  exit(status: number): never;
  /** A failure that no code can observe any more. */
  unhandled(error: unknown): void;
  /** Whether the runtime is all that runs here, and so may judge when a failure has been missed or actors are stuck. */
  readonly isProgram: boolean;
}

const node = (): NodeJS.Process | undefined => (globalThis as { process?: NodeJS.Process }).process;

/**
 * The default host, that of a library: its output is the surrounding program's, and its failures are that program's
 * unhandled rejections.
 */
const libraryHost: Host = {
  write: (text) => (node()?.stdout ? node()!.stdout.write(text) : console.log(text.replace(/\n$/, ''))),
  writeError: (text) => (node()?.stderr ? node()!.stderr.write(text) : console.error(text.replace(/\n$/, ''))),
  isInteractive: true,
  exit(status) {
    node()?.exit?.(status);
    throw new Fault('Abort', `the program exited with status ${status}`);
  },
  unhandled: (error) => void Promise.reject(error),
  isProgram: false,
};

export const host = /* @__PURE__ */ shared('host', () => libraryHost);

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
  if (output.buffer.length >= BUFFER_SIZE || (host.isInteractive && text.includes('\n'))) flush();
}

function queueFlush(): void {
  if (output.isFlushQueued) return;
  output.isFlushQueued = true;
  queueMicrotask(() => {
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
