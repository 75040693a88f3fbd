/** The functions of the library that arrays and `Maybe`s have as methods. */
import type * as Syntax from '../syntax/tree.ts';
import type { Module } from './module.ts';

export type Receiver = 'array' | 'maybe';

/** Where a receiver's methods are looked for, in order. */
export const methodModules: Readonly<Record<Receiver, readonly string[]>> = {
  array: ['Data.Array', 'Data.Maybe'],
  maybe: ['Data.Maybe'],
};

/** The names that a function has as a method beside its own: those of the other collections, and of JavaScript. */
const aliases: Readonly<Record<Receiver, Readonly<Record<string, string>>>> = {
  array: { any: 'any_of', some: 'any_of', all: 'all_of', every: 'all_of', reduce: 'fold', size: 'length' },
  maybe: { flat_map: 'bind_maybe', to_array: 'maybe_to_array' },
};

/**
 * What an import with no list opens. Any other name of these modules has to be listed or qualified, so that a function
 * added for the sake of its method cannot make a program's names ambiguous, or hide the prelude's.
 */
const openNames = new Map(
  Object.entries({
    'Data.Array':
      'new_with_default new_with_generator clone nclone slice concat reverse map filter filter_map fold count any_of all_of find find_index contains contains_str sort sort_by show',
    'Data.Maybe':
      'unjust unjust_with_default maybe map bind_maybe is_just is_nothing array_to_maybe maybe_to_array cat_maybes map_maybe',
  }),
);

/** The only names that a plain import of a module opens, if not all. */
export function namesOpenedBy({ isStandard, name }: Module): ReadonlySet<string> | undefined {
  const names = isStandard ? openNames.get(name) : undefined;
  return names === undefined ? undefined : new Set(names.split(' '));
}

export interface LibraryMethod {
  /** The function's name. */
  readonly name: string;
  /** Which parameter the receiver is for: the first that has its kind of type. */
  readonly position: number;
}

export function methodsIn({ syntax }: Module, receiver: Receiver): Map<string, LibraryMethod> {
  const takesReceiver = ({ type }: Syntax.Param): boolean =>
    receiver === 'array' ? type.kind === 'array' : type.kind === 'named' && type.path.name.text === 'Maybe';
  const exported = new Set(syntax.exports?.map(({ text }) => text));
  const methods = new Map<string, LibraryMethod>();
  for (const declaration of syntax.declarations) {
    const name = declaration.name.text;
    const position =
      declaration.kind === 'function' && exported.has(name) ? declaration.params.findIndex(takesReceiver) : -1;
    if (position >= 0) methods.set(name, { name, position });
  }
  for (const [alias, name] of Object.entries(aliases[receiver]))
    if (methods.has(name)) methods.set(alias, methods.get(name)!);
  return methods;
}

/** The import that a module gets once the checker finds that it uses one of these methods. */
export function methodImport(module: string, { file }: Syntax.Module): Syntax.Import {
  const span = { file, start: 0, end: 0 };
  const name = { text: module, span };
  return { name, isPackage: false, qualified: true, only: [], hiding: [], alias: undefined, isForMethods: true, span };
}

/** Records such an import of a module that is being checked, so that all that follows imports finds the library. */
export function addMethodImport(importer: Module, syntax: Syntax.Import, library: Module): void {
  Object.assign(importer, {
    syntax: Object.assign(importer.syntax, { imports: [...importer.syntax.imports, syntax] }),
    imports: new Map([...importer.imports, [syntax, library]]),
  });
}
