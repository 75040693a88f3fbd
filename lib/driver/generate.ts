/** The second half of the pipeline: from a checked program to files. */
import { ALWAYS, analyseEffects, type Implication, type ModuleEffects, UNSEEN } from '../analyse/blocking/effects.ts';
import { Blocking } from '../analyse/blocking/solver.ts';
import { type BoundaryOptions, hostExterns } from '../analyse/exports.ts';
import { findRaceChecks, type RaceChecks } from '../analyse/race-checks.ts';
import { Recursion } from '../analyse/recursion.ts';
import { emitDeclarations, emitStubs } from '../emit/declarations.ts';
import { emitModule, type EmitOptions, type Emitted } from '../emit/emit.ts';
import { emitKernel } from '../emit/wasm/module.ts';
import type * as ir from '../ir/ir.ts';
import { lowerFacade } from '../lower/boundary/facade.ts';
import { C_RUNTIME } from '../lower/embedded-c.ts';
import { defineKernel } from '../lower/kernels/hand-over.ts';
import { findKernels, type Kernels } from '../lower/kernels/sites.ts';
import { lowerModule, type ProgramFacts } from '../lower/lower.ts';
import { addHeapForms } from '../optimise/heap-forms.ts';
import { optimiseKernel } from '../optimise/kernels/optimise.ts';
import { cloneRecursions, optimiseModule } from '../optimise/optimise.ts';
import type { Module } from '../resolve/module.ts';
import { lowerSanitized } from '../sanitize/sanitize.ts';
import { hasAnnotations } from '../types/reflection.ts';
import type { CheckedModule, Nominal } from '../types/symbols.ts';
import { writeInterface } from './interface.ts';
import type { GeneratorOptions } from './options.ts';
import type { Program } from './pipeline.ts';

/** The name by which Encore code imports the runtime, wherever that is. */
export const RUNTIME = 'encorec/runtime';

/** Where the emitted files will be. */
export interface Layout {
  /** How the emitted code of `from` imports that of a module, compiled now or earlier. */
  moduleSpecifier(module: Module, from: Module): string;
  /** How it imports `RUNTIME`, or the JavaScript that it names itself. */
  foreignSpecifier(specifier: string, from: Module): string;
  /** How a source map names a module's source. */
  sourceUrl(module: Module): string;
  readonly rewrite?: EmitOptions['rewrite'];
}

/** Generates the files of a program that has no errors. */
export class Generator {
  /** The modules that are compiled now, each after those that it imports. */
  readonly sources: readonly CheckedModule[];
  private readonly modules: CheckedModule[] = [];
  private readonly effects = new Map<CheckedModule, ModuleEffects>();
  private readonly raceChecks = new Map<CheckedModule, RaceChecks>();
  private readonly blocking: Blocking;
  private readonly recursion: Recursion | undefined;
  private readonly byId = new Map<string, Module>();
  /** The ids of the modules that have annotations, or that import one which has. */
  readonly annotated = new Set<string>();
  private readonly stringClass: Nominal;

  constructor(
    { modules }: Pick<Program, 'modules'>,
    private readonly options: GeneratorOptions,
  ) {
    this.blocking = new Blocking((module) => options.isOpen || module.compiled !== undefined);
    this.sources = this.add(modules);
    // What `Recursion` finds is about the nodes of the original bodies, which the sanitizer replaces.
    if ((options.deepRecursion ?? options.isOpen) && !options.sanitizes)
      this.recursion = new Recursion({
        modules: this.modules,
        blocking: this.blocking,
        implicationsOf: (checked) => this.implicationsOf(checked),
        effectsOf: (checked) => this.effects.get(checked),
      });
    this.stringClass = modules.flatMap(({ nominals }) => nominals).find(({ builtin }) => builtin === 'String')!;
  }

  /** Adds modules to an open program, and gives those of them that have to be compiled. */
  add(modules: readonly CheckedModule[]): CheckedModule[] {
    const sources = modules.filter(({ module }) => !module.compiled);
    for (const checked of sources) this.effects.set(checked, analyseEffects(checked));
    for (const checked of modules) {
      this.modules.push(checked);
      this.byId.set(checked.module.id, checked.module);
      const leadsToAnnotations = (module: Module): boolean =>
        hasAnnotations(module.syntax) || [...module.imports.values()].some(({ id }) => this.annotated.has(id));
      if (checked.module === checked.group[0] && checked.group.some(leadsToAnnotations))
        for (const { id } of checked.group) this.annotated.add(id);
    }
    this.blocking.add(modules.flatMap((checked) => this.implicationsOf(checked)));
    return sources;
  }

  /** Adds what is known of code that an earlier compilation has generated. */
  addImplications(implications: readonly Implication[]): void {
    this.blocking.add(implications);
  }

  implicationsOf(checked: CheckedModule): readonly Implication[] {
    return (checked.module.compiled ?? this.effects.get(checked)!).implications;
  }

  /** As much of a module's implications as the code of its importers depends on, in an open program. */
  conclusionsOf(checked: CheckedModule): Implication[] {
    const { module } = checked;
    const facts = new Set(this.implicationsOf(checked).map(([, effect]) => effect));
    // A fact that ends in a number is about a closure, which no importer can name.
    return [...facts]
      .filter((fact) => fact.includes(` ${module.id} `) && !/ \d+$/.test(fact) && this.blocking.may(module, fact))
      .sort()
      .map((fact) => [this.blocking.must(module, fact) ? ALWAYS : UNSEEN, fact]);
  }

