/** Functions and classes. */
import { isActorClass } from '../analyse/dispatch.ts';
import { evidenceOf } from '../analyse/evidence.ts';
import { finalExpressions } from '../analyse/inline-sends.ts';
import {
  className,
  type Evidence,
  evidenceName,
  fieldName,
  type Form,
  functionName,
  identifier,
  inForm,
  MAILBOX,
  methodName,
  TAG,
  typeId,
} from '../analyse/mangle.ts';
import { placeOf } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import { findMethod } from '../types/members.ts';
import { fieldsSetFirst } from '../types/requirements.ts';
import { allTypeParams, type Callable, type Nominal, type TypeParam, visibleTypeParams } from '../types/symbols.ts';
import { isTemplateParam } from '../types/templates.ts';
import { type Expr, someExpr } from '../types/tree.ts';
import { selfType } from '../types/type.ts';
import { Builder, type LoweringContext } from './builder.ts';
import {
  globalClass,
  globalCopy,
  globalFunction,
  hasSeparateInit,
  inlinableMark,
  mayBeMarked,
  message,
} from './calls.ts';
import { lowerBody } from './closures.ts';
import { fitsMethods } from './comparisons.ts';
import { contentMethods, defineEquality } from './content.ts';
import { guardInit } from './init-guard.ts';
import { exposureTie, inheritedTie, partMethods } from './parts.ts';
import { handingOn } from './recursion.ts';
import { defineSingleton } from './singletons.ts';
import { lowerBodyWithTails } from './tail-calls.ts';
import { describedTypes, offeredTypes } from './type-tests.ts';
import { withWatches } from './unfinished.ts';
import { evidenceAbout, evidenceFor, evidenceParams, zeroOf } from './values.ts';

const THIS: ir.Expr = { kind: 'this', nonNull: true };

/** A method of a trait or of `String` is a function that takes its object first. */
export function isFreestanding({ owner }: Callable): boolean {
  return owner?.kind !== 'class' || owner.builtin === 'String';
}

/**
 * Reads the evidence for a type parameter of `owner`. A class keeps it in a field, and a trait gets it from a method of
 * the class.
 */
function evidenceIn(owner: Nominal | undefined, self: ir.Expr, param: TypeParam, kind: Evidence): ir.Expr | undefined {
  if (!owner?.typeParams.includes(param)) return undefined;
  if (owner.kind === 'class') return ir.member(self, evidenceName(param, kind));
  const method = ir.member(self, evidenceName(param, kind, owner));
  // A class of one of the first packages of format 1 has no method for these.
  return kind === 'comparison' || kind === 'layout'
    ? ir.binary('&&', method, ir.call(method, []))
    : ir.call(method, []);
}

function ownEvidence(nominal: Nominal): Pick<Builder, 'evidence'> {
  return { evidence: (param, kind) => evidenceIn(nominal, THIS, param, kind) };
}

/** In a template's copy, what would otherwise be passed for a parameter. */
function builtInEvidence({ copy }: LoweringContext, param: TypeParam, kind: Evidence): ir.Expr | undefined {
  const type = copy?.bindings.get(param);
  return type && evidenceAbout({ evidence: () => undefined }, type, kind);
}

function lowerCallable(context: LoweringContext, callable: Callable, form: Form, unitResult?: ir.Expr): ir.Code {
  const { owner } = callable;
  const builder = new Builder(context, callable, form);
  const self = owner && (isFreestanding(callable) || context.copy?.original === callable) ? [{ hint: 'self' }] : [];
  if (self[0]) builder.self = { ...ir.read(self[0]), nonNull: true };
  const passed = evidenceParams(allTypeParams(callable).filter((param) => !context.copy?.bindings.has(param)));
  builder.evidence = (param, kind, through = builder.self) => {
    const local = passed.find((each) => each.param === param && each.kind === kind);
    return local ? ir.read(local) : (builtInEvidence(context, param, kind) ?? evidenceIn(owner, through, param, kind));
  };
  builder.unitResult = unitResult;
  if (form === 'plain' && context.inlineSends.turnEnding.has(callable))
    builder.finalSends = new Set(finalExpressions(callable.body!));
  const tails = context.tailCalls.get(callable);
  const own = tails
    ? lowerBodyWithTails(builder, tails)
    : { params: withWatches(builder, () => lowerBody(builder, callable.params, callable.body!)), prologue: [] };
  const params = [...self, ...own.params, ...passed];
  guardInit(builder);
  if (
    form === 'blocking' &&
    context.blocking.isOpen(context.module) &&
    context.blocking.formsOf(callable).includes('plain')
  )
    builder.out.unshift(plainFastPath(context, callable, params));
  builder.out.unshift(...own.prologue);
  return { ...builder.finish(params), tracking: context.recursion?.of(callable) };
}

