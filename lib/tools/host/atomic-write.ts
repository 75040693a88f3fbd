/**
 * Write-then-rename. Content goes to a draft on the same file system, which is then renamed into place. So a reader never
 * finds half a file, and a full disk or a crash leaves the old one whole.
 */
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { isSystemError } from './system-errors.ts';

/** How the name of every draft starts. A process that is killed may leave one behind. */
export const DRAFT_PREFIX = '.encorec-';

export interface Write {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** The permissions, before the umask. */
  readonly mode?: number;
  /** Whether the content has to reach the disk before the rename, because it could not be made again. */
  readonly flush?: boolean;
}

export interface WriteOptions {
  /** Where the drafts go, if not beside their files. */
  readonly draftFolder?: string;
  /** Is called once all drafts are written. If it throws, no file is replaced. */
  readonly beforeRename?: (drafts: readonly string[]) => void;
}

/** No file is replaced until every one has been written. */
export function writeAtomically(writes: readonly Write[], { draftFolder, beforeRename }: WriteOptions = {}): void {
  // Loading `node:crypto` for a name would slow the start of `run`. The flag `wx` makes a guessed name harmless.
  const stem = `${DRAFT_PREFIX}${process.pid}-${Math.random().toString(16).slice(2)}`;
  const drafts = writes.map(({ path }, index) => join(draftFolder ?? dirname(path), `${stem}-${index}`));
  try {
    writes.forEach(({ content, mode, flush }, index) =>
      writeFileSync(drafts[index]!, content, { flag: 'wx', mode, flush }),
    );
    beforeRename?.(drafts);
    writes.forEach(({ path }, index) => renameSync(drafts[index]!, path));
  } catch (error) {
    for (const draft of drafts) if (existsSync(draft)) rmSync(draft);
    // A draft's name would mean nothing to the user.
    if (isSystemError(error)) error.path = writes[drafts.indexOf(error.path ?? '')]?.path ?? error.path;
    throw error;
  }
}

/**
 * Writes a file among the user's own. If it exists, a symbolic link stays a link, and the owner and permissions stay.
 * @param expected What the file must still hold, so that a change by somebody else is not lost.
 */
export function writeUserFile(path: string, content: string | Uint8Array, expected?: Uint8Array): void {
  if (!expected && !existsSync(path)) return writeAtomically([{ path, content }]);
  const target = realpathSync(path);
  accessSync(target, constants.W_OK);
  const { mode, uid, gid } = statSync(target);
  writeAtomically([{ path: target, content, mode: 0o600, flush: true }], {
    beforeRename([draft]) {
      if (process.getuid?.() === 0) chownSync(draft!, uid, gid);
      chmodSync(draft!, mode);
      if (expected && !readFileSync(target).equals(expected)) throw new Error('it has changed since it was read');
    },
  });
}
