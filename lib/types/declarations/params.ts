/** Parameters and their default values. */
import { reportDuplicate } from '../../resolve/scope.ts';
import { mentionsIn } from '../../syntax/mentions.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Checker } from '../environment.ts';
import { isLinear } from '../modes.ts';
import { type Callable, newVariable, type Param, visibleTypeParams } from '../symbols.ts';
import { borrowed, unborrowed } from '../type.ts';
import { resolveType, type TypeScope } from './annotations.ts';
import { impliedFunction } from './implied.ts';

export function declareParams(scope: TypeScope, written: readonly Syntax.Param[]): Param[] {
  const { reporter } = scope.checker;
  const seen = new Map<string, Syntax.Name>();
  return written.map(({ name, type, mutable, valSpan, fallback }, index) => {
    const earlier = seen.get(name.text);
    if (earlier && name.text !== '_') reportDuplicate(reporter, name, earlier);
    seen.set(name.text, name);
    const isLast = index === written.length - 1;
    if (type.kind === 'variadic' && !isLast)
      reporter.report('type/bad-variadic', type.span, 'only the last parameter can take the remaining arguments', {
        hint: 'move it to the end, or take an array',
      });
    else if (type.kind === 'variadic' && fallback)
      reporter.report(
        'type/bad-variadic',
        fallback.span,
        `without arguments \`${name.text}\` is empty, so it cannot have a default value`,
        { hint: 'remove the default value' },
      );
    const variable = newVariable(name, resolveType(scope, type), mutable, valSpan);
    return { ...variable, isVariadic: type.kind === 'variadic' && isLast, fallback: undefined, isOnlyCalled: false };
  });
}

/** A default value is a function of its own, which the caller calls. */
export function declareFallbacks({ reporter }: Checker, parent: Callable): void {
  let optional: Param | undefined;
  parent.params.forEach((param, index) => {
    if (param.isVariadic) return;
    const { name, type, fallback: body } = parent.syntax.params[index]!;
    if (!body) {
      if (!optional) return;
      reporter.report(
        'type/default-order',
        name.span,
        `\`${param.name}\` needs a default value, because \`${optional.name}\` before it has one`,
      );
      return;
    }
    optional = param;
    const header = impliedFunction(name, parent.module, param.type);
    param.fallback = {
      ...header,
      syntax: { ...header.syntax, result: type, body },
      parent,
      inherited: visibleTypeParams(parent),
      params: usedBy(body, parent.params.slice(0, index)),
    };
  });
}

/** A call of `size(…)` still means the function if the parameter `size` is a number. A linear parameter is only lent. */
function usedBy(value: Syntax.Expr, earlier: readonly Param[]): Param[] {
  const { named, applied } = mentionsIn(value);
  return earlier
    .filter(
      ({ name, type }) =>
        named.has(name) || (applied.has(name) && ['function', 'array'].includes(unborrowed(type).kind)),
    )
    .map((param) => ({
      ...param,
      type: isLinear(param.type) ? borrowed(param.type) : param.type,
      mutable: false,
      fallback: undefined,
    }));
}
