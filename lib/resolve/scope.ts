import type { Reporter } from '../diagnostics/diagnostic.ts';
import { type Advice, replaceWith, suggestName } from '../diagnostics/fix.ts';
import { addImport } from '../syntax/fixes.ts';
import type * as Syntax from '../syntax/tree.ts';
import { namesOpenedBy } from './library-methods.ts';
import { libraryImportAdvice } from './library-names.ts';
import { type Definition, type Module, type Space, spacesOf } from './module.ts';
import { transitiveImports } from './transitive.ts';

/** The names of one module that an import makes visible. */
interface View {
  readonly scope: Scope;
  readonly only?: ReadonlySet<string>;
  readonly hiding?: ReadonlySet<string>;
}

/** An `import js`, whose names the checker looks up. */
export interface ScriptImport {
  readonly module: Module;
  readonly syntax: Syntax.Import;
}

/** The top-level names that one module declares and can see. */
export class Scope {
  readonly own: Record<Space, Map<string, Definition>> = { function: new Map(), type: new Map() };
  scripts: readonly ScriptImport[] = [];
  private readonly exports: ReadonlySet<string> | undefined;
  /** The program's own names come first, then those imported from the standard library, the outer scope's and the prelude's. */
  private readonly tiers: [View[], View[], View[], View[]] = [[], [], [], []];
  private readonly namespaces = new Map<string, View[]>();
  private readonly cache: Record<Space, Map<string, readonly Definition[]>> = { function: new Map(), type: new Map() };
  /** An import failed, so any name might have come from it. */
  private incomplete = false;

  constructor(
    readonly module: Module,
    private readonly reporter: Reporter,
  ) {
    for (const syntax of module.syntax.declarations) this.declare({ module, syntax });
    this.exports = module.syntax.exports && new Set(module.syntax.exports.map((name) => name.text));
    for (const name of module.syntax.exports ?? []) {
      if (this.declares(name.text) || module.syntax.lostNames.has(name.text)) continue;
      reporter.report(
        'module/unknown-export',
        name.span,
        `this module declares no \`${name.text}\` to export`,
        suggestName(name, this.ownNames()),
      );
    }
  }

  private declare(definition: Definition): void {
    const { name } = definition.syntax;
    const spaces = spacesOf(definition.syntax);
    const earlier = spaces.map((space) => this.own[space].get(name.text)).find(Boolean);
    if (earlier?.syntax.kind === 'data' && definition.syntax.kind === 'case')
      this.reporter.report('name/duplicate', name.span, `a case cannot have the name of the type \`${name.text}\``, {
        notes: [{ span: earlier.syntax.name.span, text: 'first declared here' }],
        hint: `if it is the only case, declare both as \`record ${name.text}(…)\``,
      });
    else if (earlier) reportDuplicate(this.reporter, name, earlier.syntax.name);
    else for (const space of spaces) this.own[space].set(name.text, definition);
  }

  private declares(name: string): boolean {
    return this.own.function.has(name) || this.own.type.has(name);
  }

  private ownNames(): string[] {
    return [...this.own.function.keys(), ...this.own.type.keys()];
  }

  isExported(name: string): boolean {
    return this.exports?.has(name) ?? true;
  }

  /**
   * Opens the imports. Every imported module must have its scope by now, which is what lets imports form a cycle.
   * @param outer The names that are there before the module begins: in the REPL, those of the earlier inputs.
   */
  link(scopeOf: (module: Module) => Scope, prelude: readonly Module[], outer?: Scope): void {
    const taken = new Map<string, { module: Module; name: Syntax.Name }>();
    this.scripts = outer?.scripts ?? [];
    for (const syntax of this.module.syntax.imports) {
      if (syntax.isForMethods) continue;
      if (syntax.isJavaScript) {
        this.scripts = [...this.scripts, { module: this.module, syntax }];
        continue;
      }
      const module = this.module.imports.get(syntax);
      if (!module) {
        this.incomplete = true;
        continue;
      }
      const scope = scopeOf(module);
      for (const name of [...(syntax.only ?? []), ...syntax.hiding]) scope.requireExport(name);
      const texts = (names: readonly Syntax.Name[]): Set<string> => new Set(names.map((name) => name.text));
      const view: View = { scope, only: syntax.only && texts(syntax.only), hiding: texts(syntax.hiding) };
      if (!syntax.qualified)
        this.tiers[module.isStandard ? 1 : 0].push({ ...view, only: view.only ?? namesOpenedBy(module) });
      const name = syntax.alias ?? (syntax.isPackage ? { ...syntax.name, text: module.name } : syntax.name);
      const earlier = taken.get(name.text);
      if (earlier && earlier.module !== module) {
        this.reporter.report('module/alias-clash', name.span, `\`${name.text}\` already names another module`, {
          notes: [{ span: earlier.name.span, text: 'first used here' }],
        });
      }
      taken.set(name.text, { module, name });
      this.namespaces.set(name.text, [...(this.namespaces.get(name.text) ?? []), view]);
    }
    for (const module of transitiveImports(this.module))
      this.tiers[1].push({ scope: scopeOf(module), only: namesOpenedBy(module) });
    if (outer) {
      this.tiers[2].push({ scope: outer });
      for (const [name, views] of outer.namespaces) if (!this.namespaces.has(name)) this.namespaces.set(name, views);
    }
    for (const module of prelude) {
      const view = { scope: scopeOf(module) };
      this.tiers[3].push(view);
      if (!this.namespaces.has(module.name)) this.namespaces.set(module.name, [view]);
    }
    const self = this.module.syntax.name?.text;
    if (self && !this.namespaces.has(self)) this.namespaces.set(self, [{ scope: this }]);
  }

