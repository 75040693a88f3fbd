/** The sanitizer's pass, between the analyses and lowering. docs/sanitizer.md says what it finds. */
import type { ModuleEffects } from '../analyse/blocking/effects.ts';
import { typeId } from '../analyse/mangle.ts';
import { forCopies, type RaceChecks } from '../analyse/race-checks.ts';
import * as ir from '../ir/ir.ts';
import type { Module } from '../resolve/module.ts';
import { type Callable, callablesOf, type CheckedModule } from '../types/symbols.ts';
import type { Expr } from '../types/tree.ts';
import { Instrumenter } from './instrument.ts';
import { classMode } from './shapes.ts';

/** How lowering reaches the bodies of other modules, as it does for an imported template. */
interface Modules {
  checkedOf(module: Module): CheckedModule;
  effectsOf(checked: CheckedModule): ModuleEffects;
  raceChecksOf(checked: CheckedModule): RaceChecks;
}

/**
 * Lowers a module with instrumented bodies. They stand in for the originals only meanwhile, so that interface files,
 * blocking, loans and the plan for threads are those of the program as it is written.
 */
export function lowerSanitized<Facts extends Modules>(
  checked: CheckedModule,
  program: Facts,
  lower: (checked: CheckedModule, program: Facts) => ir.Module,
): ir.Module {
  const originals = new Map<Callable, Expr>();
  const known = new Map<CheckedModule, ModuleEffects>();
  const checks = new Map<CheckedModule, RaceChecks>();
  const copies = new Map<Expr, Expr[]>();
  const instrumented = (source: CheckedModule): CheckedModule => {
    if (known.has(source)) return source;
    const effects = program.effectsOf(source);
    known.set(source, effects);
    checks.set(source, program.raceChecksOf(source));
    for (const callable of callablesOf(source)) {
      const { body } = callable;
      if (!body || body.kind === 'constant') continue;
      originals.set(callable, body);
      callable.body = new Instrumenter(callable, effects.bodies.get(callable)!, copies).body(body);
    }
    return source;
  };
  try {
    const lowered = lower(instrumented(checked), {
      ...program,
      checkedOf: (module: Module) => instrumented(program.checkedOf(module)),
      effectsOf: (source: CheckedModule) => known.get(instrumented(source))!,
      raceChecksOf: (source: CheckedModule) => forCopies(checks.get(instrumented(source))!, copies),
    });
    return { ...lowered, definitions: [...lowered.definitions, start(lowered, [...known.keys()])] };
  } finally {
    for (const [callable, body] of originals) callable.body = body;
  }
}

/** Starts the sanitizer, and gives it the mode of each class that the module defines, copies of templates included. */
function start({ definitions }: ir.Module, sources: readonly CheckedModule[]): ir.Definition {
  const nominals = new Map(sources.flatMap(({ nominals: each }) => each).map((nominal) => [typeId(nominal), nominal]));
  const items = definitions.flatMap((definition): ir.Expr[] => {
    const nominal = definition.kind === 'class' ? nominals.get(definition.types?.[0] ?? '') : undefined;
    if (!nominal || nominal.builtin === 'String') return [];
    const made: ir.Expr = { kind: 'global', home: { kind: 'here' }, name: definition.name };
    return [{ kind: 'array', items: [made, ir.constant(classMode(nominal))] }];
  });
  const value = ir.call(ir.member(ir.runtime('sanitizer'), 'start'), [{ kind: 'array', items }]);
  return { kind: 'effect', name: '$sanitize', value, isExported: false };
}
