/** `this`, fields, method calls and messages. */
import { type Advice, suggestName } from '../../diagnostics/fix.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import { listOf } from '../../diagnostics/wording.ts';
import { addArguments, changeSelector } from '../../syntax/fixes.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { hide } from '../capabilities/hiding.ts';
import { isEntryPoint } from '../declarations/classes.ts';
import { hasFaultyHeader } from '../declarations/headers.ts';
import { hidesFields } from '../internals.ts';
import { callProperty, selectProperty } from '../javascript/members.ts';
import { scriptOf } from '../javascript/script.ts';
import { findMethod, type Member, methodNames, traitsOf } from '../members.ts';
import { CONFINED, CONTAGIOUS, isActor, isLinear, Mode, modesOf, openParams } from '../modes.ts';
import { quoted, showType } from '../show.ts';
import { enclosingClass, isRequired, newVariable, type Nominal } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { bindingsOf, isVoid, substitute, type Type, unborrowed } from '../type.ts';
import { awaitValue, isAwaitable } from './await.ts';
import { type Body, DISCARDED, failed, type Hint, variableUse } from './body.ts';
import { inferBuiltin } from './builtins.ts';
import { applyValue, unchecked } from './calls.ts';
import { requireComplete } from './coerce.ts';
import { applySignature, type CallSite } from './generics.ts';
import { warnOfLostCopy } from './habits.ts';
import { infer } from './infer.ts';
import { callLibraryMethod, findLibraryMethod, libraryMethodAdvice } from './library-methods.ts';
import { synonymAdvice } from './member-hints.ts';
import { viewType } from './places.ts';
import { callCopy, caseFieldHint, onlyCaseOf, requireOrder, selectOnlyCase } from './records.ts';
import { mayBeFunction, referToMethod } from './references.ts';
import { findTarget, signatureOf } from './targets.ts';

export function inferThis(body: Body, span: Span): Expr {
  const type = body.thisType;
  if (!type) {
    const hint =
      enclosingClass(body.callable) &&
      'a static member, a `where` function or a default value has no object; pass in what it needs';
    return body.fail('name/no-this', span, 'there is no `this` here', { hint });
  }
  // A closure cannot own the object whose method made it, so a linear one is only lent to it.
  body.capture(
    isLinear(type) ? (modesOf(type) & CONTAGIOUS & ~Mode.linear) | Mode.borrowed : modesOf(type) & CONTAGIOUS,
  );
  return { kind: 'this', type, span };
}

export function inferField(
  body: Body,
  { target, optional, name, span }: Syntax.ExprOf<'field'>,
  hint: Hint | undefined,
): Expr {
  const select = (object: Expr): Expr => selectField(body, object, name, span);
  const object = infer(body, target);
  if (optional) return throughMaybe(body, object, name, span, select);
  const member =
    !classOf(object.type)?.fields.has(name.text) && mayBeFunction(hint) && findMethod(object.type, name.text);
  return member
    ? referToMethod(body, object, member, name, false, { typeArgs: [], args: [], span, hint })
    : select(object);
}

export function inferReference(
  body: Body,
  { target, send, name, typeArgs, span }: Syntax.ExprOf<'reference'>,
  hint: Hint | undefined,
): Expr {
  const object = infer(body, target);
  if (isVoid(object.type)) return failed(span, [object]);
  const member = findMethod(object.type, name.text);
  if (member && mayBeFunction(hint))
    return referToMethod(body, object, member, name, send, { typeArgs, args: [], span, hint });
  if (member) {
    body.report('type/argument-count', span, `\`${name.text}\` is named here, but not ${send ? 'sent' : 'called'}`, {
      hint: `add its arguments: \`${name.text}(…)\``,
      fix: addArguments(typeArgs.length > 0 ? span : name.span),
    });
  } else if (!send && classOf(object.type)?.fields.has(name.text)) {
    body.report('type/type-argument-count', span, `the field \`${name.text}\` takes no type arguments`, {
      hint: `an array's item is \`${name.text}(index)\``,
    });
  } else reportNoMember(body, object, name, 'method');
  return failed(span, [object]);
}

function classOf(type: Type): Nominal | undefined {
  const bare = unborrowed(type);
  return bare.kind === 'object' ? bare.nominal : undefined;
}

