/** What generic code needs of its type arguments follows from its body, and passes on to the code that instantiates it. */
import { hide, hideByUpcast, shownModes } from './capabilities/hiding.ts';
import { comparedType, comparisonMethod, isComparisonQuery } from './comparison.ts';
import { laidOutParams, printedParams } from './content.ts';
import { emptiedTypes } from './emptied.ts';
import type { Instantiation } from './environment.ts';
import { CONFINED } from './modes.ts';
import {
  allTypeParams,
  type Callable,
  type Field,
  type Nominal,
  type TypeParam,
  visibleTypeParams,
} from './symbols.ts';
import { someExpr, statementsOf, walk } from './tree.ts';
import {
  closureTypeParams,
  contains,
  membersOf,
  partsOf,
  selfType,
  substitute,
  type Type,
  unborrowed,
} from './type.ts';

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
  inferEvidence(nominals, callables);
}

/** The type parameters whose comparisons are part of a type's. */
function comparedParams(type: Type): TypeParam[] {
  if (type.kind === 'param') return [type.param];
  return ['tuple', 'array', 'maybe', 'borrowed'].includes(type.kind) ? partsOf(type).flatMap(comparedParams) : [];
}

/** Where type arguments are given in code that has type parameters of its own, `inScope`. */
interface Use {
  readonly params: readonly TypeParam[];
  readonly args: readonly Type[];
  readonly inScope: readonly TypeParam[];
}

/** Finds the type parameters whose values are compared or shown by content, or go into a case that hides their type. */
function inferEvidence(nominals: readonly Nominal[], callables: readonly Callable[]): void {
  const uses = nominals.flatMap(({ inclusions, typeParams }) =>
    inclusions.map(({ type }): Use => ({ params: type.nominal.typeParams, args: type.args, inScope: typeParams })),
  );
  const hidden = nominals.flatMap(hiddenParams);
  const compared = [...hidden];
  const displayed = [
    ...hidden.filter(({ isShown }) => isShown),
    ...nominals.flatMap((each) => toldApart(each, nominals)),
  ];
  const undisplayed = new Set<TypeParam>();
  for (const callable of callables) {
    const { body, owner, name, typeParams } = callable;
    // Whoever calls a trait's method cannot know what its implementations need.
    const isDispatched =
      owner?.kind === 'trait' || owner?.inclusions.some(({ type }) => type.nominal.methods.has(name));
    if (isDispatched || isComparisonQuery(callable)) compared.push(...typeParams);
    // So all of them take a layout for a parameter that is bounded by `Show`, and for no other.
    for (const param of isDispatched ? typeParams : [])
      if (param.isShown) displayed.push(param);
      else undisplayed.add(param);
    if (!body) continue;
    const inScope = [...visibleTypeParams(callable)];
    walk(body, (expr) => {
      if (expr.kind === 'closure') inScope.push(...closureTypeParams(expr.type));
      if (inScope.length === 0) return true;
      const type = expr.kind === 'binary' && comparedType(expr);
      if (type) compared.push(...comparedParams(type).filter((param) => inScope.includes(param)));
      if (expr.kind === 'format')
        for (const { type } of expr.items)
          displayed.push(
            ...(expr.byContent ? laidOutParams : printedParams)(type).filter((each) => inScope.includes(each)),
          );
      if (expr.kind === 'new') uses.push({ params: expr.nominal.typeParams, args: expr.typeArgs, inScope });
      else if ('callee' in expr) uses.push({ params: allTypeParams(expr.callee), args: expr.typeArgs, inScope });
      else if ((expr.kind === 'invoke' || expr.kind === 'convert') && expr.closureTypeArgs) {
        const closure = expr.kind === 'invoke' ? expr.closure : expr.value;
        uses.push({ params: closureTypeParams(closure.type), args: expr.closureTypeArgs, inScope });
      }
      return true;
    });
  }
  spread('isCompared', compared, uses, comparedParams);
  spread('keepsZero', hidden, uses, zeroParams);
  // A printer for a record has the layouts of its type arguments built in.
  for (const { params, args, inScope } of uses)
    params.forEach(({ isShown }, index) => {
      if (isShown && args[index])
        displayed.push(...printedParams(args[index]).filter((each) => inScope.includes(each)));
    });
  const mayDisplay = (param: TypeParam): boolean => !undisplayed.has(param);
  spread('isDisplayed', displayed.filter(mayDisplay), uses, (type) => laidOutParams(type).filter(mayDisplay));
}

/** The type parameters by which a class's `compare` or `eq` tells, behind a trait, whether another object suits it. */
function toldApart(nominal: Nominal, group: readonly Nominal[]): TypeParam[] {
  if (nominal.syntax.kind !== 'class' || nominal.module.isStandard) return [];
  const others = (['compare', 'eq'] as const).flatMap((name) => comparisonMethod(selfType(nominal), name)?.other ?? []);
  return others
    .flatMap((other) => membersOf(unborrowed(other)))
    .flatMap((wanted) =>
      wanted.kind === 'object' && wanted.args.length > 0 && group.includes(wanted.nominal)
        ? [...wanted.nominal.typeParams, ...laidOutParams(wanted)]
        : [],
    );
}

/** The type parameters of a case that its data type does not show. */
function hiddenParams({ syntax, typeParams, composition }: Nominal): TypeParam[] {
  if (syntax.kind !== 'case' || !composition) return [];
  return typeParams.filter((param) => !contains(composition, (part) => part.kind === 'param' && part.param === param));
}

/** Sets a flag on some parameters, and on each one whose evidence is part of what a flagged parameter is passed. */
function spread(
  flag: 'isCompared' | 'keepsZero' | 'isDisplayed',
  seeds: readonly TypeParam[],
  uses: readonly Use[],
  paramsIn: (type: Type) => TypeParam[],
): void {
  const flagged = new Set(seeds);
  const sources = new Map<TypeParam, TypeParam[]>();
  for (const { params, args, inScope } of uses) {
    params.forEach((param, index) => {
      for (const source of args[index] ? paramsIn(args[index]).filter((each) => inScope.includes(each)) : []) {
        if (param[flag]) flagged.add(source);
        else if (!sources.get(param)?.push(source)) sources.set(param, [source]);
      }
    });
  }
  for (const param of flagged) {
    param[flag] = true;
    for (const source of sources.get(param) ?? []) flagged.add(source);
  }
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
