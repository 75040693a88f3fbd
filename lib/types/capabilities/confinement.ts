/** Local values stay in their actor, and subordinate ones in the object that they are part of. */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import { unreachable } from '../../diagnostics/unreachable.ts';
import { conversionHint } from '../collections.ts';
import { isHandedOver } from '../javascript/hand-over.ts';
import { holdsJavaScript, STAYS_IN_ACTOR } from '../javascript/hints.ts';
import { CONFINED, isActor, isContainer, isLinear, Mode, type Modes, modesOf, openParams } from '../modes.ts';
import { operations } from '../operations.ts';
import { quoted, showType } from '../show.ts';
import type { Callable, Variable } from '../symbols.ts';
import {
  boundVariables,
  childrenOf,
  type Expr,
  type ExprOf,
  type Pattern,
  subpatterns,
  walk,
  withoutConversion,
} from '../tree.ts';
import { contains, ERROR, membersOf, partsOf, type Type, unborrowed } from '../type.ts';
import { hide, hideByUpcast, hideInClosure } from './hiding.ts';
import { givesAway, hidesPartsOfCase, isInside, isNeutral, isPart, leadsToParts, tradesParts } from './parts.ts';

/** A closure that is passed for a parameter which is only called cannot outlive the call. */
export function findCalledParams(callables: readonly Callable[]): void {
  for (const { body, params, owner } of callables) {
    // A call through a trait may reach another class's version.
    if (!body || owner?.kind === 'trait') continue;
    const kept = keptVariables(body);
    for (const param of params) param.isOnlyCalled = !kept.has(param);
  }
}

/**
 * The variables that are used in some other way than by calling them.
 * @param knowsParams Whether `findCalledParams` has run, so that to pass one for such a parameter counts as a call.
 */
function keptVariables(body: Expr, knowsParams = false): Set<Variable> {
  const kept = new Set<Variable>();
  const visit = (expr: Expr): boolean => {
    if (expr.kind === 'variable') kept.add(expr.variable);
    if (expr.kind === 'closure') for (const variable of expr.captures) kept.add(variable);
    if (knowsParams && expr.kind === 'call') {
      for (const [index, arg] of expr.args.entries())
        if (arg.kind !== 'variable' || !expr.callee.params[index]?.isOnlyCalled) walk(arg, visit);
      return false;
    }
    if (expr.kind !== 'invoke' || expr.closure.kind !== 'variable') return true;
    for (const arg of expr.args) walk(arg, visit);
    return false;
  };
  walk(body, visit);
  return kept;
}

export function checkConfinement(reporter: Reporter, body: Expr): void {
  new Confinement(reporter, keptVariables(body, true)).visit(body);
}

function names(expr: Expr, variables: ReadonlySet<Variable>): boolean {
  const bare = withoutConversion(expr);
  return bare.kind === 'variable' && variables.has(bare.variable);
}

class Confinement {
  /** Closures that are known not to outlive the call that they are made for. */
  private readonly transient = new Set<Expr>();
  /** The modes that closures get from the types that they are made for. */
  private readonly given = new Map<Expr, Modes>();
  /** The variables that hold a closure of this very body. */
  private readonly madeHere = new Set<Variable>();
  /** Those of them whose closure any owner may call. */
  private readonly neutral = new Set<Variable>();
  /** The variables of `borrow` blocks that lend a part of the current owner. */
  private readonly ownLoans = new Set<Variable>();

  constructor(
    private readonly reporter: Reporter,
    private readonly kept: ReadonlySet<Variable>,
  ) {}

  visit(expr: Expr): void {
    this.check(expr);
    for (const child of childrenOf(expr)) this.visit(child);
  }