export function selectField(body: Body, target: Expr, name: Syntax.Name, span: Span): Expr {
  const type = unborrowed(target.type);
  if (name.text === 'await' && isAwaitable(type)) return awaitValue(body, target, span);
  if (classOf(type)?.script) return selectProperty(body, target, name, span);
  if (isVoid(type) || !requireVisible(body, type, name)) return failed(span, [target]);
  const field = classOf(type)?.fields.get(name.text);
  if (!field || type.kind !== 'object')
    return selectOnlyCase(target, name, span) ?? reportNoMember(body, target, name, 'field');
  if (hidesFields(type.nominal, body.callable.module))
    return body.fail('class/private', name.span, `the field \`${name.text}\` is private to the library`, {
      hint: `use the methods of \`${type.nominal.name}\``,
    });
  if (target.kind === 'this') {
    if (isActor(type)) body.capture(Mode.local);
  } else if (isActor(type)) {
    return body.fail('actor/field-access', name.span, `only the actor itself can use its field \`${name.text}\``);
  } else if (type.nominal.kind === 'trait') {
    return body.fail(
      'trait/field-access',
      name.span,
      `\`${name.text}\` can be used only through \`this\`, because ${quoted(type)} is a trait`,
    );
  }
  return { kind: 'field', target, field, type: substitute(field.type, bindingsOf(type)), span };
}

/** A type that its module does not export can be passed around elsewhere, but not looked into. */
function requireVisible(body: Body, type: Type, member: Syntax.Name): boolean {
  const nominal = classOf(type);
  if (
    !nominal ||
    nominal.module === body.callable.module ||
    body.checker.environment.scopeOf(nominal.module).isExported(nominal.name)
  )
    return true;
  body.report(
    'module/hidden-type',
    member.span,
    `\`${nominal.module.name}\` does not export \`${nominal.name}\`, so its members cannot be used here`,
  );
  return false;
}

function reportNoMember(body: Body, target: Expr, name: Syntax.Name, what: 'field' | 'method'): Expr {
  const type = unborrowed(target.type);
  const nominals = [classOf(type) ?? [], traitsOf(type).map((trait) => trait.nominal)].flat();
  const isCascading =
    nominals.some((nominal) => hasFaultyHeader(nominal) || nominal.module.syntax.lostNames.has(name.text)) ||
    (type.kind === 'param' && type.param.bound?.kind === 'error');
  if (!isCascading) {
    const advice = body.checker.reporter.isFlooded(name.span)
      ? undefined
      : memberAdvice(body, target, type, name, what);
    body.report('name/unknown-member', name.span, `${quoted(type)} has no ${what} \`${name.text}\``, advice);
  }
  return failed(name.span, [target]);
}

function memberAdvice(
  body: Body,
  target: Expr,
  type: Type,
  name: Syntax.Name,
  what: 'field' | 'method',
): Advice | undefined {
  const hint = receiverHint(target, type, name.text);
  if (hint) return { hint };
  if (what === 'field' && (findMethod(type, name.text) ?? findLibraryMethod(body, type, name.text)))
    return { hint: `it is a method: \`${name.text}(…)\``, fix: addArguments(name.span) };
  if (type.kind === 'array' || type.kind === 'maybe') {
    const advice = libraryMethodAdvice(body, target, name);
    return advice ?? (type.kind === 'maybe' ? { hint: 'take the value out with `??` or `match`' } : undefined);
  }
  const fields = [...(classOf(type)?.fields.keys() ?? [])];
  return (
    synonymAdvice(body, target, type, name) ??
    suggestName(name, what === 'field' ? fields : [...methodNames(type), ...fields])
  );
}

/** A hint for a member that is missing because it is looked for in the wrong kind of value. */
function receiverHint(target: Expr, type: Type, name: string): string | undefined {
  const written = excerpt(target.span);
  if (type.kind === 'maybe')
    return findMethod(type.item, name) || classOf(type.item)?.fields.has(name) || scriptOf(type.item)
      ? `it may be \`Nothing\`: use \`match\`, or \`${written}?.${name}\``
      : undefined;
  if (name === 'await' && type.kind === 'future') return `it takes no parentheses: \`${written}.await\``;
  if (name === 'await' && target.kind === 'method')
    return 'a call with `.` gives its result at once; only a message sent with `!` has to be waited for';
  if (type.kind === 'range')
    return 'a range is only for `for`; `Data.Array.new_with_generator` makes an array by position';
  if (type.kind === 'future') return `wait for the value first: \`get(${written})\``;
  if (type.kind === 'array' && (name === 'length' || name === 'size')) return `an array's length is \`|${written}|\``;
  if (type.kind === 'param' && !type.param.bound)
    return `bound the type parameter by a trait that has it: \`${type.param.name} : Trait\``;
  if (classOf(type)?.statics.has(name)) return `it is static: \`${classOf(type)!.name}.${name}\``;
  if (type.kind === 'union' && type.parts.some((part) => findMethod(part, name) ?? classOf(part)?.fields.has(name)))
    return `a union has only the methods of the traits that its members share; take it apart with \`case x : ${showType(type.parts[0]!)}\``;
  if (type.kind === 'object' && !findMethod(type, name) && findMethod({ ...type, isInside: true }, name))
    return `\`${type.nominal.name}\` has it from a private trait`;
  return caseFieldHint(type, name);
}

