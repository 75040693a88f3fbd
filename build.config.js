// Builds dist/. The code is bundled, because a start costs about as much as the number of files that it loads.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';
import ts from 'typescript';
import { buildEmbeddedC } from './rt/c/build.js';
import { core } from './rt/core/build.js';

/** @param {string} path */
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** @type {import('esbuild').BuildOptions} */
const common = {
  absWorkingDir: import.meta.dirname,
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  // The package's main file also loads the reader of source maps, which is not needed.
  alias: { 'source-map': 'source-map/lib/source-map-generator.js' },
  external: Object.keys(JSON.parse(read('package.json')).dependencies),
};

/** The libraries that every compilation needs are inside the bundle, so their licences go with it. */
const bundled = {
  'acorn': 'LICENSE',
  'astring': 'LICENSE',
  'diff': 'LICENSE',
  'import-meta-resolve': 'license',
  'source-map': 'LICENSE',
  'vscode-jsonrpc': 'License.txt',
  'vscode-languageserver': 'License.txt',
  'vscode-languageserver-protocol': 'License.txt',
  'vscode-languageserver-textdocument': 'License.txt',
  'vscode-languageserver-types': 'License.txt',
};

const plugins = ['vite', 'rollup', 'esbuild', 'webpack', 'rspack'];
const loaders = [...plugins, 'register', 'register-hooks'];

const tools = {
  ...Object.fromEntries(loaders.map((name) => [name, `lib/tools/bundlers/${name}.ts`])),
  'cli': 'lib/tools/cli/main.ts',
  'api': 'lib/tools/api/api.ts',
  'standard-library': 'lib/tools/standard-library/build.ts',
};

/**
 * There must be one runtime, so code beside it imports it instead of containing it.
 * @type {import('esbuild').Plugin}
 */
const sharedRuntime = {
  name: 'shared-runtime',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^(\.\.|.*\/rt)\/index\.ts$/ }, () => ({ path: './runtime.js', external: true })),
};

/**
 * An `import` of one of Node's modules loads all its optional parts too, and an ES module has no `require`. Each name is
 * read by itself, so that those which are not used cost nothing at the start.
 * @type {import('esbuild').Plugin}
 */
const directBuiltins = {
  name: 'direct-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:]+$/ }, ({ path, kind }) =>
      isBuiltin(path) && kind !== 'dynamic-import'
        ? { path, namespace: kind === 'require-call' ? 'required-builtin' : 'builtin' }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: [
        `const builtin = (name) => process.getBuiltinModule('${path}')[name];`,
        `export default /* @__PURE__ */ process.getBuiltinModule('${path}');`,
        ...Object.keys(process.getBuiltinModule(path) ?? {}).map(
          (name) => `export const ${name} = /* @__PURE__ */ builtin('${name}');`,
        ),
      ].join('\n'),
    }));
    bundler.onLoad({ filter: /./, namespace: 'required-builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

/**
 * Most programs need neither library, and loading both takes a fifth of a start. So each is loaded on first use.
 * @type {Record<string, string>}
 */
const deferred = {
  'acorn': `export const parse = (...args) => load().parse(...args);
    export const tokenizer = (...args) => load().tokenizer(...args);
    export const tokTypes = new Proxy({}, { get: (_, name) => load().tokTypes[name] });`,
  'import-meta-resolve': 'export const moduleResolve = (...args) => load().moduleResolve(...args);',
};
/** @type {import('esbuild').Plugin} */
const deferredLibraries = {
  name: 'deferred-libraries',
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^(${Object.keys(deferred).join('|')})$`) }, ({ path }) => ({
      path,
      namespace: 'deferred',
    }));
    bundler.onLoad({ filter: /./, namespace: 'deferred' }, ({ path }) => ({
      contents: `let library;
        const load = () =>
          (library ??= process.getBuiltinModule('node:module').createRequire(import.meta.url)('./${path}.cjs'));
        ${deferred[path]}`,
    }));
  },
};

/**
 * `run` is two files of its own: one that starts the program's thread, and the compiler. The other commands are left out.
 * @type {import('esbuild').Plugin}
 */
const onlyRun = {
  name: 'only-run',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\.ts$/ }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, external: true } : undefined,
    ),
};

const toolPlugins = [core, directBuiltins, deferredLibraries];

/** Without white space there is less to read. The names stay, for the place that a crash reports. */
const forTools = {
  ...common,
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: toolPlugins,
};

rmSync(new URL('dist', import.meta.url), { recursive: true, force: true });
await Promise.all([
  build({ ...common, entryPoints: { runtime: 'rt/index.ts' }, plugins: [core] }),
  build({
    ...common,
    entryPoints: {
      'worker': 'rt/node/worker.ts',
      'repl-worker': 'lib/tools/repl/worker.ts',
      'test-worker': 'lib/tools/test/worker.ts',
    },
    plugins: [sharedRuntime, core, directBuiltins],
  }),
  build({ ...forTools, entryPoints: tools, splitting: true, chunkNames: 'shared-[hash]' }),
  build({
    ...forTools,
    entryPoints: { 'cli-run': 'lib/tools/cli/main.ts' },
    plugins: [onlyRun, ...toolPlugins],
  }),
  build({
    ...forTools,
    entryPoints: ['lib/tools/cli/run-compiler.ts'],
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    // The file is the function that `loadScript` calls, since wrapping it there would copy all of its text.
    banner: { js: "(function (module, require, scriptUrl) {'use strict';" },
    footer: { js: '})' },
    define: { 'import.meta.url': 'scriptUrl' },
  }),
  build({
    ...common,
    entryPoints: Object.fromEntries(Object.keys(deferred).map((name) => [name, name])),
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
  }),
  build({
    ...common,
    entryPoints: { launch: 'rt/node/launch.ts', executable: 'rt/executable/index.ts' },
    plugins: [core, directBuiltins],
  }),
  buildEmbeddedC(common),
]);
for (const path of [
  'api/api',
  'api/api-types',
  ...[...plugins, 'register', 'options'].map((name) => `bundlers/${name}`),
]) {
  const { outputText } = ts.transpileDeclaration(read(`lib/tools/${path}.ts`), {});
  writeFileSync(new URL(`dist/${path.split('/').at(-1)}.d.ts`, import.meta.url), outputText.replaceAll(".ts'", ".js'"));
}
writeFileSync(new URL('dist/client.d.ts', import.meta.url), read('lib/tools/bundlers/client.d.ts'));
cpSync(new URL('lib/tools/lsp/vscode', import.meta.url), new URL('dist/vscode', import.meta.url), { recursive: true });
const notices = Object.entries(bundled).map(([name, file]) => `# ${name}\n\n${read(`node_modules/${name}/${file}`)}`);
writeFileSync(new URL('dist/LICENSES.md', import.meta.url), notices.join('\n'));
/** @type {{ buildStandardLibrary(): void }} */
const { buildStandardLibrary } = await import(new URL('dist/standard-library.js', import.meta.url).href);
buildStandardLibrary();
