/** What the system calls need from Node, or do without in a browser. */
import { flush } from '../index.ts';
import { fail } from './errors.ts';

export function nodeOf(): NodeJS.Process | undefined {
  const { process } = globalThis as { process?: Partial<NodeJS.Process> };
  return typeof process?.getBuiltinModule === 'function' ? (process as NodeJS.Process) : undefined;
}

export function fs(): typeof import('node:fs') {
  return nodeOf()?.getBuiltinModule('node:fs') ?? fail('ENOENT');
}

export function isTerminal(descriptor: number): boolean {
  return nodeOf()?.getBuiltinModule('node:tty').isatty(descriptor) ?? false;
}

let hasProc: boolean | undefined;

/** On Linux, a path that leads to an open file even if that has been renamed, or never had a name. */
export function pathOfDescriptor(descriptor: number): string | undefined {
  try {
    hasProc ??= nodeOf()?.platform === 'linux' && fs().existsSync('/proc/self/fd');
  } catch {
    // Deno lets a program look there only if it has every permission.
    hasProc = false;
  }
  return hasProc ? `/proc/self/fd/${descriptor}` : undefined;
}

/** In milliseconds. It is bound early, since a wait on a test's fake clock would never end. */
export const elapsed = /* @__PURE__ */ performance.now.bind(performance);

/** Blocks the thread, with every actor on it. What was printed, such as a prompt, is shown first. */
export function sleep(milliseconds: number): void {
  flush();
  if (milliseconds <= 0) return;
  const end = elapsed() + milliseconds;
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    // A page's own thread is not allowed to wait.
  }
  while (elapsed() < end);
}

const MAX_PAUSE_MS = 8;

/** Tries until there is a result or the time is up. Node has no call that waits for a descriptor without reading it. */
export function retry<T>(attempt: () => T | undefined, milliseconds = Infinity): T | undefined {
  const end = elapsed() + milliseconds;
  for (let pause = 0.125; ; pause = Math.min(2 * pause, MAX_PAUSE_MS)) {
    const result = attempt();
    if (result !== undefined || elapsed() >= end) return result;
    sleep(Math.min(pause, end - elapsed()));
  }
}
