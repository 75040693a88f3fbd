/** The paths of source files, which use `/` on every system. */

/** What an absolute path starts with: a share such as `//server/share/`, a drive such as `C:/`, or `/`. */
const ROOT = /^(\/\/[^/]+\/[^/]+\/|[a-z]:\/|\/)/i;

export function isAbsolutePath(path: string): boolean {
  return ROOT.test(path);
}

/** A root is its own folder. */
export function folderOf(path: string): string {
  const slash = path.lastIndexOf('/');
  return slash < 0 ? '.' : path.slice(0, Math.max(slash, ROOT.exec(path)?.[0].length ?? 0));
}
