/** The hint for a program that tries to share one of the library's mutable collections. */
import { immutableForm } from './content.ts';
import { type Type, unborrowed } from './type.ts';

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
  if (!other) return immutableForm(type.nominal) ? type.args.map(conversionHint).find(Boolean) : undefined;
  return `a \`${other}\` of \`Collections.Immutable\` can be shared: \`${other}.from(…)\` converts the \`${name}\``;
}
