/** What `run` needs of the compiler. It loads this only once it has started the program's thread. */
export { checkProgram } from '../../driver/pipeline.ts';
export { reachesJavaScript } from '../../driver/reach.ts';
export { printDiagnostics } from '../host/report.ts';
export { generateThreaded } from '../link/program.ts';
export { Scratch } from '../link/scratch.ts';
