/**
 * A reference of a trait's type can reach only that trait's part of the object. That is what lets a linear object become
 * `read`, or be split along `*`. So a method that stands behind a trait must keep to that part.
 */
import { type Fix } from '../../diagnostics/fix.ts';
import type { Span } from '../../diagnostics/source.ts';
import { extendTrait } from '../../syntax/fixes.ts';
import { hasMethod } from '../declarations/classes.ts';
import type { Checker } from '../environment.ts';
import { areConjoined, findMethod, traitsOf } from '../members.ts';
import { CONTAGIOUS, Mode, modesOf, ownModes } from '../modes.ts';
import { type Callable, type Inclusion, isRequired, type Nominal } from '../symbols.ts';
import { type Expr, walk } from '../tree.ts';
import { selfType, unborrowed } from '../type.ts';
import { writtenField } from './paths.ts';
import { fullReach, methodNamesOf, reach, reachOfMethods } from './providers.ts';

export function checkFootprints(checker: Checker, nominal: Nominal): void {
  if (nominal.syntax.kind !== 'class' || nominal.builtin || nominal.declaredMode === Mode.unsafe) return;
  // Nothing in a record changes, so any of its traits may see all of it.
  if (nominal.syntax.isRecord) return;
  for (const inclusion of nominal.inclusions) {
    // These describe the whole object. Only a linear one could be left with no other view than theirs.
    const { builtin } = inclusion.type.nominal;
    if ((builtin === 'Show' || builtin === 'Exception') && !(nominal.modes & Mode.linear)) continue;
    for (const name of methodNamesOf(inclusion)) {
      const method = findMethod(selfType(nominal), name)?.method;
      if (method?.owner === nominal) checkMethod(checker, nominal, inclusion, method);
      else if (method && !isRequired(method) && method.owner !== inclusion.type.nominal)
        checkProvider(checker, nominal, inclusion, method);
    }
  }
  checkConjunctions(checker, nominal);
}

/** Whether a reference with this trait alone may be used while another actor has a reference to the same object. */
function standsAlone(nominal: Nominal, { type }: Inclusion): boolean {
  if (ownModes(type) === Mode.read && nominal.modes & Mode.linear) return true;
  return nominal.inclusions.some((other) => areConjoined(selfType(nominal), type.nominal, other.type.nominal));
}

function checkMethod({ reporter }: Checker, nominal: Nominal, inclusion: Inclusion, method: Callable): void {
  const trait = inclusion.type.nominal.name;
  const fields = reach(nominal, inclusion);
  const refuse = (span: Span, what: string, hint: string, fix?: Fix): false => {
    reporter.report(
      'capability/outside-trait',
      span,
      `\`${method.name}\` belongs to \`${trait}\`, so it cannot ${what}`,
      {
        notes: [{ span: inclusion.span, text: `\`${trait}\` is included here` }],
        hint,
        fix,
      },
    );
    return false;
  };
  const refuseMember = (span: Span, what: string, member: string): false =>
    refuse(
      span,
      what,
      `add it to the trait in the class's header: \`${trait}(${member})\``,
      extendTrait(inclusion.syntax, member),
    );
  const visit = (expr: Expr): boolean => {
    const written = writtenField(expr);
    if (written?.target.kind === 'this' && fields.get(written.field.name) === false) {
      refuse(
        written.span,
        `change \`${written.field.name}\``,
        `\`${trait}\` can only read that field; move the change to a method outside it`,
      );
    }
    if (expr.kind === 'field' && expr.target.kind === 'this') {
      return (
        !fields.has(expr.field.name) && refuseMember(expr.span, `use the field \`${expr.field.name}\``, expr.field.name)
      );
    }
    if (expr.kind === 'method' && expr.target.kind === 'this') {
      if (!hasMethod(inclusion, expr.callee.name))
        refuseMember(expr.span, `call \`${expr.callee.name}\``, `${expr.callee.name}()`);
      else if (expr.isSuper && expr.callee.owner !== inclusion.type.nominal && standsAlone(nominal, inclusion))
        refuse(
          expr.span,
          `call the \`${expr.callee.name}\` of \`${expr.callee.owner!.name}\``,
          'that trait may be in other hands',
        );
      for (const arg of expr.args) walk(arg, visit);
      return false;
    }
    if (expr.kind === 'convert' && expr.value.kind === 'this') {
      const type = unborrowed(expr.type);
      const isClass = type.kind === 'object' && type.nominal.kind === 'class';
      if (!isClass && traitsOf(type).every((each) => each.nominal === inclusion.type.nominal)) return false;
    }
    if (
      expr.kind === 'binary' &&
      expr.operator.endsWith('=') &&
      [expr.left, expr.right].some((side) => side.kind === 'this')
    ) {
      for (const side of [expr.left, expr.right]) if (side.kind !== 'this') walk(side, visit);
      return false;
    }
    return (
      expr.kind !== 'this' ||
      !standsAlone(nominal, inclusion) ||
      refuse(expr.span, 'hand out the whole object', `pass it as \`borrowed ${trait}\``)
    );
  };
  if (method.body) walk(method.body, visit);
}

/** One trait meets another's requirement: the provider's code then runs behind the other's type. */
function checkProvider({ reporter }: Checker, nominal: Nominal, inclusion: Inclusion, method: Callable): void {
  const provider = nominal.inclusions.find(({ type }) => type.nominal === method.owner)!;
  const isRead = ownModes(inclusion.type) === Mode.read && ownModes(provider.type) !== Mode.read;
  if (!isRead && !areConjoined(selfType(nominal), inclusion.type.nominal, provider.type.nominal)) return;
  const own = reach(nominal, inclusion);
  const exceeds = ([name, writes]: [string, boolean]): boolean =>
    isRead ? writes || isStateful(nominal, name) : !own.has(name) || (writes && !own.get(name));
  // Once a linear object is frozen, it also matters what the provided method goes on to call.
  const indirect = isRead && nominal.modes & Mode.linear ? reachOfMethods(nominal, [method]) : [];
  const beyond = [...reach(nominal, provider), ...indirect].find(exceeds);
  if (!beyond) return;
  const [trait, from] = [inclusion, provider].map(({ type }) => type.nominal.name);
  reporter.report(
    'capability/outside-trait',
    inclusion.span,
    `\`${from}\` cannot provide \`${method.name}\` to \`${trait}\``,
    {
      label: `\`${from}\` can do more with \`${beyond[0]}\` than \`${trait}\` may`,
      hint: `define \`${method.name}\` in the class`,
    },
  );
}

function isStateful(nominal: Nominal, field: string): boolean {
  const type = nominal.fields.get(field)?.type;
  return type !== undefined && (modesOf(type) & CONTAGIOUS & ~Mode.open) !== 0;
}

function checkConjunctions({ reporter }: Checker, nominal: Nominal): void {
  nominal.inclusions.forEach((right, index) => {
    for (const left of nominal.inclusions.slice(0, index)) {
      if (!areConjoined(selfType(nominal), left.type.nominal, right.type.nominal)) continue;
      const others = fullReach(nominal, left);
      const [name] =
        [...fullReach(nominal, right)].find(
          ([field, writes]) => others.has(field) && (writes || others.get(field) || isStateful(nominal, field)),
        ) ?? [];
      if (!name) continue;
      const message = `\`${left.type.nominal.name}\` and \`${right.type.nominal.name}\` are joined by \`*\`, but both can reach the changing state in \`${name}\``;
      reporter.report('capability/bad-split', right.span, message, {
        hint: 'join them with `+`, or give each a field of its own',
      });
    }
  });
}
