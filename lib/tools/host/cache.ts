/** Results that are kept between runs. A cache only saves time: whatever goes wrong with it, the work is done again. */
import { accessSync, constants, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { DRAFT_PREFIX, writeAtomically } from './atomic-write.ts';

const ENTRY = /^[\da-f]{64,}(\.[\da-f-]+)?$/;

export function hashOf(text: string | Uint8Array): string {
  // A static import of `node:crypto` would slow the start of every compilation.
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(text).digest('hex');
}

export class Cache<T> {
  /** @param name Its folder, which has the number of its format. */
  constructor(
    private readonly name: string,
    private readonly maxEntries: number,
  ) {}

  private get folder(): string {
    const { ENCORE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
    return join(
      ENCORE_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'encorec'),
      this.name,
    );
  }

  /** @param key At least 64 hexadecimal digits. */
  read(key: string): Buffer | undefined {
    try {
      return readFileSync(join(this.folder, key));
    } catch {
      return undefined;
    }
  }

  write(key: string, make: () => string | Uint8Array): void {
    try {
      const { folder } = this;
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      accessSync(folder, constants.W_OK);
      writeAtomically([{ path: join(folder, key), content: make() }]);
      this.prune(folder);
    } catch {
      // The folder is read-only, or the disk is full.
    }
  }

  /** A value is a line with a checksum, and then JSON. The checksum covers the key, so an entry cannot pass for another. */
  recall(key: string): T | undefined {
    const [checksum, json] = this.read(key)?.toString().split('\n') ?? [];
    return json && checksum === hashOf(key + json) ? (JSON.parse(json) as T) : undefined;
  }

  remember(key: string, value: T): void {
    const json = JSON.stringify(value);
    this.write(key, () => `${hashOf(key + json)}\n${json}`);
  }

  /** Removes the older half of a cache that is full. */
  private prune(folder: string): void {
    const names = readdirSync(folder).filter((name) => ENTRY.test(name) || name.startsWith(DRAFT_PREFIX));
    if (names.length <= this.maxEntries) return;
    const entries = names.map((name) => ({ path: join(folder, name), time: statSync(join(folder, name)).mtimeMs }));
    for (const { path } of entries.sort((a, b) => b.time - a.time).slice(this.maxEntries / 2))
      rmSync(path, { force: true });
  }
}
