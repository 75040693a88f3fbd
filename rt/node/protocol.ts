/** What a program's threads and their supervisor say to each other, outside the shared memory. */
import type { Memory } from '../core/threads.ts';
import type { Plan } from '../threads/plan.ts';
import type { Settings } from './settings.ts';
import type { TraceFile } from './trace-file.ts';

export const STACK_MB = 256;

/** How a program is spread over more than one thread. */
export interface Spread {
  readonly plan: Plan;
  readonly threads: number;
  readonly scatter: Settings['scatter'];
}

/** A thread's first and only message. */
export interface Launch {
  /** The module that exports `Main`. The plan's specifiers count from it. */
  readonly url: string;
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
  readonly seed?: number;
  readonly trace?: TraceFile;
  readonly spread?: Spread;
  /** For any thread but the first. */
  readonly secondary?: { readonly me: number; readonly memory: Memory; readonly isProgram: boolean };
}

export type Report =
  /** The program's files have been read. */
  | { readonly kind: 'loaded' }
  /** The first thread has work to offer. */
  | { readonly kind: 'memory'; readonly memory: Memory }
  | { readonly kind: 'exit'; readonly status: number };