/**
 * Starts a blocking form by going to the plain one while no loaded module has a blocking closure or trait method. Open
 * code has blocking forms for code that it cannot see, and most programs have none such.
 */
function plainFastPath({ copy }: LoweringContext, callable: Callable, params: readonly ir.Local[]): ir.Stmt {
  const plain =
    copy?.original === callable
      ? globalCopy(copy, 'plain')
      : isFreestanding(callable)
        ? globalFunction(callable, 'plain')
        : ir.member(THIS, methodName(callable, 'plain'));
  return ir.when(ir.primitive('noDispatchBlocks', []), [
    {
      kind: 'return',
      value: ir.call(
        plain,
        params.map((param) => ir.read(param)),
      ),
    },
  ]);
}

/** A constant is a function too, which computes its value only once. */
function lowerConstant(context: LoweringContext, callable: Callable): ir.Definition {
  const { span } = callable.syntax.name;
  const [form] = context.blocking.formsOf(callable) as [Form];
  const code: ir.Expr = { kind: 'function', code: lowerCallable(context, callable, form) };
  const compute = form === 'plain' ? code : ir.arrow([], ir.primitive('runNow', [ir.call(code, [])]));
  const value = ir.primitive('once', [ir.constant(callable.name), ir.constant(placeOf(span)), compute]);
  return { kind: 'constant', name: functionName(callable, 'plain'), value, isExported: true, span };
}

function isInTemplate(callable: Callable): boolean {
  return (
    visibleTypeParams(callable).some(isTemplateParam) ||
    (callable.parent !== undefined && isInTemplate(callable.parent))
  );
}

export function lowerFunction(context: LoweringContext, callable: Callable): ir.Definition[] {
  if (callable.syntax.isConstant && callable.body!.kind !== 'constant') return [lowerConstant(context, callable)];
  const { copy } = context;
  // A copy in another module may call the shared version of a template's helper.
  const isExported = !copy && (callable.parent?.helpers.get(callable.name) !== callable || isInTemplate(callable));
  return context.blocking.formsOf(callable).map((form) => ({
    kind: 'function',
    name: copy ? inForm(copy.name, form) : functionName(callable, form),
    code: lowerCallable(context, callable, form),
    isExported,
    origin: copy && { module: callable.module.id, name: functionName(callable, 'plain') },
    span: callable.syntax.name.span,
  }));
}

function lowerMethod(context: LoweringContext, method: Callable, unitResult?: ir.Expr): ir.Method[] {
  return context.blocking.formsOf(method).map((form) => ({
    kind: 'method',
    name: methodName(method, form),
    code: lowerCallable(context, method, form, unitResult),
    span: method.syntax.name.span,
  }));
}

/** For the senders that know only a trait of the actor, or that are compiled apart from it. */
function inlinableMarks({ blocking, optimises }: LoweringContext, nominal: Nominal): ir.Method[] {
  if (!optimises || !isActorClass(nominal)) return [];
  const own = blocking.isOpen(nominal.module) ? nominal.methods.values() : [];
  return [...new Set([...own, ...traitMethods(nominal)])]
    .filter((method) => mayBeMarked(method) && blocking.sizes.isInlinable(method))
    .map((method) => ({
      kind: 'method',
      name: inlinableMark(method),
      code: { params: [], body: [], isGenerator: false },
    }));
}

