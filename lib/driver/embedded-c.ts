/** The step of the pipeline that compiles embedded C. */
import type { Reporter } from '../diagnostics/diagnostic.ts';
import { compileC } from '../foreign/c/compile.ts';
import type { CFiles, CToolchain } from '../foreign/c/toolchain.ts';
import type { Module } from '../resolve/module.ts';
import type { CheckedModule } from '../types/symbols.ts';
import { folderOf, type Host, readText, resolvePath } from './host.ts';

const noToolchain: CToolchain = () => ({ install: 'npm install --save-dev @yowasp/clang' });

/**
 * @param include Where to look for a header that is not beside the file that includes it.
 * @param earlierOf See `compileC`.
 */
export function compileEmbeddedC(
  host: Host,
  modules: readonly CheckedModule[],
  include: readonly string[],
  reporter: Reporter,
  earlierOf?: (module: Module) => readonly Module[],
): void {
  const files: CFiles = {
    find(name, from) {
      for (const folder of [folderOf(from), ...include]) {
        const path = resolvePath(folder, name);
        const text = readText(host, path)?.replace(/\r\n?/g, '\n');
        if (text !== undefined) return { path, identity: host.identify(path), text };
      }
      return undefined;
    },
  };
  compileC(modules, files, host.compileC ?? noToolchain, reporter, earlierOf);
}
