/** Names, calls of functions and closures, array access, and `new`. */
import { type Advice, fixOf, insertAt, replaceWith, suggestName } from '../../diagnostics/fix.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { reportTypeArity, resolveType } from '../declarations/annotations.ts';
import { hidesInit } from '../internals.ts';
import { started } from '../javascript/hand-over.ts';
import { importAdvice } from '../javascript/hints.ts';
import { applyScript } from '../javascript/members.ts';
import { findMethod } from '../members.ts';
import { isActor } from '../modes.ts';
import { quoted } from '../show.ts';
import { enclosingClass, type Nominal } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { bindingsOf, ERROR, fromOutside, INT, isString, isVoid, selfType, type Type, unborrowed } from '../type.ts';
import { bareArgument } from './arguments.ts';
import { type Body, failed, type Hint, variableUse } from './body.ts';
import { builtinNames, inferBuiltin, isBuiltin } from './builtins.ts';
import { isGenericClosure, specialise } from './generic-closures.ts';
import { applySignature, type CallSite } from './generics.ts';
import { check, infer } from './infer.ts';
import { reportNewRecord } from './records.ts';
import { referToFunction, referToUnboundMethod } from './references.ts';
import { constructorTarget, findTarget, isVariable, objectIn, typeBefore } from './targets.ts';

/** Whether only its context can tell an expression's types, as for `Leaf()`, `id` or `fun (x) => x`. Such an argument is checked last. */
export function needsContext(body: Body, syntax: Syntax.Expr): boolean {
  if (isGenericClosure(body, syntax)) return true;
  if (syntax.kind === 'closure') return syntax.params.some(({ type }) => type.kind === 'inferred');
  const name = syntax.kind === 'call' && syntax.args.length === 0 ? syntax.callee : syntax;
  if (name.kind !== 'name' || name.typeArgs.length > 0 || isVariable(body, name.path)) return false;
  return (findTarget(body, name.path)?.signature.typeParams.length ?? 0) > 0;
}

export function inferName(body: Body, { path, typeArgs, span }: Syntax.ExprOf<'name'>, hint: Hint | undefined): Expr {
  const site = { typeArgs, args: [], span, hint };
  if (isVariable(body, path)) {
    const variable = body.use(path.name.text)!;
    body.fresh.delete(variable);
    if (typeArgs.length === 0 || variable.type.kind === 'error')
      return specialise(body, variableUse(variable, span), hint);
    return body.fail('type/type-argument-count', span, `the variable \`${variable.name}\` takes no type arguments`, {
      hint: `an array's item is \`${variable.name}(index)\``,
    });
  }
  const object = objectIn(body, path);
  if (object) {
    const { name } = path;
    const member =
      typeArgs.length > 0
        ? ({ kind: 'reference', send: false, typeArgs } as const)
        : ({ kind: 'field', optional: false } as const);
    return infer(body, { ...member, target: object, name, span }, hint);
  }
  const target = findTarget(body, path);
  if (!target) {
    if (isBuiltin(path)) return inferBuiltin(body, path.name.text, site, false);
    return referToUnboundMethod(body, path, site) ?? reportUnknown(body, path, 'variable', site);
  }
  const isBareCase = target.signature.params.length === 0 && body.names.find('function', path)?.syntax.kind === 'case';
  if (target.constant || (isBareCase && hint?.type.kind !== 'function'))
    return target.build(applySignature(body, target.signature, site), span);
  return referToFunction(body, target, site);
}

const otherLanguages = new Map(
  Object.entries({
    True: 'true',
    False: 'false',
    None: 'Nothing',
    Some: 'Just',
    nil: 'null',
    NULL: 'null',
    self: 'this',
    console: 'println',
    printf: 'print',
    puts: 'println',
    assert: 'assertTrue',
  }),
);

function reportUnknown(body: Body, path: Syntax.Path, what: string, { args, span }: CallSite): Expr {
  const { text } = path.name;
  const home = typeBefore(body, path);
  if (home) {
    if (!home.module.syntax.lostNames.has(text)) {
      body.report(
        'name/unknown-member',
        path.name.span,
        `\`${home.name}\` has no static member \`${text}\``,
        home.fields.has(text) || findMethod(selfType(home), text)
          ? { hint: `it belongs to an object: \`object.${text}\`` }
          : suggestName(path.name, home.statics.keys()),
      );
    }
    return unchecked(body, args, span);
  }
  const lacksModule = path.namespace !== undefined && !body.names.hasNamespace(path.namespace);
  const advice =
    (lacksModule ? undefined : unknownNameAdvice(body, path)) ??
    importAdvice(body.checker.environment, body.names, path);
  body.names.reportUnknown('function', path, what, nearbyNames(body), advice);
  return unchecked(body, args, span);
}

