/** Calls, messages and `new`. */
import { isActorClass, isVirtual } from '../analyse/dispatch.ts';
import { className, type Form, functionName, inForm, methodName } from '../analyse/mangle.ts';
import { mayOwnParts } from '../analyse/parts.ts';
import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import { isComparisonQuery } from '../types/comparison.ts';
import { jsonDirection } from '../types/json/forms.ts';
import { allTypeParams, type Callable, type Nominal } from '../types/symbols.ts';
import { isTemplateParam } from '../types/templates.ts';
import type { Application, Expr, ExprOf } from '../types/tree.ts';
import { closureTypeParams, isString, unborrowed } from '../types/type.ts';
import { externTarget } from './boundary/foreign.ts';
import type { Builder, LoweringContext } from './builder.ts';
import { comparisonOf } from './comparisons.ts';
import { descriptorOf } from './descriptors.ts';
import { handOver, value, values } from './expressions.ts';
import { lowerJson } from './json/calls.ts';
import type { Instantiation } from './monomorphise.ts';
import { sent } from './parts.ts';
import { isInert } from './places.ts';
import { frameAt, markRecursive } from './recursion.ts';
import { singletonOf } from './singletons.ts';
import { bounce, bounces, handBack, loopBack } from './tail-calls.ts';
import { evidenceFor } from './values.ts';

/** A message has room for this many arguments; more travel in an array. */
const INLINE_ARGUMENTS = 3;

export function globalFunction(callable: Callable, form: Form, span?: Span): ir.Expr {
  if (callable.syntax.extern && callable.module.isStandard) return { ...externTarget(callable), span };
  return {
    kind: 'global',
    home: { kind: 'module', id: callable.module.id },
    name: functionName(callable, form),
    span,
    nonNull: true,
  };
}

export function globalClass(nominal: Nominal, suffix = '', span?: Span): ir.Expr {
  return { kind: 'global', home: { kind: 'module', id: nominal.module.id }, name: className(nominal) + suffix, span };
}

export function globalCopy({ name }: Instantiation, form: Form, span?: Span): ir.Expr {
  return { kind: 'global', home: { kind: 'here' }, name: inForm(name, form), span, nonNull: true };
}

function withEvidence(
  builder: Builder,
  { callee, typeArgs }: Application,
  args: readonly ir.Expr[],
  copy?: Instantiation,
): ir.Expr[] {
  return [...args, ...evidenceFor(builder, allTypeParams(callee), typeArgs, copy)];
}

/** The call of a template's copy, if the callee is a template and one can be made. A method's takes its object first. */
function callCopy(builder: Builder, expr: ExprOf<'call' | 'method'>, args: readonly ir.Expr[]): ir.Expr | undefined {
  const copy = builder.context.instantiations.find(expr.callee, expr.typeArgs, builder.context.copy);
  return (
    copy && callIn(builder, expr, (form) => globalCopy(copy, form, expr.span), withEvidence(builder, expr, args, copy))
  );
}

/** The runtime keeps the stack of blocking calls itself, so that neither its depth nor resuming it costs anything. */
function blockingCall(builder: Builder, steps: ir.Expr, span: Span): ir.Expr {
  return { kind: 'yield', value: ir.primitive('enter', [steps, ir.constant(frameAt(builder, span))], span) };
}

function callIn(builder: Builder, expr: Expr, callee: (form: Form) => ir.Expr, args: readonly ir.Expr[]): ir.Expr {
  // Code that cannot block never leads back to code that can, so a call of it is left as it is.
  if (bounces(builder, expr) && builder.blocksAt(expr) === (builder.form === 'blocking')) {
    if (builder.form === 'plain' && builder.tails!.neverStart.has(expr)) {
      const stable = handBack(builder, callee('plain'), args, expr.span);
      return markRecursive(builder, expr, ir.call(callee('plain'), stable));
    }
    bounce(builder, expr, callee(builder.form), args);
    return ir.UNDEFINED;
  }
  return builder.blocksAt(expr)
    ? blockingCall(builder, ir.call(callee('blocking'), args), expr.span)
    : markRecursive(builder, expr, ir.call(callee('plain'), args));
}

