/** What a tool that keeps running learns about its files. `tools/host/file-tracker.ts` finds it out. */
import type { Host } from './host.ts';

export interface Changes {
  /** The identities of the Encore sources that were edited, created or deleted. */
  readonly edited: readonly string[];
  /** Whether an import may now lead to another file. */
  readonly hasMoved: boolean;
  /** Whether any other input has changed: settings, packages, JavaScript, C or symbolic links. */
  readonly isOther: boolean;
}

export interface TrackedFiles {
  /** It keeps giving the same answers until `refresh` is called. */
  readonly host: Host;
  /** Looks at the disk again, and gives what has changed since the last call. */
  refresh(): Changes;
  /** A digest of a file's content as `host` has it, or `undefined` if it cannot be read. */
  versionOf(path: string): string | undefined;
}

/** The changed modules, and all that import them, directly or not. */
export function withImporters<T>(changed: Iterable<T>, imports: Iterable<readonly [T, Iterable<T>]>): Set<T> {
  const importers = new Map<T, T[]>();
  for (const [importer, targets] of imports)
    for (const target of targets) if (!importers.get(target)?.push(importer)) importers.set(target, [importer]);
  const affected = new Set(changed);
  for (const module of affected) for (const importer of importers.get(module) ?? []) affected.add(importer);
  return affected;
}
