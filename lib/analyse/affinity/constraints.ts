/** Generates the constraints of a callable's body, in one walk of its typed tree. */
import { placeOf, type Span } from '../../diagnostics/source.ts';
import { unreachable } from '../../diagnostics/unreachable.ts';
import { slotOf } from '../../types/capabilities/paths.ts';
import { isLooseTie } from '../../types/capabilities/ties.ts';
import { jsonDirection } from '../../types/json/forms.ts';
import { isShared } from '../../types/expressions/cases.ts';
import { CONFINED, isActor, isLinear, modesOf } from '../../types/modes.ts';
import type { Callable } from '../../types/symbols.ts';
import {
  boundVariables,
  childrenOf,
  type Expr,
  type ExprOf,
  type Pattern,
  someExpr,
  walk,
  withoutConversion,
} from '../../types/tree.ts';
import { type Type, unborrowed } from '../../types/type.ts';
import { directCallee, isActorClass, isVirtual } from '../dispatch.ts';
import { describeJson } from '../json-flows.ts';
import { isKeptPlace } from '../loans.ts';
import { functionName } from '../mangle.ts';
import { tieOf } from '../parts.ts';
import { type ArrayEscapes, type Summaries } from './array-escapes.ts';
import {
  below,
  type Body,
  callableId,
  ENTRY,
  fieldLabel,
  isInert,
  isPlain,
  ITEM,
  Mark,
  MAX_OWNED_DEPTH,
  methodLabel,
  paramLabel,
  partLabel,
  RESULT,
  SELF,
  type Term,
  THROWN,
} from './flows.ts';
import { describeEmbed, describeExtern, pinAsConverting, pinAsForeign } from './foreign.ts';
import { isFormulaOfC } from './library.ts';
import { describeBinary, describeOperation, describeShow } from './operations.ts';
import { classId, type Flow, Recorder, under } from './recorder.ts';

export function describeBody(callable: Callable, arrays: ArrayEscapes, summaries: Summaries): Body {
  return new ConstraintGenerator(callable, arrays, summaries).describe();
}

class ConstraintGenerator extends Recorder {
  private readonly own: Term;
  private readonly writes: ReadonlyMap<Expr, readonly number[]>;
  private readonly leaks: ReadonlyMap<Expr, number>;
  /** Where the value of a `return` goes. */
  private result: Term;

  constructor(
    private readonly callable: Callable,
    private readonly arrays: ArrayEscapes,
    private readonly summaries: Summaries,
  ) {
    super();
    this.own = [callableId(callable)];
    this.result = [...this.own, RESULT];
    this.writes = arrays.sharedWrites();
    this.leaks = arrays.leaks();
  }

  describe(): Body {
    const { own, callable } = this;
    const entry: Term = [...own, ENTRY];
    this.startCode([own, entry]);
    if ('isConstant' in callable.syntax && callable.syntax.isConstant) this.code.constant = callable.name;
    if (this.code.constant !== undefined && isInert(callable.result)) this.code.isInert = true;
    const { keeps, writes, fresh } = this.summaries(callable)!;
    callable.params.forEach((param, at) => {
      const [inner, outer] = [own, entry].map((term): Term => [...term, paramLabel(at)]) as [Term, Term];
      this.bind(param, inner);
      if (isPlain(param.type)) return;
      this.same(below(inner, keeps[at]!), below(outer, keeps[at]!));
      for (let depth = 0; depth < keeps[at]!; depth++)
        if (writes[at]! & (1 << depth)) this.mark(below(outer, depth), Mark.Written, placeOf(param.span));
    });
    if (!isPlain(callable.result)) this.passResult(own, [...entry, RESULT], fresh);
    const tie = tieOf(callable);
    if (tie && tie.kind !== 'lent') this.markTied([...own, SELF], tie);
    this.same(this.flow(callable.body!), this.result);
    return this.body;
  }

