import type { Module } from './module.ts';

/** The modules that a module sees only through a chain of transitive imports, and does not import itself. */
export function transitiveImports(module: Module): Module[] {
  const next = ({ imports }: Module): Module[] =>
    [...imports].flatMap(([syntax, imported]) => (syntax.isTransitive ? [imported] : []));
  const reached = new Set(next(module));
  for (const each of reached) for (const imported of next(each)) reached.add(imported);
  for (const known of [module, ...module.imports.values()]) reached.delete(known);
  return [...reached];
}
