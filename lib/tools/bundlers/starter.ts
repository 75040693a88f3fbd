import { basename } from 'node:path';
import type { Linker } from './compiler.ts';

/** The code that starts the `Main` of the source at `path`. */
export function starter(linker: Linker, path: string): string {
  return `import { startMain } from ${JSON.stringify(linker.runtime(path))};
import { Main } from ${JSON.stringify(linker.source(path, path))};
startMain(Main, ${JSON.stringify(basename(path))});
`;
}