/** A call whose callee is found at run time: of its blocking form if it has one, or else of the plain one. */
function callEither(
  builder: Builder,
  expr: ExprOf<'method' | 'invoke'>,
  plain: ir.Expr,
  blocking: ir.Expr,
  args: readonly ir.Expr[],
): ir.Expr {
  const { args: written, span } = expr;
  const stable = args.map((arg, index) =>
    written[index]?.type.kind === 'stream'
      ? handOver(builder.temporary('stream', arg))
      : builder.stable(arg, 'argument'),
  );
  if (bounces(builder, expr)) {
    builder.push(
      ir.when(
        blocking,
        builder.block(() => bounce(builder, expr, blocking, stable)),
      ),
    );
    return ir.call(plain, stable);
  }
  return ir.conditional(blocking, blockingCall(builder, ir.call(blocking, stable), span), ir.call(plain, stable));
}

export function lowerCall(builder: Builder, expr: ExprOf<'call'>): ir.Expr {
  const { callee, span } = expr;
  // Only a default value or a constant has a body that is no block.
  if (callee.body?.kind === 'constant' && callee.params.length === 0 && callee.module === builder.context.module)
    return value(builder, callee.body);
  const args = values(builder, expr.args);
  if (builder.tails?.loops.has(expr)) return loopBack(builder, args);
  if (!callee.syntax.extern)
    return (
      callCopy(builder, expr, args) ??
      callIn(builder, expr, (form) => globalFunction(callee, form, span), withEvidence(builder, expr, args))
    );
  const direction = jsonDirection(callee);
  if (direction) return lowerJson(builder, expr, direction, args);
  if (isComparisonQuery(callee)) return comparisonOf(builder, expr.typeArgs[0]!);
  const descriptors = callee.typeParams.flatMap(({ retention }, index) =>
    retention && callee.module.isStandard ? [descriptorOf(builder, expr.typeArgs[index]!)] : [],
  );
  const result = ir.call(globalFunction(callee, 'plain', span), [...args, ...descriptors]);
  if (expr.type.kind !== 'unit') return result;
  builder.deliver(result, 'drop');
  return ir.UNDEFINED;
}

export function lowerMethod(builder: Builder, expr: ExprOf<'method'>): ir.Expr {
  const { callee, target, span } = expr;
  const owner = callee.owner!;
  const [first, ...rest] = values(builder, expr.args, [builder.nullChecked(value(builder, target), span)]);
  if (builder.tails?.loops.has(expr)) return loopBack(builder, rest, first);
  const copied = owner.kind === 'class' && callCopy(builder, expr, [first!, ...rest]);
  if (copied) return copied;
  const args = withEvidence(builder, expr, rest);
  if (owner.builtin === 'String' || expr.isSuper) {
    const self = expr.isSuper ? ir.primitive('superOf', [first!]) : first!;
    return callIn(builder, expr, (form) => globalFunction(callee, form, span), [self, ...args]);
  }
  const { stringClass } = builder.context;
  const virtual = isVirtual(expr);
  const mayBeString =
    isString(unborrowed(target.type)) ||
    (virtual && target.kind !== 'this' && stringClass.inclusions.some(({ type }) => type.nominal === owner));
  const boxed = mayBeString ? ir.call(globalClass(stringClass, '$box'), [first!]) : first!;
  const receiver = bounces(builder, expr) ? builder.stable(boxed, 'receiver') : boxed;
  // Each copy of a template is a class of its own, and the receiver may be of another.
  const isOwn = !virtual && owner === builder.callable.owner && !owner.typeParams.some(isTemplateParam);
  if (!virtual || !builder.blocksAt(expr))
    return callIn(
      builder,
      expr,
      (form) => ({ kind: 'member', object: receiver, name: methodName(callee, form), span, isOwn }),
      args,
    );
  const object = builder.stable(receiver, 'receiver');
  return callEither(
    builder,
    expr,
    ir.member(object, methodName(callee, 'plain'), span),
    ir.member(object, methodName(callee, 'blocking'), span),
    args,
  );
}

export function lowerInvoke(builder: Builder, expr: ExprOf<'invoke'>): ir.Expr {
  const { span } = expr;
  const [closure, ...args] = values(builder, expr.args, [builder.nullChecked(value(builder, expr.closure), span)]) as [
    ir.Expr,
    ...ir.Expr[],
  ];
  args.push(...evidenceFor(builder, closureTypeParams(expr.closure.type), expr.closureTypeArgs ?? []));
  if (!builder.blocksAt(expr)) return markRecursive(builder, expr, ir.call(closure, args));
  const stable = builder.stable(closure, 'closure');
  return callEither(builder, expr, stable, ir.member(stable, 'blocking', span), args);
}

