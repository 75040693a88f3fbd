/** What a program's threads and their supervisor say to each other, outside the shared memory. */
import type { Memory } from '../core/threads.ts';
import type { Plan } from '../threads/plan.ts';
import type { Settings } from './settings.ts';
import type { TraceFile } from './trace-file.ts';

/** What a new thread loads: `worker.js`, or the text of an executable that holds it. */
export type ThreadCode = { readonly url: string } | { readonly text: string };

/** How a program is spread over more than one thread. */
export interface Spread {
  readonly plan: Plan;
  readonly threads: number;
  readonly scatter: Settings['scatter'];
  /** See `Gate` in rt/threads/gate.ts. */
  readonly gate: Int32Array;
  readonly code: ThreadCode;
  /** A path that is free. Each thread that needs files makes a folder whose name starts with it. */
  readonly scratch: string;
  /** The program's own modules by file name, if their files do not last. */
  readonly sources?: ReadonlyMap<string, string>;
  readonly isVerbose?: boolean;
}

export interface Launch {
  /** The module that exports `Main`. The plan's specifiers count from it. */
  readonly url: string;
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
  readonly seed?: number;
  readonly trace?: TraceFile;
  readonly spread?: Spread;
}

/** What the first thread is. Any but a `worker` shares its thread with JavaScript, which has a say in how the process ends. */
export type FirstThread = 'worker' | 'main' | 'library';

export interface Supervision {
  readonly launch: Launch;
  readonly first: FirstThread;
  readonly memory: Memory;
}

/** A thread's first message. A secondary gets one more, once it may read its inbox. */
export type Order =
  | { readonly role: 'first'; readonly launch: Launch }
  | ({ readonly role: 'supervisor' } & Supervision)
  | ({ readonly role: 'secondary'; readonly me: number } & Supervision);

export type Report =
  /** The first thread has its order. If it dies before this, none of the program has run. */
  | { readonly kind: 'started' }
  /** The program's files have been read. */
  | { readonly kind: 'loaded' }
  /** The first thread has work to offer. */
  | { readonly kind: 'memory'; readonly memory: Memory }
  | { readonly kind: 'exit'; readonly status: number };

/** What worker.ts exports, for a program that runs on the thread which has launched it. */
export interface InPlace {
  runInPlace(launch: Launch, onLoaded: () => void): Promise<void>;
}
