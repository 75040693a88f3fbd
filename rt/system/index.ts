/** What the runtime exports for files, the standard streams and the process. */
export { fileExists, openFile } from './files.ts';
export { standardInput, withholdInput } from './input.ts';
export { environmentVariable, programArguments } from './process.ts';
