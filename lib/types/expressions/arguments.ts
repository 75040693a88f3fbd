/** Which parameter each written argument is for. */
import { type Fix, suggestName } from '../../diagnostics/fix.ts';
import type { Span } from '../../diagnostics/source.ts';
import { count, listOf } from '../../diagnostics/wording.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Body } from './body.ts';
import type { CallSite, Signature } from './generics.ts';

export interface Argument {
  readonly syntax: Syntax.Expr;
  /** The index of the argument's parameter. */
  readonly position: number;
  /** A variadic parameter takes items and spread arrays, or by name its whole array. */
  readonly role: 'whole' | 'item' | 'spread';
}

/** The name in `name = value`. */
export function labelOf(arg: Syntax.Expr): Syntax.Name | undefined {
  if (arg.kind !== 'assign' || arg.operator || arg.target.kind !== 'name') return undefined;
  return arg.target.path.namespace || arg.target.typeArgs.length > 0 ? undefined : arg.target.path.name;
}

/** An argument without its name or dots, for a call that is faulty anyway. */
export function bareArgument(arg: Syntax.Expr): Syntax.Expr {
  return arg.kind === 'spread' || (arg.kind === 'assign' && labelOf(arg)) ? arg.value : arg;
}

/** `x = 1` is also an assignment. It stays one where that is legal: `x` is a `var`, and the parameter takes its `()`. */
function nameOf(body: Body, arg: Syntax.Expr, param: Signature['params'][number] | undefined): Syntax.Name | undefined {
  const label = labelOf(arg);
  const takesUnit = param?.type.kind === 'unit' || param?.type.kind === 'param';
  return label && takesUnit && !param.isField && body.isMutable(label.text) ? undefined : label;
}

/** Gives the arguments in the order written, or reports why they do not fit. */
export function matchArguments(body: Body, signature: Signature, { args, span }: CallSite): Argument[] | undefined {
  const { name, params, declaredAt } = signature;
  const notes = declaredAt && [{ span: declaredAt, text: 'declared here' }];
  const refuse = (at: Span, message: string, hint?: string, fix?: Fix): undefined =>
    void body.report('type/bad-argument-name', at, message, { notes, hint, fix });
  const variadic = params.at(-1)?.isVariadic ? params.length - 1 : Infinity;
  const matched: Argument[] = [];
  const given = new Set<number>();
  let firstLabel: Syntax.Name | undefined;
  for (const [index, arg] of args.entries()) {
    const label = nameOf(body, arg, firstLabel ? undefined : params[index]);
    firstLabel ??= label;
    if (!label && labelOf(arg)?.text === params[index]?.name && labelOf(arg))
      body.report(
        'style/unused-value',
        arg.span,
        `this assigns the variable \`${params[index]!.name}\`, and passes \`()\``,
        {
          hint: 'to pass the value, leave out the name',
        },
      );
    if (!label && firstLabel)
      return refuse(
        arg.span,
        `this argument follows \`${firstLabel.text} = …\`, so it needs a name too`,
        'name it, or move it before the named ones',
      );
    const position = label ? params.findIndex((param) => param.name === label.text) : Math.min(index, variadic);
    if (label && position < 0) {
      const names = params.flatMap((param) => param.name ?? []);
      const advice =
        names.length < params.length
          ? { hint: 'a function value takes its arguments by position' }
          : suggestName(label, names);
      return refuse(label.span, `\`${name}\` has no parameter named \`${label.text}\``, advice?.hint, advice?.fix);
    }
    if (label && given.has(position)) return refuse(label.span, `\`${label.text}\` is given twice`, 'remove one');
    given.add(position);
    const role = label || position !== variadic ? 'whole' : arg.kind === 'spread' ? 'spread' : 'item';
    if (arg.kind === 'spread' && role !== 'spread') return void reportSpread(body, arg.span);
    matched.push({ syntax: label || role === 'spread' ? bareArgument(arg) : arg, position, role });
  }
  const missing = params.filter((param, index) => !param.fallback && !param.isVariadic && !given.has(index));
  if (missing.length === 0 && !given.has(params.length)) return matched;
  const least = params.findLastIndex((param) => !param.fallback && !param.isVariadic) + 1;
  const most = count(params.length, 'argument');
  const wanted =
    variadic < Infinity
      ? `at least ${count(least, 'argument')}`
      : least === params.length
        ? most
        : `${least} to ${most}`;
  const problem = firstLabel
    ? `is given nothing for ${listOf(missing.map((param) => param.name!))}`
    : `takes ${wanted}, but is given ${args.length}`;
  return void body.report('type/argument-count', span, `\`${name}\` ${problem}`, { notes });
}

export function reportSpread(body: Body, span: Span): void {
  body.report('type/bad-variadic', span, 'an array can be spread only into a variadic parameter', {
    hint: 'remove the dots, and pass the items one by one',
  });
}