  /**
   * Takes over what another scope declares and imports, in place of what had those names, and gives the definitions
   * taken. As in a file, the standard library does not displace the program's own names.
   */
  absorb(other: Scope): Definition[] {
    const taken: Definition[] = [];
    for (const view of [...other.tiers[1], ...other.tiers[0], { scope: other }]) {
      for (const space of ['function', 'type'] as const) {
        for (const [name, definition] of view.scope.own[space]) {
          if (
            !other.shows(view, name) ||
            (definition.module.isStandard && this.own[space].get(name)?.module.isStandard === false)
          )
            continue;
          this.own[space].set(name, definition);
          this.cache[space].delete(name);
          taken.push(definition);
        }
      }
    }
    for (const [name, views] of other.namespaces) this.namespaces.set(name, views);
    this.scripts = [...new Set([...this.scripts, ...other.scripts])].map(({ module, syntax }) => ({
      module,
      syntax: { ...syntax, only: syntax.only?.filter(({ text }) => !other.declares(text)) },
    }));
    return taken;
  }

  /** What can be written after a namespace and its dot, or without one, which includes the namespaces. */
  namesIn(namespace: string | undefined): string[] {
    const views = namespace ? (this.namespaces.get(namespace) ?? []) : [{ scope: this }, ...this.tiers.flat()];
    const prefix = namespace ? `${namespace}.` : '';
    const inner = [...this.namespaces.keys()]
      .filter((name) => name.startsWith(prefix))
      .map((name) => name.slice(prefix.length));
    return [...this.visibleNames('function', views, inner), ...this.visibleNames('type', views, [])];
  }

  private requireExport({ text, span }: Syntax.Name): void {
    if (this.declares(text) ? this.isExported(text) : this.module.syntax.lostNames.has(text)) return;
    const advice = this.declares(text)
      ? { hint: `add it to the export list in ${this.module.syntax.file.path}` }
      : suggestName(
          { text, span },
          this.ownNames().filter((name) => this.isExported(name)),
        );
    this.reporter.report(
      'module/unknown-export',
      span,
      `the module \`${this.module.name}\` exports no \`${text}\``,
      advice,
    );
  }

  private shows({ scope, only, hiding }: View, name: string): boolean {
    return (scope === this || scope.isExported(name)) && (only?.has(name) ?? true) && !hiding?.has(name);
  }

  private inViews(views: readonly View[], space: Space, name: string): Definition[] {
    return views.flatMap((view) => (this.shows(view, name) && view.scope.own[space].get(name)) || []);
  }

  private candidates(space: Space, { namespace, name: { text } }: Syntax.Path): readonly Definition[] {
    if (namespace) return this.inViews(this.namespaces.get(namespace) ?? [], space, text).slice(0, 1);
    let found = this.cache[space].get(text);
    if (found) return found;
    const own = this.own[space].get(text);
    found = own ? [own] : [];
    for (const [index, tier] of this.tiers.entries()) {
      if (index > 0 && found.length > 0) break;
      found = [...new Set([...found, ...this.inViews(tier, space, text)])];
    }
    this.cache[space].set(text, found);
    return found;
  }

