/** The layout of modules that are run where they were compiled. */
import { pathToFileURL } from 'node:url';
import { compiledPath, type Layout, RUNTIME } from '../../driver/generate.ts';
import { installedUrl } from '../host/node-host.ts';
import { locateScript } from './locate-script.ts';

/** The standard library's code with the sanitizer's checks. Its interface files are those of the plain one. */
export const SANITIZED_LIBRARY = 'dist/std-sanitized';

/** The modules lie side by side in any folder, and import all else by its full URL. */
export function localLayout(extension: string, sanitizes = false): Layout {
  return {
    moduleSpecifier(module) {
      if (!module.compiled) return `./${module.stem}${extension}`;
      if (sanitizes && module.isStandard) return installedUrl(`${SANITIZED_LIBRARY}/${module.stem}.js`).href;
      return pathToFileURL(compiledPath(module)).href;
    },
    foreignSpecifier: (specifier, from) =>
      specifier === RUNTIME ? installedUrl('dist/runtime.js').href : locateScript(specifier, from),
    sourceUrl: (module) => pathToFileURL(module.path).href,
  };
}
