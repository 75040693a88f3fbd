/** Checks that a class's members are well formed and meet what its traits require. */
import type { Code } from '../../diagnostics/codes.ts';
import { suggestName } from '../../diagnostics/fix.ts';
import type { Span } from '../../diagnostics/source.ts';
import { listOf } from '../../diagnostics/wording.ts';
import { addField, addMethod, makeClassLocal } from '../../syntax/fixes.ts';
import { hideByUpcast } from '../capabilities/hiding.ts';
import type { Checker } from '../environment.ts';
import { findMethod, type Member, methodNames } from '../members.ts';
import { ACTOR, forgetsLinear, Mode, modeNames } from '../modes.ts';
import { quoted, showType } from '../show.ts';
import { isSubtype } from '../subtype.ts';
import { type Callable, type Field, type Inclusion, isRequired, type Nominal, type TypeParam } from '../symbols.ts';
import {
  bind,
  bindingsOf,
  type FunctionType,
  hasError,
  isString,
  paramType,
  sameType,
  selfType,
  substitute,
  type Substitution,
  type Type,
} from '../type.ts';
import { hasFaultyHeader } from './headers.ts';
import { checkVariance } from './variance.ts';

export function checkNominal(checker: Checker, nominal: Nominal): void {
  for (const method of nominal.methods.values()) checkMethodShape(checker, nominal, method);
  if (nominal.init) checkInit(checker, nominal, nominal.init);
  checkVariance(checker.reporter, nominal);
  if (nominal.syntax.kind === 'data') checkLinearData(checker, nominal);
  if (nominal.kind === 'trait' || hasFaultyHeader(nominal)) return;
  for (const inclusion of nominal.inclusions) checkRequirements(checker, nominal, inclusion);
  if (!nominal.declaredMode && nominal.syntax.kind === 'class') checkModeless(checker, nominal);
}

export function isEntryPoint({ name, owner }: Callable): boolean {
  return name === 'main' && owner?.name === 'Main' && owner.kind === 'class';
}

function checkMethodShape({ reporter }: Checker, owner: Nominal, method: Callable): void {
  const { isStream, isExtractor, name } = method.syntax;
  const refuse = (code: Code, message: string): void => reporter.report(code, name.span, message);
  if (isStream && owner.modes && !(owner.modes & ACTOR))
    refuse('actor/passive-stream', `\`${owner.name}\` is not active, so it cannot have a stream method`);
  if (isExtractor && method.params.length > 0)
    refuse('pattern/bad-extractor', `the extractor \`${name.text}\` cannot have parameters`);
  if (isExtractor && method.result.kind !== 'maybe' && method.result.kind !== 'error') {
    refuse(
      'pattern/bad-extractor',
      `the extractor \`${name.text}\` must give a \`Maybe\`, not ${quoted(method.result)}`,
    );
  }
  if (!isEntryPoint(method)) return;
  const [args, extra] = method.params.map((param) => param.type);
  const takesArguments = !args || hasError(args) || (args.kind === 'array' && isString(args.item));
  if (!takesArguments || extra || isStream || method.typeParams.length > 0 || owner.typeParams.length > 0) {
    refuse('class/bad-main', '`main` takes nothing, or the command line as `[String]`');
  }
}

function checkInit({ reporter }: Checker, owner: Nominal, init: Callable): void {
  const refuse = (message: string, hint: string): void =>
    reporter.report('class/bad-init', init.syntax.name.span, message, { hint });
  if (init.typeParams.length > 0)
    refuse('`init` cannot have type parameters', `put them on the class: \`class ${owner.name}[…]\``);
  if (init.syntax.isStream) refuse('`init` cannot be a stream method', 'write `def init`');
  else if (init.result.kind !== 'unit' && init.result.kind !== 'error')
    refuse('`init` gives no result', 'write `: unit`');
  if (owner.name === 'Main' && owner.methods.has('main') && init.params.length > 0) {
    refuse('nothing passes arguments to the `init` of `Main`', 'take the command line in `main(args : [String])`');
  }
}