  /** On another thread, a copy would not tell that the reference which stays behind is stale. */
  private markTied(flow: Flow, { span }: Pick<Expr, 'span'>): void {
    this.mark(flow, Mark.Bound, `an object with a part that may stay behind in an actor (${placeOf(span)})`);
  }

  private markLooseTie(expr: Expr, operands: readonly Flow[]): void {
    if (isLooseTie(expr)) for (const flow of operands) this.markTied(flow, expr);
  }

  /** A new array is a term of its own at each call, so that what one caller does with it does not count against another. */
  private passResult(callee: Term, flow: Term, fresh: number): void {
    this.same(below([...callee, RESULT], fresh), below(flow, fresh));
    for (let depth = 0; depth < fresh; depth++) this.mark(below(flow, depth), Mark.Array);
  }

  private flow(expr: Expr): Flow {
    const flow = this.typed(expr.type, this.flowOf(expr));
    if (!flow) return undefined;
    for (const depth of this.writes.get(expr) ?? []) this.mark(below(flow, depth), Mark.Written, placeOf(expr.span));
    const leak = this.leaks.get(expr);
    if (leak !== undefined && leak < MAX_OWNED_DEPTH) this.mark(below(flow, leak), Mark.Leaked);
    return flow;
  }

  private flows(exprs: readonly Expr[]): Flow[] {
    return exprs.map((expr) => this.flow(expr));
  }

  private flowOf(expr: Expr): Flow {
    switch (expr.kind) {
      case 'constant':
      case 'nothing':
      case 'break':
      case 'continue':
        return undefined;
      case 'variable':
        return expr.variable.storage
          ? pinAsForeign(this, 'uses something that only the first thread has', expr.span, [])
          : this.variable(expr.variable);
      case 'this':
        return [...this.own, SELF];
      case 'just':
        return this.flow(expr.item);
      case 'convert':
        return this.flow(expr.value);
      case 'consume': {
        const taken = this.flow(expr.place);
        if (isKeptPlace(slotOf(expr.place))) this.markKept(taken, expr.type, expr.span);
        return taken;
      }
      case 'tuple':
      case 'array': {
        const whole = this.local();
        this.markKind(whole, expr.type);
        this.flows(expr.items).forEach((item, at) =>
          this.same(item, [...whole, expr.kind === 'array' ? ITEM : partLabel(at)]),
        );
        return whole;
      }
      case 'format':
        return void expr.items.forEach((item) => describeShow(this, item, this.flow(item), expr.byContent));
      case 'field':
        return under(this.receiver(expr.target), fieldLabel(expr.field.name));
      case 'index':
        return under(this.flows([expr.array, expr.index])[0], ITEM);
      case 'item':
        return under(this.flow(expr.tuple), partLabel(expr.index));
      case 'operation':
        return describeOperation(this, expr, this.flows(expr.args), this.result);
      case 'binary':
        return void describeBinary(this, expr, this.flows([expr.left, expr.right]));
      case 'call':
      case 'method':
      case 'new':
        return this.call(expr);
      case 'send':
        return this.send(expr);
      case 'invoke': {
        const [closure, args] = [this.flow(expr.closure), this.flows(expr.args)];
        this.markLooseTie(expr, args);
        return this.invoke(closure, args);
      }
      case 'closure':
        return this.closure(expr);
      case 'declare': {
        const value = this.flow(expr.value);
        return void expr.variables.forEach((variable) => this.bind(variable, value));
      }
      case 'assign':
        return void this.either(this.flows([expr.target, expr.value]));
      case 'borrow':
        this.bind(expr.variable, this.flow(expr.value));
        return this.flow(expr.body);
      case 'block':
        return this.flows(expr.body).at(-1);
      case 'if': {
        const bodies = expr.branches.map(({ condition, body }) => this.flows([condition, body])[1]);
        return this.either([...bodies, this.flow(expr.otherwise)]);
      }
      case 'match': {
        const subject = this.flow(expr.subject);
        this.markLooseTie(expr, [subject]);
        return this.either(
          expr.clauses.map(({ pattern, guard, body }) => {
            this.pattern(pattern, subject);
            return this.flows(guard ? [guard, body] : [body]).at(-1);
          }),
        );
      }
      case 'for':
        this.code.loops = true;
        this.bind(expr.variable, under(this.flow(expr.source), ITEM));
        return void this.flows(childrenOf(expr).slice(1));
      case 'while':
      case 'repeat':
        this.code.loops = true;
        return void this.flows(childrenOf(expr));
      case 'try': {
        for (const { variable } of expr.handlers) this.bind(variable, THROWN);
        const flows = this.flows(childrenOf(expr));
        return this.either(flows.slice(0, 1 + expr.handlers.length));
      }
      case 'return':
        return void this.same(this.flow(expr.value), this.result);
      case 'embed':
        return describeEmbed(this, expr, this.flows(expr.args), this.callable.module.isStandard);
      case 'embedC':
        if (isFormulaOfC(expr, this.callable.module)) return void this.flows(expr.args);
        return pinAsForeign(this, 'has embedded C', expr.span, this.flows(expr.args));
      case 'script':
        return pinAsConverting(this, 'uses JavaScript', expr.span, [
          ...expr.args.map((arg) => [this.flow(arg), arg.type] as const),
          [undefined, expr.type],
        ]);
      case 'error':
        return void this.flows(expr.args);
    }
  }

