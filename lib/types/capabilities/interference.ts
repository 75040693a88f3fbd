/**
 * In `x.m(e)`, `x.f = e` and the like, `x` is found first and used after `e` has run. If `x` is linear, `e` must not be able
 * to give it to another actor in between.
 */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import { unreachable } from '../../diagnostics/unreachable.ts';
import type { Module } from '../../resolve/module.ts';
import { ACTOR, CONFINED, isLinear, Mode, modesOf } from '../modes.ts';
import { does } from '../operations.ts';
import type { Callable } from '../symbols.ts';
import { boundVariables, childrenOf, type Expr, type ExprOf, someExpr, walk, withoutConversion } from '../tree.ts';
import { INT, unborrowed } from '../type.ts';
import { factsAbout, movesOf, type Slot, TRUSTS, WAITS } from './moves.ts';
import { aliasedStep, baseOf, lentPaths } from './paths.ts';
import { calleeOf, type CallGraph, type Reach } from './reach.ts';

/** The steps of a path, from its root on. */
function stepsOf(path: Expr): Expr[] {
  const base = baseOf(path);
  return base ? [...stepsOf(base), ...(path.kind === 'convert' ? [] : [path])] : [path];
}

function mayBeSameStep(a: Expr, b: Expr | undefined): boolean {
  switch (a.kind) {
    case 'variable':
      return b?.kind === a.kind && b.variable === a.variable;
    case 'field':
      return b?.kind === a.kind && b.field.name === a.field.name;
    case 'item':
      return b?.kind === a.kind && b.index === a.index;
    // Any two items of arrays may be the same, and so may any two results of other expressions.
    case 'constant':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'index':
    case 'operation':
    case 'binary':
    case 'convert':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
    case 'block':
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
      return b?.kind === a.kind;
  }
}

/** Whether a path may be the start of the one with these steps, or all of it. */
function leadsTo(path: Expr, steps: readonly Expr[]): boolean {
  return stepsOf(path).every((step, index) => mayBeSameStep(step, steps[index]));
}

function slotOf(step: Expr | undefined): Slot | undefined {
  return step?.kind === 'field' ? step.field : step?.kind === 'index' ? 'item' : undefined;
}

/** Where a `consume` takes a linear value from: the last field of its path, and the array in that. */
function consumedSlots(expr: Expr): Slot[] {
  if (expr.kind !== 'consume' || !isLinear(expr.type)) return [];
  const slots = stepsOf(expr.place).flatMap((step) => slotOf(step) ?? []);
  return slots.slice(
    Math.max(
      0,
      slots.findLastIndex((slot) => slot !== 'item'),
    ),
  );
}

/** A trait and a class each have their own symbol for one field. No field has the name of an item. */
function nameOf(slot: Slot): string {
  return slot === 'item' ? '()' : slot.name;
}

/** Whether a call goes to a module that has no bodies to look into, and one of these is among its facts. */
function callsUnseen(expr: Expr, facts: readonly string[]): boolean {
  const module = calleeOf(expr)?.module;
  return module?.compiled !== undefined && facts.some((fact) => movesOf(module).includes(fact));
}

/** Whether the actor's other messages may run here. */
function letsMessagesIn(expr: Expr): boolean {
  return does(expr, 'letsMessagesIn') || callsUnseen(expr, [WAITS]);
}

/** Whether a value may lead back to the object that holds a field. */
function leadsBack(expr: Expr): boolean {
  return (modesOf(withoutConversion(expr).type) & (CONFINED | Mode.borrowed)) !== 0;
}

const isLeading = (operand: Expr): boolean => leadsBack(operand) || operand.type.kind === 'borrowed';

/** Whether a closure is called with something that may lead back to the field's object, and so may consume any field. */
function runsAnyCode(expr: Expr): boolean {
  return expr.kind === 'invoke' && childrenOf(expr).some(isLeading);
}

/** The same for a trait's method, which a class in a module that imports this one may implement. */
function runsLaterCode(expr: Expr): boolean {
  return expr.kind === 'method' && expr.callee.owner?.kind === 'trait' && childrenOf(expr).some(isLeading);
}

/** An actor's method is sent, unless a trait calls it that has a linear field of its own to use. */
function isCalledThroughTrait({ owner, name }: Callable): boolean {
  return (owner?.inclusions ?? []).some(
    ({ type: { nominal } }) =>
      nominal.methods.has(name) &&
      (!(owner!.modes & ACTOR) || [...nominal.fields.values()].some(({ type }) => isLinear(type))),
  );
}

/** A way to find what may take the values of these slots away. */
type Search = (slots: readonly Slot[], takersOf: (slot: Slot) => Reach, reenters: Reach) => Expr | undefined;

