/**
 * A package's code again as CommonJS, for a loader whose `require` cannot load an ES module, such as Jest's. Node and
 * bundlers never use it, so there `import` and `require` share one instance.
 */
import type * as Esbuild from 'esbuild';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import type { Files } from '../host/output-folder.ts';
import { areIntact } from '../host/stamps.ts';
import { digestOf } from './modules.ts';
import { type Scripts, SCRIPTS_FOLDER } from './scripts.ts';

/** It has the package's own layout, so no specifier needs to change. */
export const COMMONJS_FOLDER = 'commonjs';

const FACADE = '#encore-facade/';

/** An entry of the package's `imports`. Each condition is set only by loaders that can `require` an ES module. */
export function facadeImport(file: string): [specifier: string, target: Record<string, string>] {
  const direct = `./${file}.js`;
  return [
    FACADE + file,
    { 'module-sync': direct, 'module': direct, 'bun': direct, 'default': `./${COMMONJS_FOLDER}/${file}.js` },
  ];
}

/** What `require` loads for a facade. Deno's can load an ES module, but sets none of those conditions. */
export function commonJsEntry(file: string): string {
  const [direct, chosen] = [`./${file}.js`, FACADE + file].map((specifier) => `require(${JSON.stringify(specifier)})`);
  return `module.exports = globalThis.Deno ? ${direct} : ${chosen};\n`;
}

/** The copy's `package.json`, which makes its `.js` files CommonJS. */
export function commonJsManifest(scripts: Scripts): string {
  return `${JSON.stringify({ type: 'commonjs', imports: scripts.importsFrom(`./${SCRIPTS_FOLDER}`) })}\n`;
}

/** A file of the copy: its path in the package, the digest of what it was made from, and its stamp once it is written. */
export type Copy = readonly [path: string, digest: string, stamp?: string];

/** Commands and threads are started by Node itself. */
const ONLY_FOR_NODE = new RegExp(`^(bin|${PACKAGE_FOLDER}/(launch|worker|\\+threads))\\.js$`);

function isCopied(path: string): boolean {
  if (path.startsWith(`${SCRIPTS_FOLDER}/`))
    return path !== `${SCRIPTS_FOLDER}/package.json` && !/\.d\.[cm]?ts$/.test(path);
  return path.endsWith('.js') && !ONLY_FOR_NODE.test(path);
}

/**
 * Adds the files of the copy to `files`, but for those that an earlier build has left. Only those have stamps in the result.
 * @param kept The package's other files, which are in `outDir` already.
 */
export function addCommonJs(outDir: string, files: Files, kept: readonly string[], earlier: readonly Copy[]): Copy[] {
  const known = new Map(earlier.map((copy) => [copy[0], copy]));
  return [...kept, ...files.keys()].filter(isCopied).map((original) => {
    const path = `${COMMONJS_FOLDER}/${original}`;
    const [, digest, stamp] = known.get(path) ?? [];
    const fresh = files.get(original);
    const isCurrent = fresh === undefined || digestOf(fresh) === digest;
    if (stamp !== undefined && isCurrent && areIntact(outDir, [[path, stamp]])) return known.get(path)!;
    const content = fresh ?? readFileSync(join(outDir, original));
    files.set(path, /\.m?js$/.test(path) ? toCommonJs(original, Buffer.from(content).toString()) : content);
    return [path, digestOf(content)];
  });
}

function toCommonJs(path: string, code: string): string {
  const { transformSync } = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  const isScript = path.startsWith(`${SCRIPTS_FOLDER}/`);
  const meta = '{ url: require("node:url").pathToFileURL(__filename).href, filename: __filename, dirname: __dirname }';
  try {
    return transformSync(code, {
      format: 'cjs',
      platform: 'node',
      charset: 'utf8',
      logLevel: 'silent',
      supported: { 'dynamic-import': false },
      // Our own code finds no threads to start if it has no URL.
      ...(isScript && code.includes('import.meta')
        ? { define: { 'import.meta': '__importMeta' }, banner: `"use strict";\nconst __importMeta = ${meta};` }
        : { banner: isScript ? '' : '"use strict";' }),
    }).code;
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? [];
    if (!first) throw error;
    // The package is still of use as an ES module, which may have `await` outside functions.
    return `throw new Error(${JSON.stringify(`${path} can be loaded only as an ES module: ${first.text}`)});\n`;
  }
}
