/** Which types have `==`. */
import type { Span } from '../../diagnostics/source.ts';
import { comparesByContent, hasIdentity, structureOf } from '../content.ts';
import { scriptOf } from '../javascript/script.ts';
import { caseBindings } from '../members.ts';
import { isActor, Mode } from '../modes.ts';
import { quoted } from '../show.ts';
import type { Field, Nominal } from '../symbols.ts';
import { bindingsOf, partsOf, substitute, type Type } from '../type.ts';
import type { Body } from './body.ts';

/** A part of a type whose objects have no `==`, and the innermost field that leads to it. */
interface Obstacle {
  readonly type: Type;
  readonly field: Field | undefined;
}

/** Operands can be compared if the type of either has `==`. */
export function requireEquality(body: Body, left: Type, right: Type, span: Span): void {
  const obstacle = obstacleIn(left, undefined, new Set()) && obstacleIn(right, undefined, new Set());
  if (!obstacle) return;
  const { type, field } = obstacle;
  if (!field)
    return body.report(
      'type/not-comparable',
      span,
      `${quoted(type)} does not include \`Id\`, so its objects cannot be compared`,
      { hint: 'add `Id` to its traits, or compare its contents with a method' },
    );
  body.report(
    'type/not-comparable',
    span,
    `${quoted(right)} cannot be compared: the field \`${field.name}\` of \`${field.owner.name}\` holds ${quoted(type)}, which has no \`==\``,
    {
      notes: [{ span: field.syntax.name.span, text: 'the field' }],
      hint: `make ${quoted(type)} a record, add \`Id\` to its traits, or compare the other fields one by one`,
    },
  );
}

function obstacleIn(
  type: Type,
  field: Field | undefined,
  entered: Set<Nominal>,
  isContent = false,
): Obstacle | undefined {
  const among = (types: readonly Type[], areContent = isContent): Obstacle | undefined =>
    types.reduce<Obstacle | undefined>(
      (found, each) => found ?? obstacleIn(each, field, entered, areContent),
      undefined,
    );
  if (type.kind === 'maybe' || type.kind === 'borrowed' || type.kind === 'tuple') return among(partsOf(type));
  if (type.kind === 'array') return isContent ? among([type.item]) : undefined;
  if (type.kind !== 'object' && type.kind !== 'composite' && type.kind !== 'union') return undefined;
  if (hasIdentity(type) || isActor(type) || isDeclaredUnsafe(type) || scriptOf(type)) return undefined;
  if (type.kind === 'union' && type.parts.some(comparesByContent)) return among(type.parts);
  if (!comparesByContent(type)) return { type, field };
  const structure = structureOf(type);
  // A recursive type may have new arguments at each level, so its fields are looked into only once.
  if (!structure || entered.has(structure.nominal)) return among(partsOf(structure ?? type), true);
  entered.add(structure.nominal);
  const { nominal: whole } = structure;
  for (const nominal of whole.kind === 'class' ? [whole] : whole.cases) {
    const bindings = nominal === whole ? bindingsOf(structure) : caseBindings(nominal, structure);
    for (const each of nominal.fields.values()) {
      const found = obstacleIn(substitute(each.type, bindings), each, entered, true);
      if (found) return found;
    }
  }
  return undefined;
}

function isDeclaredUnsafe(type: Type): boolean {
  if (type.kind === 'composite') return type.parts.every(isDeclaredUnsafe);
  return type.kind === 'object' && type.nominal.declaredMode === Mode.unsafe;
}
