/** Type arguments against the modes and bounds of their parameters. */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { listOf } from '../../diagnostics/wording.ts';
import type { Instantiation } from '../environment.ts';
import { holdsJavaScript } from '../javascript/hints.ts';
import { scriptOf } from '../javascript/script.ts';
import { unprintablePart } from '../members.ts';
import { ACTOR, CONFINED, Mode, modeNames, type Modes, modesOf } from '../modes.ts';
import { quoted, showType } from '../show.ts';
import { isSubtype } from '../subtype.ts';
import type { TypeParam } from '../symbols.ts';
import { contains, hasError, paramType, substitute, type Type } from '../type.ts';
import { hidesParts, isPart } from './parts.ts';

export function checkTypeArgument(reporter: Reporter, { param, arg, bindings, span }: Instantiation): void {
  if (hasError(arg)) return;
  const notes = [{ span: param.span, text: 'the type parameter' }];
  const [bound, lowerBound] = [param.bound, param.lowerBound].map(
    (each) => each && bindings && substitute(each, bindings),
  );
  const foreignHint = holdsJavaScript(arg)
    ? 'use a type of Encore here, and convert the JavaScript value to it'
    : undefined;
  const erased = param.retention && erasedPart(param, arg);
  if (erased) {
    return reporter.report('type/erased', span, `\`${param.name}\` is \`${param.retention}\`, but ${erased}`, {
      notes,
      hint: foreignHint,
    });
  }
  if (lowerBound && !isSubtype(lowerBound, arg)) {
    return reporter.report(
      'type/bound',
      span,
      `${quoted(lowerBound)}, the lower bound of \`${param.name}\`, does not fit ${quoted(arg)}`,
      { notes },
    );
  }
  const unprintable = param.isShown && unprintablePart(arg);
  if (unprintable) {
    return reporter.report(
      'type/not-printable',
      span,
      `\`${param.name}\` must be printable, but nothing is known about ${quoted(unprintable)}`,
      {
        notes,
        hint: `bound the type parameter: \`[${showType(unprintable)} : Show]\``,
      },
    );
  }
  if (bound && !isSubtype(arg, bound, param.mode)) {
    const reason = isSubtype(arg, bound, ~0) ? `is ${listOf(modeNames(modesOf(arg)))}, unlike` : 'does not include';
    return reporter.report(
      'type/bound',
      span,
      `${quoted(arg)} ${reason} ${quoted(bound)}, the bound of \`${param.name}\``,
      { notes, hint: foreignHint },
    );
  }
  const modes = modesOf(arg);
  if (bound && modes & Mode.linear && isPart(bound) && !isPart(arg)) {
    return reporter.report(
      'capability/subord-escapes',
      span,
      `${quoted(arg)} cannot stand for \`${param.name}\`, because ${quoted(bound)} would reach its subordinate values`,
      { notes },
    );
  }
  const refused = modes & refusedModes(param);
  const lacksActor = param.mode & ACTOR && !(modes & ACTOR);
  if (refused || lacksActor) {
    const is = lacksActor ? 'is not an actor' : `is ${listOf(modeNames(refused))}`;
    const [mode] = modeNames(refused);
    const hint = lacksActor
      ? 'use an active class'
      : `if it has to be, declare the parameter as \`${mode} ${param.name}\``;
    return reporter.report(
      'capability/type-argument',
      span,
      `${quoted(arg)} ${is}, so it cannot stand for \`${[...modeNames(param.mode), param.name].join(' ')}\``,
      { notes, hint: foreignHint ?? hint },
    );
  }
  // If only one of the two modes is hidden, the value stays in its actor unless a linear owner moves: see `ties.ts`.
  const { local: hiddenAt, subord } = param.hiddenAt;
  if (hiddenAt && (subord ? modes & CONFINED : modes & Mode.local && !canBeFollowed(arg))) {
    reporter.report(
      'capability/type-argument',
      span,
      `${quoted(arg)} is ${listOf(modeNames(modes & CONFINED))}, so it cannot stand for \`${param.name}\``,
      {
        notes: [{ span: hiddenAt, text: `from here a \`${param.name}\` could reach another actor` }],
        hint:
          foreignHint ?? `declare the parameter as \`local ${param.name}\`, and the types that hold it as \`local\``,
      },
    );
  }
}

/** Whether the runtime can find all that is local in a value of a type (`rt/values/contents.ts`). */
function canBeFollowed(type: Type): boolean {
  const isUnknown = (part: Type): boolean => part.kind === 'param' && (modesOf(part) & Mode.local) !== 0;
  return !hidesParts(type) && !holdsJavaScript(type) && !contains(type, isUnknown);
}

/** What the running code would not know of an argument. With a bound, it also has to be able to test objects for it. */
function erasedPart({ bound }: TypeParam, arg: Type): string | undefined {
  let problem: string | undefined;
  contains(arg, (part) => {
    if (part.kind === 'param' && !part.param.retention) problem = `${quoted(part)} is erased`;
    if (scriptOf(part)) problem = `${quoted(part)} is a type of JavaScript's, which is erased`;
    return problem !== undefined;
  });
  if (problem || !bound || arg.kind === 'param') return problem;
  if (arg.kind !== 'object') return `${quoted(arg)} is not one class or trait`;
  const erased = arg.nominal.typeParams.find(({ retention }) => !retention);
  return erased && `the \`${erased.name}\` of \`${arg.nominal.name}\` is erased`;
}

/** Generic code is checked for the parameter's own modes, so an argument must not need more care than those give. */
function refusedModes(param: TypeParam): Modes {
  if (param.mode === Mode.unsafe) return Mode.borrowed;
  const own = modesOf(paramType(param));
  // A bound has already been matched mode for mode, and what its type arguments add is left to `hiding.ts`.
  if (!param.mode) return (Mode.linear | Mode.borrowed) & ~own;
  return (CONFINED | Mode.linear | Mode.borrowed) & ~own;
}
