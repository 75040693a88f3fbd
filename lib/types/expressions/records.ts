/** What records have without declaring it, and the fields of a data type that has one case. */
import { fixOf, suggestName } from '../../diagnostics/fix.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { immutableForm } from '../content.ts';
import { instantiate } from '../declarations/annotations.ts';
import { caseBindings, casesOf, findMethod } from '../members.ts';
import { quoted, showType } from '../show.ts';
import { newVariable, type Nominal } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { isClass, type ObjectType, substitute, type Type, unborrowed, UNIT } from '../type.ts';
import { bareArgument, labelOf } from './arguments.ts';
import { type Body, failed, variableUse } from './body.ts';
import { unchecked } from './calls.ts';
import type { CallSite } from './generics.ts';
import { check } from './infer.ts';
import { inParameterOrder } from './ordering.ts';

/** `record.copy(field = value)`, unless the call is something else. */
export function callCopy(body: Body, target: Expr, name: Syntax.Name, site: CallSite): Expr | undefined {
  const seen = unborrowed(target.type);
  if (name.text !== 'copy' || seen.kind !== 'object' || !seen.nominal.syntax.isRecord) return undefined;
  const { span } = site;
  const { nominal, args: typeArgs } = seen;
  const type: ObjectType = { kind: 'object', nominal, args: typeArgs, given: 0 };
  const fields = [...nominal.fields.values()];
  const positions = changedFields(body, nominal, site);
  if (!positions) return { kind: 'error', args: [target, unchecked(body, site.args, span)], type, span };
  const bindings = instantiate(body.checker, nominal.typeParams, typeArgs, span);
  const given = new Map(
    site.args.map((arg, index) => {
      const { name, syntax, type } = fields[positions[index]!]!;
      const why = { text: `for \`${name}\``, span: syntax.type.span };
      return [positions[index]!, check(body, bareArgument(arg), substitute(type, bindings), why)];
    }),
  );
  const original = newVariable({ text: 'original', span: target.span }, target.type, false);
  fields.forEach((field, position) => {
    if (given.has(position)) return;
    const from = variableUse(original, target.span);
    given.set(position, { kind: 'field', target: from, field, type: substitute(field.type, bindings), span });
  });
  const args = inParameterOrder(nominal.init!.params, given, bindings, span);
  const statements: Expr[] = [
    { kind: 'declare', variables: [original], value: target, type: UNIT, span: target.span },
    { kind: 'new', nominal, typeArgs, args, type, span },
  ];
  return { kind: 'block', body: statements, type, span };
}

/** The position of the field that each argument of `copy` names, unless one is faulty. */
function changedFields(body: Body, nominal: Nominal, { args, typeArgs, span }: CallSite): number[] | undefined {
  if (typeArgs.length > 0)
    return void body.report('type/type-argument-count', span, '`copy` takes no type arguments', {
      hint: `a copy has the type of its original; for another, write \`${nominal.name}(…)\``,
    });
  const names = [...nominal.fields.keys()];
  const positions: number[] = [];
  for (const arg of args) {
    const label = labelOf(arg);
    if (!label)
      return void body.report('type/bad-argument-name', arg.span, '`copy` needs the name of each field that changes', {
        hint: `write \`copy(${arg.kind === 'assign' ? `${excerpt(arg.target.span)} = …` : arg.kind === 'ascription' ? `${excerpt(arg.value.span)} = …` : `${names[0] ?? 'field'} = ${excerpt(arg.span)}`})\``,
      });
    const position = names.indexOf(label.text);
    if (position < 0) {
      const message = `\`${nominal.name}\` has no field \`${label.text}\``;
      return void body.report('type/bad-argument-name', label.span, message, suggestName(label, names));
    }
    if (positions.includes(position))
      return void body.report('type/bad-argument-name', label.span, `\`${label.text}\` is given twice`, {
        hint: 'remove one',
      });
    positions.push(position);
  }
  return positions;
}

export function reportNewRecord(body: Body, { name }: Nominal, { args, span }: CallSite): Expr {
  const keyword = /^new\s+/.exec(span.file.text.slice(span.start, span.end))?.[0] ?? '';
  const removal = { span: { ...span, end: span.start + keyword.length }, text: '' };
  body.report('class/not-a-class', span, `\`${name}\` is a record, so it is made without \`new\``, {
    hint: `write \`${name}(…)\``,
    fix: keyword && args.length > 0 ? fixOf('Remove `new`', removal) : undefined,
  });
  return failed(span, [unchecked(body, args, span)]);
}

/** The only case of a data type, if the type settles all of that case's type arguments. */
export function onlyCaseOf(type: Type): Nominal | undefined {
  const bare = unborrowed(type);
  const [only, second] = bare.kind === 'object' && !isClass(bare) ? casesOf(bare) : [];
  return only && !second && caseBindings(only, bare).size === only.typeParams.length ? only : undefined;
}

/** `value.name`, if that is a field of the only case of the value's type. */
export function selectOnlyCase(target: Expr, name: Syntax.Name, span: Span): Expr | undefined {
  const only = onlyCaseOf(target.type);
  const field = only?.fields.get(name.text);
  if (!only || !field) return undefined;
  const type = substitute(field.type, caseBindings(only, unborrowed(target.type)));
  return { kind: 'field', target, field, type, span };
}

/** A hint for a field that only some cases of a data type have. */
export function caseFieldHint(type: Type, name: string): string | undefined {
  const holder = isClass(type) ? undefined : casesOf(type).find(({ fields }) => fields.has(name));
  const parts = [...(holder?.fields.keys() ?? [])].map((each) => (each === name ? each : '_'));
  return holder && `it belongs to a case, so use \`match\`: \`case ${holder.name}(${parts.join(', ')}) => …\``;
}

/** Reports a library method that would order records which have no order. For older types that is a fault as the program runs. */
export function requireOrder(body: Body, name: Syntax.Name, { type }: Expr, result: Expr): void {
  if (!['sort', 'min', 'max'].includes(name.text) || result.kind === 'error') return;
  const isImmutable = type.kind === 'object' && immutableForm(type.nominal) !== undefined;
  const item = type.kind === 'array' ? type.item : isImmutable ? type.args[0] : undefined;
  if (item?.kind !== 'object' || !item.nominal.syntax.isRecord || findMethod(item, 'compare')) return;
  const own = item.nominal.module.isStandard ? '' : `add \`: Ord[${showType(item)}]\` to the record, or `;
  body.report(
    'type/not-comparable',
    name.span,
    `\`${name.text}\` needs an order, which ${quoted(item)} does not have`,
    {
      hint: `${own}use \`sort_by_key\``,
    },
  );
}
