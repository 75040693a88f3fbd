/**
 * The persistent table behind `Map` and `Set`: a hash array mapped trie (Bagwell, "Ideal Hash Trees", 2001). It knows
 * hashes but not keys, since comparing two keys may call the program's `eq`, which only Encore code may do.
 *
 * The order of insertion is a number in each entry rather than a second structure, so a change copies one path, and a
 * removal leaves no gap behind. Each node notes the oldest entry below it, so the first few are found without the rest.
 */
export interface Entry {
  /** 32 bits. */
  readonly hash: number;
  /** Greater than that of every key which was added before. */
  readonly order: number;
}

/**
 * A bit of the bitmap is set for each child. Below the last bits of the hash, a node has no bitmap and lists the entries
 * that collide. Nodes are plain arrays, which are copied between threads as they are.
 */
export type Trie = [bitmap: number, oldest: number, ...children: (Trie | Entry)[]];
type Child = Trie | Entry;

const BITMAP = 0;
const OLDEST = 1;
const CHILDREN = 2;
const BITS = 5;
const MASK = 31;
const HASH_BITS = 32;

function countBits(bits: number): number {
  bits -= (bits >>> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function bitOf(hash: number, shift: number): number {
  return 1 << ((hash >>> shift) & MASK);
}

function slotOf(bitmap: number, bit: number): number {
  return CHILDREN + countBits(bitmap & ((bit - 1) | 0));
}

function oldestOf(child: Child): number {
  return Array.isArray(child) ? child[OLDEST] : child.order;
}

export function emptyTrie(): Trie {
  return [0, 0];
}

/** One of the entries that have a hash, after `skip` others. */
export function trieFind(node: Trie, hash: number, skip: number): Entry | null {
  for (let shift = 0; shift < HASH_BITS; shift += BITS) {
    const bitmap = node[BITMAP];
    const bit = bitOf(hash, shift);
    if ((bitmap & bit) === 0) return null;
    const child = node[slotOf(bitmap, bit)] as Child;
    if (!Array.isArray(child)) return skip === 0 && child.hash === hash ? child : null;
    node = child;
  }
  return (node[CHILDREN + skip] as Entry | undefined) ?? null;
}

/** The node for two entries whose hashes agree below `shift`. */
function pair(older: Entry, newer: Entry, shift: number): Trie {
  if (shift >= HASH_BITS) return [0, older.order, older, newer];
  const first = bitOf(older.hash, shift);
  const second = bitOf(newer.hash, shift);
  if (first === second) return [first, older.order, pair(older, newer, shift + BITS)];
  return first >>> 0 < second >>> 0
    ? [first | second, older.order, older, newer]
    : [first | second, older.order, newer, older];
}

function widened(node: Trie, slot: number, bit: number, entry: Entry): Trie {
  const { length } = node;
  const copy = new Array<unknown>(length + 1);
  copy[BITMAP] = node[BITMAP] | bit;
  copy[OLDEST] = length === CHILDREN ? entry.order : node[OLDEST];
  for (let at = CHILDREN; at < slot; at++) copy[at] = node[at];
  copy[slot] = entry;
  for (let at = slot; at < length; at++) copy[at + 1] = node[at];
  return copy as Trie;
}

/**
 * Adds an entry that is newer than all others, or puts it in place of `old`, whose hash and order it has.
 * @param isDraft Whether no map has any of the nodes yet, so that they need not be copied.
 */
export function triePut(node: Trie, entry: Entry, old: Entry | null, isDraft: boolean, shift = 0): Trie {
  let slot: number;
  let child: Child = entry;
  if (shift >= HASH_BITS) {
    if (old === null) return widened(node, node.length, 0, entry);
    slot = node.indexOf(old);
  } else {
    const bit = bitOf(entry.hash, shift);
    slot = slotOf(node[BITMAP], bit);
    if ((node[BITMAP] & bit) === 0) return widened(node, slot, bit, entry);
    const present = node[slot] as Child;
    if (Array.isArray(present)) child = triePut(present, entry, old, isDraft, shift + BITS);
    else if (old === null) child = pair(present, entry, shift + BITS);
  }
  const copy = isDraft ? node : (node.slice() as Trie);
  copy[slot] = child;
  return copy;
}

/** Takes out an entry that the trie has. */
export function trieRemove(node: Trie, entry: Entry, shift = 0): Trie {
  const bit = shift < HASH_BITS ? bitOf(entry.hash, shift) : 0;
  const slot = bit === 0 ? node.indexOf(entry) : slotOf(node[BITMAP], bit);
  const present = node[slot] as Child;
  const copy = node.slice() as Trie;
  if (Array.isArray(present)) {
    const rest = trieRemove(present, entry, shift + BITS);
    // A lone entry moves up, so the trie is as if the removed one had never been added.
    copy[slot] = rest.length === CHILDREN + 1 && !Array.isArray(rest[CHILDREN]) ? rest[CHILDREN]! : rest;
  } else {
    copy[BITMAP] ^= bit;
    copy.splice(slot, 1);
  }
  if (node[OLDEST] === entry.order && copy.length > CHILDREN) {
    let oldest = oldestOf(copy[CHILDREN]!);
    for (let at = CHILDREN + 1; at < copy.length; at++) oldest = Math.min(oldest, oldestOf(copy[at] as Child));
    copy[OLDEST] = oldest;
  }
  return copy;
}

/** The order of the oldest entry, if there is any. */
export function trieOldest(node: Trie): number {
  return node[OLDEST];
}

function visit(node: Trie, from: number, to: number, take: (entry: Entry) => unknown): void {
  for (let at = CHILDREN; at < node.length; at++) {
    const child = node[at] as Child;
    if (Array.isArray(child)) {
      if (child[OLDEST] < to) visit(child, from, to, take);
    } else if (child.order >= from && child.order < to) take(child);
  }
}

/** Up to this many orders for each entry, giving each order a place is faster than sorting. */
const SPARSEST = 8;

/**
 * The entries whose order is from `from` up to, but without, `to`, the oldest first.
 * @param size How many entries the trie has.
 */
export function trieEntries(node: Trie, size: number, from: number, to: number): Entry[] {
  if (to - from > size * SPARSEST) {
    const found: Entry[] = [];
    visit(node, from, to, (entry) => found.push(entry));
    return found.sort((a, b) => a.order - b.order);
  }
  const places = new Array<Entry | undefined>(to - from);
  visit(node, from, to, (entry) => (places[entry.order - from] = entry));
  let count = 0;
  for (let at = 0; at < places.length; at++) if (places[at] !== undefined) places[count++] = places[at];
  if (count < places.length) places.length = count;
  return places as Entry[];
}
