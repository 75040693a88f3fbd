/** What generic code needs of its type arguments follows from its body, and passes on to the code that instantiates it. */
import { hide, HIDEABLE, hideByUpcast } from './capabilities/hiding.ts';
import { comparedType, isComparisonQuery } from './comparison.ts';
import { emptiedTypes } from './emptied.ts';
import type { Instantiation } from './environment.ts';
import { CONFINED, Mode, type Modes } from './modes.ts';
import {
  allTypeParams,
  type Callable,
  type Field,
  type Nominal,
  type TypeParam,
  visibleTypeParams,
} from './symbols.ts';
import { someExpr, statementsOf, walk } from './tree.ts';
import { closureTypeParams, partsOf, selfType, substitute, type Type } from './type.ts';

/** The fields that `init` sets before anything can read them. */
export function fieldsSetFirst({ init }: Nominal): Set<Field> {
  const fields = new Set<Field>();
  for (const statement of init?.body ? statementsOf(init.body) : []) {
    const isSetter =
      statement.kind === 'assign' &&
      !statement.operator &&
      statement.target.kind === 'field' &&
      statement.target.target.kind === 'this';
    const rest = isSetter ? statement.value : statement;
    if (someExpr(rest, ({ kind }) => kind === 'this' || kind === 'return')) break;
    if (isSetter && statement.target.kind === 'field') fields.add(statement.target.field);
  }
  return fields;
}

/** The type parameters whose zero value is part of a type's. */
function zeroParams(type: Type): TypeParam[] {
  if (type.kind === 'tuple') return type.items.flatMap(zeroParams);
  return type.kind === 'param' ? [type.param] : [];
}

export function inferRequirements(
  nominals: readonly Nominal[],
  callables: readonly Callable[],
  instantiations: readonly Instantiation[],
): void {
  const needZero = (type: Type): void =>
    zeroParams(type).forEach((param) => {
      param.needsZero = true;
    });
  for (const { param, arg, bindings, span } of instantiations) {
    if (bindings && param.bound && !(param.mode & CONFINED)) hideByUpcast(arg, substitute(param.bound, bindings), span);
    if (bindings && param.lowerBound) hideByUpcast(substitute(param.lowerBound, bindings), arg, span);
  }
  for (const nominal of nominals) {
    // A case's constructor gives the data type, which need not show all of the case's type parameters.
    if (nominal.syntax.kind === 'case' && nominal.composition)
      hideByUpcast(selfType(nominal), nominal.composition, nominal.syntax.name.span);
    if (nominal.kind === 'trait' || nominal.typeParams.length === 0) continue;
    const set = fieldsSetFirst(nominal);
    for (const field of nominal.fields.values()) if (!set.has(field)) needZero(field.type);
  }
  for (const callable of callables) {
    const { body } = callable;
    if (!body) continue;
    const own = visibleTypeParams(callable);
    for (const param of own.length > 0 ? emptiedTypes(body).flatMap(zeroParams) : [])
      if (own.includes(param)) param.needsZero = true;
    walk(body, (expr) => {
      if (expr.kind === 'operation' && expr.operation === 'newArray' && expr.type.kind === 'array')
        needZero(expr.type.item);
      return true;
    });
  }
  propagate(instantiations);
  inferComparisons(nominals, callables);
}

/** The type parameters whose comparisons are part of a type's. */
function comparedParams(type: Type): TypeParam[] {
  if (type.kind === 'param') return [type.param];
  return ['tuple', 'array', 'maybe', 'borrowed'].includes(type.kind) ? partsOf(type).flatMap(comparedParams) : [];
}

/** Finds the type parameters whose values are compared, be it by `==` or by other generic code. */
function inferComparisons(nominals: readonly Nominal[], callables: readonly Callable[]): void {
  const pending: TypeParam[] = [];
  /** For a parameter, those that its arguments are made of. */
  const sources = new Map<TypeParam, TypeParam[]>();
  const need = (param: TypeParam): void => {
    if (!param.isCompared) pending.push(param);
    param.isCompared = true;
  };
  const pass = (params: readonly TypeParam[], args: readonly Type[], inScope: readonly TypeParam[]): void =>
    args.forEach((arg, index) => {
      const param = params[index];
      for (const source of comparedParams(arg).filter((each) => param && inScope.includes(each))) {
        if (param!.isCompared) need(source);
        else if (!sources.get(param!)?.push(source)) sources.set(param!, [source]);
      }
    });
  for (const { inclusions, typeParams } of nominals)
    for (const { type } of inclusions) pass(type.nominal.typeParams, type.args, typeParams);
  for (const callable of callables) {
    const { body, owner, name, typeParams } = callable;
    // Whoever calls a trait's method cannot know what its implementations need.
    const isDispatched =
      owner?.kind === 'trait' || owner?.inclusions.some(({ type }) => type.nominal.methods.has(name));
    if (isDispatched || isComparisonQuery(callable)) typeParams.forEach(need);
    const inScope = [...visibleTypeParams(callable)];
    if (!body) continue;
    walk(body, (expr) => {
      if (expr.kind === 'closure') inScope.push(...closureTypeParams(expr.type));
      if (inScope.length === 0) return true;
      const compared = expr.kind === 'binary' && comparedType(expr);
      if (compared) for (const param of comparedParams(compared)) if (inScope.includes(param)) need(param);
      if (expr.kind === 'new') pass(expr.nominal.typeParams, expr.typeArgs, inScope);
      else if ('callee' in expr) pass(allTypeParams(expr.callee), expr.typeArgs, inScope);
      else if (expr.kind === 'invoke' || expr.kind === 'convert') {
        const { type } = expr.kind === 'invoke' ? expr.closure : expr.value;
        pass(closureTypeParams(type), expr.closureTypeArgs ?? [], inScope);
      }
      return true;
    });
  }
  for (const param of pending) sources.get(param)?.forEach(need);
}

/** Those of `local` and `subord` that generic code keeps in sight, wherever it puts a value of this type. */
function shownModes({ mode, hiddenAt }: TypeParam): Modes {
  if (mode & (Mode.sharable | Mode.read | Mode.linear)) return 0;
  return HIDEABLE.reduce((shown, each) => (hiddenAt[each] ? shown & ~Mode[each] : shown), mode & CONFINED || CONFINED);
}

function propagate(instantiations: readonly Instantiation[]): void {
  const uses = new Map<TypeParam, Instantiation[]>();
  for (const use of instantiations) if (!uses.get(use.param)?.push(use)) uses.set(use.param, [use]);
  const pending = [...uses.keys()];
  for (let param = pending.pop(); param; param = pending.pop()) {
    const shown = shownModes(param);
    for (const { arg, span } of uses.get(param) ?? []) {
      for (const other of param.needsZero && !param.openedAt ? zeroParams(arg) : []) {
        if (!other.needsZero) pending.push(other);
        other.needsZero = true;
      }
      if (shown !== CONFINED) pending.push(...hide([arg], span, shown));
    }
  }
}