/** The receiver of a message, which may be mentioned twice, and the arguments. */
function operandsOf(builder: Builder, { target, args, span }: ExprOf<'send'>): [ir.Expr, ...ir.Expr[]] {
  const receiver = value(builder, target);
  if (target.kind !== 'this' && args.some(({ type }) => mayOwnParts(type))) {
    const actor = builder.checked(receiver, span, 'receiver');
    return [actor, ...values(builder, args).map((arg, index) => sent(args[index]!, arg, actor))];
  }
  const isPlain = ir.isPath(receiver) && args.every(isInert);
  return values(builder, args, [isPlain ? receiver : builder.checked(receiver, span, 'receiver')]) as [ir.Expr];
}

/** Evaluates the operands of a message now, unless they only read. */
function repeatable(builder: Builder, operands: readonly ir.Expr[]): readonly ir.Expr[] {
  if (operands.every(ir.isPath)) return operands;
  return operands.map((operand, index) => builder.stable(operand, index === 0 ? 'receiver' : 'argument'));
}

export function lowerSend(builder: Builder, expr: ExprOf<'send'>, wantsReply: boolean): ir.Expr {
  return queued(builder, expr, operandsOf(builder, expr), wantsReply);
}

function queued(
  builder: Builder,
  expr: ExprOf<'send'>,
  [target, ...rest]: readonly ir.Expr[],
  wantsReply: boolean,
): ir.Expr {
  const { callee, span } = expr;
  const { blocking, module } = builder.context;
  const method = (form: Form): ir.Expr => ir.member(target!, methodName(callee, form), span);
  const virtual = isVirtual(expr);
  let handler = method('plain');
  if (blocking.mayBlock(module, callee, virtual))
    handler = virtual ? ir.binary('??', method('blocking'), handler) : method('blocking');
  const verb = callee.syntax.isStream ? 'open' : wantsReply ? 'ask' : 'tell';
  return message(verb, builder.nullChecked(target!, span), handler, withEvidence(builder, expr, rest), span);
}

/** A message as a call of its method. */
function direct(builder: Builder, expr: ExprOf<'send'>, [target, ...rest]: readonly ir.Expr[]): ir.Expr {
  return ir.call(ir.member(target!, methodName(expr.callee, 'plain'), expr.span), withEvidence(builder, expr, rest));
}

function neverBlocks({ context }: Builder, expr: ExprOf<'send'>): boolean {
  return !context.blocking.mayBlock(context.module, expr.callee, isVirtual(expr));
}

/** Evaluates the operands of a message, which can then be delivered in more than one way. */
function checkedOperands(builder: Builder, expr: ExprOf<'send'>): [ir.Expr, ...ir.Expr[]] {
  const [target, ...rest] = repeatable(builder, operandsOf(builder, expr));
  // The receiver is named again after its method has run, and that may have changed the field which it came from.
  return [builder.checked(target!, expr.span, 'receiver'), ...rest];
}

/** `get(actor ! method())`, where the runtime may let the caller call the method itself. */
export function lowerRequest(
  builder: Builder,
  expr: ExprOf<'send'>,
  wait: (reply: ir.Expr) => ir.Expr,
): ir.Expr | undefined {
  if (!builder.context.optimises || !neverBlocks(builder, expr)) return undefined;
  const [target, ...rest] = repeatable(builder, operandsOf(builder, expr));
  const operands = [{ ...target!, nonNull: true }, ...rest];
  return ir.conditional(
    ir.primitive('tryInlineAsk', [builder.nullChecked(target!, expr.span)], expr.span),
    ir.primitive('endInlineAsk', [direct(builder, expr, operands)]),
    wait(queued(builder, expr, operands, true)),
  );
}

/** The name of an empty method, by which a class tells senders that cannot know it that a method is inlinable. */
export function inlinableMark(method: Callable): string {
  return `${methodName(method, 'plain')}$inlinable`;
}

/** A method that gives a result is seldom sent to one way, so its mark would only make a bundle larger. */
export function mayBeMarked({ result, syntax }: Callable): boolean {
  return result.kind === 'unit' && !syntax.isStream && !syntax.isPrivate;
}

