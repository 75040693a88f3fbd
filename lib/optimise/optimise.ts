/** The optimiser's entry: its passes over a module's IR, in order. */
import type * as ir from '../ir/ir.ts';
import { cloneRecursion } from './clone-recursion.ts';
import { removeChecks } from './remove-checks.ts';

/** @param strings The id of the module that defines `String`, some of whose functions have faster forms. */
export function optimiseModule(module: ir.Module, strings: string): ir.Module {
  // A pass that mentions a global, such as `Math`, adds it here so that no name of the program hides it.
  const foreignNames = new Set(module.foreignNames);
  const definitions = module.definitions.map((definition) => removeChecks(definition, strings, foreignNames));
  return { ...module, definitions, foreignNames };
}

export function cloneRecursions(module: ir.Module): ir.Module {
  return { ...module, definitions: module.definitions.flatMap((definition) => cloneRecursion(definition, module.id)) };
}
