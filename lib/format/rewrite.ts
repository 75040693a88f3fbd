/** A copy of a tree with some of its nodes replaced. */

/**
 * @param replace Is given each node after its children, with the name of the field that holds it or its list. The
 * traversal uses a loop, since the parser puts no limit on the length of a chain of operators.
 */
export function rewrite<T extends object>(tree: T, replace: (node: object, field: string) => object): T {
  const root = { tree };
  const slots: { holder: Record<string, unknown>; key: string; field: string }[] = [
    { holder: root, key: 'tree', field: '' },
  ];
  for (const { holder, key, field } of slots) {
    const node = holder[key] as object;
    const isList = Array.isArray(node);
    const copy = (holder[key] = isList ? [...(node as unknown[])] : { ...node }) as Record<string, unknown>;
    for (const [inner, value] of Object.entries(copy))
      if (isPart(value)) slots.push({ holder: copy, key: inner, field: isList ? field : inner });
  }
  for (const { holder, key, field } of slots.reverse())
    if (!Array.isArray(holder[key])) holder[key] = replace(holder[key] as object, field);
  return root.tree;
}

/** Spans, files and sets are left as they are. */
function isPart(value: unknown): boolean {
  if (typeof value !== 'object' || !value) return false;
  return Array.isArray(value) || (value.constructor === Object && !('file' in value && 'start' in value));
}
