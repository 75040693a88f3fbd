/** The plugin for Rollup, and for Vite, which has Rollup's interface. */
import { existsSync } from 'node:fs';
import type { Plugin, PluginContext, RollupLog } from 'rollup';
import type { UnpluginOptions } from 'unplugin';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { folderOf } from '../../driver/host.ts';
import type { PluginOptions } from './options.ts';
import { MAX_PROBLEMS, placeIn, renderAll } from './problems.ts';
import { ENTRY_QUERY, VIEW, Views } from './views.ts';
import { optimiserPlugin } from './vite-optimiser.ts';

export function rollupHooks(options: PluginOptions): Partial<UnpluginOptions> {
  let views = new Views(process.cwd(), options);
  let vite: { readonly isServing: boolean; readonly outDir: string } | undefined;
  const failed = new Set<string>();

  /** A build stops at its first error, so that one carries the others in its frame. */
  function logOf(diagnostics: readonly Diagnostic[]): RollupLog {
    const { code, span } = diagnostics[0]!;
    const { file, line, column } = placeIn(views.compiler.root, span);
    const text = renderAll(diagnostics);
    // The overlay of Vite's server shows a frame only in Rollup's own layout.
    const [message, ...frame] = vite?.isServing ? [text] : text.split('\n');
    return { message: message!, frame: frame.join('\n'), pluginCode: code, id: file, loc: { file, line, column } };
  }

  /** Vite watches only what exists. Its server has `hotUpdate`, and a build that has failed watches the folders. */
  function watchedFor(missing: readonly string[], hasFailed: boolean): readonly string[] {
    if (!vite) return missing;
    if (vite.isServing || !hasFailed) return [];
    const { outDir } = vite;
    return [...new Set(missing.map(folderOf))].filter(
      (folder) => !outDir.startsWith(`${folder}/`) && existsSync(folder),
    );
  }

  const hooks = {
    buildStart: () => views.compiler.refresh(),
    watchChange: () => views.compiler.refresh(),
    // Encore modules may import each other, and run nothing as they load.
    onLog: (_, { code, ids }) =>
      code !== 'CIRCULAR_DEPENDENCY' || !ids?.every((id) => id.endsWith('.enc?module') || views.isCompiled(id)),
    resolveId: {
      filter: { id: VIEW },
      async handler(this: PluginContext, source, importer, { isEntry }) {
        const [, file, view] = VIEW.exec(source) ?? [];
        const query = view ? `?${view}` : isEntry ? ENTRY_QUERY : undefined;
        if (!file || !query || vite?.isServing) return null;
        const resolved = await this.resolve(file, importer, { isEntry: false });
        return resolved && (resolved.external ? resolved : `${resolved.id.replace(/\?entry$/, '')}${query}`);
      },
    },
    load: {
      filter: { id: /\.enc(\?\w+)?$|\/(std|encore)\/[^/]+\.js$/ },
      handler(this: PluginContext, id) {
        if (!VIEW.test(id)) return views.isCompiled(id) ? views.loadCompiled(id) : null;
        const { result, diagnostics, files, missing, notice } = views.load(id);
        for (const file of [...files, ...watchedFor(missing, !result)]) this.addWatchFile(file);
        if (!result) {
          failed.add(id);
          const log = logOf(diagnostics);
          return this.error(Object.assign(new Error(log.message), log, { stack: '' }));
        }
        failed.delete(id);
        for (const warning of diagnostics.slice(0, MAX_PROBLEMS)) this.warn(logOf([warning]));
        if (notice) this.warn(notice);
        return { code: result.code, map: result.map };
      },
    },
  } satisfies Partial<Plugin>;

  return {
    rollup: hooks,
    vite: {
      ...(hooks as unknown as UnpluginOptions['vite']),
      enforce: 'pre',
      config: () => ({ optimizeDeps: { rolldownOptions: { plugins: [optimiserPlugin(() => views)] } } }),
      configResolved({ root, command, build }) {
        views = new Views(root, options, { namesPackages: command === 'serve' });
        vite = { isServing: command === 'serve', outDir: `${views.compiler.identify(build.outDir)}/` };
      },
      /** The server knows nothing of what a failed module imports, nor of what a new file means to the others. */
      hotUpdate({ type, file }) {
        if (!file.endsWith('.enc') || (type === 'update' && failed.size === 0)) return;
        const { moduleGraph, hot } = this.environment;
        for (const [id, module] of moduleGraph.idToModuleMap) if (VIEW.test(id)) moduleGraph.invalidateModule(module);
        hot.send({ type: 'full-reload' });
      },
    },
  };
}
