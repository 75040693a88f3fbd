/** The lines of earlier sessions. History is a convenience, so a file that cannot be used is no error. */
import { appendFileSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { writeUserFile } from '../host/atomic-write.ts';

export const HISTORY_SIZE = 1000;

function historyPath(): string {
  const { ENCOREC_HISTORY, XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  return (
    ENCOREC_HISTORY ??
    join(
      XDG_STATE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.local', 'state'),
      'encorec',
      'history',
    )
  );
}

/** The latest first. */
export function readHistory(): string[] {
  let lines: string[] = [];
  try {
    const path = historyPath();
    if (!statSync(path).isFile()) return [];
    const content = readFileSync(path);
    lines = content.toString().split(/\r?\n/).filter(Boolean);
    if (lines.length > 2 * HISTORY_SIZE) writeUserFile(path, `${lines.slice(-HISTORY_SIZE).join('\n')}\n`, content);
  } catch {
    // What could be read is used.
  }
  return lines.slice(-HISTORY_SIZE).reverse();
}

/** Each line is appended at once, so that sessions side by side, and one that is killed, lose nothing. */
export function remember(line: string): void {
  try {
    const path = historyPath();
    if (path === '' || statSync(path, { throwIfNoEntry: false })?.isFile() === false) return;
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    appendFileSync(path, `${line}\n`, { mode: 0o600 });
  } catch {
    // The session still has the line in memory.
  }
}
