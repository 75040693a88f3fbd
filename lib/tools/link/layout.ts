/** The layout of modules that are run where they were compiled. */
import { pathToFileURL } from 'node:url';
import { compiledPath, type Layout, RUNTIME } from '../../driver/generate.ts';
import { installedUrl } from '../host/node-host.ts';
import { locateScript } from './locate-script.ts';

/** The modules lie side by side in any folder, and import all else by its full URL. */
export function localLayout(extension: string): Layout {
  return {
    moduleSpecifier: (module) =>
      module.compiled ? pathToFileURL(compiledPath(module)).href : `./${module.stem}${extension}`,
    foreignSpecifier: (specifier, from) =>
      specifier === RUNTIME ? installedUrl('dist/runtime.js').href : locateScript(specifier, from),
    sourceUrl: (module) => pathToFileURL(module.path).href,
  };
}
