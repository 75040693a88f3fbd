import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

const reasons = new Map([
  ['EACCES', 'permission denied'],
  ['EPERM', 'permission denied'],
  ['ENOSPC', 'the disk is full'],
  ['EROFS', 'the file system is read-only'],
]);

/**
 * Gives a file new content, or says why not. The content is written beside the file and renamed into place, so that a
 * full disk or a crash leaves the old one whole. A symbolic link stays a link, and the permissions stay.
 */
export function replaceFile(path: string, before: Uint8Array, after: Uint8Array): string | undefined {
  let aside: string | undefined;
  try {
    const target = realpathSync(path);
    accessSync(target, constants.W_OK);
    const { mode, uid, gid } = statSync(target);
    aside = join(dirname(target), `.encorec-${crypto.randomUUID()}`);
    writeFileSync(aside, after, { flag: 'wx', mode: 0o600, flush: true });
    if (process.getuid?.() === 0) chownSync(aside, uid, gid);
    chmodSync(aside, mode);
    if (!readFileSync(target).equals(before)) return 'it has changed since it was read';
    renameSync(aside, target);
    return undefined;
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return reasons.get(code) ?? message;
  } finally {
    if (aside) rmSync(aside, { force: true });
  }
}