  /** The ES module that other Encore modules import. */
  module(checked: CheckedModule, layout: Layout): Emitted {
    return this.emit(this.ir(checked), checked.module, layout);
  }

  /** A module's IR, as the emitter gets it. */
  ir(checked: CheckedModule): ir.Module {
    const { module } = checked;
    const { optimises, sanitizes, planner } = this.options;
    const kernels = this.kernelsOf(checked);
    const facts: ProgramFacts = {
      blocking: this.blocking,
      stringClass: this.stringClass,
      optimises,
      recursion: this.recursion,
      kernels,
      checkedOf: (other) => this.checkedOf(other),
      effectsOf: (other) => this.effects.get(other) ?? analyseEffects(other),
      raceChecksOf: (other) => this.raceChecksOf(other),
    };
    const lowered = sanitizes ? lowerSanitized(checked, facts, lowerModule) : lowerModule(checked, facts);
    const annotated = [...module.imports.values()].filter(({ id }) => id !== module.id && this.annotated.has(id));
    const optimised = optimises ? optimiseModule(lowered, this.stringClass.module.id) : lowered;
    const clone = (code: ir.Module): ir.Module => (optimises ? cloneRecursions(code) : code);
    const lift = (code: ir.Module): ir.Module => planner?.prepare(code) ?? code;
    // Lifting must not see the closures in heap forms, and it is the copies that take the room which gain from a clone.
    const prepared = this.recursion ? clone(addHeapForms(lift(optimised))) : lift(clone(optimised));
    const compiled = [...(kernels?.sites.values() ?? [])].map((site) =>
      defineKernel(site, this.options.kernels === 'always'),
    );
    return {
      ...prepared,
      definitions: [...compiled, ...prepared.definitions],
      loads: annotated.map(({ id }) => ({ kind: 'module', id })),
    };
  }

  /** Says which loops and functions are compiled to WebAssembly, and why the other loops are not. */
  kernelNotes(): string[] {
    return this.sources.flatMap((checked) => this.kernelsOf(checked)?.notes() ?? []);
  }

  private kernelsOf(checked: CheckedModule): Kernels | undefined {
    const { optimises, sanitizes, kernels, isOpen } = this.options;
    // The library is part of every bundle, which should not pay for kernels that it may never need.
    if (!optimises || sanitizes || kernels === 'never' || checked.module.isStandard) return undefined;
    return findKernels(checked, {
      // Open code may depend on another module only through its interface file, which has no bodies.
      canRead: (other) => other === checked.module || !(isOpen || other.compiled || other.isStandard),
      checkedOf: (other) => this.checkedOf(other),
      raceChecksOf: (other) => this.raceChecksOf(other),
      isForced: kernels === 'always',
      compile: (kernel) => emitKernel(optimiseKernel(kernel)),
    });
  }

  private checkedOf(module: Module): CheckedModule {
    return this.modules.find((each) => each.module === module)!;
  }

  private raceChecksOf(checked: CheckedModule): RaceChecks {
    if (!this.raceChecks.has(checked)) this.raceChecks.set(checked, findRaceChecks(checked));
    return this.raceChecks.get(checked)!;
  }

  /** The ES module that JavaScript imports. */
  facade(checked: CheckedModule, layout: Layout, options: BoundaryOptions = {}): string {
    return this.emit(lowerFacade(checked, this.modules, this.blocking, options), checked.module, layout).code;
  }

  /** The `.d.ts` of the facade. */
  declarations(checked: CheckedModule, options: BoundaryOptions = {}): string {
    return emitDeclarations(checked, this.modules, this.blocking, options);
  }

  /** A skeleton of the `extern` functions that the host has to supply. It imports the facade by `specifier`. */
  stubs(checked: CheckedModule, specifier: string, options: BoundaryOptions = {}): string {
    return emitStubs(checked, hostExterns(this.modules), this.blocking, options, specifier);
  }

  /** The names of the `extern` functions that the host has to supply. */
  hostExterns(): string[] {
    return hostExterns(this.modules).map(({ name }) => name);
  }

  interface(checked: CheckedModule): string {
    return writeInterface(checked, this.effects.get(checked)!.implications, this.options.planner?.stored(checked));
  }

  private emit(lowered: ir.Module, from: Module, layout: Layout): Emitted {
    // A layout may have to search the file system for its answer.
    const known = new Map<string, string>();
    const specifierOf: EmitOptions['specifierOf'] = (home) => {
      const name = home.kind === 'module' ? home.id : home.kind === 'runtime' ? RUNTIME : home.specifier;
      const key = `${home.kind} ${name}`;
      if (!known.has(key))
        known.set(
          key,
          home.kind === 'module'
            ? layout.moduleSpecifier(this.byId.get(name)!, from)
            : name === C_RUNTIME
              ? layout.foreignSpecifier(RUNTIME, from).replace(/runtime(?=(\.js)?$)/, 'runtime-c')
              : layout.foreignSpecifier(name, from),
        );
      return known.get(key)!;
    };
    return emitModule(lowered, {
      source: from.syntax.file,
      // A template's copy has the lines of its own module.
      sourceUrl: (file) => {
        const module =
          file === from.syntax.file ? from : [...this.byId.values()].find(({ syntax }) => syntax.file === file);
        return module && !module.compiled ? layout.sourceUrl(module) : file.path;
      },
      specifierOf,
      rewrite: layout.rewrite,
    });
  }
}

/** The path of a compiled module's JavaScript, which lies beside its interface file. */
export function compiledPath({ path }: Module): string {
  return path.replace(/\.json$/, '.js');
}
