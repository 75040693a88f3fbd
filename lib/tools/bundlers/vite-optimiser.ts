/**
 * Before Vite's server serves a page, it looks for the packages that the page imports, and bundles them together. One that
 * it finds only later makes it bundle again and reload the page, so it is shown what Encore files import.
 */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Rolldown } from 'vite';
import { importsOf } from '../../foreign/javascript.ts';
import { portablePath } from '../host/node-host.ts';
import { VIEW, type Views } from './views.ts';

export function optimiserPlugin(current: () => Views): Rolldown.Plugin {
  return {
    name: 'encorec:optimiser',
    resolveId: {
      filter: { id: /^\.{0,2}\/.*\.enc(\?(module|main))?$/ },
      handler(source, importer) {
        // The same plugins then bundle the packages, whose own Encore files are left to the server.
        if (!importer || portablePath(importer).includes('/node_modules/')) return null;
        const [, file, view] = VIEW.exec(source)!;
        const path = join(file!.startsWith('/') ? current().compiler.root : dirname(importer), file!);
        return existsSync(path) ? portablePath(path) + (view === 'module' ? '?module' : '') : null;
      },
    },
    load: {
      filter: { id: /\.enc(\?module)?$|\/(std|encore)\/[^/]+\.js$/ },
      handler(id) {
        const views = current();
        const [, file, view] = VIEW.exec(id) ?? [];
        if (!file) return views.isCompiled(id) ? views.loadCompiled(id) : null;
        // The server reports errors, when the page asks for the file.
        const code = view ? views.compiler.module(file).result?.code : views.compiler.entry(file).result?.facade;
        const specifiers = code === undefined ? [] : [`./${basename(file)}?module`, ...importsOf(code)];
        return { code: specifiers.map((each) => `import ${JSON.stringify(each)};\n`).join(''), moduleType: 'js' };
      },
    },
  };
}
