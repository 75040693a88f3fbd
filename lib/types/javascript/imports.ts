/** The names that `import js` brings. */
import { type Advice, replaceWith, suggestName } from '../../diagnostics/fix.ts';
import type { Module } from '../../resolve/module.ts';
import { reportDuplicate, type Scope, type ScriptImport } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType, type TypeScope } from '../declarations/annotations.ts';
import type { Environment } from '../environment.ts';
import { quoted } from '../show.ts';
import { contains, ERROR, hasError, type Type } from '../type.ts';
import { ANY_MEMBER, JS_VALUE, type ScriptMember, type ScriptModule } from './script.ts';

/** A module without types: it has every name, and each is a `JsValue`. */
const UNTYPED: ScriptModule = {
  kind: 'typed',
  isModule: false,
  defaultName: undefined,
  value: () => ANY_MEMBER,
  type: () => JS_VALUE,
  has: () => true,
  names: () => [],
};

export function specifierOf({ syntax }: ScriptImport): string {
  return syntax.name.text;
}

/**
 * The module that an `import js` leads to, or `undefined` if the import failed. In a compiled package it is then
 * untyped.
 */
export function moduleOf(environment: Environment, from: ScriptImport): ScriptModule | undefined {
  const found = environment.foreign.scripts.open(from.module, specifierOf(from));
  if (found.kind === 'typed') return found;
  return found.kind === 'untyped' || from.module.compiled ? UNTYPED : undefined;
}

export function checkScriptImports(environment: Environment, module: Module): void {
  if (module.compiled) return;
  const { reporter, foreign } = environment;
  const scope = environment.scopeOf(module);
  const taken = new Map<string, Syntax.Name>();
  for (const from of scope.scripts.filter((each) => each.module === module)) {
    const { name, alias, only = [], hiding } = from.syntax;
    const found = foreign.scripts.open(module, name.text);
    if (found.kind !== 'typed') {
      const code = found.kind === 'missing' ? 'foreign/not-found' : 'foreign/untyped';
      const fix = found.suggestion ? replaceWith(name.span, JSON.stringify(found.suggestion)) : undefined;
      reporter.report(code, name.span, found.message, { hint: found.hint, fix });
    } else {
      for (const each of [...only, ...hiding])
        if (!exportNamed(found, each.text)) reportNoExport(environment, from, each);
    }
    for (const each of alias ? [alias, ...only] : only) {
      const own = scope.own.function.get(each.text) ?? scope.own.type.get(each.text);
      const earlier = taken.get(each.text);
      if (own) reportDuplicate(reporter, own.syntax.name, each);
      else if (earlier) reportDuplicate(reporter, each, earlier);
      taken.set(each.text, each);
    }
  }
}

/** A default export also goes by the name that it is declared with. */
export function exportNamed(module: ScriptModule, name: string): string | undefined {
  return module.has(name) ? name : name === module.defaultName ? 'default' : undefined;
}

export function reportNoExport(environment: Environment, from: ScriptImport, { text, span }: Syntax.Name): void {
  const module = moduleOf(environment, from)!;
  const specifier = specifierOf(from);
  const names = [...module.names(), ...(module.defaultName ? [module.defaultName] : [])];
  const asDefault =
    module.has('default') && !from.syntax.alias
      ? `for its default export, write \`import js "${specifier}" as ${text}\``
      : undefined;
  environment.reporter.report(
    'foreign/unknown-export',
    span,
    `\`${specifier}\` exports no \`${text}\``,
    suggestName({ text, span }, names) ?? { hint: asDefault },
  );
}

/** What the first word of a path means: a whole module, or one of its exports. */
export interface Root {
  readonly from: ScriptImport;
  readonly isAlias: boolean;
}

