/** A program that grows by one input at a time. Each input is a small module that sees the names of those before it. */
import { identifier } from '../../analyse/mangle.ts';
import { type Diagnostic, Reporter } from '../../diagnostics/diagnostic.ts';
import { suggestName } from '../../diagnostics/fix.ts';
import { excerpt } from '../../diagnostics/source.ts';

import type { Emitted } from '../../emit/emit.ts';
import type { Definition, Module } from '../../resolve/module.ts';
import type { Scope } from '../../resolve/scope.ts';
import { decodeSource } from '../../syntax/decode.ts';
import { type Input, parseInput } from '../../syntax/input.ts';
import { Captures } from '../../types/capabilities/captures.ts';
import { checkGroup } from '../../types/check.ts';
import type { Environment } from '../../types/environment.ts';
import { scriptNames } from '../../types/javascript/imports.ts';
import { checkStatements } from '../../types/prompt.ts';
import { showType } from '../../types/show.ts';
import type { CheckedModule, Nominal, Variable } from '../../types/symbols.ts';
import type { Type } from '../../types/type.ts';
import type { TrackedFiles } from '../changes.ts';
import { checkLoaded } from '../check-loaded.ts';
import { compileEmbeddedC } from '../embedded-c.ts';
import { Generator, type Layout } from '../generate.ts';
import { load } from '../load.ts';
import type { CodeOptions } from '../options.ts';
import { newEnvironment, reportCrash } from '../pipeline.ts';
import { LoadedModules } from './loaded-modules.ts';
import { Outdated } from './outdated.ts';

/** The name by which emitted code imports `variables`, the object that holds the variables of the prompt. */
export const PROMPT = 'encorec/prompt';

/** An input or a file that has passed the checks. The session is as it was until the step is committed. */
export interface Step {
  readonly entry: Module;
  /** Those that are new to the session, each after its imports. */
  readonly modules: readonly CheckedModule[];
  /** The type of the last statement, if there are any. */
  readonly result: { readonly type: Type; readonly text: string } | undefined;
  readonly declared: readonly Variable[];
  readonly captures: Captures;
  readonly files: readonly {
    readonly identity: string;
    readonly module: Module;
    readonly version: string | undefined;
  }[];
  readonly outdates: readonly Nominal[];
}

export interface Attempt {
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if there are errors. */
  readonly step?: Step;
}

export class Session {
  /** The functions, types and namespaces of the inputs so far. */
  readonly names: Scope;
  readonly variables = new Map<string, Variable>();
  readonly prelude: readonly CheckedModule[];
  private readonly reporter = new Reporter();
  private readonly environment: Environment;
  private readonly generator: Generator;
  private readonly loaded: LoadedModules;
  private readonly outdated = new Outdated();
  private readonly declarationCounts = new Map<string, number>();
  /** The entries whose top-level C, or that of their imports, later inputs can use. */
  private readonly withC: Module[] = [];
  private captures = new Captures();
  private moduleCount = 0;

  constructor(
    private readonly files: TrackedFiles,
    private readonly include: readonly string[],
    options: CodeOptions,
  ) {
    this.loaded = new LoadedModules(files);
    const { reporter } = this;
    const path = 'input-0.enc';
    const opened = new Map<string, Module | undefined>();
    const parsed = new Map([[path, this.parse(path, '')!.module]]);
    const loaded = load(files.host, [path], { opened, parsed }, reporter);
    const [empty] = loaded.entries;
    this.environment = newEnvironment(loaded.prelude, reporter, files.host);
    this.prelude = checkLoaded(this.environment, loaded, (group) => checkGroup(this.environment, group));
    if (reporter.errorCount > 0) throw new Error(reporter.diagnostics[0]!.message);
    for (const [identity, module] of opened)
      if (module && module !== empty) this.loaded.add(identity, module, files.versionOf(module.path));
    this.names = this.environment.scopeOf(empty!);
    // A kernel would not poll for Ctrl-C.
    this.generator = new Generator({ modules: this.prelude }, { ...options, isOpen: true, kernels: 'never' });
  }

