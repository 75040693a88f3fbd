/** Starts the worker threads of programs, tests and the REPL. */
import { Worker, workerData, type WorkerOptions } from 'node:worker_threads';
import type { ThreadCode } from './protocol.ts';

/**
 * Node 20's size. Node stops a worker whose heap is full after allowing it 16 MB more, and with the larger young generation of
 * Node 24 the next collection overruns that, which ends the whole process.
 */
const YOUNG_GENERATION_MB = 48;

const STACK_MB = 256;

/** Bun and Deno do not give a worker the stack that is asked for, which is all that a program wants of one. */
export const areWorkersFit = (): boolean => !process.versions.bun && !process.versions.deno;

interface Handover {
  readonly encore: { readonly data: unknown; readonly nodeOptions: string | undefined };
}

/**
 * A worker would get Node's options, and so run the preloads again, or refuse a file because of `--input-type`. It keeps
 * them only where it would otherwise escape the permission model, or not find the files in Yarn's archives.
 */
function withoutNodeOptions(flags: readonly string[]): WorkerOptions {
  const { NODE_OPTIONS: nodeOptions, ...env } = process.env;
  if (Reflect.has(process, 'permission') || process.versions.pnp) return {};
  return nodeOptions || process.execArgv.length + flags.length > 0 ? { env, execArgv: [...flags] } : {};
}

/** @param flags Options of Node for this thread alone. */
export function spawn(code: ThreadCode, data?: unknown, flags: readonly string[] = []): Worker {
  return new Worker('url' in code ? new URL(code.url) : code.text, {
    ...withoutNodeOptions(flags),
    eval: 'text' in code,
    workerData: { encore: { data, nodeOptions: process.env.NODE_OPTIONS } } satisfies Handover,
    resourceLimits: { stackSizeMb: STACK_MB, maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    // The thread has its own way to write; this keeps Node from setting up streams on the descriptors.
    stdout: true,
    stderr: true,
  });
}

/** On a thread that `spawn` has started, completes the environment and gives the data. On any other, gives nothing. */
export function arrive(): { readonly data: unknown } | undefined {
  const handover = (workerData as Partial<Handover> | null | undefined)?.encore;
  if (handover?.nodeOptions !== undefined) process.env.NODE_OPTIONS = handover.nodeOptions;
  return handover;
}

export function describeDeath(error: NodeJS.ErrnoException, who: string): string {
  return error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? `${who} ran out of memory` : error.message;
}