  private receiver(target: Expr): Flow {
    const term = this.flow(target);
    if (term && !isThis(target) && mayBeActor(target)) this.code.intrusions.push({ term, place: placeOf(target.span) });
    return term;
  }

  /** A copy on another thread would escape the checks of `rt/values/cases.ts`. */
  private markKept(value: Flow, whole: Type, span: Span): void {
    this.eachPart(value, whole, (term, type) => {
      if (isLinear(unborrowed(type)) || whole === type)
        this.mark(term, Mark.Bound, `a linear value that its case goes on holding (${placeOf(span)})`);
    });
  }

  private pattern(pattern: Pattern, subject: Flow): void {
    switch (pattern.kind) {
      case 'wildcard':
      case 'constant':
      case 'nothing':
        return;
      case 'bind': {
        const { variable, span } = pattern;
        this.bind(variable, subject);
        if (variable.keptByCase === 'given' || variable.keptByCase === 'viewed')
          this.markKept(this.variable(variable), variable.type, span);
        return;
      }
      case 'just':
      case 'test':
        return this.pattern(pattern.item, subject);
      case 'tuple':
        return pattern.items.forEach((item, at) => this.pattern(item, under(subject, partLabel(at))));
      case 'case': {
        const { nominal, items } = pattern;
        return [...nominal.fields.values()].forEach(({ name, mutable }, at) => {
          this.pattern(items[at]!, [classId(nominal), fieldLabel(name)]);
          // Another clause of the shared case around a linear one may consume this field.
          for (const each of mutable && !isShared(nominal) ? boundVariables(items[at]!) : [])
            if (each.keptByCase) this.markKept(this.variable(each), each.type, each.span);
        });
      }
      case 'either':
        return pattern.alternatives.forEach((each) => this.pattern(each, subject));
      case 'extractor':
        this.bind(pattern.subject, subject);
        return this.pattern(pattern.result, this.flow(pattern.call));
    }
    unreachable(pattern);
  }

