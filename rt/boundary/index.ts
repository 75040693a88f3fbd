/** What the runtime exports for the conversion of values between Encore and JavaScript. */
export { adapt } from './adapters.ts';
export { futureType, streamType } from './asynchronous.ts';
export { generics, unknowns } from './converter.ts';
export { dataType } from './data.ts';
export { errorHandles, exceptionType } from './errors.ts';
export { fieldAccessors } from './fields.ts';
export {
  callVariadic,
  exportFunction,
  functionType,
  hostFunction,
  perform,
  provider,
  withStatics,
} from './functions.ts';
export { bytesType, instantType, listType, mapType, setType } from './library.ts';
export { handleClass, objectType } from './objects.ts';
export { recordType } from './records.ts';
export { unionType } from './unions.ts';
export {
  arrayType,
  bigIntType,
  bigUintType,
  boolType,
  charType,
  exactType,
  intType,
  maybeType,
  opaqueType,
  rangeType,
  realType,
  stringType,
  tupleType,
  uintType,
  unitType,
} from './values.ts';
