/** What the runtime exports for files, the standard streams, the process and the calendar. */
export { standardSink } from './binary-output.ts';
export * from './dates.ts';
export { fileExists, openFile } from './files.ts';
export * from './folders.ts';
export { standardInput, withholdInput } from './input.ts';
export { environmentVariable, programArguments } from './process.ts';
