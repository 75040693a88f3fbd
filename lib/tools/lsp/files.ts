/** The Encore files under a folder, and the files that stand for those which are not on the disk. */
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { joinPath } from '../../driver/host.ts';
import { isTexts, parseRecord } from '../../driver/json.ts';
import type { Module } from '../../resolve/module.ts';
import { portablePath } from '../host/node-host.ts';

/** An editor may be opened on a whole home folder. */
const MAX_FOLDERS = 10_000;

/** The nearest first. Links to folders are not followed. */
export function sourcesIn(roots: readonly string[]): { paths: string[]; isComplete: boolean } {
  const paths: string[] = [];
  const folders = new Set(roots);
  let count = 0;
  for (const folder of folders) {
    if (++count > MAX_FOLDERS) return { paths, isComplete: false };
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        if (/^\.|^node_modules$/.test(entry.name)) continue;
        if (entry.isDirectory()) folders.add(joinPath(folder, entry.name));
        else if (entry.name.endsWith('.enc') && (entry.isFile() || entry.isSymbolicLink()))
          paths.push(joinPath(folder, entry.name));
      }
    } catch {
      // What cannot be read cannot be compiled either.
    }
  }
  return { paths, isComplete: true };
}

/** An installed package has its sources only inside its source maps, so an editor is given copies. */
export class Copies {
  private folder: string | undefined;
  private readonly paths = new WeakMap<Module['syntax']['file'], string>();
  private readonly written = new Set<string>();

  pathOf({ path, stem, syntax: { file } }: Module): string {
    if (this.paths.has(file)) return this.paths.get(file)!;
    if (!this.folder) {
      const folder = (this.folder = mkdtempSync(join(tmpdir(), 'encorec-lsp-')));
      process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    }
    const text = sourceInMap(path.replace(/\.json$/, '.js.map')) ?? file.text;
    const hash = createHash('sha256').update(path).update(text).digest('hex').slice(0, 8);
    const copy = portablePath(join(this.folder, hash, `${stem.replace(/[/\\]/g, '_')}.enc`));
    mkdirSync(dirname(copy), { recursive: true });
    if (!this.written.has(copy)) writeFileSync(copy, text, { mode: 0o444 });
    this.written.add(copy);
    this.paths.set(file, copy);
    return copy;
  }

  has(path: string): boolean {
    return this.written.has(path);
  }
}

function sourceInMap(path: string): string | undefined {
  try {
    const texts = parseRecord(readFileSync(path, 'utf8'))?.sourcesContent;
    return isTexts(texts) ? texts[0] : undefined;
  } catch {
    return undefined;
  }
}
