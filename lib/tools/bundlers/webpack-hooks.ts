/** The plugin for webpack, and for Rspack, which has webpack's interface. */
import type { NativeBuildContext, SourceMapCompact, TransformResult, UnpluginOptions } from 'unplugin';
import type { Compiler } from 'webpack';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { placeOf } from '../../diagnostics/source.ts';
import type { Emitted } from '../../emit/emit.ts';
import type { PluginOptions } from './options.ts';
import { inBytes, MAX_PROBLEMS, placeIn, renderAll } from './problems.ts';
import { ENTRY_QUERY, VIEW, Views } from './views.ts';

export function webpackHooks(options: PluginOptions, compiler: Compiler): Partial<UnpluginOptions> {
  const views = new Views(compiler.options.context ?? process.cwd(), options);
  // A cache on the disk would otherwise serve modules that were compiled with other options.
  const { cache } = compiler.options;
  if (typeof cache === 'object' && cache.type !== 'memory')
    cache.version = `${cache.version ?? ''} encorec ${JSON.stringify(views.compiler.codeOptions)}`;
  compiler.hooks.thisCompilation.tap('encorec', (_, { normalModuleFactory }) => {
    views.compiler.refresh();
    normalModuleFactory.hooks.beforeResolve.tap('encorec', (data) => {
      if (!data.contextInfo.issuer && data.request.endsWith('.enc')) data.request += ENTRY_QUERY;
    });
  });

  /** What a loader emits is wrapped in another error, which has no place, so each bundler is told in its own way. */
  function report(native: NativeBuildContext, diagnostic: Diagnostic): void {
    const { severity, code, message, span, label, notes = [], hint } = diagnostic;
    const file = span.file.path;
    const place = placeIn(views.compiler.root, span);
    if (native.framework === 'webpack') {
      const { line, column, length } = place;
      const loc = { start: { line, column }, end: { line, column: column + length } };
      const error = Object.assign(new compiler.webpack.WebpackError(renderAll([diagnostic])), { file, loc, stack: '' });
      native.loaderContext!._module![severity === 'error' ? 'addError' : 'addWarning'](error);
    } else if (native.framework === 'rspack') {
      // Such a diagnostic is not kept with the module.
      native.loaderContext!.cacheable(false);
      const { line, column, length } = inBytes(place);
      native.loaderContext!.experiments.emitDiagnostic({
        severity,
        file,
        message: `${message} [${code}]`,
        sourceCode: span.file.text,
        location: { line, column, length, text: label || undefined },
        help: [hint, ...notes.map((note) => `${placeOf(note.span)}: ${note.text}`)].join('\n'),
      });
    }
  }

  return {
    // A rule sees no query, so `load` is also asked about those of other plugins.
    loadInclude: (id) => VIEW.test(id) || views.isCompiled(id),
    load(id) {
      if (!VIEW.test(id)) return views.isCompiled(id) ? withMapObject(views.loadCompiled(id)) : undefined;
      const native = this.getNativeBuildContext!();
      const { result, diagnostics, files, missing, notice } = views.load(id);
      for (const file of files) this.addWatchFile(file);
      for (const file of missing) if ('loaderContext' in native) native.loaderContext!.addMissingDependency(file);
      for (const diagnostic of diagnostics.slice(0, MAX_PROBLEMS)) report(native, diagnostic);
      if (notice) this.warn(notice);
      return withMapObject(result) ?? `throw new Error(${JSON.stringify(renderAll(diagnostics))});\n`;
    },
  };
}

function withMapObject(emitted: Emitted | undefined): TransformResult {
  return emitted && { code: emitted.code, map: JSON.parse(emitted.map) as SourceMapCompact };
}
