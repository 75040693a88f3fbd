/**
 * Where Node finds the JavaScript that a module imports. The checker cannot tell whether it will: an `extern` has no types
 * to look up, and a package that Node refuses may do for a bundler. So this fails only once code is emitted for Node.
 */
import { moduleResolve } from 'import-meta-resolve';
import { statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { render } from '../../diagnostics/render.ts';
import type { Span } from '../../diagnostics/source.ts';
import { packageNameOf, Packages } from '../../driver/packages.ts';
import type { Module } from '../../resolve/module.ts';
import { nodeHost } from '../host/node-host.ts';
import { pnpApiOf } from '../host/plug-and-play.ts';
import { LinkFailure } from './link-failure.ts';

/** The conditions of `exports` and `imports` under which this process imports. */
function conditions(): Set<string> {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  return new Set([
    'node',
    'import',
    ...((process.features as { require_module?: boolean }).require_module ? ['module-sync'] : []),
    ...(flags.includes('--no-addons') ? [] : ['node-addons']),
    ...['bun', 'deno'].filter((runtime) => process.versions[runtime]),
    ...[...flags.matchAll(/(?:^|\s)(?:-C\s+|--conditions[=\s]\s*)"?([^\s"]+)/g)].map(([, name]) => name!),
  ]);
}

function resolveWithPnp(specifier: string, importer: string): string | undefined {
  const issuer = resolve(importer);
  const api = isBuiltin(specifier) || URL.canParse(specifier) ? undefined : pnpApiOf(issuer);
  const path = api?.resolveRequest(specifier, issuer, { conditions: conditions() });
  if (path?.includes('.zip') && !process.env.NODE_OPTIONS?.includes('.pnp.loader.mjs'))
    throw new Error("Yarn Plug'n'Play needs `pnpEnableEsmLoader: true` in .yarnrc.yml for that");
  return path ? pathToFileURL(path).href : undefined;
}

/** Gives the URL of a file that is missing too, so that the caller can say which. */
function resolveOnDisk(specifier: string, importer: string): string {
  try {
    return moduleResolve(specifier, pathToFileURL(importer), conditions()).href;
  } catch (error) {
    const { url } = error as { url?: unknown };
    if (typeof url !== 'string') throw error;
    return url;
  }
}

/** A relative specifier is a path, as it was when its types were found, so `#`, `?` and `%` in it are plain text. */
function locate(specifier: string, importer: string): string {
  const written = /^\.\.?\//.test(specifier) ? pathToFileURL(join(dirname(importer), specifier)).href : specifier;
  const url = resolveWithPnp(written, importer) ?? resolveOnDisk(written, importer);
  if (url.startsWith('node:') && !isBuiltin(url)) throw new Error('it has no such module');
  if (url.startsWith('file:') && !statSync(fileURLToPath(url), { throwIfNoEntry: false })?.isFile())
    throw new Error(`there is no file ${fileURLToPath(url)}`);
  return url;
}

function mentionOf(specifier: string, { syntax }: Module): Span {
  const mention =
    syntax.imports.find(({ isJavaScript, name }) => isJavaScript && name.text === specifier) ??
    syntax.declarations.find((each) => each.kind === 'function' && each.extern?.specifier === specifier);
  return mention?.name.span ?? { file: syntax.file, start: 0, end: 0 };
}

/** @param path That of the importing module, if its own does not count from the current folder. */
export function locateScript(specifier: string, from: Module, path = from.path): string {
  try {
    return locate(specifier, path);
  } catch (error) {
    const reason = (error as Error).message.replace(/( imported from |\n).*/s, '');
    const isPackage = !process.versions.pnp && packageNameOf(specifier) !== undefined;
    const hint = isPackage ? new Packages(nodeHost()).plugAndPlayHint(dirname(path)) : undefined;
    const reporter = new Reporter();
    reporter.report('foreign/not-found', mentionOf(specifier, from), `Node cannot import \`${specifier}\`: ${reason}`, {
      hint,
    });
    throw new LinkFailure(render(reporter.diagnostics[0]!), reporter.diagnostics[0]!);
  }
}
