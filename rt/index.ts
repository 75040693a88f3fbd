/** The runtime: what compiled code and the standard library import. */
export * from './boundary/index.ts';
export * from './actors/index.ts';
export { endProgram, type MainClass, startProgram } from './actors/program.ts';
export * from './threads/index.ts';
export { errorFor, exceptionFor } from './exceptions.ts';
export { hashBytes, sipHash, sipHashWord } from './core/hash.ts';
export { randomBelow, seededBelow, seededFraction, seededGenerator } from './core/random.ts';
export { assertionFailed, badArgument, Fault, noMatch, nullFault } from './faults.ts';
export { abort, exit, flush, host, perror, print, setHost } from './host.ts';
export * from './recursion.ts';
export { startMain, watchForEnd } from './start.ts';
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

export { callbackType } from './boundary/callbacks.ts';
export * from './boundary/scripts.ts';
