import type { Heap } from '../threads/distributed-gc.ts';

let collector: (() => void) | undefined;

function findCollector(): (() => void) | undefined {
  const { Bun } = globalThis as { Bun?: { gc(isSynchronous: boolean): void } };
  if (Bun) return () => Bun.gc(true);
  // V8 gives its collector only to a context that is made while the flag is set.
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--expose-gc');
  return process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc') as (() => void) | undefined;
}

export const heap: Heap = {
  used: () => process.memoryUsage().heapUsed,
  collect: () => (collector ??= findCollector())?.(),
};
