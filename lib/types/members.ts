/** Which traits, methods and fields a type has. */
import { type Callable, isRequired, type Nominal, type TypeParam } from './symbols.ts';
import { bindingsOf, ERROR, type ObjectType, partsOf, sameType, substitute, type Type, varianceAt } from './type.ts';

/** How a type's traits are joined: a class's header, a parameter's bound, or the type itself. */
function compositionOf(type: Type): Type | undefined {
  switch (type.kind) {
    case 'composite':
      return type;
    case 'borrowed':
      return compositionOf(type.item);
    case 'param':
      return type.param.bound;
    case 'object': {
      if (type.nominal.kind === 'trait') return type;
      const composition = type.isInside ? type.nominal.composition : type.nominal.publicComposition;
      return composition && substitute(composition, bindingsOf(type));
    }
    case 'union':
      return sumOf(commonTraits(type.parts));
    default:
      return undefined;
  }
}

export function traitsOf(type: Type): ObjectType[] {
  const composition = compositionOf(type);
  if (composition?.kind === 'composite') return composition.parts.flatMap(traitsOf);
  if (composition?.kind !== 'object') return [];
  // A data type is the one kind of trait that includes others.
  const { inclusions } = composition.nominal;
  return [composition, ...inclusions.map((each) => substitute(each.type, bindingsOf(composition)) as ObjectType)];
}

export function commonTraits(types: readonly Type[]): ObjectType[] {
  return types.map(traitsOf).reduce((common, traits) => common.filter((a) => traits.some((b) => sameType(a, b))));
}

export function sumOf(parts: readonly Type[]): Type | undefined {
  return parts.length > 1 ? { kind: 'composite', operator: '+', parts } : parts[0];
}

/** Whether two traits of a type stand on different sides of a `*`. */
export function areConjoined(type: Type, a: Nominal, b: Nominal): boolean {
  const composition = compositionOf(type);
  if (composition?.kind !== 'composite') return false;
  const [sideOfA, sideOfB] = [a, b].map((trait) =>
    composition.parts.find((part) => traitsOf(part).some(({ nominal }) => nominal === trait)),
  );
  if (!sideOfA || !sideOfB) return false;
  return sideOfA === sideOfB ? areConjoined(sideOfA, a, b) : composition.operator === '*';
}

export interface Member {
  readonly method: Callable;
  /** The class or trait that declares the method, with its type arguments. */
  readonly owner: ObjectType;
}

function holdersOf(type: Type): ObjectType[] {
  if (type.kind === 'borrowed') return holdersOf(type.item);
  return type.kind === 'object' && type.nominal.kind === 'class' ? [type, ...traitsOf(type)] : traitsOf(type);
}

/** For a class, the method that runs: its own, or else the one that a trait provides. */
export function findMethod(type: Type, name: string): Member | undefined {
  let required: Member | undefined;
  for (const owner of holdersOf(type)) {
    const method = owner.nominal.methods.get(name);
    if (method && !isRequired(method)) return { method, owner };
    if (method) required ??= { method, owner };
  }
  return required;
}

export function methodNames(type: Type): string[] {
  return holdersOf(type).flatMap(({ nominal }) => [...nominal.methods.keys()]);
}

export function hasTrait(type: Type, builtin: NonNullable<Nominal['builtin']>): boolean {
  return traitsOf(type).some(({ nominal }) => nominal.builtin === builtin);
}

/** The first part of a type that cannot be printed: a type parameter that nothing is known about. */
export function unprintablePart(type: Type): Type | undefined {
  switch (type.kind) {
    case 'param':
      return type.param.isShown ? undefined : type;
    case 'c':
      return type;
    case 'maybe':
    case 'array':
    case 'borrowed':
      return unprintablePart(type.item);
    case 'tuple':
      return type.items.map(unprintablePart).find(Boolean);
    default:
      return undefined;
  }
}

export function dataTypeOf(type: Type): ObjectType | undefined {
  return traitsOf(type).find(({ nominal }) => nominal.syntax.kind === 'data');
}

export function casesOf(type: Type): readonly Nominal[] {
  return dataTypeOf(type)?.nominal.cases ?? [];
}

const casesByName = new WeakMap<readonly Nominal[], ReadonlyMap<string, Nominal>>();

/** A match may name each of many cases, so they are indexed. Only bodies ask, and by then all the cases are declared. */
export function caseNamed(type: Type, name: string): Nominal | undefined {
  const cases = casesOf(type);
  if (cases.length === 0) return undefined;
  if (!casesByName.has(cases)) casesByName.set(cases, new Map(cases.map((each) => [each.name, each])));
  return casesByName.get(cases)!.get(name);
}

/** A case's fields, with the type arguments that the matched value has. */
export function fieldTypes(nominal: Nominal, subject: Type): Type[] {
  const bindings = caseBindings(nominal, subject);
  return [...nominal.fields.values()].map((field) => substitute(field.type, bindings));
}

/** Those of a case's type arguments that follow from the type of the matched value. */
export function caseBindings(nominal: Nominal, subject: Type): Map<TypeParam, Type> {
  if (subject.kind === 'object' && subject.nominal === nominal) return bindingsOf(subject);
  const exact = new Map<TypeParam, Type>();
  const bounds = new Map<TypeParam, Type>();
  const learn = (pattern: Type, actual: Type, flow: number): void => {
    if (pattern.kind === 'param') {
      // A variant position gives only a bound of the argument, which serves if the case varies in the same way.
      if (flow === 0) exact.set(pattern.param, actual);
      else if (flow === pattern.param.variance) bounds.set(pattern.param, actual);
      return;
    }
    // The order of the members of a union or a composite means nothing.
    if (pattern.kind === 'union' || (pattern.kind === 'composite' && flow !== 0)) return;
    if (pattern.kind === 'composite') return traitsOf(pattern).forEach((trait) => learn(trait, actual, flow));
    if (pattern.kind === 'object' && (actual.kind !== 'object' || actual.nominal !== pattern.nominal)) {
      const seen = traitsOf(actual);
      for (const trait of traitsOf(pattern)) {
        const other = seen.find((each) => each.nominal === trait.nominal);
        if (other) learn(trait, other, flow);
      }
    } else if (pattern.kind === actual.kind) {
      partsOf(pattern).forEach((part, index) => {
        const variance = varianceAt(pattern, index);
        learn(part, partsOf(actual)[index] ?? ERROR, flow * variance);
      });
    }
  };
  learn(nominal.composition!, dataTypeOf(subject)!, 1);
  return new Map([...bounds, ...exact]);
}
