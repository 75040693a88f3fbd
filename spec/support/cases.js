import { readdirSync } from 'node:fs';

/** The sorted names of the files in a folder that end so. It is an error if there are none, or a test of them would pass. */
export function casesIn(folder, ending, { recursive = false } = {}) {
  const names = readdirSync(folder, { recursive }).filter((name) => name.endsWith(ending));
  if (names.length === 0) throw new Error(`there is no *${ending} in ${folder}`);
  return names.sort();
}