  private check(expr: Expr): void {
    switch (expr.kind) {
      case 'send':
        return this.send(expr);
      case 'new':
        if (isActor(expr.type))
          return expr.args
            .filter((arg) => !isHandedOver(arg))
            .forEach((arg) => this.leaveActor(arg.type, arg.span, 'passed to a new actor'));
        if (isPart(expr.type)) return this.lendToGeneric(expr, expr.nominal.init);
        if (isLinear(expr.type)) this.keepClosuresOut(expr.args, `a new ${quoted(expr.type)}`);
        return this.leaveAggregate(expr.args, `a new ${quoted(expr.type)}`);
      case 'method':
        return this.method(expr);
      case 'call':
        this.lendToGeneric(expr, expr.callee);
        return this.markTransient(expr);
      case 'invoke':
        return this.invoke(expr);
      case 'field':
        if (modesOf(expr.type) & Mode.subord && !isInside(expr.target))
          this.refuseSubord(
            expr.span,
            `the field \`${expr.field.name}\` is subordinate, so only its own object can use it`,
          );
        return;
      case 'declare':
        if (expr.value.kind === 'closure' && !expr.variables[0]!.changes) {
          this.madeHere.add(expr.variables[0]!);
          if (isNeutral(expr.value)) this.neutral.add(expr.variables[0]!);
        }
        if (expr.variables.every((variable) => !this.kept.has(variable))) this.transient.add(expr.value);
        return;
      case 'convert':
        if (modesOf(expr.type) & Mode.borrowed || expr.type.kind === 'unit' || this.transient.has(expr))
          this.transient.add(expr.value);
        this.given.set(expr.value, modesOf(expr.type) | (this.given.get(expr) ?? 0));
        // Behind a local type, the parts of a case stay in their actor: see `ties.ts`.
        if (hidesPartsOfCase(expr) && !(modesOf(expr.type) & Mode.local))
          this.leaveAggregate(childrenOf(expr.value), `a new ${quoted(expr.type)}`);
        return hideByUpcast(expr.value.type, expr.type, expr.span);
      case 'borrow':
        if (!expr.variable.changes && isPart(withoutConversion(expr.value).type)) this.ownLoans.add(expr.variable);
        return;
      case 'match':
        return expr.clauses.forEach(({ pattern }) => this.pattern(pattern, expr.subject.type, expr.subject));
      case 'closure':
        return this.closure(expr);
      case 'operation':
        return this.operation(expr);
      // These pass no value to another object, and hide no type.
      case 'constant':
      case 'variable':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'array':
      case 'format':
      case 'index':
      case 'item':
      case 'binary':
      case 'assign':
      case 'consume':
      case 'block':
      case 'if':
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
        return;
    }
    unreachable(expr);
  }

  /** @param subject The expression of which the matched value is a part. */
  private pattern(pattern: Pattern, matched: Type, subject: Expr): void {
    const type = unborrowed(matched);
    const inside = (items: readonly Pattern[], types: readonly Type[]): void =>
      items.forEach((item, index) => this.pattern(item, types[index] ?? ERROR, subject));
    switch (pattern.kind) {
      case 'bind':
        return hideByUpcast(type, pattern.variable.type, pattern.span);
      case 'just':
      case 'tuple':
        return inside(subpatterns(pattern), partsOf(type));
      case 'test':
        for (const member of membersOf(type).filter((each) => each.kind === 'param' && each.param.bound))
          hideByUpcast(member, pattern.test.target, pattern.span);
        for (const member of pattern.test.covered) hideByUpcast(member, pattern.test.target, pattern.span);
        return inside([pattern.item], [pattern.test.target]);
      case 'either':
        return pattern.alternatives.forEach((each) => this.pattern(each, matched, subject));
      case 'extractor':
        return this.pattern(pattern.result, pattern.call.type, pattern.call);
      case 'case': {
        // What has been consumed is gone, so its parts have no owner left to race with.
        const isOwn =
          pattern.nominal.modes & Mode.subord
            ? isInside(subject)
            : subject.kind === 'this' || (subject.kind === 'consume' && isLinear(type));
        [...pattern.nominal.fields.values()].forEach(({ name, type: held }, index) => {
          const item = pattern.items[index]!;
          if (!isOwn && modesOf(held) & Mode.subord && boundVariables(item).length > 0)
            this.refuseSubord(item.span, `the field \`${name}\` is subordinate, so only its own object can use it`);
        });
        return inside(pattern.items, pattern.itemTypes);
      }
      case 'wildcard':
      case 'constant':
      case 'nothing':
        return;
    }
    unreachable(pattern);
  }

