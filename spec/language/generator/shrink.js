// Makes a failing unit small enough to read.
import { plainest } from './nodes.js';

const isNode = (value) => typeof value === 'object' && value !== null;
const REMOVABLE = ['body', 'functions', 'classes', 'methods', 'streams', 'clauses', 'values'];
const OPTIONAL = ['guard', 'step', 'stride'];

/** The nearest expressions inside a tree. */
function operands(tree) {
  return Object.values(tree)
    .filter(isNode)
    .flatMap((part) => (part.kind && part.type ? [part] : operands(part)));
}

/** The trees that are one step simpler, those that lose most first. Not all of them are valid. */
function* simpler(tree, key, parent) {
  if (Array.isArray(tree) && REMOVABLE.includes(key)) {
    const keepsLast = key === 'body' && parent.type !== 'unit';
    for (let at = tree.length - (keepsLast ? 2 : 1); at >= 0; at--) yield tree.toSpliced(at, 1);
  }
  if (OPTIONAL.includes(key)) yield undefined;
  const needsBlock = ['body', 'then', 'otherwise', 'cleanup'].includes(key);
  if (tree.kind && tree.type && tree.kind !== 'literal' && !needsBlock) {
    const plain = plainest(tree.type);
    if (plain && plain.kind !== tree.kind) yield plain;
    yield* operands(tree).filter(({ type }) => type === tree.type);
  }
  for (const [name, part] of Object.entries(tree).filter(([, value]) => isNode(value))) {
    for (const smaller of simpler(part, name, tree))
      yield Array.isArray(tree) ? tree.with(Number(name), smaller) : { ...tree, [name]: smaller };
  }
}

const AT_ONCE = 12;

/**
 * Gives the smallest failing unit that it finds in the time.
 * @param firstFailing Resolves to the position of the first of some units that fails, or to -1.
 */
export async function shrink(unit, firstFailing, milliseconds) {
  const deadline = Date.now() + milliseconds;
  let [smallest, position, shrank] = [unit, 0, false];
  while (Date.now() < deadline) {
    const candidates = [...simpler(smallest)].slice(position, position + AT_ONCE);
    if (candidates.length === 0) {
      if (!shrank) break;
      [position, shrank] = [0, false];
      continue;
    }
    // After a success the search goes on from there, as what came before has just been tried.
    const found = await firstFailing(candidates);
    position += found < 0 ? AT_ONCE : found;
    if (found >= 0) [smallest, shrank] = [candidates[found], true];
  }
  return smallest;
}
