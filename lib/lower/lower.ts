/** Lowering's entry: from a checked module to IR. */
import { type ModuleEffects } from '../analyse/blocking/effects.ts';
import type { Blocking } from '../analyse/blocking/solver.ts';
import { findInlineSends, NO_INLINE_SENDS } from '../analyse/inline-sends.ts';
import { withoutLendingCalls } from '../analyse/loans.ts';
import { findNonNullFields } from '../analyse/non-null-fields.ts';
import type { RaceChecks } from '../analyse/race-checks.ts';
import type { Recursion } from '../analyse/recursion.ts';
import { findTailCalls } from '../analyse/tail-calls.ts';
import * as ir from '../ir/ir.ts';
import type { Module } from '../resolve/module.ts';
import { uncheckedTakes } from '../types/capabilities/moves.ts';
import { type Callable, callablesOf, type CheckedModule, type Nominal } from '../types/symbols.ts';
import { Converters } from './boundary/converters.ts';
import { lowerExtern } from './boundary/foreign.ts';
import type { LoweringContext } from './builder.ts';
import { globalFunction } from './calls.ts';
import { isFreestanding, lowerClass, lowerFunction } from './definitions.ts';
import { lowerCModule } from './embedded-c.ts';
import { jsonDefinitions } from './json/calls.ts';
import type { Kernels } from './kernels/sites.ts';
import { Instantiations } from './monomorphise.ts';

/** Tells the runtime, on loading, that a closure or trait method may block, which turns off `plainFastPath` everywhere. */
const DISPATCH_MAY_BLOCK: ir.Definition = {
  kind: 'effect',
  name: '$start',
  value: ir.primitive('someDispatchBlocks', []),
  isExported: false,
};

/** Tells the runtime, on loading, that any part which an owner lends may stay behind in its actor. */
const LOOSE_TIES: ir.Definition = {
  kind: 'effect',
  name: '$ties',
  value: ir.primitive('expectLooseTies', []),
  isExported: false,
};

function registration(lister: Callable): ir.Definition {
  const value = ir.primitive('addAnnotations', [globalFunction(lister, 'plain')]);
  return { kind: 'effect', name: '$annotations', value, isExported: false };
}

/** Tells the runtime, on loading, which fields an imported package consumes without looking for a mark. */
function loanGuards(module: Module): ir.Definition[] {
  const items = uncheckedTakes(module).map(ir.constant);
  const value = ir.primitive('guardLoans', [{ kind: 'array', items }]);
  return items.length > 0 ? [{ kind: 'effect', name: '$guards', value, isExported: false }] : [];
}

/** What lowering needs to know of the whole program. */
export interface ProgramFacts {
  readonly blocking: Blocking;
  readonly stringClass: Nominal;
  readonly optimises: boolean;
  readonly recursion: Recursion | undefined;
  /** Those of the module that is being lowered. */
  readonly kernels?: Kernels;
  checkedOf(module: Module): CheckedModule;
  effectsOf(checked: CheckedModule): ModuleEffects;
  raceChecksOf(checked: CheckedModule): RaceChecks;
}

export function lowerModule(checked: CheckedModule, program: ProgramFacts): ir.Module {
  const { module, nominals } = checked;
  const { blocking, stringClass, optimises } = program;
  const contexts = new Map<Module, LoweringContext>();
  const contextOf = (source: Module): LoweringContext => {
    if (contexts.has(source)) return contexts.get(source)!;
    const itself = source === module ? checked : program.checkedOf(source);
    const { loans, watches, ties } = program.raceChecksOf(itself);
    const tailCalls = withoutLendingCalls(findTailCalls(itself), loans);
    const made: LoweringContext = {
      ...common,
      module: source,
      effects: program.effectsOf(itself),
      nonNullFields: optimises && !source.compiled ? findNonNullFields(itself) : new Set(),
      inlineSends: optimises && !source.compiled ? findInlineSends(itself) : NO_INLINE_SENDS,
      tailCalls,
      loans,
      watches,
      ties,
      recursion: program.recursion?.inModule(itself, tailCalls),
    };
    contexts.set(source, made);
    return made;
  };
  const common = {
    blocking,
    stringClass,
    optimises,
    kernels: program.kernels,
    converters: new Converters(blocking, { callsBack: true }),
    foreignNames: new Set<string>(),
    instantiations: new Instantiations(module, contextOf),
  };
  const context = contextOf(module);
  const { effects } = context;
  const definitions = [
    ...callablesOf(checked)
      .filter((callable) => callable.body && isFreestanding(callable))
      .flatMap((callable) => lowerFunction(context, callable)),
    ...nominals.filter(({ kind }) => kind === 'class').flatMap((nominal) => lowerClass(context, nominal)),
    ...lowerInstantiations(context.instantiations, contextOf),
    ...checked.functions
      .filter(({ syntax }) => syntax.extern && !module.isStandard)
      .map((extern) => lowerExtern(context, extern)),
    ...context.converters.definitions(),
    ...jsonDefinitions(context),
    ...lowerCModule(checked),
    ...(checked.annotations ? [registration(checked.annotations.lister)] : []),
    ...loanGuards(module),
    ...(context.ties.hasLoose ? [LOOSE_TIES] : []),
    ...(blocking.addsBlocking(effects.implications) ? [DISPATCH_MAY_BLOCK] : []),
  ];
  const position = ({ span }: ir.Definition): number =>
    span?.file === module.syntax.file ? span.start : Number.MAX_SAFE_INTEGER;
  return {
    id: module.id,
    definitions: definitions.sort((a, b) => position(a) - position(b)),
    foreignNames: context.foreignNames,
  };
}

function lowerInstantiations(
  { wanted }: Instantiations,
  contextOf: (module: Module) => LoweringContext,
): ir.Definition[] {
  const definitions: ir.Definition[] = [];
  for (const copy of wanted) {
    const { original } = copy;
    const context = { ...contextOf(original.module), copy };
    definitions.push(...('methods' in original ? lowerClass(context, original) : lowerFunction(context, original)));
  }
  return definitions;
}
