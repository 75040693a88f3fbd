/** The checker's entry: from resolved modules to typed ones. */
import type { Module } from '../resolve/module.ts';
import { Scope } from '../resolve/scope.ts';
import { checkTypeArgument } from './capabilities/arguments.ts';
import { checkConfinement, findCalledParams } from './capabilities/confinement.ts';
import { checkFields } from './capabilities/fields.ts';
import { checkFootprints } from './capabilities/footprint.ts';
import { checkHeldOperands } from './capabilities/held.ts';
import { shareMoves } from './capabilities/moves.ts';
import { checkOpenWorld, nameTypeParams } from './capabilities/open-world.ts';
import { checkDefault, checkOwnership } from './capabilities/ownership.ts';
import { CallGraph } from './capabilities/reach.ts';
import { markTies } from './capabilities/ties.ts';
import { checkInits } from './capabilities/unfinished.ts';
import { checkNominal } from './declarations/classes.ts';
import { checkConstant } from './declarations/constants.ts';
import { declareGroup } from './declarations/declare.ts';
import { derivedBody } from './declarations/derived.ts';
import { type Checker, type Environment, newChecker } from './environment.ts';
import { Body, variableUse } from './expressions/body.ts';
import { checkResult } from './expressions/control.ts';
import { check } from './expressions/infer.ts';
import { keptCallables, restoreFacts } from './facts.ts';
import { checkScriptImports } from './javascript/imports.ts';
import { checkJsonUses } from './json/check.ts';
import { isLinear } from './modes.ts';
import { checkAnnotations } from './reflection.ts';
import { inferRequirements } from './requirements.ts';
import { type Callable, callablesOf, type CheckedModule, listsFields, type Nominal } from './symbols.ts';
import type { Expr } from './tree.ts';
import { UNIT } from './type.ts';

/**
 * Checks modules that may import each other, and adds them to the environment, which must have their other imports.
 * @param outer More names that the modules can see: see `Scope.link`.
 */
export function checkGroup(environment: Environment, modules: readonly Module[], outer?: Scope): CheckedModule[] {
  const { reporter } = environment;
  for (const module of modules) environment.scopes.set(module, new Scope(module, reporter));
  for (const module of modules)
    environment.scopeOf(module).link((other) => environment.scopeOf(other), environment.prelude, outer);
  const checker = newChecker(environment);
  const checked = declareGroup(checker, modules);
  checked.forEach(nameTypeParams);
  for (const module of modules) checkScriptImports(environment, module);
  for (const each of checked) if (each.module.compiled) restoreFacts(each, each.module.compiled.facts);
  for (const each of checked)
    for (const callable of each.module.compiled ? keptCallables(each, each.module.compiled.facts) : [])
      callable.body = checkBody(checker, callable);
  const sources = checked.filter(({ module }) => !module.compiled);
  if (sources.length === 0) return checked;
  const nominals = sources.flatMap((module) => module.nominals);
  const callables = sources.flatMap(callablesOf);
  for (const nominal of nominals) checkNominal(checker, nominal);
  for (const callable of callables) {
    const specifier = callable.syntax.extern?.specifier;
    if (specifier !== undefined && !callable.module.isStandard)
      callable.isFromModule = environment.foreign.scripts.isModule(callable.module, specifier);
    callable.body = checkBody(checker, callable);
  }
  for (const callable of callables) if (callable.syntax.isConstant) checkConstant(checker, callable);
  for (const module of sources) module.annotations = checkAnnotations(checker, module);

  findCalledParams(callables);
  checkInits(reporter, callables);
  for (const nominal of nominals) {
    checkFields(checker, nominal);
    checkFootprints(checker, nominal);
  }
  for (const callable of callables) {
    if (!callable.body) continue;
    checkOwnership(reporter, callable.params, callable.body);
    if (callable.result.kind === 'borrowed') checkDefault(reporter, callable.body);
    checkHeldOperands(reporter, callable.body);
    checkConfinement(reporter, callable.body);
  }
  const calls = new CallGraph(callables);
  shareMoves(reporter, modules, nominals, callables, calls);
  conclude(checker, nominals, callables);
  checkOpenWorld(
    checker,
    sources.map(({ module }) => module),
  );
  for (const { module } of calls.visited) environment.bodiesRead.add(module);
  return checked;
}

/** Runs the checks that need all declarations and bodies. */
export function conclude(checker: Checker, nominals: readonly Nominal[], callables: readonly Callable[]): void {
  inferRequirements(nominals, callables, checker.instantiations);
  for (const instantiation of checker.instantiations) checkTypeArgument(checker.reporter, instantiation);
  markTies(callables);
  checkJsonUses(checker, callables);
  for (const check of checker.deferred) check();
}

function checkBody(checker: Checker, callable: Callable): Expr | undefined {
  const { syntax, owner, name } = callable;
  if (!syntax.body) return undefined;
  if (callable.derived) return derivedBody(checker, callable);
  const body = new Body(checker, callable);
  const setters = owner?.init === callable ? initialValues(body, owner) : [];
  for (const param of callable.params) body.add(param);
  const why = { text: `as the ${syntax.isConstant ? 'value' : 'result'} of \`${name}\``, span: syntax.result.span };
  const expr = checkResult(body, syntax.body, { type: syntax.isStream ? UNIT : callable.result, why });
  return setters.length === 0 ? expr : { kind: 'block', body: [...setters, expr], type: expr.type, span: expr.span };
}

/** What `init` does before its body: a class's fields get their default values, and a case's fields its arguments. */
function initialValues(body: Body, nominal: Nominal): Expr[] {
  return [...nominal.fields.values()].flatMap((field, index) => {
    const {
      name: { span },
      initial,
      type: annotation,
    } = field.syntax;
    const { type } = field;
    let value: Expr;
    if (listsFields(nominal)) {
      const param = body.callable.params[index]!;
      param.changes = isLinear(type);
      value = param.changes
        ? { kind: 'consume', place: variableUse(param, span), type, span }
        : variableUse(param, span);
    } else if (initial) value = check(body, initial, type, { text: `for \`${field.name}\``, span: annotation.span });
    else return [];
    const target: Expr = { kind: 'field', target: { kind: 'this', type: body.thisType!, span }, field, type, span };
    return [{ kind: 'assign', target, operator: undefined, value, type: UNIT, span }];
  });
}
