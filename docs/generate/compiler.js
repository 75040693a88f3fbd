// The parts of the compiler that the pages are made from. They are TypeScript, so they are bundled in memory.
import { join } from 'node:path';
import { build } from 'esbuild';

export const root = join(import.meta.dirname, '..', '..');

const contents = `
  export { codes } from './diagnostics/codes.ts';
  export { Reporter } from './diagnostics/diagnostic.ts';
  export { placeOf } from './diagnostics/source.ts';
  export { docComment } from './syntax/comments.ts';
  export { decodeSource } from './syntax/decode.ts';
  export { parse } from './syntax/parse.ts';
`;
const { outputFiles } = await build({
  stdin: { contents, resolveDir: join(root, 'lib') },
  bundle: true,
  format: 'esm',
  write: false,
});

/**
 * @type {typeof import('../../lib/diagnostics/codes.ts')
 *   & typeof import('../../lib/diagnostics/diagnostic.ts')
 *   & typeof import('../../lib/diagnostics/source.ts')
 *   & typeof import('../../lib/syntax/comments.ts')
 *   & typeof import('../../lib/syntax/decode.ts')
 *   & typeof import('../../lib/syntax/parse.ts')}
 */
export const { codes, decodeSource, docComment, parse, placeOf, Reporter } = await import(
  `data:text/javascript;base64,${Buffer.concat(outputFiles.map((file) => file.contents)).toString('base64')}`
);
