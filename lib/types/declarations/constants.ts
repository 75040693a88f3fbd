/** The constants of modules and types. Every actor can reach them, so they have to be values that never change. */
import type * as Syntax from '../../syntax/tree.ts';
import { conversionHint } from '../collections.ts';
import type { Checker } from '../environment.ts';
import { holdsJavaScript } from '../javascript/hints.ts';
import { CONTAGIOUS, isActor, Mode, modeNames, modesOf } from '../modes.ts';
import { waits } from '../operations.ts';
import { quoted } from '../show.ts';
import type { Callable, Nominal } from '../symbols.ts';
import { walk } from '../tree.ts';
import { BOOL, CHAR, ERROR, INT, partsOf, REAL, type Type, UINT } from '../type.ts';
import { resolveKept, type TypeScope } from './annotations.ts';

/** Other modules have to know the type before any body is checked, so only a literal can stand for it. */
export function constantType(scope: TypeScope, { name, result, body }: Syntax.Callable): Type {
  if (result.kind !== 'inferred') return resolveKept(scope, result, 'a constant');
  const literal = body?.kind === 'literal' ? body.literal : undefined;
  if (literal?.kind === 'integer') return literal.unsigned ? UINT : INT;
  const simple: Partial<Record<Syntax.Literal['kind'], Type>> = {
    real: REAL,
    bool: BOOL,
    char: CHAR,
    string: scope.checker.environment.stringType,
  };
  const type = literal && simple[literal.kind];
  if (type) return type;
  scope.checker.reporter.report(
    'type/cannot-infer',
    name.span,
    `the constant \`${name.text}\` is no literal, so it has to state its type`,
    {
      hint: `write \`val ${name.text} : Type = …\``,
    },
  );
  return ERROR;
}

export function checkConstant({ reporter }: Checker, { name, syntax, result, body }: Callable): void {
  const part = changeablePart(result, new Set());
  if (part) {
    const [mode = 'changeable'] = part.kind === 'array' ? [] : modeNames(modesOf(part) & ~Mode.read);
    reporter.report(
      'capability/unsharable-constant',
      syntax.result.span,
      `every actor can reach \`${name}\`, but ${quoted(part)} is ${mode}`,
      {
        hint: holdsJavaScript(part)
          ? 'write a function that makes the JavaScript value, or keep it in a field of an actor'
          : conversionHint(part),
      },
    );
  }
  if (!body) return;
  walk(body, (expr) => {
    if (waits(expr))
      reporter.report('control/bad-constant', expr.span, `the value of the constant \`${name}\` cannot be waited for`);
    if (expr.kind === 'call' && expr.callee.syntax === syntax)
      reporter.report('control/bad-constant', expr.span, `the constant \`${name}\` is defined in terms of itself`, {
        hint: 'use a function',
      });
    return expr.kind !== 'closure';
  });
}

/** A `read` class may hold an array or an `unsafe` object, so its fields are looked into. */
function changeablePart(type: Type, seen: Set<Nominal>): Type | undefined {
  if (isActor(type) || (type.kind === 'object' && type.nominal.builtin === 'String')) return undefined;
  const parts = type.kind === 'function' ? [] : [...partsOf(type)];
  const isChangeable = type.kind === 'array' || modesOf(type) & ((CONTAGIOUS & ~Mode.open) | Mode.unsafe);
  for (const nominal of type.kind === 'object' && !isChangeable ? [type.nominal, ...type.nominal.cases] : []) {
    if (!seen.has(nominal) && !nominal.module.isStandard)
      parts.push(...[...nominal.fields.values()].map((field) => field.type));
    seen.add(nominal);
  }
  if (isChangeable) return type;
  for (const part of parts) {
    const found = changeablePart(part, seen);
    if (found) return found;
  }
  return undefined;
}
