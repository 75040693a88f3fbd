// The build step of the C core: an import of a `.c` file gives its WebAssembly module, in base 64.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cachedModule } from '../build-cache.js';

const flags = [
  '--target=wasm32',
  '-std=c17',
  '-O2',
  '-Wall',
  '-Wextra',
  '-Werror',
  '-ffreestanding',
  '-nostdlib',
  '-Wl,--no-entry',
  '-Wl,--strip-all',
  '-Wl,-z,stack-size=4096',
];

/** For a module whose memory all threads share. threads.ts has the same size. */
const sharing = [
  '-matomics',
  '-mbulk-memory',
  '-Wframe-larger-than=0',
  '-Wl,--shared-memory,--import-memory',
  `-Wl,--max-memory=${2688 * 65536}`,
];
/** @param {string} name */
const flagsFor = (name) => (name === 'threads.c' ? [...flags, ...sharing] : flags);

/**
 * @param {string} name
 * @param {Record<string, string>} files
 */
async function compile(name, files) {
  // Loading the compiler takes seconds, so a build that finds everything in the cache does without it.
  const { commands, runLLVM } = await import('@yowasp/clang');
  // Without arguments it only loads. `clang` would do that too, but would print its progress on stdout.
  await runLLVM(undefined, {}, { fetchProgress: () => undefined });
  const output = await commands.clang([...flagsFor(name), name, '-o', 'out.wasm'], files);
  return output?.['out.wasm'];
}

/**
 * The path of a C file's module.
 * @param {string} path
 */
export async function buildModule(path) {
  const headers = readdirSync(import.meta.dirname)
    .filter((file) => file.endsWith('.h'))
    .map((file) => join(import.meta.dirname, file));
  const files = Object.fromEntries([path, ...headers].map((file) => [basename(file), readFileSync(file, 'utf8')]));
  const name = basename(path);
  return cachedModule(basename(path, '.c'), [flagsFor(name), files], () => compile(name, files));
}

/**
 * For esbuild.
 * @type {import('esbuild').Plugin}
 */
export const core = {
  name: 'core',
  setup(bundler) {
    /** @type {Promise<import('esbuild').OnLoadResult | undefined>} */
    let previous = Promise.resolve(undefined);
    // One at a time, or each would load a compiler of its own.
    bundler.onLoad(
      { filter: /\.c$/ },
      ({ path }) =>
        (previous = previous.then(async () => ({ contents: readFileSync(await buildModule(path)), loader: 'base64' }))),
    );
  },
};
