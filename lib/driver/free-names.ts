/** A module may leave names for the rest of its program to supply. This finds them, and gives it the imports that say so. */
import type { Module } from '../resolve/module.ts';
import { transitiveImports } from '../resolve/transitive.ts';
import { impliedImport } from '../syntax/classic/nodes.ts';
import type * as Syntax from '../syntax/tree.ts';

/** @param importsOf Gives the imports of a module that may still get more. */
export function supplyFreeNames(
  entry: Module,
  importsOf: (module: Module) => Map<Syntax.Import, Module> | undefined,
): void {
  const program = new Set([entry]);
  for (const module of program) for (const imported of module.imports.values()) program.add(imported);
  const members = [...program].filter(({ syntax, compiled }) => syntax.freeNames && compiled?.package === undefined);
  const owners = new Map<string, Module>();
  for (const module of members.toReversed()) for (const name of namesOf(module)) owners.set(name, module);
  for (const module of members) {
    const imports = importsOf(module);
    const wanted = module.syntax.freeNames!.filter(({ text }) => owners.has(text));
    if (!imports || wanted.length === 0) continue;
    const seen = new Set([...imports.values(), ...transitiveImports(module)].flatMap(namesOf));
    const byOwner = new Map<Module, Syntax.Name[]>();
    for (const name of wanted.filter(({ text }) => !seen.has(text))) {
      const owner = owners.get(name.text)!;
      if (!byOwner.get(owner)?.push(name)) byOwner.set(owner, [name]);
    }
    const added = [...byOwner].map(([owner, only]) => {
      const syntax = impliedImport(owner.name, only);
      imports.set(syntax, owner);
      return syntax;
    });
    Object.assign(module.syntax, { imports: [...module.syntax.imports, ...added] });
  }
}

function namesOf({ syntax }: Module): string[] {
  return syntax.declarations.map(({ name }) => name.text);
}