  private closure(expr: ExprOf<'closure'>): void {
    if (this.transient.has(expr) || modesOf(expr.type) & Mode.borrowed) return;
    const types = expr.captures.map((variable) => variable.type);
    walk(expr.body, (inner) => {
      if (inner.kind === 'this') types.push(inner.type);
      return true;
    });
    const modes = modesOf(expr.type) | (this.given.get(expr) ?? 0);
    hideInClosure(types, expr.type.kind === 'function' ? { ...expr.type, modes } : expr.type, expr.span);
  }

  private markTransient({ callee, args }: ExprOf<'call' | 'method'>): void {
    args.forEach((arg, index) => {
      if (callee.params[index]?.isOnlyCalled) this.transient.add(arg);
    });
  }

  private operation({ operation, args: [first, second], type, span }: ExprOf<'operation'>): void {
    if (operation === 'async') {
      const closure = first as ExprOf<'closure'>;
      const culprit = closure.captures.find((variable) => modesOf(variable.type) & (CONFINED | Mode.borrowed));
      if (culprit) this.leaveActor(culprit.type, span, `used by a task, as \`${culprit.name}\` is here`);
      else if (modesOf(closure.type) & (CONFINED | Mode.borrowed)) {
        this.reporter.report(
          'capability/local-escapes',
          span,
          'a task cannot use the state of the object that starts it',
          {
            hint: 'copy what it needs into variables before `async`',
          },
        );
      }
      if (type.kind === 'future') this.leaveActor(type.item, span, 'the result of a task', ~Mode.open);
    }
    if (operation === 'parMap' && first && second) {
      if (modesOf(second.type) & Mode.linear)
        this.reporter.report(
          'capability/aliased-linear',
          second.span,
          'a linear closure cannot be applied to many items at once',
          { hint: 'have it capture only what can be shared' },
        );
    }
    if (operations[operation].spawns) hide([type, first!.type], span);
  }

  private send({ target, args, callee, type, span }: ExprOf<'send'>): void {
    const only = target.kind === 'this' ? Mode.borrowed : ~0;
    for (const arg of args) this.leaveActor(arg.type, arg.span, 'sent to another actor', only);
    if ('item' in type)
      this.leaveActor(type.item, span, `returned to another actor, as \`${callee.name}\` would do`, only);
  }

  private leaveActor(type: Type, span: Span, how: string, only: Modes = ~0): void {
    const modes = modesOf(type) & only;
    const { reporter } = this;
    const isClosure = unborrowed(type).kind === 'function';
    if (modes & Mode.borrowed)
      reporter.report('capability/borrow-escapes', span, `a borrowed value cannot be ${how}`, {
        hint: 'give it away with `consume`',
      });
    else if (modes & Mode.subord) this.refuseSubord(span, `${quoted(type)} is subordinate, so it cannot be ${how}`);
    else if (modes & Mode.local) {
      reporter.report('capability/local-escapes', span, `${quoted(type)} is local, so it cannot be ${how}`, {
        hint: isClosure
          ? 'have the closure capture only what can be shared'
          : holdsJavaScript(type)
            ? STAYS_IN_ACTOR
            : conversionHint(type),
      });
    } else if (modes & Mode.open) {
      // A bound whose own mode may be sent is enough here, and whoever gives the argument answers for the rest.
      const name = openParams(type).find(({ bound }) => !bound)?.name;
      if (name === undefined) return void hide([type], span);
      reporter.report(
        'capability/local-escapes',
        span,
        `\`${name}\` may stand for a local type, so ${quoted(type)} cannot be ${how}`,
        {
          hint: `declare the type parameter as \`sharable ${name}\``,
        },
      );
    } else if (only === ~0) this.warnIfUnprotected(type, span);
  }

