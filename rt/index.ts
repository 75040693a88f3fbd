/** The runtime: what compiled code and the standard library import. */
export {
  blockingClosure,
  callNow,
  chain,
  chainBlocking,
  noDispatchBlocks,
  runNow,
  showObject,
  someDispatchBlocks,
  startTask,
} from './actors/closures.ts';
export { allFutures, raceFutures } from './actors/combinators.ts';
export { endInlineAsk, finishTurn, lastMessage, startTurn, tryInlineAsk, tryTailSend } from './actors/inline-sends.ts';
export { Future, newFuture } from './actors/future.ts';
export { Mailbox } from './actors/mailbox.ts';
export { ask, failTurn, open, spread, tell } from './actors/messages.ts';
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
} from './actors/par.ts';
export { abandon, filterStream, mapStream, mergeStreams, takeStream, zipStreams } from './actors/pipelines.ts';
export { endProgram, type MainClass, startProgram } from './actors/program.ts';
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
} from './actors/requests.ts';
export { isAtRest } from './actors/scheduler.ts';
// Modules that `compile` of version 0.1.0 has emitted import the installed runtime, and call these by their earlier names.
export { endInlineAsk as leave, tryTailSend as relay, tryInlineAsk as visit } from './actors/inline-sends.ts';
export * from './threads/index.ts';
export { Stream } from './actors/stream.ts';
export { breakDeadlock, failAbandonedTurn, failWaitsOf, takeUnobserved } from './actors/recovery.ts';
export { errorFor, exceptionFor } from './exceptions.ts';
export { futureWithin, startTimer } from './actors/timers.ts';
export { hashBytes, sipHash, sipHashWord } from './core/hash.ts';
export { randomBelow, seededBelow, seededFraction, seededGenerator } from './core/random.ts';
export { assertionFailed, badArgument, Fault, noMatch, nullFault } from './faults.ts';
export { abort, exit, flush, perror, print, setHost } from './host.ts';
export { startMain } from './start.ts';
export { fileExists, openFile } from './system/files.ts';
export { standardInput, withholdInput } from './system/input.ts';
export { environmentVariable, programArguments } from './system/process.ts';
export {
  checkIndex,
  concatenate,
  emptyItem,
  equalTuples,
  iteratorExhausted,
  newArray,
  outOfBounds,
  Range,
} from './values/arrays.ts';
export {
  add,
  addUnsigned,
  advance,
  checkStep,
  divide,
  multiply,
  multiplyUnsigned,
  remainder,
  subtract,
  subtractUnsigned,
  toReal,
  toSigned,
  toUnsigned,
  truncate,
} from './values/integers.ts';
export { describeJsonPlace, scanJsonNumber, scanJsonString, skipJsonSpace } from './values/json.ts';
export { fromJust, just } from './values/maybe.ts';
export { compileRegex } from './values/regex/compile.ts';
export { searchRegex } from './values/regex/search.ts';
export {
  addressOf,
  showArray,
  showMaybe,
  showPlain,
  showReal,
  showReference,
  showTuple,
  showUnit,
} from './values/show.ts';
export * from './values/strings.ts';
export { compareScalars, hashScalar, hasMethod, isScalar, partsOf, sameScalar, unordered } from './values/structure.ts';
export { castFailed, hasType, offersDescribedType, offersType } from './values/types.ts';
export { addAnnotations, allAnnotations, descriptor } from './annotations.ts';
export { once } from './constants.ts';
export type { TraceEvent, TraceSink } from './trace/events.ts';
export { startTracing } from './trace/tracer.ts';
export { isDriven, nextTailCall, superOf, tailCall, tailCallBlocking } from './tail-calls.ts';

export { futureType, streamType } from './boundary/asynchronous.ts';
export { callbackType } from './boundary/callbacks.ts';
export { unknowns } from './boundary/converter.ts';
export { dataType } from './boundary/data.ts';
export {
  callVariadic,
  exportFunction,
  functionType,
  hostFunction,
  perform,
  provider,
  withStatics,
} from './boundary/functions.ts';
export { unionType } from './boundary/unions.ts';
export { handleClass, objectType } from './boundary/objects.ts';
export * from './boundary/scripts.ts';
export {
  arrayType,
  bigIntType,
  bigUintType,
  boolType,
  charType,
  exceptionType,
  intType,
  maybeType,
  opaqueType,
  rangeType,
  realType,
  stringType,
  tupleType,
  uintType,
  unitType,
} from './boundary/values.ts';