export class Interference {
  /** What importers have to know, with the first place that each is about. */
  readonly facts = new Map<string, Span>();
  private readonly consumed = new Set<string>();
  private readonly imported: ReadonlySet<string>;
  private readonly takers = new Map<Slot, Reach>();
  private readonly reenters = this.reach(letsMessagesIn);
  private readonly opens = this.reach((expr) => letsMessagesIn(expr) || runsAnyCode(expr) || runsLaterCode(expr));
  private readonly trusting = [
    [TRUSTS.closure, this.reach(({ kind }) => kind === 'invoke')],
    [TRUSTS.method, this.reach((expr) => expr.kind === 'method' && expr.callee.owner?.kind === 'trait')],
  ] as const;

  constructor(
    private readonly reporter: Reporter,
    callables: readonly Callable[],
    private readonly calls: CallGraph,
    imports: readonly Module[],
  ) {
    this.imported = new Set(imports.flatMap(movesOf));
    for (const { body } of callables) {
      if (!body) continue;
      walk(body, (expr) => {
        if (does(expr, 'letsMessagesIn')) this.note([WAITS], expr.span);
        for (const slot of consumedSlots(expr)) {
          this.consumed.add(nameOf(slot));
          this.note(factsAbout('takes', slot), expr.span);
        }
        return true;
      });
    }
  }

  /** A search of the call graph that is put off until it is first used, since most programs never need it. */
  private reach(test: (expr: Expr) => boolean): Reach {
    let reach: Reach | undefined;
    return (expr) => (reach ??= this.calls.reaching(test))(expr);
  }

  /** An imported module could not see the closures and the versions of methods that its importers give it. */
  checkTrusted(): void {
    const [closures, methods] = [TRUSTS.closure, TRUSTS.method].map((fact) => this.imported.has(fact));
    if (!closures && !methods) return;
    const { closures: all, callables } = this.calls.contents();
    const trusted = [
      ...(closures ? all : []),
      ...(methods ? callables.filter(isCalledThroughTrait).flatMap(({ body }) => body ?? []) : []),
    ];
    for (const { span } of trusted.filter(this.reenters)) {
      this.reporter.report(
        'capability/bad-borrow',
        span,
        'this lets other messages in, and an imported module may run it while a linear field is in use',
        {
          hint: 'wait with `get`; or there, move the field out first with `consume`, and put it back afterwards',
        },
      );
    }
  }

  private note(facts: readonly string[], span: Span): void {
    for (const fact of facts) if (!this.facts.has(fact)) this.facts.set(fact, span);
  }

  check(body: Expr): void {
    walk(body, (expr) => {
      this.checkHeldOperand(expr);
      if ('args' in expr)
        expr.args.forEach((arg, index) => arg.type.kind === 'borrowed' && this.lend(arg, expr.args.slice(index + 1)));
      return true;
    });
  }

