/**
 * The strongly connected components of a graph, each after all that it depends on. This is Tarjan's algorithm, with its
 * own stack, so that a long chain cannot overflow.
 */
export function groupsInOrder<T>(nodes: readonly T[], dependenciesOf: (node: T) => readonly T[]): T[][] {
  const groups: T[][] = [];
  const lowest = new Map<T, number>();
  const open: T[] = [];
  const path: { node: T; index: number; rest: T[] }[] = [];
  const enter = (node: T): void => {
    lowest.set(node, open.length);
    path.push({ node, index: open.length, rest: dependenciesOf(node).toReversed() });
    open.push(node);
  };
  for (const start of nodes) {
    if (!lowest.has(start)) enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.rest.at(-1);
      if (next && !lowest.has(next)) enter(next);
      else if (next) lowest.set(top.node, Math.min(lowest.get(top.node)!, lowest.get(top.rest.pop()!)!));
      else if (lowest.get(path.pop()!.node) === top.index) {
        const group = open.splice(top.index);
        for (const node of group) lowest.set(node, Infinity);
        groups.push(group);
      }
    }
  }
  return groups;
}
