// The build step of embedded C's runtime: an import of libc.c gives the C library as a WebAssembly module, in base 64.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { cachedModule } from '../build-cache.js';

// The first of these replaces the parts of libc that cannot print a `long double`.
const archives = [
  ...[
    'c-printscan-long-double',
    'c',
    ...['getpid', 'mman', 'process-clocks', 'signal'].map((part) => `wasi-emulated-${part}`),
  ].map((name) => `/usr/lib/wasm32-wasip1/lib${name}.a`),
  '/usr/lib/wasm32-unknown-wasip1/libclang_rt.builtins.a',
];
/** What is large and rarely used, and what cannot work here. */
const LEFT_OUT =
  /iconv|crypt|^__des_|^__do_des|^(set|en)key|personality|main_void|^__main_|^_Unwind|emutls|^dl|^(accept4?|recv|send|shutdown|getsockopt)$|^(pthread|thrd)_create$|^__wasi_/;
const STACK_BYTES = 8 << 20;
/** The addresses from here on are those of handles.ts. */
const MEMORY_BYTES = 0xe0000000;

/** @param {Record<string, string>} sources */
async function link(sources) {
  const { commands, runLLVM } = await import('@yowasp/clang');
  await runLLVM(undefined, {}, { fetchProgress: () => undefined });
  const files = await commands.clang(['-c', '-O2', '-Wall', '-Werror', ...Object.keys(sources)], sources);
  const objects = Object.keys(sources).map((name) => name.replace(/c$/, 'o'));
  let listing = '';
  await runLLVM(
    ['nm', '--defined-only', '--extern-only', '--quiet', '--just-symbol-name', ...objects, ...archives],
    files,
    {
      stdout: (bytes) => (listing += Buffer.from(bytes ?? []).toString()),
    },
  );
  const names = new Set(listing.split('\n').filter((name) => /^\w+$/.test(name) && !LEFT_OUT.test(name)));
  const flags = [
    '--no-entry',
    // posix.c replaces some functions of an archive's member, whose other functions are still needed. The first wins.
    '--allow-multiple-definition',
    '--strip-all',
    '--compress-relocations',
    '--export-table',
    '--growable-table',
    // A stack that grows towards address 0 traps when it is full, instead of overwriting the data.
    '--stack-first',
    `-zstack-size=${STACK_BYTES}`,
    `--max-memory=${MEMORY_BYTES}`,
    ...[...names, '__stack_pointer', '__stack_high'].map((name) => `--export=${name}`),
  ];
  return (await commands['wasm-ld']([...flags, ...objects, ...archives, '-o', 'libc.wasm'], files))?.['libc.wasm'];
}

/** @param {string} path */
async function libraryFrom(path) {
  const sources = Object.fromEntries(
    ['libc.c', 'posix.c'].map((name) => [name, readFileSync(join(dirname(path), name), 'utf8')]),
  );
  return readFileSync(
    await cachedModule('libc', [sources, readFileSync(import.meta.filename, 'utf8')], () => link(sources)),
  );
}

const NOTICE = `/*! Holds wasi-libc (https://github.com/WebAssembly/wasi-libc: MIT, with parts of musl under MIT, cloudlibc under
BSD-2-Clause and dlmalloc under CC0) and LLVM's compiler-rt (Apache-2.0 WITH LLVM-exception). */`;

/**
 * Builds the runtime of embedded C, and the program that runs clang. Each imports what it needs of the others.
 * @param {import('esbuild').BuildOptions} options
 */
export function buildEmbeddedC(options) {
  /** @type {import('esbuild').Plugin} */
  const plugin = {
    name: 'embedded-c',
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\.\/index\.ts$/ }, () => ({ path: './runtime.js', external: true }));
      bundler.onResolve({ filter: /\.\/rt\/c\/index\.ts$/ }, ({ kind }) =>
        kind === 'entry-point' ? undefined : { path: './runtime-c.js', external: true },
      );
      bundler.onLoad({ filter: /libc\.c$/ }, async ({ path }) => ({
        contents: await libraryFrom(path),
        loader: 'base64',
      }));
    },
  };
  return Promise.all([
    build({ ...options, entryPoints: { 'runtime-c': 'rt/c/index.ts' }, banner: { js: NOTICE }, plugins: [plugin] }),
    build({ ...options, entryPoints: { clang: 'lib/tools/host/c/clang.ts' }, plugins: [plugin] }),
  ]);
}