function checkModeless({ reporter }: Checker, nominal: Nominal): void {
  for (const { name, syntax } of nominal.methods.values()) {
    if (nominal.inclusions.some((inclusion) => hasMethod(inclusion, name))) continue;
    reporter.report(
      'capability/missing-mode',
      nominal.syntax.name.span,
      `\`${nominal.name}\` needs a mode, because \`${name}\` belongs to none of its traits`,
      {
        notes: [{ span: syntax.name.span, text: 'the method' }],
        hint: `write \`local class ${nominal.name}\`, or use \`active\`, \`read\` or \`linear\``,
        fix: makeClassLocal(nominal.syntax),
      },
    );
    return;
  }
}

/** Whether a method can be reached through a trait, as one class has extended it. */
export function hasMethod({ type, extensions }: Inclusion, name: string): boolean {
  return (
    type.nominal.methods.has(name) || extensions.some((extension) => extension.isMethod && extension.name.text === name)
  );
}

function checkRequirements(checker: Checker, nominal: Nominal, inclusion: Inclusion): void {
  const { reporter } = checker;
  const { type: trait, span } = inclusion;
  const self = selfType(nominal);
  const lost = nominal.module.syntax.lostNames;
  const lacks = (member: 'field' | 'method', text: string, at: Span, declaration: string): void => {
    if (lost.has(text)) return;
    reporter.report(
      'trait/missing-member',
      span,
      `\`${nominal.name}\` lacks the ${member} \`${text}\` that \`${trait.nominal.name}\` needs`,
      {
        notes: [{ span: at, text: 'asked for here' }],
        hint: `add \`${declaration}\``,
        fix: (member === 'field' ? addField : addMethod)(nominal.syntax, declaration),
      },
    );
  };
  for (const required of trait.nominal.fields.values()) {
    const field = nominal.fields.get(required.name);
    const type = substitute(required.type, bindingsOf(trait));
    if (field) checkField(checker, field, required, type);
    else
      lacks(
        'field',
        required.name,
        required.syntax.name.span,
        `${required.mutable ? 'var' : 'val'} ${required.name} : ${showType(type)}`,
      );
  }
  for (const method of trait.nominal.methods.values()) {
    const found = findMethod(self, method.name)!;
    const wanted = { method, owner: trait };
    if (isRequired(found.method)) lacks('method', method.name, method.syntax.name.span, showHeader(wanted));
    else if (found.method === method) continue;
    else if (found.owner.nominal === nominal || isRequired(method) || overridesForData(found, nominal))
      checkOverride(checker, found, wanted, span);
    else {
      const traits = listOf([found.owner.nominal.name, trait.nominal.name]);
      reporter.report('trait/method-clash', span, `\`${nominal.name}\` gets \`${method.name}\` from both ${traits}`);
    }
  }
  for (const { name, isMethod } of inclusion.extensions) {
    if (lost.has(name.text) || (isMethod ? findMethod(self, name.text) : nominal.fields.has(name.text))) continue;
    reporter.report(
      'name/unknown-member',
      name.span,
      `\`${nominal.name}\` has no ${isMethod ? 'method' : 'field'} \`${name.text}\``,
      suggestName(name, isMethod ? methodNames(self) : nominal.fields.keys()) ?? {
        hint: 'a field is listed as `name`, a method as `name()`',
      },
    );
  }
}

/** A data type's method takes the place of one that its traits provide, as a class's does. */
function overridesForData({ owner }: Member, { syntax }: Nominal): boolean {
  return syntax.kind === 'case' && owner.nominal.syntax.kind === 'data';
}

/** A linear value may be frozen into a `read` trait, and nothing would keep that trait's methods from changing a case. */
function checkLinearData({ reporter }: Checker, data: Nominal): void {
  for (const { type, span } of data.modes & Mode.linear ? data.inclusions : []) {
    const { methods, fields, name } = type.nominal;
    const isDerived = (method: string): boolean =>
      data.methods.get(method)?.derived === 'show' && data.cases.every((each) => !each.methods.has(method));
    if (fields.size > 0 || ![...methods.keys()].every(isDerived))
      reporter.report(
        'capability/mode-clash',
        span,
        `the \`linear\` data type \`${data.name}\` cannot include \`${name}\``,
        {
          hint: 'it can include `Id`, and `Show` without a `show` of its own; for other traits, declare a class',
        },
      );
  }
}

