/** @param {string} text */
const names = (text) => text.trim().split(/\s+/);

const OTHERS = 'Other modules';

/** The library's index, from what a new program should use to what only old ones need. `A.*` is the rest of `A`. */
const sections = {
  'Values and text': names(`Std String Exception JSON Bytes Math Random Regex.Regex Data.Array Data.Maybe Data.*`),
  'Collections': names(`Collections.Immutable Collections.Mutable.ArrayList Collections.Mutable.HashMap
    Collections.Mutable.HashSet Collections.Mutable.Deque Collections.Mutable.PriorityQueue
    Collections.Mutable.OrderedSet Collections.Mutable.LinkedList Collections.*`),
  'Files, time and the system': names(`IO.File IO.Folder IO.Path IO.* System Time DateTime`),
  'Concurrency': names(`Futures Task Stream.Chain ParT.ParT ParT.Arrow Active.Active`),
  'Tests and reflection': names(`Test Reflect`),
  [OTHERS]: [],
  'Kept for old programs': names(`JSON.Decode JSON.Encode JSON.Parser Big.* Boxed.* Framework.* Test.Unit
    Collections.Mutable.Iterable FileIO.IO Proto.Id Set.OrderedSet StreamChain.* StreamMap.* Timer.Timer`),
};

/**
 * The sections that have modules, in order. A module that no section lists is among the others.
 * @template {{ name: string }} Module
 * @param {readonly Module[]} modules
 * @returns {{ title: string, members: Module[] }[]}
 */
export function inSections(modules) {
  const listed = new Set(Object.values(sections).flat());
  /** @param {Module} module */
  const entryOf = ({ name }) => [name, name.replace(/\..*/, '.*')].find((entry) => listed.has(entry));
  return Object.entries(sections)
    .map(([title, entries]) => ({
      title,
      members: (title === OTHERS ? [undefined] : entries).flatMap((entry) =>
        modules.filter((module) => entryOf(module) === entry),
      ),
    }))
    .filter(({ members }) => members.length > 0);
}