  /** Checks the operand that an expression evaluates first and goes on using while its other parts run. */
  private checkHeldOperand(expr: Expr): void {
    switch (expr.kind) {
      case 'assign':
        return this.hold(baseOf(expr.target), [expr.value]);
      case 'index':
        return this.hold(expr.array, [expr.index]);
      case 'method':
        return this.hold(expr.target, expr.args, expr);
      case 'invoke':
        return this.hold(expr.closure, expr.args, expr);
      case 'match':
        return this.match(expr);
      case 'borrow':
        return this.lend(expr.value, [expr.body]);
      case 'for':
        return expr.variable.type.kind === 'borrowed' ? this.lendItems(expr) : undefined;
      case 'constant':
      case 'variable':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'array':
      case 'format':
      case 'field':
      case 'item':
      case 'operation':
      case 'binary':
      case 'convert':
      case 'call':
      case 'send':
      case 'new':
      case 'closure':
      case 'declare':
      case 'consume':
      case 'block':
      case 'if':
      case 'while':
      case 'repeat':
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

  /** If a guard fails, the next case gets the same subject, and so the same parts. */
  private match({ subject, clauses }: ExprOf<'match'>): void {
    this.hold(
      subject,
      clauses.flatMap(({ guard }) => guard ?? []),
    );
    for (const { pattern, guard, body } of clauses) {
      const variables = boundVariables(pattern);
      if (variables.some(({ type }) => type.kind === 'borrowed')) this.lend(subject, [body]);
      for (const variable of variables.filter(({ type }) => isLinear(type))) {
        const isVariable = (expr: Expr): boolean => expr.kind === 'variable' && expr.variable === variable;
        const takes = (expr: Expr): boolean =>
          (expr.kind === 'consume' || expr.kind === 'closure') && someExpr(expr, isVariable);
        if (guard && someExpr(guard, takes)) this.refuse(variable.span, guard, 'do this in the body of the case');
      }
    }
  }

  private hold(value: Expr | undefined, operands: readonly Expr[], call?: Expr): void {
    for (const path of value ? lentPaths(value) : []) {
      // A call is a loan of its receiver, so `ownership.ts` has found what its arguments take directly.
      const culprit = aliasedStep(path)
        ? this.findIndirect(path, operands, call)
        : ((call ? undefined : findDirect(path, operands)) ?? this.findThroughOwner(path, operands));
      if (!culprit) continue;
      const moveOut = `move it out first with \`consume ${excerpt(path.span)}\`, and put it back afterwards`;
      this.refuse(
        path.span,
        culprit,
        culprit === call || (call && leadsBack(culprit)) ? moveOut : 'compute this in a statement of its own first',
      );
    }
  }

  private lend(value: Expr, during: readonly Expr[]): void {
    for (const path of lentPaths(value)) {
      const culprit = aliasedStep(path) ? undefined : this.findThroughOwner(path, during);
      if (culprit) this.refuse(path.span, culprit, 'do this before the loan, or after it');
    }
  }

  /** A loop over an array lends each item in turn. */
  private lendItems({ source: array, variable, body }: ExprOf<'for'>): void {
    const { span } = array;
    const index: Expr = { kind: 'constant', value: 0n, type: INT, span };
    const item: Expr = { kind: 'index', array, index, type: unborrowed(variable.type), span };
    const culprit = aliasedStep(item)
      ? this.findIndirect(item, [body], undefined)
      : this.findThroughOwner(item, [body]);
    if (culprit) this.refuse(span, culprit, 'do this before the loop, or after it');
  }

  private refuse(held: Span, culprit: Expr, hint: string): void {
    this.reporter.report(
      'capability/bad-borrow',
      culprit.span,
      `\`${excerpt(held)}\` could be given away here, while it is still in use`,
      {
        notes: [{ span: held, text: 'in use from here' }],
        hint,
      },
    );
  }

  /** Looks for what may empty a part of a path. Where only an importer's code could, that is ruled out for importers. */
  private search(path: Expr, find: Search): Expr | undefined {
    const steps = stepsOf(path);
    const slots = steps
      .slice(steps.findLastIndex(({ type }) => !isLinear(type)) + 1)
      .flatMap((step) => slotOf(step) ?? []);
    const isTaken = (slot: Slot): boolean =>
      this.consumed.has(nameOf(slot)) || factsAbout('takes', slot).some((fact) => this.imported.has(fact));
    const kept = slots.filter(
      (slot) => slot !== 'item' && (slot.mutable || slot.type.kind === 'array') && !isTaken(slot),
    );
    if (kept.length > 0 && find(kept, () => this.opens, this.reenters))
      this.note(
        kept.flatMap((slot) => factsAbout('holds', slot)),
        path.span,
      );
    const taken = slots.filter(isTaken);
    if (taken.length === 0) return undefined;
    const culprit = find(taken, (slot) => this.takersOf(slot), this.reenters);
    for (const [fact, calls] of culprit ? [] : this.trusting)
      if (find(taken, () => calls, calls)) this.note([fact], path.span);
    return culprit;
  }

  /** Finds what may consume a part of a path that starts at an object to which other code has references too. */
  private findIndirect(path: Expr, operands: readonly Expr[], call: Expr | undefined): Expr | undefined {
    return this.search(path, (slots, takersOf, reenters) => {
      const isInField = slots.some((slot) => slot !== 'item');
      const culprit = operands.find(
        (operand) => slots.some((slot) => takersOf(slot)(operand)) || (call && isInField && leadsBack(operand)),
      );
      return culprit ?? (call && reenters(call) ? call : undefined);
    });
  }

  /** A path with one owner all the way is open only to calls that are given an owner, and to closures that have one. */
  private findThroughOwner(path: Expr, operands: readonly Expr[]): Expr | undefined {
    const steps = stepsOf(path);
    const isOwner = (part: Expr): boolean => stepsOf(part).length < steps.length && leadsTo(part, steps);
    return this.search(path, (slots, takersOf) => {
      const mayTake = (expr: Expr): boolean => {
        if (expr.kind === 'invoke' && modesOf(expr.closure.type) & (Mode.linear | Mode.borrowed)) return true;
        return (
          'args' in expr &&
          childrenOf(expr).flatMap(lentPaths).some(isOwner) &&
          slots.some((slot) => takersOf(slot)(expr))
        );
      };
      let culprit: Expr | undefined;
      for (const operand of operands) walk(operand, (expr) => !(culprit ??= mayTake(expr) ? expr : undefined));
      return culprit;
    });
  }

  /** What may consume a slot's value, or let other messages do so. */
  private takersOf(slot: Slot): Reach {
    let reach = this.takers.get(slot);
    if (!reach) {
      const facts = factsAbout('takes', slot);
      const takes = (other: Slot): boolean => nameOf(other) === nameOf(slot);
      reach = this.calls.reaching(
        (expr) =>
          letsMessagesIn(expr) || runsAnyCode(expr) || consumedSlots(expr).some(takes) || callsUnseen(expr, facts),
      );
      this.takers.set(slot, reach);
    }
    return reach;
  }
}

function findDirect(path: Expr, operands: readonly Expr[]): Expr | undefined {
  const steps = stepsOf(path);
  const root = steps[0]!;
  const takes = (expr: Expr): boolean =>
    expr.kind === 'consume'
      ? leadsTo(expr.place, steps)
      : expr.kind === 'closure' && root.kind === 'variable' && expr.captures.includes(root.variable);
  return operands.find((operand) => someExpr(operand, takes));
}
