/** How a `.d.ts` file refers to the types that `import js` has brought. */
import type { BoundaryOptions } from '../analyse/exports.ts';
import { codeSpecifier, GLOBALS, type ScriptType } from '../types/javascript/script.ts';
import type { Type } from '../types/type.ts';

export class ScriptTypes {
  private needsNode = false;

  constructor(private readonly locate: BoundaryOptions['locate'] = (specifier) => specifier) {}

  /** What has to stand at the top of the file. */
  get header(): string[] {
    return this.needsNode ? ['/// <reference types="node" />'] : [];
  }

  text({ origin }: ScriptType, argument: (type: Type) => string): string {
    const isPrivate = origin?.importer.compiled?.package && origin.specifier.startsWith('.');
    if (!origin || isPrivate) return 'unknown';
    const { importer, specifier, names, args, typesPackage } = origin;
    const applied = args.length > 0 ? `<${args.map(argument).join(', ')}>` : '';
    // Those who use the declarations need the same types.
    if (typesPackage) this.locate!(typesPackage, importer);
    this.needsNode ||= typesPackage === '@types/node';
    if (specifier === GLOBALS) return [GLOBALS, ...names].join('.') + applied;
    const path = JSON.stringify(codeSpecifier(this.locate!(specifier, importer)));
    // The same text serves `require`, which could not otherwise name the types of an ES module.
    return [`import(${path}, { with: { 'resolution-mode': 'import' } })`, ...names].join('.') + applied;
  }
}