/**
 * `maybe?.x` is `match maybe with case Just(v) => Just(v.x); case Nothing => Nothing`. It looks through every `Maybe` that
 * has no method of that name, so `a?.b?.c` gives one `Maybe`.
 */
function throughMaybe(body: Body, target: Expr, name: Syntax.Name, span: Span, select: (object: Expr) => Expr): Expr {
  const subject = requireComplete(body, target, 'what is looked into');
  const maybe = unborrowed(subject.type);
  if (maybe.kind !== 'maybe') {
    if (!isVoid(maybe)) {
      body.report(
        'type/mismatch',
        subject.span,
        `\`?.\` and \`?!\` look into a \`Maybe\`, but this is ${quoted(maybe)}`,
        { hint: 'remove the `?`' },
      );
    }
    return select(failed(subject.span, [subject]));
  }
  const variable = newVariable({ text: 'value', span: subject.span }, viewType(subject, maybe.item), false);
  const inner = variableUse(variable, subject.span);
  const isNested = maybe.item.kind === 'maybe' && !findLibraryMethod(body, maybe.item, name.text);
  const item = isNested ? throughMaybe(body, inner, name, span, select) : select(inner);
  if (item.kind === 'error') return item;
  const type: Type = isNested ? item.type : { kind: 'maybe', item: item.type };
  const clauses = [
    {
      pattern: { kind: 'just', item: { kind: 'bind', variable, span }, itemType: maybe.item, span },
      guard: undefined,
      body: isNested ? item : ({ kind: 'just', item, type, span } as const),
    },
    { pattern: { kind: 'nothing', span }, guard: undefined, body: { kind: 'nothing', type, span } },
  ] as const;
  return { kind: 'match', subject, clauses, isExhaustive: true, type, span };
}

export function inferMethod(body: Body, syntax: Syntax.ExprOf<'method'>, hint: Hint | undefined): Expr {
  const { optional, send, name, typeArgs, args, span } = syntax;
  const { target: written } = syntax;
  if (written.kind === 'name' && !optional && !send && isSuper(body, written.path))
    return callSuper(body, written, name, { typeArgs, args, span, hint });
  const target = infer(body, written);
  const isMessage = (object: Expr): boolean =>
    findMethod(object.type, name.text)?.method.syntax.isStream || (isActor(object.type) && object.kind !== 'this');
  const call = (object: Expr): Expr =>
    callMethod(body, object, name, syntax.maySend ? isMessage(object) : send, {
      typeArgs,
      args,
      span,
      hint: optional ? undefined : hint,
    });
  if (optional) return throughMaybe(body, target, name, span, call);
  const result = call(target);
  if (hint?.type.kind === 'unit') warnOfLostCopy(body, syntax, result);
  requireOrder(body, name, target, result);
  return result;
}

function isSuper(body: Body, path: Syntax.Path): boolean {
  return path.name.text === 'super' && !path.namespace && !body.has('super') && !findTarget(body, path);
}

/** `super.name(…)`, or `super[Trait].name(…)` where several traits provide the method. */
function callSuper(body: Body, { typeArgs, span }: Syntax.ExprOf<'name'>, name: Syntax.Name, site: CallSite): Expr {
  const refuse = (at: Span, message: string, advice?: Advice): Expr => {
    body.report('trait/bad-super', at, message, advice);
    return unchecked(body, site.args, site.span);
  };
  const { owner } = body.callable;
  if (owner?.kind !== 'class') return refuse(span, '`super` can be used only in a method of a class');
  const target = inferThis(body, span);
  const [chosen, extra] = typeArgs;
  const definition = chosen?.kind === 'named' && !extra ? body.names.find('type', chosen.path) : undefined;
  const traits = traitsOf(target.type).filter(({ nominal }) => !chosen || nominal.syntax === definition?.syntax);
  if (hasFaultyHeader(owner)) return unchecked(body, site.args, site.span);
  if (chosen && traits.length === 0)
    return refuse(chosen.span, `this is not a trait of \`${owner.name}\``, {
      hint: 'name one trait, as in `super[Trait]`',
    });
  const providers = traits.flatMap((trait) => {
    const method = trait.nominal.methods.get(name.text);
    return method && !isRequired(method) ? [{ method, owner: trait }] : [];
  });
  const [member, second] = providers;
  if (!member)
    return refuse(
      name.span,
      `no trait of \`${owner.name}\` provides \`${name.text}\``,
      suggestName(
        name,
        traits.flatMap(methodNames).filter((each) => each !== name.text),
      ),
    );
  if (second)
    return refuse(span, `${listOf(providers.map((each) => each.owner.nominal.name))} each provide \`${name.text}\``, {
      hint: `choose one: \`super[${member.owner.nominal.name}].${name.text}(…)\``,
    });
  const call = callMember(body, target, member, name, false, site);
  return call.kind === 'method' ? { ...call, isSuper: true } : call;
}