function returning(value: ir.Expr, params: readonly ir.Local[] = [], isGenerator = false): ir.Code {
  return { params, body: [{ kind: 'return', value }], isGenerator };
}

function forwarders(
  context: LoweringContext,
  method: Callable,
  self: ir.Expr,
  first: readonly ir.Stmt[] = [],
): ir.Method[] {
  const params = [
    ...method.params.map(({ name }) => ({ hint: identifier(name) })),
    ...evidenceParams(method.typeParams),
  ];
  return context.blocking.formsOf(method).map((form) => {
    const call = ir.call(globalFunction(method, form), [self, ...params.map((param) => ir.read(param))]);
    const code =
      form === 'plain'
        ? context.recursion?.passesThrough(method)
          ? handingOn(params, call)
          : returning(call, params)
        : returning({ kind: 'yield', value: call, delegates: true }, params, true);
    return { kind: 'method', name: methodName(method, form), code: { ...code, body: [...first, ...code.body] } };
  });
}

/** The implementation of each method that the class's traits have. */
function traitMethods(nominal: Nominal): Callable[] {
  const names = new Set(nominal.inclusions.flatMap(({ type }) => [...type.nominal.methods.keys()]));
  return [...names].map((name) => findMethod(selfType(nominal), name)!.method);
}

function evidenceMethods(nominal: Nominal): ir.Method[] {
  const scope = ownEvidence(nominal);
  const described = describedTypes(scope, nominal);
  const forTraits = nominal.inclusions.flatMap(({ type: { nominal: trait, args } }) => {
    const given = evidenceFor(scope, trait.typeParams, args);
    return evidenceOf(trait.typeParams).map(({ param, kind }, index): ir.Method => ({
      kind: 'method',
      name: evidenceName(param, kind, trait),
      code: returning(given[index]!),
    }));
  });
  if (described.length === 0) return forTraits;
  return [...forTraits, { kind: 'method', name: '$described', code: returning({ kind: 'array', items: described }) }];
}

export function lowerClass(context: LoweringContext, nominal: Nominal): ir.Definition[] {
  if (nominal.builtin === 'String') return lowerStringBox(context, nominal);
  const scope = ownEvidence(nominal);
  const methods = [
    ...lowerConstruction(context, nominal),
    ...[...nominal.methods.values()].flatMap((method) => lowerMethod(context, method)),
    ...inlinableMarks(context, nominal),
    ...traitMethods(nominal)
      .filter((method) => method.owner !== nominal)
      .flatMap((method) => forwarders(context, method, THIS, inheritedTie(nominal, method, THIS))),
    ...partMethods(context, nominal),
    ...evidenceMethods(nominal),
    ...fitsMethods(scope, nominal),
    ...contentMethods(scope, nominal),
  ];
  const offered = offeredTypes(nominal)?.map((type) => typeId(type.nominal));
  const { span } = nominal.syntax.name;
  const { copy } = context;
  const origin = copy && { module: nominal.module.id, name: className(nominal) };
  const name = copy?.name ?? className(nominal);
  return [
    { kind: 'class', name, methods, types: typeIds(nominal), offered, isExported: !copy, span, origin },
    ...defineSingleton(context, nominal),
    ...defineEquality(context, nominal),
  ];
}

function typeIds(nominal: Nominal): string[] {
  return [nominal, ...nominal.inclusions.map(({ type }) => type.nominal)].map(typeId);
}

/** An actor's `init` is its first message, unless nobody could tell that it ran at once. */
function isTrivialInit({ body }: Callable): boolean {
  return !someExpr(body!, isObservable);
}

/** Whether an expression, apart from its children, may do more than move values among locals and the fields of `this`. */
function isObservable(expr: Expr): boolean {
  switch (expr.kind) {
    case 'field':
      return expr.target.kind !== 'this';
    case 'assign':
      return expr.operator !== undefined;
    case 'convert':
      return expr.test !== undefined;
    case 'block':
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'consume':
      return false;
    case 'format':
    case 'index':
    case 'item':
    case 'operation':
    case 'binary':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'declare':
    case 'borrow':
    case 'if':
    case 'match':
    case 'while':
    case 'repeat':
    case 'for':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return true;
  }
}

