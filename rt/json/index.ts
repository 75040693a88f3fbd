/** What the runtime exports for JSON. */
export { unknownJsonType } from './failure.ts';
export { readJsonInt, readJsonReal, readJsonUint } from './numbers.ts';
export { jsonPrinter } from './printer.ts';
export * from './read.ts';
export { describeJsonPlace, jsonScanner, scanJsonNumber } from './scanner.ts';
export * from './write.ts';