/** The import that names a word, as its alias or in its list. Finding it needs no types. */
export function namedRoot(scope: Scope, word: string): Root | undefined {
  const from = scope.scripts.findLast(
    ({ syntax: { alias, only } }) => alias?.text === word || only?.some(({ text }) => text === word),
  );
  return from && { from, isAlias: from.syntax.alias?.text === word };
}

/** An import that has neither a list nor an alias brings all its module's names. */
export function openRoot(environment: Environment, scope: Scope, word: string): Root | undefined {
  const from = scope.scripts.findLast((each) => {
    const { alias, only, hiding } = each.syntax;
    if (alias || only || hiding.some(({ text }) => text === word)) return false;
    const module = moduleOf(environment, each);
    return !module || (module !== UNTYPED && exportNamed(module, word) !== undefined);
  });
  return from && { from, isAlias: false };
}

/** For completion: what can be written after an alias and its dot, or without one. */
export function scriptNames(environment: Environment, scope: Scope, alias: string | undefined): string[] {
  return scope.scripts.flatMap((from) => {
    const { syntax } = from;
    const all = (): string[] => moduleOf(environment, from)?.names() ?? [];
    if (alias !== undefined) return syntax.alias?.text === alias ? all() : [];
    return syntax.alias || syntax.only ? [syntax.alias ?? [], syntax.only ?? []].flat().map(({ text }) => text) : all();
  });
}

/** Each word of a path, with its own place. */
export function wordsOf({ namespace, name, span }: Syntax.Path): Syntax.Name[] {
  let start = span.start;
  const before = (namespace?.split('.') ?? []).map((text) => {
    start = span.file.text.indexOf(text, start) + text.length;
    return { text, span: { ...span, start: start - text.length, end: start } };
  });
  return [...before, name];
}

export function exportedValue(module: ScriptModule, word: string): { name: string; member: ScriptMember } | undefined {
  const name = exportNamed(module, word);
  const member = name === undefined ? undefined : module.value(name);
  return member && { name: name!, member };
}

/** @param isLast Whether nothing in Encore has the name, so that an import without a list may supply it. */
export function resolveScriptType(scope: TypeScope, syntax: Syntax.NamedType, isLast: boolean): Type | undefined {
  const { environment, reporter } = scope.checker;
  const names = environment.scopeOf(scope.module);
  if (names.scripts.length === 0) return undefined;
  const [first, ...rest] = wordsOf(syntax.path) as [Syntax.Name, ...Syntax.Name[]];
  if (rest.length === 0 && names.own.type.has(first.text)) return undefined;
  const root = isLast ? openRoot(environment, names, first.text) : namedRoot(names, first.text);
  if (!root) return undefined;
  const module = moduleOf(environment, root.from);
  const args = syntax.args.map((arg) => resolveType(scope, arg));
  const head = root.isAlias ? rest.shift() : first;
  const name = module && (head ? exportNamed(module, head.text) : 'default');
  if (module && !name && root.isAlias) reportNoExport(environment, root.from, head!);
  if (!module || !name || args.some(hasError)) return ERROR;
  const refuse = (message: string, advice?: Advice): Type => {
    if (scope.module.compiled) return JS_VALUE;
    reporter.report('foreign/bad-type', syntax.span, message, advice);
    return ERROR;
  };
  const open = args.find((arg) => contains(arg, ({ kind }) => kind === 'param'));
  if (open)
    return refuse(`a JavaScript type cannot take ${quoted(open)}, which depends on a type parameter`, {
      hint: 'give it a type that is known, or `JsValue`',
    });
  const specifier = specifierOf(root.from);
  const type = module.type({
    importer: root.from.module,
    specifier,
    names: [name, ...rest.map(({ text }) => text)],
    args,
  });
  if (typeof type === 'object') return type;
  const written = syntax.path.name.text;
  return type
    ? refuse(`these type arguments do not fit \`${written}\`: ${type}`)
    : refuse(`\`${specifier}\` has no type \`${written}\``, suggestName(syntax.path.name, module.names()));
}
