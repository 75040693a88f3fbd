/** Finds the types of what `import js` names. TypeScript is loaded when the first of them is needed. */
import { folderOf } from '../../diagnostics/paths.ts';
import { closestName } from '../../diagnostics/wording.ts';
import type { Module } from '../../resolve/module.ts';
import { type Absence, GLOBALS, type ScriptModule, type ScriptModules } from '../../types/javascript/script.ts';
import type { Type } from '../../types/type.ts';
import { Places } from './declared.ts';
import { Exports } from './exports.ts';
import { Mapping } from './mapping.ts';
import { Oracle } from './probe.ts';
import { Declarations, exists, type Files, findPackage, type Request, type Toolkit } from './program.ts';

export interface Surroundings {
  /** The files as they are at that moment. */
  files(): Files;
  toolkit(): Toolkit | undefined;
  /** The folder from which a module's import is looked for. */
  folderOf(module: Module, specifier: string): string;
  packageOf(specifier: string): string | undefined;
  /** Whether the package.json in a folder says that its files are ES modules. */
  isModulePackage(folder: string): boolean;
  /** What to do about a package that is missing from a folder. */
  installHint(name: string, folder: string): string;
  stringType(): Type;
}

const missing = (message: string, hint: string): Absence => ({ kind: 'missing', message, hint });
/** @param hint For when no candidate is close. */
function misspelt(message: string, specifier: string, candidates: Iterable<string>, hint: string): Absence {
  const suggestion = closestName(specifier, candidates);
  return suggestion ? { ...missing(message, `did you mean \`${suggestion}\`?`), suggestion } : missing(message, hint);
}

const keyOf = ({ folder, specifier }: Request): string => JSON.stringify([folder, specifier]);

export class TypeScriptModules implements ScriptModules {
  private readonly requests = new Map<string, Request>();
  private readonly opened = new WeakMap<Module, Map<string, ScriptModule | Absence>>();
  private readonly exports = new Map<string, ScriptModule>();
  private current: { declarations: Declarations; mapping: Mapping } | undefined;

  constructor(private readonly surroundings: Surroundings) {}

  expect(modules: readonly Module[]): void {
    for (const module of modules) {
      for (const { name, isJavaScript } of module.syntax.imports) if (isJavaScript) this.request(module, name.text);
    }
  }

  private request(module: Module, specifier: string): Request {
    const request = { folder: this.surroundings.folderOf(module, specifier), specifier };
    this.requests.set(keyOf(request), request);
    return request;
  }

  open(importer: Module, specifier: string): ScriptModule | Absence {
    const opened = this.opened.get(importer) ?? new Map<string, ScriptModule | Absence>();
    this.opened.set(importer, opened);
    if (!opened.has(specifier)) opened.set(specifier, this.read(this.request(importer, specifier)));
    return opened.get(specifier)!;
  }

  isModule(importer: Module, specifier: string): boolean {
    if (/^node:|\.[cm]js$/.test(specifier)) return !specifier.endsWith('.cjs');
    const { surroundings } = this;
    const files = surroundings.files();
    const from = surroundings.folderOf(importer, specifier);
    const name = surroundings.packageOf(specifier);
    let folder = name ? findPackage(files, name, from) : folderOf(files.identify(`${from}/${specifier}`));
    if (!folder) return false;
    while (!exists(files, `${folder}/package.json`) && folderOf(folder) !== folder) folder = folderOf(folder);
    return surroundings.isModulePackage(folder);
  }