  /** @param path What messages call the input. Its imports are looked for as if it were a file there. */
  checkInput(path: string, text: string): Attempt {
    return this.attempt(path, () => {
      const input = this.parse(path, text);
      return input && this.reporter.errorCount === 0
        ? this.check(path, input)
        : { diagnostics: this.reporter.sorted() };
    });
  }

  /** What can be written after a namespace and its dot, or without one. */
  namesIn(namespace: string | undefined): string[] {
    return [...this.names.namesIn(namespace), ...scriptNames(this.environment, this.names, namespace)];
  }

  checkFile(path: string): Attempt {
    return this.attempt(path, () => this.check(path, undefined));
  }

  private parse(path: string, text: string): Input | undefined {
    const file = decodeSource(path, text, false, this.reporter);
    return file && parseInput(file, this.reporter);
  }

  private attempt(path: string, check: () => Attempt): Attempt {
    this.reporter.clear();
    try {
      return check();
    } catch (error) {
      reportCrash(this.files.host, this.reporter, path, error);
      return { diagnostics: this.reporter.sorted() };
    }
  }

  private check(path: string, input: Input | undefined): Attempt {
    const { environment, reporter } = this;
    const { host } = this.files;
    this.files.refresh();
    const opened: Map<string, Module | undefined> =
      input?.module.imports.length === 0 ? this.loaded.all() : this.loaded.unchanged();
    if (input) opened.delete(host.identify(path));
    const parsed = input && new Map([[path, input.module]]);
    const idOf = (_: string, stem: string): string => `${stem}-${++this.moduleCount}`;
    const loaded = load(host, [path], { include: this.include, opened, parsed, idOf }, reporter);
    const [entry] = loaded.entries;
    if (!entry) return { diagnostics: reporter.sorted() };
    environment.foreign.scripts.expect(loaded.modules);
    // The check may open more, for the methods of arrays.
    const files = (): Step['files'] =>
      [...opened].flatMap(([identity, module]) =>
        module && module !== this.loaded.get(identity) && !(input && module === entry)
          ? [{ identity, module, version: this.files.versionOf(module.path) }]
          : [],
      );
    const outdates = this.outdatedBy(
      entry,
      files().flatMap(({ identity }) => this.loaded.get(identity) ?? []),
    );
    this.outdated.add(outdates);
    try {
      const modules = checkLoaded(environment, loaded, (group) =>
        checkGroup(environment, group, input && group[0] === entry ? this.names : undefined),
      );
      const captures = this.captures.fork();
      const checked = input?.statements.length
        ? checkStatements(environment, entry, input.statements, this.mentionedIn(entry), captures)
        : undefined;
      const { callable, declared = [] } = checked ?? {};
      const whole = modules.map((each) =>
        callable && each.module === entry ? { ...each, functions: [...each.functions, callable] } : each,
      );
      compileEmbeddedC(host, whole, this.include, reporter, (module) => (input && module === entry ? this.withC : []));
      const diagnostics = reporter
        .sorted()
        .map((diagnostic) => this.outdated.explain(input ? this.advise(diagnostic, entry) : diagnostic));
      if (reporter.errorCount > 0) return { diagnostics };
      for (const variable of declared) this.store(variable);
      const result = callable && { type: callable.result, text: showType(callable.result) };
      return { diagnostics, step: { entry, modules: whole, result, declared, captures, files: files(), outdates } };
    } finally {
      this.outdated.undo(outdates);
    }
  }

  /** The types that lose their names: to a module's declarations, or because their files have been read again. */
  private outdatedBy(entry: Module, reread: readonly Module[]): Nominal[] {
    const redeclared = entry.syntax.declarations.flatMap(
      ({ kind, name }) => (kind !== 'function' && this.names.own.type.get(name.text)) || [],
    );
    const definitions = new Set<Definition>([
      ...redeclared,
      ...reread.flatMap((module) => [...this.environment.scopeOf(module).own.type.values()]),
    ]);
    return [...definitions]
      .filter(({ module }) => module !== entry)
      .flatMap((definition) => this.nominalOf(definition) ?? [])
      .filter(({ outdatedName }) => !outdatedName);
  }

