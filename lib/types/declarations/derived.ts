/** The `show` and `compare` that a record or a data type gets by listing `Show` or `Ord` without writing the method. */
import type { Span } from '../../diagnostics/source.ts';
import { offers } from '../comparison.ts';
import { immutableForm } from '../content.ts';
import type { Checker } from '../environment.ts';
import { caseBindings, findMethod } from '../members.ts';
import { quoted } from '../show.ts';
import { type Callable, isRequired, newVariable, type Nominal, type TypeParam } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { fromOutside, INT, isString, partsOf, sameType, selfType, type Type } from '../type.ts';
import { impliedFunction } from './implied.ts';

export function deriveMethods({ environment }: Checker, owner: Nominal): void {
  if (!owner.syntax.isRecord && owner.syntax.kind !== 'data') return;
  const self = selfType(owner);
  const derive = (derived: 'show' | 'compare', span: Span, result: Type, others: readonly Type[]): void => {
    const found = findMethod(self, derived);
    if (!found || found.owner.nominal === owner || !isRequired(found.method) || owner.statics.has(derived)) return;
    const header = impliedFunction({ text: derived, span }, owner.module, result);
    const params = others.map((type) => ({
      ...newVariable({ text: 'other', span }, type, false),
      isVariadic: false,
      fallback: undefined,
      isOnlyCalled: false,
    }));
    const written = params.map(({ name }) => ({
      name: { text: name, span },
      mutable: false,
      type: { kind: 'inferred', span } as const,
      fallback: undefined,
    }));
    owner.methods.set(derived, { ...header, syntax: { ...header.syntax, params: written }, owner, params, derived });
  };
  for (const { type, span } of owner.inclusions) {
    const { builtin, module, name } = type.nominal;
    if (builtin === 'Show') derive('show', span, environment.stringType, []);
    else if (module.id === 'std:Std' && name === 'Ord' && sameType(type.args[0]!, self))
      derive('compare', span, INT, [fromOutside(self)]);
  }
}

export function derivedBody(checker: Checker, { owner, derived, params, result, syntax }: Callable): Expr {
  const { span } = syntax;
  const self: Expr = { kind: 'this', type: selfType(owner!), span };
  if (derived === 'show') return { kind: 'format', items: [self], byContent: true, type: result, span };
  checkOrder(checker, owner!, span);
  const { environment } = checker;
  const library = environment.prelude.find(({ id }) => id === 'std:Std')!;
  const callee = environment.functions.get(environment.scopeOf(library).own.function.get('compare_content')!)!;
  const other: Expr = { kind: 'variable', variable: params[0]!, type: params[0]!.type, span };
  return { kind: 'call', callee, typeArgs: [other.type], args: [self, other], type: result, span };
}

function checkOrder({ reporter }: Checker, owner: Nominal, span: Span): void {
  const holders = owner.kind === 'class' ? [owner] : owner.cases.filter(({ methods }) => !methods.has('compare'));
  for (const { name, type, syntax, owner: holder } of holders.flatMap(({ fields }) => [...fields.values()])) {
    const settled = holder === owner ? undefined : caseBindings(holder, selfType(owner));
    const part = unorderedPart(type, (param) => settled?.has(param) === false);
    if (!part) continue;
    reporter.report(
      'trait/missing-member',
      span,
      `\`${owner.name}\` cannot be ordered by content: the field \`${name}\` holds ${quoted(part)}, which has no order`,
      {
        notes: [{ span: syntax.name.span, text: 'the field' }],
        hint: `write \`compare\` for \`${owner.name}\`${part.kind === 'object' && !part.nominal.module.isStandard ? `, or include \`Ord\` in \`${part.nominal.name}\`` : ''}`,
      },
    );
  }
}

/**
 * A type parameter passes, as it does for `sort`: a value without an order is then a fault. A hidden one does not, since
 * it may be another type in each of the two values.
 */
function unorderedPart(type: Type, isHidden: (param: TypeParam) => boolean): Type | undefined {
  if (type.kind === 'param' && isHidden(type.param)) return type;
  const isSequence = type.kind === 'object' && immutableForm(type.nominal) === 'list';
  if (isSequence || ['maybe', 'array', 'tuple'].includes(type.kind))
    return partsOf(type)
      .map((part) => unorderedPart(part, isHidden))
      .find(Boolean);
  const isScalar = ['int', 'uint', 'real', 'bool', 'char', 'unit', 'param', 'error'].includes(type.kind);
  return isScalar || isString(type) || offers(type, 'compare') ? undefined : type;
}
