/** The plugin for esbuild. Through unplugin's common hooks, a message would lose its source line and its notes. */
import type { Location, PartialMessage, PluginBuild } from 'esbuild';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { UnpluginOptions } from 'unplugin';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { placeOf, type Span } from '../../diagnostics/source.ts';
import { withInlineMap } from '../link/source-maps.ts';
import type { PluginOptions } from './options.ts';
import { inBytes, MAX_PROBLEMS, placeIn } from './problems.ts';
import { ENTRY_QUERY, VIEW, Views } from './views.ts';

export function esbuildHooks(options: PluginOptions): Partial<UnpluginOptions> {
  return { esbuild: { setup: (build) => setup(build, options) } };
}

function setup(build: PluginBuild, options: PluginOptions): void {
  const root = build.initialOptions.absWorkingDir ?? process.cwd();
  const views = new Views(root, options, { sourceUrl: (path) => pathToFileURL(path).href });
  /** An error is met once for each imported file that leads to it. */
  const reported = new Set<string>();
  const isNew = ({ span, message }: Diagnostic): boolean => reported.size < reported.add(placeOf(span) + message).size;

  build.onStart(() => {
    views.compiler.refresh();
    reported.clear();
  });
  build.onResolve({ filter: /\.enc$/ }, async ({ kind, path, resolveDir }) => {
    if (kind !== 'entry-point') return undefined;
    const resolved = await build.resolve(path, { kind: 'import-statement', resolveDir });
    return resolved.errors.length > 0 ? undefined : { ...resolved, suffix: ENTRY_QUERY };
  });
  build.onLoad({ filter: /\.enc$/, namespace: 'file' }, ({ path, suffix }) => {
    if (!VIEW.test(path + suffix)) return undefined;
    const { result, diagnostics, files, missing, notice } = views.load(path + suffix);
    const messages = diagnostics
      .slice(0, MAX_PROBLEMS)
      .filter(isNew)
      .map((diagnostic) => messageOf(views.compiler.root, diagnostic));
    return {
      // The exports of CommonJS are unknown, so none is reported as missing.
      contents: result ? withInlineMap(result) : 'module.exports = {};',
      loader: 'js',
      resolveDir: dirname(path),
      watchFiles: [...files, ...missing],
      errors: result ? [] : messages,
      warnings: [...(result ? messages : []), ...(notice ? [{ text: notice }] : [])],
    };
  });
}

function messageOf(root: string, { code, message, span, label, notes = [], hint }: Diagnostic): PartialMessage {
  return {
    id: code,
    text: `${message} [${code}]`,
    location: locationOf(root, span),
    notes: [
      ...(label ? [{ text: label }] : []),
      ...notes.map((note) => ({ text: note.text, location: locationOf(root, note.span) })),
      { text: `hint: ${hint}` },
    ],
  };
}

function locationOf(root: string, span: Span): Partial<Location> {
  return { ...inBytes(placeIn(root, span)), namespace: 'file' };
}
