/** Loads a script of the compiler's with the bytecode that an earlier run has left, which spares parsing it. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import { Cache } from './cache.ts';
import { stampOf } from './stamps.ts';

const cache = new Cache<never>('code1', 16);

/** V8 would run damaged bytecode, and loading a hash function takes longer than is saved. So an entry holds it twice. */
function intactHalf(entry: Buffer | undefined): Buffer | undefined {
  const half = entry?.subarray(0, entry.length >> 1);
  return half?.length && half.equals(entry!.subarray(half.length)) ? half : undefined;
}

/** @param url A function of CommonJS's `module` and `require`, and of `scriptUrl`, which stands for `import.meta.url`. */
export function loadScript<Exports>(url: URL): Exports {
  const filename = fileURLToPath(url);
  const key = Buffer.from([process.versions.v8, process.arch, stampOf(filename)].join()).toString('hex');
  const cachedData = intactHalf(cache.read(key));
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  // V8 compiles a function on its first call, so bytecode that is taken at exit covers more.
  if (!cachedData || script.cachedDataRejected)
    process.once('exit', () => cache.write(key, () => Buffer.concat(Array<Buffer>(2).fill(script.createCachedData()))));
  const module = { exports: {} as Exports };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, createRequire(url), url.href);
  return module.exports;
}
