/** `case p | q`: all the alternatives bind the same variables. */
import type * as Syntax from '../../syntax/tree.ts';
import { Mode, modesOf } from '../modes.ts';
import { quoted } from '../show.ts';
import { isSubtype } from '../subtype.ts';
import type { Variable } from '../symbols.ts';
import { boundVariables, type Pattern } from '../tree.ts';
import { hasError, type Type } from '../type.ts';
import type { Body } from './body.ts';

/** Reports a variable of the first alternative that the others cannot share, or that one of them leaves without a value. */
export function checkAlternatives(body: Body, [first, ...others]: readonly Pattern[]): void {
  for (const variable of boundVariables(first!)) {
    const { name, type, span } = variable;
    if (modesOf(type) & (Mode.linear | Mode.borrowed | Mode.subord))
      body.report(
        'pattern/bad-alternative',
        span,
        `\`${name}\` is ${quoted(type)}, which only one pattern can own or borrow`,
      );
    const lacking = others.find((other) => !boundVariables(other).includes(variable));
    if (lacking)
      body.report('pattern/bad-alternative', lacking.span, `this alternative does not bind \`${name}\``, {
        notes: [{ span, text: 'the first one does' }],
      });
  }
}

/** A name in a later alternative, which stands for the first one's variable. */
export function bindAgain(body: Body, variables: readonly Variable[], name: Syntax.Name, type: Type): Pattern {
  const { text, span } = name;
  const variable = variables.find((each) => each.name === text);
  if (!variable) {
    body.report('pattern/bad-alternative', span, `the first alternative does not bind \`${text}\``);
    return { kind: 'wildcard', span };
  }
  const isSame = isSubtype(type, variable.type) && modesOf(type) === modesOf(variable.type);
  if (!isSame && !hasError(type) && !hasError(variable.type))
    body.report('pattern/bad-alternative', span, `\`${text}\` is ${quoted(type)} here`, {
      notes: [{ span: variable.span, text: `but ${quoted(variable.type)} in the first alternative` }],
    });
  const path = { namespace: undefined, name, span };
  const use = { kind: 'variable', variable, type: variable.type, span } as const;
  body.checker.environment.observer?.expression(body, { kind: 'name', path, typeArgs: [], span }, use);
  return { kind: 'bind', variable, span };
}
