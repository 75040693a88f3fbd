/** What the workloads `intmap` and `stringmap` do, with an empty map of Immutable.js. */
export function buildAndRead(map, keyOf) {
  const keys = [];
  for (let i = 0; i < 1_000_000; i++) keys.push(keyOf(i));
  for (let i = 0; i < keys.length; i++) map = map.set(keys[i], i);
  let found = 0;
  for (const key of keys) found += map.get(key, 0);
  let visited = 0;
  for (const entry of map) visited += entry[1];
  console.log(`${map.size} ${found} ${visited}`);
}
