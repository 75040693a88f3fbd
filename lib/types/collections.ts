/** What the compiler knows of the library's collections. */
import { type Type, unborrowed } from './type.ts';

/** Whether a type is `List`, `Map` or `Set` of `Collections.Immutable`. */
export function isImmutableCollection(type: Type): boolean {
  return (
    type.kind === 'object' &&
    type.nominal.module.id === 'std:Collections.Immutable' &&
    ['List', 'Map', 'Set'].includes(type.nominal.name)
  );
}

/** For each mutable collection, the immutable one whose `from` takes it. */
const counterparts = new Map([
  ['ArrayList', 'List'],
  ['Deque', 'List'],
  ['HashMap', 'Map'],
  ['HashSet', 'Set'],
  ['LinkedList', 'List'],
  ['OrderedSet', 'Set'],
  ['PriorityQueue', 'List'],
]);

/** If a type is or holds a mutable collection, how to get one that other actors may have. */
export function conversionHint(given: Type): string | undefined {
  const type = unborrowed(given);
  if (type.kind === 'tuple') return type.items.map(conversionHint).find(Boolean);
  if ('item' in type) return conversionHint(type.item);
  if (type.kind !== 'object') return undefined;
  const { name, module } = type.nominal;
  const other = module.id === `std:Collections.Mutable.${name}` ? counterparts.get(name) : undefined;
  if (!other) return isImmutableCollection(type) ? type.args.map(conversionHint).find(Boolean) : undefined;
  return `a \`${other}\` of \`Collections.Immutable\` can be shared: \`${other}.from(…)\` converts the \`${name}\``;
}
