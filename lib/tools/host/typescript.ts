/** Loads TypeScript, which takes longer than compiling most programs, for those that import JavaScript. */
import { builtinModules, createRequire, isBuiltin } from 'node:module';
import { dirname, sep } from 'node:path';
import type { Toolkit } from '../../foreign/typescript/program.ts';

let toolkit: Toolkit | undefined;

export function loadTypeScript(): Toolkit | undefined {
  const require = createRequire(import.meta.url);
  const folderOf = (specifier: string): string | undefined => {
    try {
      return dirname(require.resolve(specifier)).split(sep).join('/');
    } catch {
      return undefined;
    }
  };
  const libraries = toolkit ? undefined : folderOf('typescript');
  if (!libraries) return toolkit;
  // Node 20 does not list the modules that have only the longer name.
  const names = [...builtinModules, 'test', 'test/reporters', 'sea', 'sqlite'].flatMap((name) => [
    name,
    `node:${name}`,
  ]);
  return (toolkit = {
    ts: require('typescript') as Toolkit['ts'],
    libraries,
    nodeTypes: folderOf('@types/node/package.json'),
    builtins: new Set(names.filter(isBuiltin)),
    parsed: new Map(),
  });
}