  /** The definition that a path names, if any. An ambiguous one is reported. */
  find(space: Space, path: Syntax.Path): Definition | undefined {
    const found = this.candidates(space, path);
    if (found.length > 1) {
      const { text } = path.name;
      const choices = found.map(({ module }) =>
        module === this.module ? `this file's \`${text}\`` : `\`${module.name}.${text}\``,
      );
      this.reporter.report('name/ambiguous', path.span, `\`${text}\` could be ${choices.join(' or ')}`, {
        notes: found.map(({ syntax }) => ({ span: syntax.name.span, text: 'one is declared here' })),
        hint: `name its module, or leave one out: \`import ${found.at(-1)!.module.name} hiding (${text})\``,
      });
    }
    return found[0];
  }

  hasNamespace(namespace: string): boolean {
    return this.namespaces.has(namespace);
  }

  /**
   * Reports a path that `find` did not find.
   * @param nearby The names of narrower scopes.
   * @param advice Takes precedence over what this scope can advise.
   * @param lastHint For when there is no other advice.
   */
  reportUnknown(
    space: Space,
    path: Syntax.Path,
    what: string,
    nearby: Iterable<string>,
    advice?: Advice,
    lastHint?: string,
  ): void {
    const { namespace, name, span } = path;
    if (this.incomplete || this.module.syntax.lostNames.has(name.text)) return;
    const views = namespace ? this.namespaces.get(namespace) : [{ scope: this }, ...this.tiers.flat()];
    if (!views) {
      const message = `no module is imported as \`${namespace}\``;
      return this.reporter.report(
        'module/unknown-namespace',
        span,
        message,
        advice ?? libraryImportAdvice(namespace!) ?? this.namespaceAdvice(namespace!, path),
      );
    }
    if (views.some((view) => view.scope.module.syntax.lostNames.has(name.text))) return;
    const message = namespace
      ? `the module \`${namespace}\` has no ${what} \`${name.text}\``
      : `there is no ${what} named \`${name.text}\``;
    const candidates = this.reporter.isFlooded(span) ? [] : this.visibleNames(space, views, namespace ? [] : nearby);
    this.reporter.report(
      space === 'type' ? 'name/unknown-type' : 'name/unknown',
      span,
      message,
      advice ??
        this.whyUnseen(space, path) ??
        (namespace ? undefined : libraryImportAdvice(name.text)) ??
        suggestName(name, candidates) ?? { hint: lastHint },
    );
  }

  private namespaceAdvice(namespace: string, { name, span }: Syntax.Path): Advice {
    const [alias] = [...this.namespaces].find(([, each]) => each[0]!.scope.module.name === namespace) ?? [];
    if (alias) {
      const path = `${alias}.${name.text}`;
      return { hint: `it is imported as \`${alias}\`: write \`${path}\``, fix: replaceWith(span, path) };
    }
    const written = { text: namespace, span: { ...span, end: span.file.text.lastIndexOf('.', name.span.start) } };
    const { syntax } = this.module;
    return (
      suggestName(written, this.namespaces.keys()) ??
      (syntax.isInteractive
        ? { hint: `enter \`import ${namespace}\` first` }
        : { hint: `add \`import ${namespace}\` at the top of the file`, fix: addImport(syntax, namespace) })
    );
  }

  private *visibleNames(space: Space, views: readonly View[], nearby: Iterable<string>): Generator<string> {
    yield* nearby;
    for (const view of views) for (const name of view.scope.own[space].keys()) if (this.shows(view, name)) yield name;
  }

  private whyUnseen(space: Space, { name: { text: name }, span }: Syntax.Path): Advice | undefined {
    for (const [namespace, views] of this.namespaces) {
      const view = views.find(({ scope }) => scope.own[space].has(name));
      if (!view || (view.scope.module.isStandard && !view.scope.isExported(name))) continue;
      if (!view.scope.isExported(name))
        return { hint: `\`${namespace}\` declares \`${name}\`, but does not export it` };
      return this.shows(view, name)
        ? { hint: `write \`${namespace}.${name}\``, fix: replaceWith(span, `${namespace}.${name}`) }
        : { hint: `the import of \`${namespace}\` leaves \`${name}\` out` };
    }
    return undefined;
  }
}

export function reportDuplicate(reporter: Reporter, name: Syntax.Name, earlier: Syntax.Name): void {
  reporter.report('name/duplicate', name.span, `\`${name.text}\` is declared twice`, {
    label: 'declared again here',
    notes: [{ span: earlier.span, text: 'first declared here' }],
  });
}
