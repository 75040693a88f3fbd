/** Stamps tell from a file's metadata that it has not changed, which spares reading it. */
import { statSync } from 'node:fs';

/** A file system's clock may tick this slowly. */
const TICK_MS = 2000;

/** Files in one folder, each with the stamp that it had when it was written. */
export type Stamps = readonly (readonly [path: string, stamp: string])[];

function examine(path: string): { stamp: string; changedAt: number } {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return { stamp: 'absent', changedAt: 0 };
    return { stamp: `${stats.ino} ${stats.size} ${stats.ctimeMs} ${stats.mtimeMs}`, changedAt: stats.ctimeMs };
  } catch {
    return { stamp: 'unreadable', changedAt: 0 };
  }
}

/** For a file that is replaced by renaming, which gives it a new inode however soon that happens. */
export function stampOf(path: string): string {
  return examine(path).stamp;
}

/** For a file that may be edited in place. It has no stamp while a second edit could fall in the same tick of the clock. */
export function settledStampOf(path: string): string | undefined {
  const { stamp, changedAt } = examine(path);
  return Date.now() - changedAt < TICK_MS ? undefined : stamp;
}

export function areIntact(folder: string, stamps: Stamps): boolean {
  return stamps.every(([path, stamp]) => stampOf(`${folder}/${path}`) === stamp);
}
