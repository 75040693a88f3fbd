/** The runtime: what compiled code and the standard library import. */
export * from './boundary/index.ts';
export * from './actors/index.ts';
export * from './collections/index.ts';
export { endProgram, type MainClass, startProgram } from './actors/program.ts';
export * from './threads/index.ts';
export { errorFor, exceptionFor } from './exceptions.ts';
export { hashBytes, sipHash, sipHashWord } from './core/hash.ts';
export { randomBelow, seededBelow, seededFraction, seededGenerator } from './core/random.ts';
export { assertionFailed, badArgument, Fault, noMatch, nullFault } from './faults.ts';
export { abort, exit, flush, host, perror, print, setHost } from './host.ts';
export * from './json/index.ts';
export { kernel, meter, spend } from './kernels/kernel.ts';
export * from './recursion.ts';
export * from './values/index.ts';
export { sanitizer } from './sanitize/index.ts';
export { startMain, watchForEnd } from './start.ts';
export * from './system/index.ts';
export * from './bytes/index.ts';
export { addAnnotations, allAnnotations, descriptor } from './annotations.ts';
export { once } from './constants.ts';
export type { TraceEvent, TraceSink } from './trace/events.ts';
export { startTracing } from './trace/tracer.ts';
export { isDriven, nextTailCall, superOf, tailCall, tailCallBlocking } from './tail-calls.ts';

export { callbackType } from './boundary/callbacks.ts';
export * from './boundary/scripts.ts';