  private call(expr: ExprOf<'call' | 'method' | 'new'>): Flow {
    const target = expr.kind === 'method' ? this.receiver(expr.target) : undefined;
    const made = expr.kind === 'new' ? this.use(classId(expr.nominal)) : undefined;
    const args = this.flows(expr.args);
    this.markLooseTie(expr, [target, ...args]);
    const parsed = describeJson(this, expr, this.callable.module);
    if (expr.kind === 'call' && jsonDirection(expr.callee)) return parsed;
    if (expr.kind === 'new' && isActorClass(expr.nominal)) {
      this.code.actors.push(classId(expr.nominal));
      this.message(expr, made, 'init', args, true);
      return made;
    }
    const callee = directCallee(expr);
    if (!callee) return expr.kind === 'method' ? this.invoke(under(target, methodLabel(expr.callee.name)), args) : made;
    if (callee.syntax.extern) return describeExtern(this, callee, args, expr.span);
    const term = this.use(callableId(callee));
    this.same(target ?? made, [...term, SELF]);
    const summary = this.summaries(callee);
    if (!summary) {
      const result = this.invoke([...term, ENTRY], args);
      return made ?? result;
    }
    this.code.calls.push(term);
    args.forEach((arg, at) => {
      if (arg) this.same(below(arg, summary.keeps[at]!), below([...term, paramLabel(at)], summary.keeps[at]!));
    });
    if (made || isPlain(expr.type)) return made;
    const result = this.local();
    this.passResult(term, result, summary.fresh);
    return result;
  }

  private message(
    expr: ExprOf<'send' | 'new'>,
    actor: Flow,
    name: string,
    args: readonly Flow[],
    crosses: boolean,
  ): Flow {
    const method = under(actor, methodLabel(name));
    this.code.acts = true;
    // Mentioning the method's term is what makes `FlowGraph` count the method as reachable.
    this.same(method, this.local());
    args.forEach((arg, at) => {
      this.same(arg, under(method, paramLabel(at)));
      const given = expr.args[at]!;
      if (crosses) this.cross(arg, given.type, this.arrays.freshness(given), given.span, actor);
    });
    return under(method, RESULT);
  }

  private send(expr: ExprOf<'send'>): Flow {
    const { target, callee, type, span } = expr;
    const actor = this.flow(target);
    // An actor's mailbox moves with it, so a message to itself crosses no thread. But a closure may be run by any
    // actor.
    const isToItself = target.kind === 'this' && !this.code.closure;
    const result = this.message(expr, actor, callee.name, this.flows(expr.args), !isToItself);
    const future = this.local();
    this.markKind(future, type);
    if (!('item' in type) || isPlain(type.item)) return future;
    this.same(result, [...future, ITEM]);
    if (modesOf(type) & CONFINED) this.pin('has a message give a local value', span);
    else this.cross(result, type.item, isVirtual(expr) ? 0 : (this.summaries(callee)?.fresh ?? 0), span, actor);
    return future;
  }

  private closure(expr: ExprOf<'closure'>): Term {
    const { code, result } = this;
    const { params, body, captures, span, type } = expr;
    const term = this.local();
    const standIns: [string, string][] = [];
    if (captures.length === 0) {
      walk(body, (inner) => {
        if (inner.kind === 'call' && inner.args.length === params.length)
          standIns.push([inner.callee.module.id, functionName(inner.callee, 'plain')]);
        return true;
      });
    }
    const self = someExpr(body, ({ kind }) => kind === 'this') ? [[...this.own, SELF] as const] : [];
    this.startCode([term]).closure = {
      position: span.start,
      place: placeOf(span),
      captures: [...self, ...captures.map((variable) => this.variable(variable)).filter((flow) => flow !== undefined)],
      isLocal: (modesOf(type) & CONFINED) !== 0,
      owner: someExpr(body, usesActorState) ? self[0] : undefined,
      freshResult: Math.min(this.arrays.freshResult(body), MAX_OWNED_DEPTH),
      standIns,
    };
    this.result = [...term, RESULT];
    params.forEach((param, at) => this.bind(param, [...term, paramLabel(at)]));
    this.markLooseTie(expr, [this.result, ...params.map((param) => this.variable(param))]);
    this.same(this.flow(body), this.result);
    [this.code, this.result] = [code, result];
    return term;
  }
}

const isThis = (expr: Expr): boolean => withoutConversion(expr).kind === 'this';
const mayBeActor = ({ type }: Expr): boolean => isActor(type) || modesOf(type) === 0;

function usesActorState(expr: Expr): boolean {
  return (expr.kind === 'field' || expr.kind === 'method') && isThis(expr.target) && mayBeActor(expr.target);
}
