import { reportDuplicate } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Checker } from '../environment.ts';
import { sumOf, traitsOf } from '../members.ts';
import { Mode } from '../modes.ts';
import type { TypeParam } from '../symbols.ts';
import { contains, ERROR, type Type } from '../type.ts';
import { requireTraits, resolveKept, resolveType, type TypeScope } from './annotations.ts';

/** The kind of declaration that has the type parameters. The methods of a trait are `virtual`. */
type Holder = Syntax.Declaration['kind'] | 'virtual';

/** Makes the symbols of type parameters; `resolveBounds` completes them once all names are known. */
export function declareTypeParams(
  checker: Checker,
  holder: Holder,
  written: readonly Syntax.TypeParam[],
  outer: readonly TypeParam[],
): TypeParam[] {
  const params: TypeParam[] = [];
  for (const syntax of written) {
    const { name, mode, retention } = syntax;
    const earlier = [...outer, ...params].find((param) => param.name === name.text);
    if (earlier) reportDuplicate(checker.reporter, name, { text: earlier.name, span: earlier.span });
    const problem = misuseOf(syntax, holder);
    if (problem) checker.reporter.report('type/bad-type-parameter', name.span, problem[0], { hint: problem[1] });
    params.push({
      name: name.text,
      span: name.span,
      mode: mode ? Mode[mode] : 0,
      bound: undefined,
      lowerBound: undefined,
      variance: problem || !syntax.variance ? 0 : syntax.variance === '+' ? 1 : -1,
      retention,
      isShown: retention === 'template',
      needsZero: false,
      hiddenAt: {},
    });
  }
  return params;
}

function misuseOf(
  { variance, retention }: Syntax.TypeParam,
  holder: Holder,
): [message: string, hint: string] | undefined {
  if (variance && !['class', 'trait', 'data', 'case'].includes(holder))
    return ['only the type parameters of a class, a trait or a data type can be variant', `remove the \`${variance}\``];
  if (variance && retention)
    return [
      `a \`${retention}\` type is compared exactly, so it cannot be variant`,
      `remove the \`${variance}\` or \`${retention}\``,
    ];
  if (retention === 'template' && holder !== 'function' && holder !== 'class')
    return ['only a function, a class and the methods of a class can be copied for a `template`', 'use `dynamic`'];
  return undefined;
}

export function resolveBounds(
  scope: TypeScope,
  params: readonly TypeParam[],
  written: readonly Syntax.TypeParam[],
): void {
  params.forEach((param, index) => {
    const { bound: syntax, lowerBound } = written[index]!;
    if (lowerBound) param.lowerBound = resolveLowerBound(scope, lowerBound, params.slice(index));
    if (!syntax) return;
    const bound = resolveType(scope, syntax);
    if (!requireTraits(scope, bound, syntax.span, 'a bound')) {
      param.bound = ERROR;
      return;
    }
    const traits = traitsOf(bound);
    const parts = traits.filter(({ nominal }) => nominal.builtin !== 'Show');
    param.isShown ||= parts.length < traits.length;
    param.bound = parts.length < traits.length ? sumOf(parts) : bound;
  });
}

/** @param unknown The parameter and those after it. A bound that mentioned them could lead round in a circle. */
function resolveLowerBound(scope: TypeScope, syntax: Syntax.Type, unknown: readonly TypeParam[]): Type {
  const type = resolveKept(scope, syntax, 'a type parameter');
  if (!contains(type, (part) => part.kind === 'param' && unknown.includes(part.param))) return type;
  scope.checker.reporter.report(
    'type/bad-type-parameter',
    syntax.span,
    'a lower bound can mention only earlier type parameters',
    {
      hint: 'change the order of the parameters',
    },
  );
  return ERROR;
}