/** The constructor sets every field, in one order, so that all objects of a class have one shape. */
function lowerConstruction(context: LoweringContext, nominal: Nominal): ir.Method[] {
  const { init, syntax } = nominal;
  const isActor = isActorClass(nominal);
  const separate = init && (isActor ? !isTrivialInit(init) : hasSeparateInit(context, nominal));
  const evidence = evidenceParams(nominal.typeParams);
  const scope = ownEvidence(nominal);
  const passed = evidence.filter(({ param }) => !context.copy?.bindings.has(param));
  const set = (name: string, value: ir.Expr): ir.Stmt => ir.assign(ir.member(THIS, name), value);
  const tie = exposureTie(nominal, THIS);
  const early =
    separate || tie.length > 0 || (init && (context.watches.has(init) || context.ties.methods.has(init)))
      ? new Set()
      : fieldsSetFirst(nominal);
  const prologue = [
    ...(isActor ? [set(MAILBOX, { kind: 'new', callee: ir.runtime('Mailbox'), args: [] })] : []),
    ...(syntax.kind === 'case' || syntax.isRecord ? [set(TAG, ir.constant(nominal.name))] : []),
    ...evidence.map((local) => set(local.hint, builtInEvidence(context, local.param, local.kind) ?? ir.read(local))),
    ...[...nominal.fields.values()]
      .filter((field) => !early.has(field))
      .map((field) => set(fieldName(field), zeroOf(scope, field.type))),
    ...tie,
  ];
  const construct = (
    params: readonly ir.Local[],
    body: readonly ir.Stmt[],
    tracking?: ir.Code['tracking'],
  ): ir.Method[] =>
    prologue.length + body.length + params.length === 0
      ? []
      : [
          {
            kind: 'constructor',
            name: 'constructor',
            span: syntax.name.span,
            code: { params: [...params, ...passed], body: [...prologue, ...body], isGenerator: false, tracking },
          },
        ];
  if (!init) return construct([], []);
  if (!separate) {
    const { params, body, tracking } = lowerCallable(context, init, 'plain');
    return construct(params, body, tracking);
  }
  if (!isActor) return [...construct([], []), ...lowerMethod(context, init, THIS)];
  const params = init.params.map(({ name }) => ({ hint: identifier(name) }));
  const handler = ir.member(THIS, methodName(init, context.blocking.formsOf(init).at(-1)!));
  const start = message(
    'tell',
    THIS,
    handler,
    params.map((param) => ir.read(param)),
    init.syntax.name.span,
  );
  return [...construct(params, [{ kind: 'run', value: start }]), ...lowerMethod(context, init)];
}

/** A string has no methods of ours, so a call through one of its traits goes through a box that has. */
function lowerStringBox(context: LoweringContext, nominal: Nominal): ir.Definition[] {
  const param = { hint: 'value' };
  const [given, held] = [ir.read(param), ir.member(THIS, '$value')];
  const fields = nominal.inclusions.flatMap(({ type }) => [...type.nominal.fields.values()]);
  const methods: ir.Method[] = [
    {
      kind: 'constructor',
      name: 'constructor',
      code: { params: [param], body: [ir.assign(held, given)], isGenerator: false },
    },
    ...fields.map((field): ir.Method => ({
      kind: 'get',
      name: fieldName(field),
      code: returning(ir.call(globalFunction(nominal.methods.get(field.name)!, 'plain'), [held])),
    })),
    ...traitMethods(nominal).flatMap((method) => forwarders(context, method, method.owner === nominal ? held : THIS)),
  ];
  const isText = ir.binary('===', { kind: 'unary', operator: 'typeof', operand: given }, ir.constant('string'));
  const boxed = ir.conditional(isText, { kind: 'new', callee: globalClass(nominal, '$Box'), args: [given] }, given);
  return [
    { kind: 'class', name: `${className(nominal)}$Box`, methods, types: typeIds(nominal), isExported: false },
    { kind: 'function', name: `${className(nominal)}$box`, code: returning(boxed, [param]), isExported: true },
  ];
}
