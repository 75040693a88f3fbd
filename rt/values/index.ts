/** What the runtime exports for numbers, strings, arrays and other plain values. */
export {
  checkIndex,
  concatenate,
  emptyItem,
  iteratorExhausted,
  newArray,
  outOfBounds,
  Range,
  tightRange,
} from './arrays.ts';
export { bitAnd, bitOr, bitXor, shiftLeft, shiftLeftUnsigned, shiftRight } from './bits.ts';
export { giveField, holdField, lookInto, releaseFields, takeField } from './cases.ts';
export {
  canCompare,
  canEquate,
  canHash,
  comparisonOfPart,
  equal,
  equalAfterMove,
  isUnordered,
  partsOf,
  sameClass,
} from './comparison.ts';
export { sameLayout } from './content.ts';
export { sameContent } from './equality.ts';
export { awaitsCompare, startOrdering } from './ordering.ts';
export { withCaptures } from './contents.ts';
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
} from './integers.ts';
export { layOutNumber, pad } from './layout.ts';
export { checkNotLent, endLoans, guardLoans, lend } from './loans.ts';
export { fromJust, just } from './maybe.ts';
export { catchesAs, expectLooseTies, lendParts, receiveParts, sendParts, splitParts, tieParts } from './parts.ts';
export { compileRegex } from './regex/compile.ts';
export { searchRegex } from './regex/search.ts';
export { addressOf, showArray, showMaybe, showPlain, showReal, showReference, showTuple, showUnit } from './show.ts';
export { useWhileShown } from './shown.ts';
export * from './strings.ts';
export { compareScalars, hashScalar, isScalar, sameScalar, unordered } from './structure.ts';
export { castFailed, hasType, offersDescribedType, offersType } from './types.ts';
export { checkUnseen, endWatches, watchFields } from './unfinished.ts';
