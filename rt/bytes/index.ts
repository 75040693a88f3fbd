/** What the runtime exports for `Bytes`. Nothing here needs Node's `Buffer`. */
export * from './encodings.ts';
export * from './numbers.ts';
export * from './sequences.ts';
