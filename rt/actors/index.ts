/** What the runtime exports for actors, futures, streams and `Par`s. */
export {
  blockingClosure,
  callNow,
  noDispatchBlocks,
  runNow,
  showObject,
  someDispatchBlocks,
  startTask,
} from './closures.ts';
export { allFutures, raceFutures } from './combinators.ts';
export { chain, chainBlocking } from './continuations.ts';
export { dismiss, Future, newFuture } from './future.ts';
export { guardInit } from './initialisation.ts';
export { endInlineAsk, finishTurn, lastMessage, startTurn, tryInlineAsk, tryTailSend } from './inline-sends.ts';
export { Mailbox } from './mailbox.ts';
export { ask, failTurn, open, spread, tell } from './messages.ts';
export {
  parEach,
  parFirst,
  parItems,
  parJoin,
  parMap,
  parMapBlocking,
  parMerge,
  parOfFuture,
  parOfValue,
} from './par.ts';
export { filterStream, mapStream, mergeStreams, takeStream, zipStreams } from './pipelines.ts';
// Modules that `compile` of version 0.1.0 has emitted call `abandon`.
export { abandon, startReading, stopReading } from './readers.ts';
export {
  awaitFuture,
  delegate,
  emit,
  enter,
  forward,
  handOver,
  pause,
  suspend,
  waitForEnd,
  waitForRest,
  waitForValue,
} from './requests.ts';
export { isAtRest } from './scheduler.ts';
export { showContent, showContentWaiting, showWaiting } from './show.ts';
// Modules that `compile` of version 0.1.0 has emitted import the installed runtime, and call these by their earlier names.
export { endInlineAsk as leave, tryTailSend as relay, tryInlineAsk as visit } from './inline-sends.ts';
export { breakDeadlock, failAbandonedTurn, failWaitsOf, takeUnobserved } from './recovery.ts';
export { Stream } from './stream.ts';
export { futureWithin, startTimer } from './timers.ts';
