/** Checks what has been loaded, and the modules of the library whose methods it turns out to use. */
import { addMethodImport, methodImport } from '../resolve/library-methods.ts';
import type { Module } from '../resolve/module.ts';
import { groupsInOrder } from '../resolve/order.ts';
import type { Environment } from '../types/environment.ts';
import type { CheckedModule } from '../types/symbols.ts';
import type { Loaded } from './load.ts';

/**
 * Only types tell `array.map(f)` from any other `map`, so the library is loaded in the middle of the check that needs it.
 * @returns The modules, each after its imports. It grows if code that is checked later, as a prompt's is, needs more.
 */
export function checkLoaded(
  environment: Environment,
  { modules, openLibrary }: Loaded,
  check: (group: readonly Module[]) => CheckedModule[],
): CheckedModule[] {
  const checked: CheckedModule[] = [];
  const isNew = (module: Module): boolean => !environment.scopes.has(module);
  const dependenciesOf = ({ imports }: Module): Module[] => [...environment.prelude, ...imports.values()].filter(isNew);
  const checkAll = (roots: readonly Module[]): void => {
    for (const group of groupsInOrder(roots.filter(isNew), dependenciesOf))
      if (isNew(group[0]!)) for (const each of check(group)) checked.push(each);
  };
  environment.importLibrary = (importer, name) => {
    const library = openLibrary(name);
    if (!library) return undefined;
    checkAll([library]);
    addMethodImport(importer, methodImport(name, importer.syntax), library);
    return library;
  };
  checkAll(modules);
  return checked;
}
