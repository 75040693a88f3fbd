/** Lowering's entry: from a checked module to IR. */
import { type ModuleEffects } from '../analyse/blocking/effects.ts';
import type { Blocking } from '../analyse/blocking/solver.ts';
import { analyseTurns, NO_TURNS } from '../analyse/inline-sends.ts';
import { findPresentFields } from '../analyse/non-null-fields.ts';
import { findTailCalls } from '../analyse/tail-calls.ts';
import * as ir from '../ir/ir.ts';
import type { Module } from '../resolve/module.ts';
import { type Callable, callablesOf, type CheckedModule, type Nominal } from '../types/symbols.ts';
import { Converters } from './boundary/converters.ts';
import { lowerExtern } from './boundary/foreign.ts';
import type { Unit } from './builder.ts';
import { globalFunction } from './calls.ts';
import { isFreestanding, lowerClass, lowerFunction } from './definitions.ts';
import { lowerCModule } from './embedded-c.ts';
import { Copies } from './monomorphise.ts';

const ANNOUNCEMENT: ir.Definition = {
  kind: 'effect',
  name: '$start',
  value: ir.primitive('someDispatchBlocks', []),
  isExported: false,
};

function registration(lister: Callable): ir.Definition {
  const value = ir.primitive('addAnnotations', [globalFunction(lister, 'plain')]);
  return { kind: 'effect', name: '$annotations', value, isExported: false };
}

/** What lowering needs to know of the whole program. */
export interface Surroundings {
  readonly blocking: Blocking;
  readonly stringClass: Nominal;
  readonly optimises: boolean;
  checkedOf(module: Module): CheckedModule;
  effectsOf(checked: CheckedModule): ModuleEffects;
}

export function lowerModule(checked: CheckedModule, surroundings: Surroundings): ir.Module {
  const { module, nominals } = checked;
  const { blocking, stringClass, optimises } = surroundings;
  const units = new Map<Module, Unit>();
  const unitOf = (source: Module): Unit => {
    if (units.has(source)) return units.get(source)!;
    const itself = source === module ? checked : surroundings.checkedOf(source);
    const made: Unit = {
      ...common,
      module: source,
      effects: surroundings.effectsOf(itself),
      presentFields: optimises && !source.compiled ? findPresentFields(itself) : new Set(),
      turns: optimises && !source.compiled ? analyseTurns(itself) : NO_TURNS,
      tailCalls: findTailCalls(itself),
    };
    units.set(source, made);
    return made;
  };
  const common = {
    blocking,
    stringClass,
    optimises,
    converters: new Converters(blocking, { callsBack: true }),
    foreignNames: new Set<string>(),
    copies: new Copies(module, unitOf),
  };
  const unit = unitOf(module);
  const { effects } = unit;
  const definitions = [
    ...callablesOf(checked)
      .filter((callable) => callable.body && isFreestanding(callable))
      .flatMap((callable) => lowerFunction(unit, callable)),
    ...nominals.filter(({ kind }) => kind === 'class').flatMap((nominal) => lowerClass(unit, nominal)),
    ...lowerCopies(unit.copies, unitOf),
    ...checked.functions
      .filter(({ syntax }) => syntax.extern && !module.isStandard)
      .map((extern) => lowerExtern(unit, extern)),
    ...unit.converters.definitions(),
    ...lowerCModule(checked),
    ...(checked.annotations ? [registration(checked.annotations.lister)] : []),
    ...(blocking.addsBlocking(effects.implications) ? [ANNOUNCEMENT] : []),
  ];
  const position = ({ span }: ir.Definition): number =>
    span?.file === module.syntax.file ? span.start : Number.MAX_SAFE_INTEGER;
  return {
    id: module.id,
    definitions: definitions.sort((a, b) => position(a) - position(b)),
    foreignNames: unit.foreignNames,
  };
}

function lowerCopies({ wanted }: Copies, unitOf: (module: Module) => Unit): ir.Definition[] {
  const definitions: ir.Definition[] = [];
  for (const copy of wanted) {
    const { original } = copy;
    const unit = { ...unitOf(original.module), copy };
    definitions.push(...('methods' in original ? lowerClass(unit, original) : lowerFunction(unit, original)));
  }
  return definitions;
}