  private read(request: Request): ScriptModule | Absence {
    const known = this.exports.get(keyOf(request));
    if (known) return known;
    const { specifier } = request;
    const toolkit = this.surroundings.toolkit();
    if (!toolkit)
      return {
        kind: 'untyped',
        message: `the types of \`${specifier}\` cannot be read here`,
        hint: 'install `typescript`',
      };
    const files = this.surroundings.files();
    const absence = this.checkPresent(toolkit, files, request);
    if (absence) {
      this.requests.delete(keyOf(request));
      return absence;
    }
    // A program cannot grow, so in the REPL each new import makes another, with all the imports so far.
    if (!this.current?.declarations.has(request)) {
      const declarations = new Declarations(toolkit, files, [...this.requests.values()]);
      const oracle = new Oracle(toolkit.ts, declarations.program);
      const mapping = new Mapping(oracle, new Places(oracle, files.identify('.')), this.surroundings.stringType());
      this.current = { declarations, mapping };
    }
    const { declarations, mapping } = this.current;
    const literal = declarations.specifierOf(request);
    const symbol = literal && mapping.oracle.checker.getSymbolAtLocation(literal);
    // `declare module "name";` says only that there is such a module.
    if (specifier !== GLOBALS && !symbol?.exports?.size) return this.explain(toolkit, files, declarations, request);
    this.exports.set(keyOf(request), new Exports(mapping, symbol));
    return this.exports.get(keyOf(request))!;
  }

  /** Types may be installed without the code that they describe. */
  private checkPresent({ builtins }: Toolkit, files: Files, { folder, specifier }: Request): Absence | undefined {
    if (specifier === GLOBALS || builtins.has(specifier)) return undefined;
    if (specifier.startsWith('node:'))
      return misspelt(`Node has no module \`${specifier}\``, specifier, builtins, 'check its name');
    if (/\.(json|enc)$/.test(specifier)) {
      const hint = specifier.endsWith('.enc')
        ? 'import it by its name, without `js`'
        : 'read the file, and parse its text';
      return missing(`\`${specifier}\` is not JavaScript`, hint);
    }
    if (/^\.\.?\//.test(specifier)) {
      const path = files.identify(`${folder}/${specifier}`);
      if (exists(files, path) && files.list(path).size === 0) return undefined;
      const siblings = [...files.list(folderOf(path))].map((name) => specifier.replace(/[^/]*$/, '') + name);
      const longer = siblings.find((name) => /\.[cm]?js$/.test(name) && name.startsWith(`${specifier}.`));
      const message = `there is no file \`${specifier}\``;
      return longer
        ? missing(message, `write its whole name: \`${longer}\``)
        : misspelt(message, specifier, siblings, 'give its path from this file, with its extension');
    }
    if (specifier.startsWith('#')) return undefined;
    const name = this.surroundings.packageOf(specifier);
    if (!name)
      return missing(`\`${specifier}\` names neither a package nor a file`, 'a path starts with `./` or `../`');
    if (findPackage(files, name, folder)) return undefined;
    const isFile = exists(files, `${folder}/${specifier}`);
    return missing(
      `the package \`${name}\` is not installed`,
      isFile ? `for the file, write \`./${specifier}\`` : this.surroundings.installHint(name, folder),
    );
  }

  private explain({ builtins }: Toolkit, files: Files, declarations: Declarations, request: Request): Absence {
    const { specifier, folder } = request;
    const name = this.surroundings.packageOf(specifier);
    const untyped = (hint: string): Absence => ({
      kind: 'untyped',
      message: `\`${specifier}\` has no types, so all that it exports is a \`JsValue\``,
      hint,
    });
    if (builtins.has(specifier)) return untyped('run `npm install --save-dev @types/node@latest`');
    if (specifier.startsWith('.')) return untyped('describe it in a `.d.ts` file beside it');
    if (!declarations.resolve(request))
      return missing(
        `\`${name ?? 'package.json'}\` has no module \`${specifier}\``,
        'look at the `exports` and `imports` of its package.json',
      );
    const types = `@types/${name?.replace(/^@(.*)\//, '$1__')}`;
    return untyped(
      findPackage(files, types, folder)
        ? `\`${types}\` leaves it out`
        : `run \`npm install --save-dev ${types}\`, if that exists`,
    );
  }
}
