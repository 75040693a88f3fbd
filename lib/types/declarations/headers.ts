/** The traits in a class's header, and the modes that follow from them. */
import type { Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { traitsOf } from '../members.ts';
import { ACTOR, Mode, modeNames, ownModes } from '../modes.ts';
import { quoted } from '../show.ts';
import type { Inclusion, Nominal } from '../symbols.ts';
import { bindingsOf, contains, ERROR, type ObjectType, substitute, type Type } from '../type.ts';
import { giveMode, reportModeless, requireTraits, resolveOpen, type TypeScope } from './annotations.ts';

export function resolveHeader(scope: TypeScope, nominal: Nominal): void {
  const { includes, fields, kind } = nominal.syntax;
  if (nominal.kind === 'trait') return;
  if (kind === 'annotation') {
    const type = scope.checker.environment.annotationType as ObjectType;
    nominal.composition = nominal.publicComposition = type;
    nominal.inclusions = [
      { type, span: nominal.syntax.name.span, syntax: undefined, extensions: [], isPrivate: false },
    ];
    return;
  }
  if (!includes) {
    // A class with no mode and no traits is plain data. If it has a `var` field, nothing protects that from races.
    nominal.modes ||= fields.some((field) => field.mutable) ? Mode.unsafe : Mode.read;
    return;
  }
  const inclusions: Inclusion[] = [];
  nominal.composition = resolveIncludes(scope, nominal, includes, inclusions);
  nominal.inclusions = inclusions;
  nominal.publicComposition = withoutPrivate(nominal.composition, inclusions);
  nominal.modes ||= inclusions.reduce((modes, { type }) => modes | ownModes(type), 0) || Mode.unsafe;
  if (kind === 'case') joinDataType(scope, nominal, includes.span);
  else for (const inclusion of inclusions) checkInclusion(scope, nominal, inclusion);
}

/**
 * Resolves the traits of a data type, which each of its cases then includes. This comes after all other headers, so that
 * those see a data type as one trait.
 */
export function resolveDataHeader(scope: TypeScope, data: Nominal): void {
  const { includes } = data.syntax;
  if (!includes) return;
  const inclusions: Inclusion[] = [];
  const written = resolveIncludes(scope, data, includes, inclusions);
  const isSplit = contains(written, (part) => part.kind === 'composite' && part.operator === '*');
  if (isSplit || inclusions.some(({ isPrivate, extensions }) => isPrivate || extensions.length > 0))
    scope.checker.reporter.report('class/bad-case', includes.span, 'a data type only lists its traits', {
      hint: 'join their names with `+`',
    });
  data.inclusions = inclusions.filter(({ type }) => type.nominal.syntax.kind !== 'data');
  for (const inclusion of inclusions) checkInclusion(scope, data, inclusion);
  for (const each of data.cases) {
    const bindings = bindingsOf(each.inclusions[0]!.type);
    const inherited = data.inclusions.map((one) => ({ ...one, type: substitute(one.type, bindings) as ObjectType }));
    each.inclusions = [...each.inclusions, ...inherited];
  }
}

/** Whether a class's header had an error, which may be the only reason why the class seems to lack a member. */
export function hasFaultyHeader({ composition }: Nominal): boolean {
  return composition?.kind === 'error' || (composition?.kind === 'composite' && composition.parts.includes(ERROR));
}

function withoutPrivate(type: Type, inclusions: readonly Inclusion[]): Type | undefined {
  if (type.kind !== 'composite')
    return inclusions.some((each) => each.type === type && each.isPrivate) ? undefined : type;
  const parts = type.parts.flatMap((part) => withoutPrivate(part, inclusions) ?? []);
  return parts.length > 1 ? { ...type, parts } : parts[0];
}

function resolveIncludes(scope: TypeScope, owner: Nominal, syntax: Syntax.Type, inclusions: Inclusion[]): Type {
  if (syntax.kind === 'composite') {
    const parts = syntax.parts.map((part) => resolveIncludes(scope, owner, part, inclusions));
    return parts.includes(ERROR) ? ERROR : { kind: 'composite', operator: syntax.operator, parts };
  }
  const written = resolveOpen(scope, syntax);
  if (!requireTraits(scope, written, syntax.span, owner.syntax.kind === 'case' ? 'the type of a case' : 'included'))
    return ERROR;
  const type = inheritMode(scope, owner, written, syntax.span);
  for (const trait of traitsOf(type)) {
    if (inclusions.some((earlier) => earlier.type.nominal === trait.nominal)) {
      scope.checker.reporter.report('name/duplicate', syntax.span, `\`${trait.nominal.name}\` is included twice`, {
        hint: 'remove one',
      });
    } else
      inclusions.push({
        type: trait,
        span: syntax.span,
        syntax: namesOf(syntax, trait)[0],
        extensions: namesOf(syntax, trait).flatMap(({ extensions }) => extensions),
        isPrivate: isPrivate(syntax, trait),
      });
  }
  return type;
}

/** The parts of a class's header that name a trait. */
function namesOf(syntax: Syntax.Type, trait: ObjectType, named = false): readonly Syntax.NamedType[] {
  if (syntax.kind === 'moded' || syntax.kind === 'private') return namesOf(syntax.type, trait, named);
  if (syntax.kind === 'composite') return syntax.parts.flatMap((part) => namesOf(part, trait, true));
  return syntax.kind === 'named' && (!named || syntax.path.name.text === trait.nominal.name) ? [syntax] : [];
}

function isPrivate(syntax: Syntax.Type, trait: ObjectType): boolean {
  if (syntax.kind === 'moded') return isPrivate(syntax.type, trait);
  if (syntax.kind !== 'composite') return syntax.kind === 'private';
  return syntax.parts.some(
    (part) => part.kind === 'private' && part.type.kind === 'named' && part.type.path.name.text === trait.nominal.name,
  );
}

/** A trait without a mode takes the class's. */
function inheritMode(scope: TypeScope, owner: Nominal, type: Type, span: Span): Type {
  if (type.kind === 'composite') {
    const parts = type.parts.map((part) => inheritMode(scope, owner, part, span));
    return parts.includes(ERROR) ? ERROR : { ...type, parts };
  }
  if (type.kind !== 'object' || type.given || type.nominal.declaredMode) return type;
  const [mode] = modeNames(owner.declaredMode);
  if (mode) return giveMode(scope, mode, type, span);
  reportModeless(scope, type.nominal.name, span);
  return ERROR;
}

function joinDataType({ checker }: TypeScope, nominal: Nominal, span: Span): void {
  const [inclusion, second] = nominal.inclusions;
  if (!inclusion) return;
  const parent = inclusion.type.nominal;
  if (!second && parent.syntax.kind === 'data' && parent.module === nominal.module) parent.cases.push(nominal);
  else
    checker.reporter.report(
      'class/bad-case',
      span,
      `${quoted(nominal.composition!)} is not a data type of this module`,
    );
}

/**
 * A trait's methods were checked for its mode: those of a `local` trait may keep `this` anywhere in the actor, for
 * instance. So the other traits of the object must not promise more. A `read` trait keeps nothing, and goes with any.
 */
function checkInclusion({ checker }: TypeScope, owner: Nominal, { type, span }: Inclusion): void {
  const mode = ownModes(type);
  const refuse = (message: string): void => checker.reporter.report('capability/mode-clash', span, message);
  const describe = (modes: number): string => `\`${modeNames(modes).join(' ')}\``;
  if (type.nominal.syntax.kind === 'data') {
    checker.reporter.report(
      'class/bad-case',
      span,
      `only a case can belong to the data type \`${type.nominal.name}\``,
      {
        hint: `write \`case ${owner.name}(…) : ${type.nominal.name}\``,
      },
    );
  }
  if (mode === Mode.read) return;
  if (owner.declaredMode && mode !== owner.declaredMode) {
    return refuse(
      `the ${describe(owner.declaredMode)} class \`${owner.name}\` cannot include the ${describe(mode)} trait \`${type.nominal.name}\``,
    );
  }
  const strict = owner.inclusions.find((other) => {
    const otherMode = ownModes(other.type);
    return otherMode !== mode && otherMode !== Mode.read && (other.type.nominal.declaredMode || otherMode & ACTOR);
  });
  if (strict && !owner.declaredMode) {
    refuse(
      `the ${describe(ownModes(strict.type))} trait \`${strict.type.nominal.name}\` cannot be combined with the ${describe(mode)} trait \`${type.nominal.name}\``,
    );
  }
}
