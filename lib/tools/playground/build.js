// Builds the playground into one file, from the sources and the library in dist/: node build.js [FOLDER]
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { build, transform } from 'esbuild';
import { core } from '../../../rt/core/build.js';

const here = import.meta.dirname;
const root = join(here, '..', '..', '..');
const library = join(root, 'dist', 'std');
/** @param {string[]} path */
const read = (...path) => readFileSync(join(...path), 'utf8');

/** @type {(message: string) => never} */
const fail = (message) => {
  throw new Error(message);
};

const modules = readdirSync(library)
  .filter((file) => file.endsWith('.json'))
  .map((file) => file.slice(0, -'.json'.length))
  .sort();
/** @type {Record<string, string>} */
const generated = {
  'playground:interfaces': `export default ${JSON.stringify(Object.fromEntries(modules.map((name) => [name, read(library, `${name}.json`)])))}`,
  // Each is loaded only if a program imports it, as it would be anywhere else.
  'playground:library': `export default {${modules.map((name) => `${JSON.stringify(name)}: () => require(${JSON.stringify(`./${name}.js`)})`)}}`,
};

/** @type {import('esbuild').Plugin} */
const standardLibrary = {
  name: 'standard-library',
  setup(bundler) {
    bundler.onResolve({ filter: /^playground:/ }, ({ path }) => ({ path, namespace: 'generated' }));
    bundler.onLoad({ filter: /./, namespace: 'generated' }, ({ path }) => ({
      contents: generated[path],
      resolveDir: library,
    }));
    bundler.onResolve({ filter: /^\.\.\/runtime\.js$/ }, () => ({ path: join(root, 'rt', 'index.ts') }));
  },
};

/** @type {Set<string>} */
const packages = new Set();

/**
 * @param {string} entry
 * @param {import('esbuild').BuildOptions} options
 */
async function bundle(entry, options = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [join(here, entry)],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    format: 'iife',
    target: 'es2023',
    legalComments: 'none',
    alias: { 'source-map': 'source-map/lib/source-map-generator.js' },
    // source-map asks for it only where there is no global `URL`.
    external: ['url'],
    plugins: [standardLibrary, core],
    ...options,
  });
  for (const input of Object.keys(metafile?.inputs ?? {})) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) packages.add(folder);
  }
  return outputFiles?.[0]?.text ?? fail(`esbuild gave nothing for ${entry}`);
}

function licences() {
  return ['.', ...[...packages].sort()]
    .map((folder) => {
      const file =
        readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name)) ?? fail(`${folder} has no licence`);
      return `${JSON.parse(read(root, folder, 'package.json')).name}\n\n${read(root, folder, file).trim()}\n`;
    })
    .join('\n\n');
}

/** An example's first line is a comment that starts with its title and a colon. */
function examples() {
  return readdirSync(join(here, 'examples'))
    .sort()
    .map((file) => read(here, 'examples', file).replaceAll('\r\n', '\n'))
    .map((source) => ({
      title: /^-- (.+?):/.exec(source)?.[1] ?? fail(`an example has no title:\n${source}`),
      source,
    }));
}

const [script, compiler, frame, runner] = await Promise.all([
  bundle('page/main.ts'),
  bundle('compiler/worker.ts'),
  bundle('sandbox/frame.ts'),
  // The picture and the faults show the names of classes and methods.
  bundle('sandbox/runner.ts', { keepNames: true }),
]);
if (/<\/script|<!--/i.test(script + frame)) throw new Error('a script has text that would end or escape its element');

/** @param {string} text */
const hashOf = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
const assets = { compiler, frame, runner, examples: examples(), licences: licences() };
/** @type {Record<string, string>} */
const parts = {
  // The sandbox and its worker inherit this, so a program has no network.
  policy: [
    "default-src 'none'",
    `script-src ${hashOf(script)} ${hashOf(frame)} 'wasm-unsafe-eval'`,
    'worker-src blob:',
    "style-src 'unsafe-inline'",
    'img-src data:',
    "base-uri 'none'",
  ].join('; '),
  style: (await transform(read(here, 'style.css'), { loader: 'css', minify: true, target: 'chrome110' })).code,
  assets: JSON.stringify(assets).replaceAll('<', '\\u003c'),
  script,
};

const folder = resolve(process.argv[2] ?? join(root, 'dist', 'playground'));
mkdirSync(folder, { recursive: true });
writeFileSync(
  join(folder, 'index.html'),
  read(here, 'index.html').replace(
    /\{\{(\w+)\}\}/g,
    (_, name) => parts[name] ?? fail(`index.html has the unknown part {{${name}}}`),
  ),
);
console.log(`wrote ${relative('.', join(folder, 'index.html'))}`);