export function callMethod(body: Body, target: Expr, name: Syntax.Name, send: boolean, site: CallSite): Expr {
  const { span } = site;
  const type = unborrowed(target.type);
  const giveUp = (): Expr => failed(span, [target, unchecked(body, site.args, span)]);
  if (classOf(type)?.script) return callProperty(body, target, name, send, site);
  if (isVoid(type) || !requireVisible(body, type, name)) return giveUp();
  const member = findMethod(type, name.text);
  if (!member) {
    const other = send ? undefined : callNonMethod(body, target, name, site);
    if (other) return other;
    if (name.text === 'init' && classOf(type))
      body.report('class/special-method', name.span, '`init` runs only as part of `new`');
    else reportNoMember(body, target, name, 'method');
    return giveUp();
  }
  return callMember(body, target, member, name, send, site);
}

function callMember(body: Body, target: Expr, member: Member, name: Syntax.Name, send: boolean, site: CallSite): Expr {
  const { span } = site;
  if (!mayCall(body, target, member, name, send)) return failed(span, [target, unchecked(body, site.args, span)]);
  const callee = member.method;
  const result: Type = send
    ? { kind: callee.syntax.isStream ? 'stream' : 'future', item: callee.result }
    : callee.result;
  const applied = applySignature(body, { ...signatureOf(callee), result, outer: bindingsOf(member.owner) }, site);
  // An actor may send itself local values, so a closure that makes such a send has to stay in the actor.
  if (send && target.kind === 'this' && body.inClosure) {
    const sent = [...applied.args.map((arg) => arg.type), applied.result];
    if (sent.some((each) => modesOf(each) & CONFINED || openParams(each).some(({ bound }) => !bound)))
      body.capture(Mode.local);
    else hide(sent, span);
  }
  const call: Expr = {
    kind: send ? 'send' : 'method',
    target,
    callee,
    typeArgs: applied.typeArgs,
    args: applied.args,
    type: applied.result,
    span,
  };
  return site.hint === DISCARDED && send ? { kind: 'convert', value: call, type: DISCARDED.type, span } : call;
}

/** Checks what is written like a method call but is none, such as a call of a closure in a field. */
function callNonMethod(body: Body, target: Expr, name: Syntax.Name, site: CallSite): Expr | undefined {
  const type = unborrowed(target.type);
  const { span, args } = site;
  if ((onlyCaseOf(type) ?? classOf(type))?.fields.has(name.text) && site.typeArgs.length === 0) {
    return applyValue(body, selectField(body, target, name, { ...span, end: name.span.end }), args, span);
  }
  const copy = callCopy(body, target, name, site);
  if (copy) return copy;
  if (target.kind === 'this' && (name.text === 'await' || name.text === 'suspend'))
    return inferBuiltin(body, name.text, site, true);
  if (type.kind === 'param' && type.param.isShown && name.text === 'show' && args.length === 0) {
    return { kind: 'format', items: [target], type: body.stringType, span };
  }
  return callLibraryMethod(body, target, name, site);
}

function mayCall(body: Body, target: Expr, { method, owner }: Member, name: Syntax.Name, send: boolean): boolean {
  const errors = body.checker.reporter.errorCount;
  const written = excerpt(target.span);
  const actor = isActor(target.type);
  if (isEntryPoint(method)) body.report('class/special-method', name.span, '`main` runs only when the program starts');
  else if (method.syntax.isPrivate && enclosingClass(body.callable) !== owner.nominal) {
    body.report('class/private', name.span, `\`${name.text}\` is private to \`${owner.nominal.name}\``, {
      notes: [{ span: method.syntax.name.span, text: 'declared here' }],
    });
  } else if (send && !actor) {
    body.report('actor/send-to-passive', name.span, `${quoted(target.type)} is not an actor, so it takes no messages`, {
      hint: `call it: \`${written}.${name.text}(…)\``,
      fix: changeSelector(name, '.'),
    });
  } else if (!send && (method.syntax.isStream || (actor && target.kind !== 'this'))) {
    const message = method.syntax.isStream
      ? `the stream method \`${name.text}\` can only be started by a message`
      : `${quoted(target.type)} is an actor, so only \`this\` can call its methods`;
    body.report('actor/direct-call', name.span, message, {
      hint: `send a message: \`${written} ! ${name.text}(…)\``,
      fix: changeSelector(name, '!'),
    });
  }
  if (actor && !send) body.capture(Mode.local);
  return body.checker.reporter.errorCount === errors;
}
