/**
 * Type patterns and casts. A test must not ask about what is erased, and must not give a reference more rights than it
 * had, since other references to the object rely on its not having them.
 */
import type { Code } from '../../diagnostics/codes.ts';
import type { Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType } from '../declarations/annotations.ts';
import { eachFlow } from '../declarations/variance.ts';
import { reenters } from '../javascript/conversions.ts';
import { scriptOf } from '../javascript/script.ts';
import { dataTypeOf, traitsOf } from '../members.ts';
import { isLinear, Mode, modeNames, type Modes, modesOf, ownModes, STICKY } from '../modes.ts';
import { quoted } from '../show.ts';
import { argumentFits, converts, isSubtype, keepsConjunctions } from '../subtype.ts';
import type { TypeParam } from '../symbols.ts';
import type { Expr, TypeTest } from '../tree.ts';
import {
  borrowed,
  contains,
  hasError,
  isClass,
  isNumeric,
  isVoid,
  membersOf,
  type ObjectType,
  partsOf,
  sameType,
  type Type,
  unborrowed,
} from '../type.ts';
import { type Body, failed } from './body.ts';
import { coerce } from './coerce.ts';
import { infer } from './infer.ts';

class Refusal {
  constructor(
    readonly code: Code,
    readonly message: string,
    readonly hint?: string,
  ) {}
}

/** Whether the values of one member of the subject's type have one of the wanted types. */
type Overlap = 'always' | 'maybe' | 'never' | Refusal;

export function inferCast(body: Body, { value: written, type: annotation, span }: Syntax.ExprOf<'cast'>): Expr {
  const stated = resolveType(body.types, annotation);
  const value = infer(body, written, { type: stated });
  const type = value.type.kind === 'borrowed' ? borrowed(stated) : stated;
  const isCertain =
    isSubtype(value.type, type) || converts(value.type, type) || (isNumeric(value.type) && isNumeric(type));
  // A conversion of JavaScript's values makes its own check.
  const isScript = scriptOf(value.type) ?? scriptOf(type) ?? reenters(value, type);
  if (isCertain || isScript || hasError(value.type) || hasError(type))
    return { kind: 'convert', value: coerce(body, value, type, { text: 'in this cast' }), type, span };
  const test = planTest(body, unborrowed(value.type), unborrowed(stated), span, 'type/bad-cast');
  if (!test) return { ...failed(span, [value]), type };
  return { kind: 'convert', value, test, type, span };
}

/** @param code The diagnostic to report if the test can never pass. */
export function planTest(body: Body, subject: Type, target: Type, span: Span, code: Code): TypeTest | undefined {
  const refuse = ({ code, message, hint }: Refusal): undefined => void body.report(code, span, message, { hint });
  if (isVoid(subject)) return undefined;
  if (subject.kind === 'param' && !subject.param.bound) {
    const erased = erasedIn([subject, target]);
    return erased ? refuse(erased) : { subject, target, by: 'descriptor', covered: [] };
  }
  const members = membersOf(subject);
  const overlaps = members.map((member) => membersOf(target).map((wanted) => overlapOf(member, wanted)));
  const refusal = overlaps.flat().find((each) => each instanceof Refusal);
  if (refusal) return refuse(refusal);
  if (overlaps.flat().every((each) => each === 'never')) {
    const message =
      code === 'pattern/mismatch'
        ? `this pattern is for ${quoted(target)}, but the value is ${quoted(subject)}`
        : `${quoted(subject)} is never ${quoted(target)}`;
    return refuse(new Refusal(code, message));
  }
  const covered = members.filter((_, index) => overlaps[index]!.includes('always'));
  const asks = members.some(
    (member, index) => !isClass(member) && !dataTypeOf(member) && overlaps[index]!.includes('maybe'),
  );
  return { subject, target, by: asks ? 'view' : 'member', covered };
}

function erasedIn(types: readonly Type[]): Refusal | undefined {
  let erased: TypeParam | undefined;
  for (const type of types)
    contains(type, (part) => part.kind === 'param' && !part.param.retention && Boolean((erased ??= part.param)));
  return erased && erasure(erased);
}

function erasure({ name, openedAt }: TypeParam, holder?: ObjectType): Refusal {
  const whose = holder ? `the \`${name}\` of \`${holder.nominal.name}\`` : `\`${name}\``;
  const hint = openedAt
    ? 'a pattern learns nothing of a hidden type; test it in a method of the case'
    : `declare it as \`dynamic ${name}\``;
  return new Refusal('type/erased', `${whose} is erased, so it cannot be tested`, hint);
}

const isReference = (type: Type): boolean =>
  type.kind === 'object' || type.kind === 'composite' || type.kind === 'param';
/** The `this` of a `read` trait is given `subord`, so that it cannot be kept, but it still allows only reading. */
const traitModes = (type: Type): Modes =>
  traitsOf(type).reduce((modes, trait) => modes | trait.nominal.declaredMode | ownModes(trait), 0);