function unknownNameAdvice({ thisType, callable, names }: Body, path: Syntax.Path): Advice | undefined {
  const { text } = path.name;
  const write = (why: string, code: string): Advice => ({
    hint: `${why} \`${code}\``,
    fix: replaceWith(path.span, code),
  });
  const enclosing = enclosingClass(callable);
  if (enclosing?.statics.has(text)) return write('a static member needs its type:', `${enclosing.name}.${text}`);
  if (!callable.owner && (text === 'assertEqual' || text === 'assertThrows')) return { hint: 'add `import Test`' };
  if (callable.owner?.fields.has(text) || (thisType && findMethod(thisType, text)))
    return write('a member needs its object:', `this.${text}`);
  if (callable.parent?.params.some((param) => param.name === text)) {
    const isHelper = callable.parent.helpers.get(callable.name) === callable;
    const hint = isHelper
      ? `\`${callable.name}\` cannot see the parameters of \`${callable.parent.name}\`; pass it in`
      : 'a default value can use only the parameters before its own';
    return { hint };
  }
  if (names.find('type', path)?.syntax.kind === 'class') {
    const fix = fixOf(`Write \`new ${text}\``, insertAt(path.span, path.span.start, 'new '));
    return { hint: `to make an object, write \`new ${text}\``, fix };
  }
  const known = path.namespace ? undefined : otherLanguages.get(text);
  return known ? write('Encore calls it', known) : undefined;
}

function* nearbyNames(body: Body): Generator<string> {
  yield* body.variableNames();
  yield* body.callable.helpers.keys();
  yield* builtinNames;
}

/** Checks the arguments of a call that is itself faulty, for the sake of their own errors. */
export function unchecked(body: Body, args: readonly Syntax.Expr[], span: Span): Expr {
  return failed(
    span,
    args.map((arg) => infer(body, bareArgument(arg), { type: ERROR, why: { text: 'here' } })),
  );
}

export function inferCall(body: Body, { callee, args, span }: Syntax.ExprOf<'call'>, hint: Hint | undefined): Expr {
  if (callee.kind !== 'name' || isVariable(body, callee.path)) return applyValue(body, infer(body, callee), args, span);
  const { path, typeArgs } = callee;
  const object = objectIn(body, path);
  if (object)
    return infer(
      body,
      { kind: 'method', target: object, optional: false, send: false, name: path.name, typeArgs, args, span },
      hint,
    );
  const site = { typeArgs, args, span, hint };
  const target = findTarget(body, path);
  if (target?.constant) return applyValue(body, infer(body, callee), args, span);
  if (target) return target.build(applySignature(body, target.signature, site), span);
  return isBuiltin(path) ? inferBuiltin(body, path.name.text, site, true) : reportUnknown(body, path, 'function', site);
}

/** `value(args)`: a call of a closure, or an item of an array. */
export function applyValue(body: Body, value: Expr, args: readonly Syntax.Expr[], span: Span): Expr {
  const type = unborrowed(value.type);
  if (type.kind === 'object' && type.nominal.script) return applyScript(body, value, args, span);
  const name = excerpt(value.span);
  if (type.kind === 'function') {
    const signature = {
      name,
      typeParams: type.typeParams ?? [],
      params: type.params.map((param) => ({ type: param })),
      result: type.result,
    };
    const applied = applySignature(body, signature, { typeArgs: [], args, span, hint: undefined });
    return {
      kind: 'invoke',
      closure: value,
      args: applied.args,
      closureTypeArgs: applied.typeArgs,
      type: applied.result,
      span,
    };
  }
  if (type.kind === 'array' && args.length === 1) {
    return {
      kind: 'index',
      array: value,
      index: check(body, args[0]!, INT, { text: 'as an index' }),
      type: type.item,
      span,
    };
  }
  if (type.kind === 'array') {
    body.report('type/argument-count', span, `an array takes one index, but is given ${args.length}`, {
      hint: `for an array of arrays, write \`${name}(i)(j)\``,
    });
  } else if (!isVoid(type)) {
    body.report(
      'type/not-callable',
      value.span,
      `\`${name}\` is ${quoted(type)}, which is neither a function nor an array`,
      {
        hint: itemHint(type, name),
      },
    );
  }
  return failed(span, [value, unchecked(body, args, span)]);
}

