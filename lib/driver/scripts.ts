/** Lets the reader of `.d.ts` files see the host's files. */
import { TypeScriptModules } from '../foreign/typescript/modules.ts';
import type { Module } from '../resolve/module.ts';
import type { ScriptModules } from '../types/javascript/script.ts';
import type { Type } from '../types/type.ts';
import { folderOf, type Host, joinPath, readText } from './host.ts';
import { parseRecord } from './json.ts';
import { packageNameOf, Packages } from './packages.ts';

export function scriptModules(host: Host, stringType: () => Type): ScriptModules {
  return new TypeScriptModules({
    files: () => ({ read: (path) => readText(host, path), list: host.list, identify: host.identify }),
    toolkit: () => host.typeScript?.(),
    folderOf: (module, specifier) => host.identify(folderFor(module, specifier)),
    packageOf: packageNameOf,
    isModulePackage: (folder) => parseRecord(readText(host, `${folder}/package.json`) ?? '')?.type === 'module',
    installHint: (name, folder) => new Packages(host).plugAndPlayHint(folder) ?? `run \`npm install ${name}\``,
    stringType,
  });
}

/** A built package carries its project's JavaScript files in `js/`, beside its interface files. */
function folderFor({ path, compiled, syntax }: Module, specifier: string): string {
  if (!compiled?.package || !specifier.startsWith('.')) return folderOf(path);
  return folderOf(joinPath(folderOf(path), `js/${syntax.file.path.slice(compiled.package.length + 1)}`));
}
