// Keeps WebAssembly between builds, because loading the C compiler alone takes seconds.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const folder = join(root, '.cache', 'core');

/**
 * The path of a module. It is named after clang's version and all its inputs, so a stale one is never found.
 * @param {string} name
 * @param {readonly unknown[]} inputs
 * @param {() => Promise<import('@yowasp/clang').Tree[string] | undefined>} compile
 */
export async function cachedModule(name, inputs, compile) {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const key = JSON.stringify([packages['node_modules/@yowasp/clang'].version, ...inputs]);
  const path = join(folder, `${name}-${createHash('sha256').update(key).digest('hex').slice(0, 16)}.wasm`);
  if (existsSync(path)) return path;
  const bytes = await compile();
  if (!(bytes instanceof Uint8Array)) throw new Error(`clang gave no WebAssembly for ${name}`);
  mkdirSync(folder, { recursive: true });
  // Another build may be looking for the same file, and must not find half of it. This runs before the compiler is
  // built, so it cannot use that one's write-then-rename.
  writeFileSync(`${path}.${process.pid}`, bytes);
  renameSync(`${path}.${process.pid}`, path);
  return path;
}