  private warnIfUnprotected(type: Type, span: Span): void {
    const isRecord = (part: Type): boolean =>
      part.kind === 'object' &&
      part.nominal.modes === Mode.unsafe &&
      !part.nominal.syntax.mode &&
      !part.nominal.syntax.includes;
    if (type.kind === 'function' || isActor(type) || !contains(type, isRecord)) return;
    this.reporter.report(
      'capability/unprotected',
      span,
      `\`${showType(type)}\` can change and has no mode, so two actors may race on it`,
    );
  }

  private method(expr: ExprOf<'method'>): void {
    const { target, args, callee, type, span } = expr;
    this.markTransient(expr);
    if (isInside(target)) return this.lendToGeneric(expr, callee);
    const mayMove = (modesOf(target.type) & (Mode.linear | Mode.borrowed)) !== 0;
    if (mayMove) this.keepClosuresOut(args, `\`${excerpt(target.span)}\``);
    // A type test tells the receiver that such a value is subordinate, and lets it keep the value as a part of its own.
    callee.typeParams.forEach(({ retention }, index) => retention && hide([expr.typeArgs[index]!], span, Mode.local));
    this.leaveAggregate(args, `\`${excerpt(target.span)}\``);
    if (modesOf(type) & Mode.subord || (mayMove && tradesParts(type)))
      this.refuseSubord(span, `\`${callee.name}\` gives a subordinate value, so only its own object can call it`);
  }

  /** A linear object takes a closure over parts for one of its own, and would trade its parts for those of the maker. */
  private keepClosuresOut(args: readonly Expr[], receiver: string): void {
    for (const { span } of args.filter((arg) => givesAway(arg) && !names(arg, this.neutral)))
      this.refuseSubord(span, `this closure can reach subordinate values, so it cannot be passed to ${receiver}`);
  }

  /** Generic code does not know that its values are subordinate, so it would move them to and from a borrowed object. */
  private lendToGeneric(expr: ExprOf<'call' | 'method' | 'new'>, callee: Callable | undefined): void {
    const foreign = expr.args.find((arg, index) => {
      const declared = callee?.params[index]?.type;
      const isGeneric = (part: Type): boolean =>
        part.kind === 'borrowed' &&
        ['object', 'composite', 'union'].includes(part.item.kind) &&
        openParams(part).length > 0;
      return (
        declared &&
        contains(declared, isGeneric) &&
        modesOf(arg.type) & Mode.subord &&
        !isInside(withoutConversion(arg)) &&
        !names(arg, this.ownLoans)
      );
    });
    if (foreign && [expr, ...childrenOf(expr)].some(({ type }) => leadsToParts(type)))
      this.refuseSubord(
        foreign.span,
        `\`${excerpt(foreign.span)}\` may belong to another object, so this call cannot also take or give subordinate values`,
      );
  }

  /** A closure that is lent may belong to any object, whatever its type says. */
  private invoke({ closure, args, type, span }: ExprOf<'invoke'>): void {
    const modes = modesOf(closure.type);
    const isForeign =
      modes & Mode.borrowed &&
      closure.kind !== 'closure' &&
      !(closure.kind === 'variable' && this.madeHere.has(closure.variable));
    if (isForeign || (modes & (Mode.local | Mode.linear) && !(modes & Mode.subord)))
      this.leaveAggregate(args, 'this closure');
    if (isForeign && modesOf(type) & Mode.subord)
      this.refuseSubord(span, 'a borrowed closure may give a subordinate value of another object');
  }

  private leaveAggregate(args: readonly Expr[], receiver: string): void {
    for (const { type, span } of args) {
      // The items of a borrowed array, tuple or `Maybe` are not borrowed themselves.
      const held = isContainer(unborrowed(type)) ? unborrowed(type) : type;
      if (isPart(held))
        this.refuseSubord(span, `${quoted(held)} is subordinate, so it cannot be passed to ${receiver}`);
    }
  }

  private refuseSubord(span: Span, message: string): void {
    this.reporter.report('capability/subord-escapes', span, message);
  }
}