function checkField({ reporter }: Checker, field: Field, required: Field, type: Type): void {
  const fits = required.mutable
    ? (field.mutable || field.owner.declaredMode === Mode.unsafe) && sameType(field.type, type)
    : isSubtype(field.type, type) && (!forgetsLinear(field.type, type) || hasError(type));
  if (fits) return hideByUpcast(field.type, type, field.syntax.name.span);
  const wanted = `${required.mutable ? 'var' : 'val'} ${required.name} : ${showType(type)}`;
  reporter.report(
    'trait/member-mismatch',
    field.syntax.name.span,
    `\`${required.owner.name}\` requires \`${wanted}\``,
    {
      notes: [{ span: required.syntax.name.span, text: 'required here' }],
      hint: `declare it as \`${wanted}\``,
    },
  );
}

function signatureOf(method: Callable, bindings: Substitution): FunctionType {
  const params = method.params.map((param) => substitute(param.type, bindings));
  return { kind: 'function', params, result: substitute(method.result, bindings), modes: 0 };
}

function checkOverride({ reporter, instantiations }: Checker, found: Member, wanted: Member, header: Span): void {
  const [given, asked] = [found.method, wanted.method];
  const givenBindings = bindingsOf(found.owner);
  const askedBindings = bind(asked.typeParams, given.typeParams.map(paramType), bindingsOf(wanted.owner));
  const sameBound = (a: Type | undefined, b: Type | undefined): boolean =>
    a && b ? sameType(substitute(a, givenBindings), substitute(b, askedBindings)) : a === b;
  const sameParam = (a: TypeParam, b: TypeParam): boolean =>
    a.mode === b.mode &&
    a.isShown === b.isShown &&
    a.retention === b.retention &&
    sameBound(a.bound, b.bound) &&
    sameBound(a.lowerBound, b.lowerBound);
  const fits =
    given.syntax.isStream === asked.syntax.isStream &&
    given.typeParams.length === asked.typeParams.length &&
    given.typeParams.every((param, index) => sameParam(param, asked.typeParams[index]!)) &&
    isSubtype(signatureOf(given, givenBindings), signatureOf(asked, askedBindings));
  if (!fits) {
    const span = found.owner.nominal.kind === 'class' ? given.syntax.name.span : header;
    return reporter.report(
      'trait/member-mismatch',
      span,
      `\`${given.name}\` does not have the type that \`${wanted.owner.nominal.name}\` gives it`,
      {
        notes: [{ span: asked.syntax.name.span, text: 'declared here' }],
        hint: `write \`${showHeader(wanted)}\``,
      },
    );
  }
  hideByUpcast(signatureOf(given, givenBindings), signatureOf(asked, askedBindings), given.syntax.name.span);
  given.typeParams.forEach((param, index) => {
    param.needsZero = true;
    instantiations.push({
      param,
      arg: paramType(asked.typeParams[index]!),
      bindings: undefined,
      span: given.syntax.name.span,
    });
  });
}

function showHeader({ method, owner }: Member): string {
  const shown = (type: Type): string => showType(substitute(type, bindingsOf(owner)));
  const typeParams = method.typeParams
    .map(({ name, mode, retention, lowerBound, bound, isShown }) => {
      const bounds = [...(bound ? [shown(bound)] : []), ...(isShown ? ['Show'] : [])].join(' + ');
      return (
        [retention, ...modeNames(mode), name, lowerBound && `>: ${shown(lowerBound)}`].filter(Boolean).join(' ') +
        (bounds && ` : ${bounds}`)
      );
    })
    .join(', ');
  const params = method.params.map((param) => `${param.name} : ${shown(param.type)}`).join(', ');
  return `${method.syntax.isStream ? 'stream' : 'def'} ${method.name}${typeParams && `[${typeParams}]`}(${params}) : ${shown(method.result)}`;
}
