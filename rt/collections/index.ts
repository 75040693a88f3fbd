/** What the runtime exports for the library's collections. */
export { hashSeed, keyedHash } from './keyed-hash.ts';
export { bucketHash, hashPlain, samePlain } from './plain-keys.ts';
export {
  ropeGet,
  ropeInsert,
  ropeItems,
  ropeJoin,
  ropeLeaf,
  ropeOf,
  ropeRemove,
  ropeSet,
  ropeSize,
  ropeSlice,
} from './rope.ts';
export { emptyTrie, trieEntries, trieFind, trieOldest, triePut, trieRemove } from './trie.ts';
