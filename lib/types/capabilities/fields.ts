/** What a class or trait of each mode may hold. */
import type { Span } from '../../diagnostics/source.ts';
import { listOf } from '../../diagnostics/wording.ts';
import { conversionHint } from '../collections.ts';
import type { Checker } from '../environment.ts';
import { ACTOR, CONFINED, Mode, modeNames, type Modes, modesOf, ownModes } from '../modes.ts';
import { quoted } from '../show.ts';
import type { Field, Nominal } from '../symbols.ts';
import { contains } from '../type.ts';

export function checkFields(checker: Checker, nominal: Nominal): void {
  const reported = new Set<Field>();
  for (const { type, extensions, span } of nominal.inclusions) {
    // Through a read trait of an object that also has a mode of its own, the fields are only read.
    if (ownModes(type) === Mode.read && nominal.modes & (CONFINED | ACTOR)) continue;
    for (const { name, isMethod } of extensions) {
      const field = isMethod ? undefined : nominal.fields.get(name.text);
      if (field && !mayHold(checker, type.nominal.name, ownModes(type), field, span)) reported.add(field);
    }
  }
  for (const field of nominal.fields.values()) {
    if (reported.has(field)) continue;
    const { span } = field.syntax.name;
    const isDeclaredRead =
      nominal.declaredMode === Mode.read || (nominal.syntax.kind === 'case' && nominal.modes === Mode.read);
    if (field.mutable && isDeclaredRead) {
      checker.reporter.report(
        'capability/read-mutation',
        span,
        `\`${nominal.name}\` is \`read\`, so \`${field.name}\` cannot be a \`var\``,
        {
          hint: nominal.syntax.isRecord
            ? `remove \`var\`, and change it by \`copy(${field.name} = …)\``
            : 'declare it with `val`, or use another mode',
        },
      );
    }
    const holds = mayHold(checker, nominal.name, nominal.modes, field, span);
    if (
      holds &&
      nominal.modes === Mode.read &&
      contains(field.type, (part) => part.kind === 'array') &&
      !nominal.module.isStandard &&
      // Whoever asks for an annotation gets one of their own.
      nominal.syntax.kind !== 'annotation'
    ) {
      checker.reporter.report(
        'capability/shared-array',
        span,
        `\`${nominal.name}\` is \`read\`, but the array in \`${field.name}\` can still be changed`,
        nominal.syntax.isRecord ? { hint: 'a `List` of `Collections.Immutable` cannot' } : undefined,
      );
    }
  }
}

function mayHold({ reporter }: Checker, holder: string, modes: Modes, field: Field, span: Span): boolean {
  const held = modesOf(field.type);
  let refused = 0;
  if (modes === Mode.read) refused = held & (CONFINED | Mode.linear);
  else if (!(modes & (Mode.local | ACTOR | Mode.unsafe))) refused = held & Mode.local;
  if (!refused) return true;
  const description = modes ? `is ${listOf(modeNames(modes))}` : 'has no mode';
  reporter.report(
    'capability/unsafe-field',
    span,
    `\`${holder}\` ${description}, so it cannot hold ${quoted(field.type)}, which is ${listOf(modeNames(refused))}`,
    {
      notes: span === field.syntax.name.span ? [] : [{ span: field.syntax.name.span, text: 'the field' }],
      hint: field.owner.syntax.isRecord
        ? (conversionHint(field.type) ??
          `a record can be sent, so give \`${field.name}\` a type that can be shared, such as those of \`Collections.Immutable\`, or declare a class`)
        : `make \`${holder}\` \`${refused & Mode.local ? 'local' : 'linear'}\`, or give \`${field.name}\` a type that can be shared`,
    },
  );
  return false;
}