/**
 * Whether the sender knows the very code that a message will run. An open module may meet a later version of another, and
 * a template's copy is compiled apart from its original.
 */
function knowsHandler({ context: { blocking, module, copy } }: Builder, expr: ExprOf<'send'>): boolean {
  const { callee } = expr;
  const isBeside = callee.module === module && !copy && !callee.owner!.typeParams.some(isTemplateParam);
  return !isVirtual(expr) && (isBeside || !blocking.isOpen(callee.module));
}

const run = (value: ir.Expr): ir.Stmt[] => [{ kind: 'run', value }];

/**
 * A message whose result is not used. If its method is inlinable, or it ends the sender's turn, the runtime may let the
 * sender call the method directly.
 */
export function lowerOneWay(builder: Builder, expr: ExprOf<'send'>): void {
  const { callee, span } = expr;
  const { blocking, optimises } = builder.context;
  const isKnown = knowsHandler(builder, expr);
  const isLast = builder.finalSends.has(expr);
  const inlines = isKnown ? blocking.sizes.isInlinable(callee) : mayBeMarked(callee);
  // An inlinable method may be running in the middle of another actor's turn, which it cannot hand on.
  const handsOn = isLast && neverBlocks(builder, expr) && !blocking.sizes.isInlinable(builder.callable);
  if (!optimises || expr.target.kind === 'this' || !(inlines || handsOn))
    return builder.deliver(lowerSend(builder, expr, false), 'drop');
  const operands = checkedOperands(builder, expr);
  const [target] = operands;
  const call = (): ir.Stmt[] => run(direct(builder, expr, operands));
  const queue = (): ir.Stmt[] => run(queued(builder, expr, operands, false));
  const ordinary = handsOn ? [ir.when(ir.primitive('tryTailSend', [target], span), call(), queue())] : queue();
  if (!inlines) return builder.pushAll(ordinary);
  const error = { hint: 'error' };
  const turn: ir.Stmt = {
    kind: 'try',
    body: call(),
    handler: { local: error, body: run(ir.primitive('failTurn', [target, ir.read(error)])) },
    cleanup: run(ir.primitive('finishTurn', [target])),
  };
  const inlined = [
    ...(isLast ? run(ir.primitive('lastMessage', [builder.self])) : []),
    ir.when(ir.primitive('startTurn', [target], span), [turn], queue()),
  ];
  builder.pushAll(isKnown ? inlined : [ir.when(ir.member(target, inlinableMark(callee)), inlined, ordinary)]);
}

export function message(
  verb: 'tell' | 'ask' | 'open',
  target: ir.Expr,
  handler: ir.Expr,
  args: readonly ir.Expr[],
  span?: Span,
): ir.Expr {
  const packed: readonly ir.Expr[] =
    args.length > INLINE_ARGUMENTS
      ? [ir.runtime('spread'), handler, { kind: 'array', items: args }]
      : [handler, ...args];
  return { ...ir.primitive(verb, [target, ...packed], span), nonNull: true };
}

/** A constructor cannot block, so a passive class whose `init` may has it as a method, which gives the object. */
export function hasSeparateInit({ blocking }: LoweringContext, nominal: Nominal): boolean {
  return nominal.init !== undefined && !isActorClass(nominal) && blocking.formsOf(nominal.init).includes('blocking');
}

export function lowerNew(builder: Builder, expr: ExprOf<'new'>): ir.Expr {
  const { nominal, span } = expr;
  const only = singletonOf(builder.context, nominal);
  if (only) return only;
  const args = values(builder, expr.args).map((arg, index) =>
    isActorClass(nominal) ? sent(expr.args[index]!, arg) : arg,
  );
  const copy = builder.context.instantiations.find(nominal, expr.typeArgs, builder.context.copy);
  const evidence = evidenceFor(builder, nominal.typeParams, expr.typeArgs, copy);
  const callee = copy ? globalCopy(copy, 'plain', span) : globalClass(nominal, '', span);
  if (!hasSeparateInit(builder.context, nominal))
    return markRecursive(builder, expr, { kind: 'new', callee, args: [...args, ...evidence], nonNull: true });
  const blank: ir.Expr = { kind: 'new', callee, args: evidence };
  return {
    ...callIn(builder, expr, (form) => ir.member(blank, methodName(nominal.init!, form), span), args),
    nonNull: true,
  };
}
