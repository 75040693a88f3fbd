/** The language has no private fields, but these classes of the library keep their promises only if nobody else reaches theirs. */
import type { Module } from '../resolve/module.ts';
import type { Nominal } from './symbols.ts';

const SEALED_MODULES = new Set([
  'std:Bytes',
  'std:Collections.Immutable',
  'std:Collections.Mutable.Deque',
  'std:Collections.Mutable.PriorityQueue',
]);

/** The `init` of each takes what only its fields could give. */
const MADE_BY_LIBRARY = new Set(['Bytes', 'ListIterator']);

export function hidesFields({ module }: Nominal, user: Module | undefined): boolean {
  return !user?.isStandard && module.isStandard && SEALED_MODULES.has(module.id);
}

export function hidesInit(nominal: Nominal, user: Module): boolean {
  return hidesFields(nominal, user) && MADE_BY_LIBRARY.has(nominal.name);
}
