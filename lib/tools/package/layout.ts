/** Where a package's code finds what it imports. */
import { posix } from 'node:path';
import { type Layout, RUNTIME } from '../../driver/generate.ts';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import type { Project } from '../host/project.ts';
import { isRelative, scriptPath, SCRIPTS_FOLDER, scriptUrl } from './scripts.ts';

/** What some emitted code imports from outside the Encore modules. */
export interface Needs {
  readonly scripts: Set<string>;
  readonly packages: Set<string>;
}

/** @param toModules The way from the importing file to the folder of the modules. */
export function packageLayout(project: Project, toModules: string, needs: Needs): Layout {
  return {
    moduleSpecifier({ stem, isStandard, compiled }) {
      if (!compiled?.package) return `${toModules}/${isStandard ? 'std/' : ''}${stem}.js`;
      needs.packages.add(compiled.package);
      return `${compiled.package}/${PACKAGE_FOLDER}/${stem}.js`;
    },
    foreignSpecifier: (specifier, from) => {
      if (specifier === RUNTIME) return `${toModules}/runtime.js`;
      if (!isRelative(specifier)) return needs.packages.add(specifier) && specifier;
      const path = scriptPath(project, specifier, from.path);
      needs.scripts.add(path);
      return `${toModules}/${posix.relative(PACKAGE_FOLDER, SCRIPTS_FOLDER)}/${scriptUrl(path)}`;
    },
    sourceUrl: ({ path }) => `../${scriptUrl(path)}`,
  };
}