function itemHint(type: Type, name: string): string | undefined {
  if (isString(type)) return `a string's character is \`${name}.at(index)\``;
  const method = ['nth', 'get', 'get_value'].find((each) => findMethod(type, each));
  return method && `for an item, write \`${name}.${method}(…)\``;
}

export function inferNew(
  body: Body,
  { type: written, args, span }: Syntax.ExprOf<'new'>,
  hint: Hint | undefined,
): Expr {
  const { checker } = body;
  const isParam = written.kind === 'named' && body.types.typeParams.some(({ name }) => name === written.path.name.text);
  const definition = written.kind === 'named' && !isParam ? body.names.find('type', written.path) : undefined;
  const symbol = definition && checker.environment.types.get(definition);
  if (symbol?.kind === 'class' && written.kind === 'named')
    return construct(body, symbol, { typeArgs: written.args, args, span, hint });
  const type = symbol?.kind === 'trait' ? selfType(symbol) : resolveType(body.types, written);
  if (type.kind === 'object' && type.nominal.kind === 'class' && !type.nominal.script)
    return construct(body, type.nominal, { typeArgs: [], args, span, hint }, type.args);
  if (type.kind === 'array') {
    const signature = { name: `new ${excerpt(written.span)}`, typeParams: [], params: [{ type: INT }], result: type };
    return {
      kind: 'operation',
      operation: 'newArray',
      args: applySignature(body, signature, { typeArgs: [], args, span, hint }).args,
      type,
      span,
    };
  }
  if (type.kind !== 'error')
    body.report('class/not-a-class', written.span, `${quoted(type)} is not a class, so \`new\` cannot make one`);
  return unchecked(body, args, span);
}

/** @param known The type arguments that a typedef has given. */
export function construct(body: Body, nominal: Nominal, site: CallSite, known?: readonly Type[]): Expr {
  const { span } = site;
  const self = selfType(nominal);
  if (nominal.syntax.isRecord) return reportNewRecord(body, nominal, site);
  if (nominal.builtin === 'String') {
    if (site.typeArgs.length > 0) reportTypeArity(body.checker, nominal.name, 0, site.typeArgs.length, span);
    const [value] = applySignature(
      body,
      { name: 'String', typeParams: [], params: [{ type: self }], result: self },
      { ...site, typeArgs: [] },
    ).args;
    return value!;
  }
  if (nominal.init?.syntax.isPrivate && enclosingClass(body.callable) !== nominal) {
    const makers = [...nominal.statics.values()].filter(
      ({ result, syntax }) =>
        !syntax.isPrivate && !syntax.isConstant && result.kind === 'object' && result.nominal === nominal,
    );
    body.report('class/private', span, `the \`init\` of \`${nominal.name}\` is private`, {
      notes: [{ span: nominal.init.syntax.name.span, text: 'declared here' }],
      hint:
        makers[0] &&
        `make one with ${makers
          .slice(0, 2)
          .map(({ name }) => `\`${nominal.name}.${name}\``)
          .join(' or ')}`,
    });
    return unchecked(body, site.args, span);
  }
  if (hidesInit(nominal, body.callable.module))
    body.report('class/private', span, `the \`init\` of \`${nominal.name}\` is private to the library`, {
      hint: 'get one from a method, such as `Bytes.of` or `iterator`',
    });
  if (!nominal.init && nominal.module.syntax.lostNames.has('init')) return unchecked(body, site.args, span);
  const { signature, build } = constructorTarget(nominal, fromOutside(self));
  if (isActor(self)) for (const arg of site.args) body.actorArguments.add(bareArgument(arg));
  if (!known) return started(build(applySignature(body, signature, site), span));
  const outer = bindingsOf({ ...self, args: known });
  const applied = applySignature(body, { ...signature, typeParams: [], outer }, site);
  return started(build({ ...applied, typeArgs: known }, span));
}
