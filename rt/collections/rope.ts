/**
 * The persistent sequence behind `List`: a rope (Boehm, Atkinson and Plass, 1995) whose leaves are short arrays, kept
 * balanced as an AVL tree by `join` alone (Blelloch, Ferizovic and Sun, "Just Join for Parallel Ordered Sets", 2016).
 * So every operation takes logarithmic time on any version, and a slice holds nothing but its own items.
 *
 * A rope is plain data, which is copied between threads as it is. Callers check the positions.
 */
type Leaf<T> = readonly T[];

interface Branch<T> {
  readonly left: Rope<T>;
  readonly right: Rope<T>;
  /** The number of items, named as a leaf's is. */
  readonly length: number;
  /** How many of them are on the left. */
  readonly split: number;
  readonly height: number;
}

/** No leaf is empty, unless it is the whole rope. */
export type Rope<T> = Leaf<T> | Branch<T>;

const LEAF_LENGTH = 32;

function isLeaf<T>(rope: Rope<T>): rope is Leaf<T> {
  return Array.isArray(rope);
}

function heightOf<T>(rope: Rope<T>): number {
  return isLeaf(rope) ? 0 : rope.height;
}

function branch<T>(left: Rope<T>, right: Rope<T>): Branch<T> {
  const split = left.length;
  return { left, right, length: split + right.length, split, height: Math.max(heightOf(left), heightOf(right)) + 1 };
}

/** A branch of two ropes whose heights differ by two at most. */
function rotated<T>(left: Rope<T>, right: Rope<T>): Branch<T> {
  const lean = heightOf(left) - heightOf(right);
  if (lean > 1) {
    const { left: outer, right: inner } = left as Branch<T>;
    if (isLeaf(inner) || heightOf(outer) >= inner.height) return branch(outer, branch(inner, right));
    return branch(branch(outer, inner.left), branch(inner.right, right));
  }
  if (lean < -1) {
    const { left: inner, right: outer } = right as Branch<T>;
    if (isLeaf(inner) || heightOf(outer) >= inner.height) return branch(branch(left, inner), outer);
    return branch(branch(left, inner.left), branch(inner.right, outer));
  }
  return branch(left, right);
}

export function ropeJoin<T>(left: Rope<T>, right: Rope<T>): Rope<T> {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  if (isLeaf(left) && isLeaf(right))
    return left.length + right.length <= LEAF_LENGTH ? left.concat(right) : branch(left, right);
  const lean = heightOf(left) - heightOf(right);
  // A lone leaf goes down to its neighbour, so that joining short lists one by one still fills the leaves.
  if (!isLeaf(left) && (lean > 1 || isLeaf(right))) return rotated(left.left, ropeJoin(left.right, right));
  if (!isLeaf(right) && (lean < -1 || isLeaf(left))) return rotated(ropeJoin(left, right.left), right.right);
  return branch(left, right);
}

export function ropeSize<T>(rope: Rope<T>): number {
  return rope.length;
}

export function ropeOf<T>(items: readonly T[], from = 0, to = items.length): Rope<T> {
  if (to - from <= LEAF_LENGTH) return items.slice(from, to);
  const middle = from + Math.ceil((to - from) / (2 * LEAF_LENGTH)) * LEAF_LENGTH;
  return branch(ropeOf(items, from, middle), ropeOf(items, middle, to));
}

export function ropeItems<T>(rope: Rope<T>, items: T[] = []): T[] {
  if (!isLeaf(rope)) return ropeItems(rope.right, ropeItems(rope.left, items));
  for (let at = 0; at < rope.length; at++) items.push(rope[at]!);
  return items;
}

export function ropeGet<T>(rope: Rope<T>, index: number): T {
  while (!isLeaf(rope)) {
    if (index < rope.split) rope = rope.left;
    else {
      index -= rope.split;
      rope = rope.right;
    }
  }
  return rope[index]!;
}

/** The leaf that has a position. It is the rope's own, so it must not be written. */
export function ropeLeaf<T>(rope: Rope<T>, index: number): Leaf<T> {
  if (isLeaf(rope)) return rope;
  return index < rope.split ? ropeLeaf(rope.left, index) : ropeLeaf(rope.right, index - rope.split);
}

export function ropeSet<T>(rope: Rope<T>, index: number, item: T): Rope<T> {
  if (isLeaf(rope)) {
    const leaf = rope.slice();
    leaf[index] = item;
    return leaf;
  }
  const { left, right, split } = rope;
  return index < split ? branch(ropeSet(left, index, item), right) : branch(left, ropeSet(right, index - split, item));
}

export function ropeInsert<T>(rope: Rope<T>, index: number, item: T): Rope<T> {
  if (!isLeaf(rope)) {
    const { left, right, split } = rope;
    if (index < split) return rotated(ropeInsert(left, index, item), right);
    return rotated(left, ropeInsert(right, index - split, item));
  }
  const { length } = rope;
  // A full leaf stays whole when the list grows at an end.
  if (length === LEAF_LENGTH && index % length === 0) return index === 0 ? branch([item], rope) : branch(rope, [item]);
  const leaf = new Array<T>(length + 1);
  for (let at = 0; at < index; at++) leaf[at] = rope[at]!;
  leaf[index] = item;
  for (let at = index; at < length; at++) leaf[at + 1] = rope[at]!;
  return length < LEAF_LENGTH ? leaf : branch(leaf.slice(0, length / 2), leaf.slice(length / 2));
}

export function ropeRemove<T>(rope: Rope<T>, index: number): Rope<T> {
  if (isLeaf(rope)) return index === 0 ? rope.slice(1) : rope.slice(0, index).concat(rope.slice(index + 1));
  const { left, right, split } = rope;
  return index < split ? ropeJoin(ropeRemove(left, index), right) : ropeJoin(left, ropeRemove(right, index - split));
}

export function ropeSlice<T>(rope: Rope<T>, from: number, to: number): Rope<T> {
  if (from === 0 && to === rope.length) return rope;
  if (isLeaf(rope)) return rope.slice(from, to);
  const { left, right, split } = rope;
  if (to <= split) return ropeSlice(left, from, to);
  if (from >= split) return ropeSlice(right, from - split, to - split);
  return ropeJoin(ropeSlice(left, from, split), ropeSlice(right, 0, to - split));
}