function overlapOf(member: Type, wanted: Type): Overlap {
  if (!isReference(member) || !isReference(wanted)) return 'never';
  if (wanted.kind === 'param' && !wanted.param.retention) return erasure(wanted.param);
  if (wanted.kind === 'param' && !wanted.param.bound)
    return new Refusal(
      'type/bad-cast',
      `${quoted(wanted)} may be any type, so objects cannot be tested for it`,
      `bound it by a trait: \`${wanted.param.name} : Trait\``,
    );
  const parts = isClass(wanted) ? [wanted] : wanted.kind === 'param' ? [] : traitsOf(wanted);
  const objects = possibleClasses(member, wanted);
  if (objects?.length === 0) return 'never';
  const differences = parts.map((part) => compareArguments(member, part));
  const decided = differences.find((each) => each !== 'always' && each !== 'maybe');
  if (decided) return decided;
  if (isSubtype(member, wanted) && wanted.kind !== 'param') return 'always';
  return checkRights(member, wanted) ?? 'maybe';
}

/** The classes that a value of both types could have, if one of the types lists them. */
function possibleClasses(member: Type, wanted: Type): Type[] | undefined {
  const includes = (type: Type, other: Type): boolean => {
    if (isClass(type) && isClass(other)) return type.nominal === other.nominal;
    const own = traitsOf(type.kind === 'object' && type === member ? { ...type, isInside: true } : type);
    return traitsOf(other).every(({ nominal }) => own.some((trait) => trait.nominal === nominal));
  };
  if (isClass(member)) return includes(member, wanted) ? [member] : [];
  if (isClass(wanted)) return includes(wanted, member) ? [wanted] : [];
  // A case includes its data type and nothing else.
  const isData = dataTypeOf(member) ?? dataTypeOf(wanted);
  return isData && !(includes(member, wanted) && includes(wanted, member)) ? [] : undefined;
}

/** Each type argument is tested, if it is `dynamic`, or else has to follow from the type that the value is known to have. */
function compareArguments(member: Type, wanted: ObjectType): Overlap {
  const own = member.kind === 'object' ? { ...member, isInside: true } : member;
  const known = [own, ...traitsOf(own)].find((type) => type.kind === 'object' && type.nominal === wanted.nominal);
  let outcome: Overlap = 'always';
  for (const [index, param] of wanted.nominal.typeParams.entries()) {
    const [given, arg] = [known && partsOf(known)[index], wanted.args[index]!];
    if (param.retention) {
      const isOpen = !given || [given, arg].some((type) => contains(type, ({ kind }) => kind === 'param'));
      if (!isOpen && !sameType(given, arg)) return 'never';
      outcome = erasedIn([arg]) ?? 'maybe';
      if (outcome instanceof Refusal) return outcome;
    } else if (given ? !argumentFits(param, given, arg) : !follows(member, wanted, param))
      return erasure(param, wanted);
  }
  return outcome;
}

/** Whether a trait that the value is known to have settles a type argument of its class. */
function follows(member: Type, wanted: ObjectType, param: TypeParam): boolean {
  return wanted.nominal.inclusions.some(({ type: declared }) => {
    const [known, implied] = [member, wanted].map((type) =>
      traitsOf(type).find(({ nominal }) => nominal === declared.nominal),
    );
    let settles = false;
    eachFlow(declared, 1, (found, flow) => (settles ||= found === param && (flow === 0 || flow === param.variance)));
    return (
      settles &&
      known &&
      implied &&
      declared.nominal.typeParams.every((each, index) => argumentFits(each, known.args[index]!, implied.args[index]!))
    );
  });
}

function checkRights(member: Type, wanted: Type): Refusal | undefined {
  const refuse = (reason: string): Refusal =>
    new Refusal(
      'capability/bad-narrowing',
      `${quoted(member)} cannot be narrowed to ${quoted(wanted)}, because ${reason}`,
    );
  // A `linear t` is only treated as linear: its argument may be a type that is shared.
  const known = member.kind === 'param' ? (member.param.bound ?? member) : member;
  if (isLinear(wanted) && !isLinear(known)) return refuse('a linear object may have been shared under this type');
  // A run-time test finds the traits, but not how the class joins them.
  if (isLinear(wanted) && !keepsConjunctions(member, wanted)) return refuse('its traits may not be joined by `*`');
  // An object of a class has all the rights of that class.
  if (isClass(wanted)) return undefined;
  const dropped = modesOf(member) & (member.kind === 'param' ? STICKY : STICKY | Mode.open) & ~modesOf(wanted);
  if (dropped)
    return refuse(
      `that would hide that it ${dropped & STICKY ? `is ${modeNames(dropped).join(' and ')}` : 'may be local'}`,
    );
  if (isClass(member)) {
    const isPublic = traitsOf(wanted).every(({ nominal }) =>
      traitsOf(member).some((trait) => trait.nominal === nominal),
    );
    if (!isPublic) return refuse('it includes that trait privately');
  }
  const modes = isClass(member)
    ? traitsOf(member)
        .filter((a) => traitsOf(wanted).some((b) => a.nominal === b.nominal))
        .map(traitModes)
        .reduce((a, b) => a | b, 0)
    : traitModes(member);
  return modes === traitModes(wanted) ? undefined : refuse('they have different modes');
}
