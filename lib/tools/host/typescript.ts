/** Loads TypeScript, which takes longer than compiling most programs, for those that import JavaScript. */
import { builtinModules, createRequire, isBuiltin } from 'node:module';
import { dirname, sep } from 'node:path';
import type { Toolkit } from '../../foreign/typescript/program.ts';

/** For each of TypeScript's declaration files beyond ES2023, a global that an engine has if it has that feature. */
const FEATURES = {
  'es2024.arraybuffer': 'ArrayBuffer.prototype.transfer',
  'es2024.collection': 'Map.groupBy',
  'es2024.object': 'Object.groupBy',
  'es2024.promise': 'Promise.withResolvers',
  'es2024.regexp': 'RegExp.prototype.unicodeSets',
  'es2024.sharedmemory': 'Atomics.waitAsync',
  'es2024.string': 'String.prototype.toWellFormed',
  'es2025.collection': 'Set.prototype.union',
  'es2025.float16': 'Float16Array',
  'es2025.intl': 'Intl.DurationFormat',
  'es2025.iterator': 'Iterator.from',
  'es2025.promise': 'Promise.try',
  'es2025.regexp': 'RegExp.escape',
  'esnext.array': 'Array.fromAsync',
  'esnext.collection': 'Map.prototype.getOrInsert',
  'esnext.date': 'Date.prototype.toTemporalInstant',
  'esnext.disposable': 'DisposableStack',
  'esnext.error': 'Error.isError',
  'esnext.intl': 'Intl.Locale.prototype.getWeekInfo',
  'esnext.sharedmemory': 'Atomics.pause',
  'esnext.temporal': 'Temporal',
  'esnext.typedarrays': 'Uint8Array.fromBase64',
};

/** The last name is not read, since a getter throws when it is used on its prototype. */
function has(owner: unknown, [name, ...rest]: readonly string[]): boolean {
  const object = Object(owner) as Record<string, unknown>;
  return name! in object && (rest.length === 0 || has(object[name!], rest));
}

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
    features: Object.entries(FEATURES).flatMap(([name, path]) => (has(globalThis, path.split('.')) ? name : [])),
    nodeTypes: folderOf('@types/node/package.json'),
    builtins: new Set(names.filter(isBuiltin)),
    parsed: new Map(),
  });
}
