/** Reading, calling and assigning what JavaScript has. */
import { suggestName } from '../../diagnostics/fix.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType } from '../declarations/annotations.ts';
import { type Body, failed, variableUse } from '../expressions/body.ts';
import { applyValue, unchecked } from '../expressions/calls.ts';
import type { CallSite } from '../expressions/generics.ts';
import { check } from '../expressions/infer.ts';
import { quoted } from '../show.ts';
import { newVariable } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { REAL, UNIT } from '../type.ts';
import { Arguments, reportRefusals } from './calls.ts';
import { type Fragment, operand, type ScriptNode, scriptNode } from './code.ts';
import { ANY_MEMBER, type Callee, isDynamic, type ScriptMember, scriptOf } from './script.ts';

/** An export or a property that has been found, and not read yet: a method is called without being read. */
export interface Reference extends Fragment {
  readonly member: ScriptMember;
  readonly name: Syntax.Name;
}

export function readReference(reference: Reference, span: Span): Expr {
  const { member, name, code, args } = reference;
  const read: Fragment = member.isMethod ? { code: { kind: 'bound', method: code }, args } : reference;
  return { ...scriptNode(read, member.type, span, { span: name.span, declared: member.declared }), place: member };
}

export function findProperty(body: Body, target: Expr, name: Syntax.Name): Reference | undefined {
  const script = scriptOf(target.type)!;
  const member = script.member(name.text);
  if (member)
    return { code: { kind: 'member', object: { kind: 'operand' }, name: name.text }, args: [target], member, name };
  const declared = script.declared();
  body.report('name/unknown-member', name.span, `${quoted(target.type)} has no property \`${name.text}\``, {
    ...(suggestName(name, script.memberNames()) ?? {
      hint: `if the object has more than its type says, write \`(${excerpt(target.span)} : JsValue).${name.text}\``,
    }),
    notes: declared && [{ span: declared.span, text: 'its type is declared here' }],
  });
  return undefined;
}

export function selectProperty(body: Body, target: Expr, name: Syntax.Name, span: Span): Expr {
  const reference = findProperty(body, target, name);
  return reference ? readReference(reference, span) : failed(span, [target]);
}

export function callProperty(body: Body, target: Expr, name: Syntax.Name, send: boolean, site: CallSite): Expr {
  if (send)
    body.report('actor/send-to-passive', name.span, `${quoted(target.type)} is not an actor, so it takes no messages`, {
      hint: `call it: \`${excerpt(target.span)}.${name.text}(…)\``,
    });
  const reference = send ? undefined : findProperty(body, target, name);
  return reference
    ? callReference(body, reference, 'call', site)
    : failed(site.span, [target, unchecked(body, site.args, site.span)]);
}

export function callReference(body: Body, reference: Reference, form: 'call' | 'new', site: CallSite): Expr {
  const { member, name } = reference;
  const callee = member.callee(form);
  if (!callee && form === 'new') {
    body.report('class/not-a-class', name.span, `\`${name.text}\` is not a class, so \`new\` cannot make one`, {
      hint: member.callee('call') ? `call it: \`${name.text}(…)\`` : 'look for a function that makes one',
    });
    return failed(site.span, [...reference.args, unchecked(body, site.args, site.span)]);
  }
  if (!callee)
    return applyValue(body, readReference(reference, { ...site.span, end: name.span.end }), site.args, site.span);
  const kind = form === 'call' && isDynamic(member.type) ? 'apply' : form;
  return apply(body, reference, kind, callee, name, site);
}

/** `value(args)`: a call, or an item of what cannot be called. */
export function applyScript(body: Body, value: Expr, written: readonly Syntax.Expr[], span: Span): Expr {
  const script = scriptOf(value.type)!;
  const title = excerpt(value.span);
  const called = script.callee('call');
  const callee = called ?? (written.length === 1 && !script.callee('new') ? script.callee('index') : undefined);
  if (!callee) {
    body.report('type/not-callable', value.span, `\`${title}\` is ${quoted(value.type)}, which cannot be called`, {
      hint: script.callee('new') ? `it is a class: write \`new ${title}(…)\`` : 'use one of its properties',
    });
    return failed(span, [value, unchecked(body, written, span)]);
  }
  const kind = !called ? 'index' : isDynamic(value.type) ? 'apply' : 'call';
  const site = { typeArgs: [], args: written, span, hint: undefined };
  return apply(body, operand(value), kind, callee, { text: title, span: value.span }, site);
}

function apply(
  body: Body,
  target: Fragment,
  kind: 'call' | 'new' | 'index' | 'apply',
  callee: Callee,
  name: Syntax.Name,
  site: CallSite,
): Expr {
  const args = new Arguments(body, site.args);
  const typeArgs = site.typeArgs.map((arg) => resolveType(body.types, arg));
  const applied = args.apply(callee, typeArgs, site.hint?.type);
  if (Array.isArray(applied)) {
    reportRefusals(body, name.text, applied, site.span);
    return failed(site.span, [...target.args, ...args.values]);
  }
  const { result, place, declared } = applied.resolution;
  const call: Fragment = {
    code: { kind, callee: target.code, args: applied.code },
    args: [...target.args, ...applied.args],
  };
  const isItem = (kind === 'index' || kind === 'apply') && site.args.length === 1;
  return { ...scriptNode(call, result, site.span, { span: name.span, declared }), place: isItem ? place : undefined };
}

export function assignScript(
  body: Body,
  target: Expr & ScriptNode,
  operator: Syntax.ArithmeticOperator | undefined,
  written: Syntax.Expr,
  span: Span,
): Expr {
  const { place, code, type } = target;
  const title = excerpt(target.span);
  const store = place?.callee('store');
  const problem = !place
    ? 'is not a place'
    : !store || (code.kind === 'export' && place === ANY_MEMBER)
      ? 'is read-only'
      : operator && type.kind !== 'real' && `is ${quoted(type)} rather than a number`;
  if (problem) {
    body.report(
      'foreign/not-assignable',
      target.span,
      `\`${title}\` ${problem}, so \`${operator ?? ''}=\` cannot change it`,
    );
    return failed(span, [target, unchecked(body, [written], span)]);
  }
  // With an operator the place is used twice, and what leads to it is evaluated once.
  const variables = operator ? target.args.map((arg) => newVariable({ text: 'object', span }, arg.type, false)) : [];
  const parts = operator ? variables.map((variable) => variableUse(variable, span)) : target.args;
  const right = operator && check(body, written, REAL, { text: `beside \`${operator}=\`` });
  const args = new Arguments(body, [
    right ? { checked: { kind: 'binary', operator, left: { ...target, args: parts }, right, type, span } } : written,
  ]);
  const applied = args.apply(store!, [], undefined);
  if (Array.isArray(applied)) {
    reportRefusals(body, title, applied, span);
    return failed(span, [...target.args, ...args.values]);
  }
  const assignment = scriptNode(
    {
      code: { kind: 'assign', target: code.kind === 'bound' ? code.method : code, value: applied.code[0]! },
      args: [...parts, ...applied.args],
    },
    UNIT,
    span,
    target.mention,
  );
  const declarations = variables.map((variable, index): Expr => ({
    kind: 'declare',
    variables: [variable],
    value: target.args[index]!,
    type: UNIT,
    span,
  }));
  return operator ? { kind: 'block', body: [...declarations, assignment], type: UNIT, span } : assignment;
}