  private nominalOf(definition: Definition): Nominal | undefined {
    const symbol = this.environment.types.get(definition);
    return symbol?.kind === 'alias' ? undefined : symbol;
  }

  /** The prompt's variables that an input names. Only these are put in scope, so that the others cost it nothing. */
  private mentionedIn(input: Module): Variable[] {
    const functions = this.environment.scopeOf(input).own.function;
    // A quote may be part of a name, or end a character just before one.
    const words = [/[\p{ID_Start}_][\p{ID_Continue}']*/gu, /[\p{ID_Start}_]\p{ID_Continue}*/gu].flatMap(
      (word) => input.syntax.file.text.match(word) ?? [],
    );
    return [...new Set(words)].flatMap((word) => (!functions.has(word) && this.variables.get(word)) || []);
  }

  /** A variable that is declared again gets a new place, so that the old one is intact if the input fails. */
  private store(variable: Variable): void {
    const count = (this.declarationCounts.get(variable.name) ?? 0) + 1;
    this.declarationCounts.set(variable.name, count);
    variable.storage = {
      specifier: PROMPT,
      object: 'variables',
      property: identifier(variable.name) + (count > 1 ? `$${count}` : ''),
    };
    // Later inputs are unknown, so nothing may be concluded from this one's use of it.
    variable.changes = true;
  }

  /** Hints for the mistakes that only the prompt allows. */
  private advise(diagnostic: Diagnostic, input: Module): Diagnostic {
    const { code, span } = diagnostic;
    if (span.file !== input.syntax.file) return diagnostic;
    const name = excerpt(span);
    if (code === 'name/unknown' && this.variables.has(name)) {
      return {
        ...diagnostic,
        hint: 'a function or class cannot see the variables of the prompt: pass it in, or use a closure',
        fix: undefined,
      };
    }
    if (code === 'name/unknown') return { ...diagnostic, ...suggestName({ text: name, span }, this.variables.keys()) };
    return code === 'class/bad-case'
      ? { ...diagnostic, hint: 'enter a data type and all its cases together, on lines that follow each other' }
      : diagnostic;
  }

  /** The code of the step's modules that are not compiled already. */
  generate({ modules }: Step, layout: Layout): { module: Module; emitted: Emitted }[] {
    return this.generator
      .add(modules)
      .map((checked) => ({ module: checked.module, emitted: this.generator.module(checked, layout) }));
  }

  /** The code of a module of an earlier step. */
  regenerate(checked: CheckedModule, layout: Layout): Emitted {
    return this.generator.module(checked, layout);
  }

  /**
   * Makes a step part of the session, once its code is loaded. Gives the variables that nothing can use any more.
   * @param hasFinished Whether its statements ran to their end. If not, its variables may have no values, and are left out.
   */
  commit({ entry, declared, captures, files, outdates }: Step, hasFinished: boolean): Variable[] {
    for (const { identity, module, version } of files) this.loaded.add(identity, module, version);
    this.outdated.add(outdates);
    if (entry.syntax.embeds.length > 0 || [...entry.imports.keys()].some((each) => !each.isForMethods))
      this.withC.push(entry);
    const scope = this.environment.scopeOf(entry);
    for (const nominal of this.names.absorb(scope).flatMap((definition) => this.nominalOf(definition) ?? []))
      nominal.outdatedName = undefined;
    if (!hasFinished) captures.restoreEnded();
    this.captures = captures;
    const dropped = hasFinished ? [] : [...declared];
    const drop = (name: string): void => {
      if (this.variables.has(name)) dropped.push(this.variables.get(name)!);
      this.variables.delete(name);
    };
    for (const name of scope.own.function.keys()) drop(name);
    for (const variable of hasFinished ? declared : []) {
      drop(variable.name);
      this.variables.set(variable.name, variable);
    }
    return dropped;
  }
}
