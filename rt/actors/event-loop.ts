/**
 * The scheduler's clock, and its ways into the event loop. A test's fake timers replace `setImmediate`, `queueMicrotask`,
 * `process.nextTick` and `performance.now`, perhaps before the runtime loads, and also in `node:timers`. They leave alone
 * what is used here.
 */

/** The process, where it offers Node's modules: also on Bun and Deno, but not in a bundler's imitation. */
export const nodeLike = /* @__PURE__ */ ((): NodeJS.Process | undefined => {
  const { process } = globalThis as { process?: Partial<NodeJS.Process> };
  return typeof process?.getBuiltinModule === 'function' ? (process as NodeJS.Process) : undefined;
})();

const settled = /* @__PURE__ */ Promise.resolve();

/** In milliseconds. Fake timers replace the global `performance`, and a spy shadows its method. */
export const clock = /* @__PURE__ */ ((): (() => number) => {
  const { performance } = nodeLike?.getBuiltinModule('node:perf_hooks') ?? globalThis;
  const { now = performance.now } = Object.getPrototypeOf(performance) as { now?: () => number };
  return now.bind(performance);
})();

/** Runs a task as a microtask. */
export function soon(task: () => void): void {
  void settled.then(task);
}

/** Runs a task after pending timers and IO. Browsers have no immediates, and delay nested timeouts. */
export function later(task: () => void): void {
  const immediates = nodeLike?.getBuiltinModule('node:timers/promises').scheduler;
  if (immediates) return void immediates.yield().then(task);
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => {
    port1.close();
    task();
  });
  port1.start();
  port2.postMessage(undefined);
}
