/**
 * Escape analysis for the arrays of one callable. The checker lets actors share an array and write it, and a copy on
 * another thread would miss those writes. But most arrays are filled first and shared afterwards, or are given away. So
 * this numbers the expressions in the order in which they run, and finds the writes that come before the array escapes,
 * and the uses that give away its only reference.
 *
 * Depth 0 is an array itself, 1 the arrays that are its items, and so on.
 */
import { unreachable } from '../../diagnostics/unreachable.ts';
import { does } from '../../types/operations.ts';
import type { Callable, Variable } from '../../types/symbols.ts';
import { childrenOf, type Expr, type ExprOf } from '../../types/tree.ts';
import { directCallee } from '../dispatch.ts';
import { arrayDepth, type Summary } from './flows.ts';
import { embedUse, externSummary } from './library.ts';

/** Deeper than any type nests arrays. */
const ALL = 30;

/** What is done with an array. */
interface Use {
  /** The least depth at which this use lets the array escape. It is lazy, as it may depend on later uses. */
  readonly keeps: () => number;
  /** The depths at which it is written, as bits. */
  readonly writes: number;
  /** When the expression that uses the array starts and ends, by `clock`. */
  readonly user: Extent;
}

interface Extent {
  start: number;
  end: number;
}

/** One mention of a variable. In a loop that the variable outlives, it counts as lasting for the whole loop. */
interface Event extends Use {
  readonly expr: Expr;
  readonly at: number;
  readonly loop: Extent | undefined;
}

interface Tracked {
  /** The variable's initialiser. Absent for a parameter. */
  readonly value: Expr | undefined;
  readonly loops: number;
  readonly closures: number;
  readonly events: Event[];
}

export type Summaries = (callable: Callable) => Summary | undefined;

const depthsOf = (bits: number): number[] => [...Array(32 - Math.clz32(bits)).keys()].filter((at) => bits & (1 << at));

export class ArrayEscapes {
  private readonly tracked = new Map<Variable, Tracked>();
  /** The uses of arrays that are not in a variable of their own. */
  private readonly others: (readonly [Expr, Use])[] = [];
  private readonly returned: Expr[][] = [];
  private readonly results = new Map<Expr, Expr[]>();
  private readonly known = new Map<Expr, number>();
  private readonly loops: Extent[] = [];
  private clock = 0;

  constructor(
    private readonly callable: Callable,
    private readonly summaries: Summaries,
  ) {
    for (const param of callable.params) this.track(param, undefined);
    this.visitBody(callable.body!);
  }

  private track(variable: Variable, value: Expr | undefined): void {
    if (variable.changes || variable.storage || arrayDepth(variable.type) === 0) return;
    const closures = Math.max(this.returned.length, 1);
    this.tracked.set(variable, { value, loops: this.loops.length, closures, events: [] });
  }

  private visitBody(body: Expr): void {
    this.returned.push([body]);
    this.visit(body, { keeps: () => 0, writes: 0, user: { start: 0, end: Infinity } });
    this.results.set(body, this.returned.pop()!);
  }

  private visit(expr: Expr, use: Use): void {
    const user = { start: this.clock++, end: 0 };
    const using = (keeps: number, writes = 0): Use => ({ keeps: () => keeps, writes, user });
    const isArray = arrayDepth(expr.type) > 0;
    if (expr.kind === 'variable' && this.tracked.has(expr.variable)) this.note(expr, use);
    else if (expr.kind === 'convert' && isArray && !expr.test) this.visit(expr.value, use);
    else if (expr.kind === 'index') {
      const inner = isArray ? { keeps: () => use.keeps() + 1, writes: use.writes << 1, user: use.user } : using(1);
      this.visit(expr.array, inner);
      this.visit(expr.index, using(0));
    } else {
      if (isArray) this.others.push([expr, use]);
      this.visitParts(expr, using, user);
    }
    user.end = this.clock++;
  }

  private visitParts(expr: Expr, using: (keeps: number, writes?: number) => Use, user: Extent): void {
    const callee = directCallee(expr);
    const summary = callee && this.summaryOf(callee);
    if (summary && 'args' in expr) {
      if (expr.kind === 'method') this.visit(expr.target, using(0));
      return expr.args.forEach((arg, at) => this.visit(arg, using(summary.keeps[at] ?? 0, summary.writes[at])));
    }
    const visitChildren = (keeps: number, writes = 0): void => {
      for (const child of childrenOf(expr)) this.visit(child, using(keeps, writes));
    };
    switch (expr.kind) {
      case 'closure':
        return this.visitBody(expr.body);
      case 'assign':
      case 'consume':
        return this.visitStore(expr, using(0));
      case 'while':
      case 'repeat':
      case 'for':
        this.loops.push(user);
        for (const child of childrenOf(expr))
          this.visit(child, using(expr.kind === 'for' && child === expr.source ? 1 : 0));
        return void this.loops.pop();
      case 'format':
        return visitChildren(ALL);
      case 'embed': {
        const { keeps, writes } = this.callable.module.isStandard ? embedUse(expr) : { keeps: 0, writes: 0 };
        return visitChildren(keeps, writes);
      }
      case 'operation':
        visitChildren(expr.operation === 'length' ? ALL : Number(expr.operation === 'concatenate'));
        if (does(expr, 'replies')) this.returned.at(-1)!.push(expr);
        return;
      case 'return':
        visitChildren(0);
        return void this.returned.at(-1)!.push(expr.value);
      case 'declare':
        visitChildren(0);
        if (expr.variables.length === 1) this.track(expr.variables[0]!, expr.value);
        return;
      // Every array among the children of these escapes, and none of these writes one itself.
      case 'constant':
      case 'variable':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'array':
      case 'field':
      case 'index':
      case 'item':
      case 'binary':
      case 'convert':
      case 'call':
      case 'method':
      case 'send':
      case 'invoke':
      case 'new':
      case 'borrow':
      case 'block':
      case 'if':
      case 'match':
      case 'try':
      case 'break':
      case 'continue':
      case 'embedC':
      case 'script':
      case 'error':
        return visitChildren(0);
    }
    unreachable(expr);
  }

  private visitStore(expr: ExprOf<'assign' | 'consume'>, keeping: Use): void {
    let place = expr.kind === 'assign' ? expr.target : expr.place;
    const stored = expr.kind === 'assign' && place.kind !== 'item' ? expr.value : undefined;
    const fresh = (): number => (stored ? this.freshness(stored) : 0);
    while (place.kind === 'item') place = place.tuple;
    if (place.kind === 'index') {
      this.visit(place.array, { keeps: () => 1 + fresh(), writes: 1, user: keeping.user });
      this.visit(place.index, keeping);
    } else this.visit(place, { ...keeping, keeps: fresh });
    if (expr.kind === 'assign') this.visit(expr.value, keeping);
  }

  private note(expr: ExprOf<'variable'>, use: Use): void {
    const { events, loops, closures } = this.tracked.get(expr.variable)!;
    // A closure keeps the array, and may use it at any later time.
    const timed =
      closures === this.returned.length ? use : { ...use, keeps: () => 0, user: { start: 0, end: Infinity } };
    const isCaptured = timed !== use;
    events.push({
      ...timed,
      expr,
      at: this.clock,
      loop: this.loops[loops] ?? (isCaptured ? { start: this.clock, end: Infinity } : undefined),
    });
  }

  private summaryOf(callee: Callable): Summary | undefined {
    return callee.syntax.extern ? externSummary(callee) : this.summaries(callee);
  }

  /** How many levels of an expression's arrays nothing else can reach from here on. */
  freshness(expr: Expr): number {
    if (expr.type.kind === 'never' || expr.type.kind === 'null') return does(expr, 'replies') ? 0 : ALL;
    if (arrayDepth(expr.type) === 0) return 0;
    if (!this.known.has(expr)) this.known.set(expr, 0).set(expr, this.findFreshness(expr));
    return this.known.get(expr)!;
  }

  private least(exprs: readonly Expr[]): number {
    return exprs.reduce((least, each) => Math.min(least, this.freshness(each)), ALL);
  }

  private findFreshness(expr: Expr): number {
    switch (expr.kind) {
      case 'operation':
        return expr.operation === 'newArray' ? ALL : Number(expr.operation === 'concatenate');
      case 'array':
        return Math.min(1 + this.least(expr.items), ALL);
      case 'convert':
        return expr.test ? 0 : this.freshness(expr.value);
      case 'block':
        return this.least(expr.body.slice(-1));
      case 'if':
        return this.least([...expr.branches.map(({ body }) => body), expr.otherwise]);
      case 'match':
        return this.least(expr.clauses.map(({ body }) => body));
      case 'embed':
        return this.callable.module.isStandard ? embedUse(expr).fresh : 0;
      case 'variable':
        return this.freshnessAtLastUse(expr);
      case 'call':
      case 'method':
      case 'new': {
        const callee = directCallee(expr);
        return (callee && this.summaryOf(callee)?.fresh) ?? 0;
      }
      case 'constant':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'format':
      case 'field':
      case 'index':
      case 'item':
      case 'binary':
      case 'send':
      case 'invoke':
      case 'closure':
      case 'declare':
      case 'assign':
      case 'consume':
      case 'borrow':
      case 'while':
      case 'repeat':
      case 'for':
      case 'try':
      case 'break':
      case 'continue':
      case 'return':
      case 'embedC':
      case 'script':
      case 'error':
        return 0;
    }
  }

  private freshnessAtLastUse(expr: ExprOf<'variable'>): number {
    const { value, events = [] } = this.tracked.get(expr.variable) ?? {};
    const own = events.at(-1);
    if (!value || own?.expr !== expr || own.loop) return 0;
    const earlier = events.slice(0, -1);
    if (earlier.some(({ loop, user }) => (loop ?? user).end > own.user.end)) return 0;
    return earlier.reduce((least, { keeps }) => Math.min(least, keeps()), this.freshness(value));
  }

  /** The freshness of all that the callable's body, or a closure's, may return. */
  freshResult(body: Expr): number {
    return this.least(this.results.get(body)!);
  }

  private keptFrom(param: Variable): number {
    const events = this.tracked.get(param)?.events;
    return events ? events.reduce((least, { keeps }) => Math.min(least, keeps()), arrayDepth(param.type)) : 0;
  }

  summary(): Summary {
    const { params, body, result, syntax } = this.callable;
    const keeps = params.map((param) => this.keptFrom(param));
    const written = (param: Variable): number =>
      (this.tracked.get(param)?.events ?? []).reduce((bits, { writes }) => bits | writes, 0);
    return {
      keeps,
      writes: params.map((param, at) => written(param) & ((1 << keeps[at]!) - 1)),
      fresh: syntax.isStream ? 0 : Math.min(this.freshResult(body!), arrayDepth(result)),
    };
  }

  /** By expression, the depths at which it is written while something else may have it. */
  sharedWrites(): Map<Expr, number[]> {
    const found = new Map<Expr, number[]>();
    const add = (expr: Expr, writes: number, isShared: (depth: number) => boolean): void => {
      if (writes !== 0) found.set(expr, depthsOf(writes).filter(isShared));
    };
    for (const [expr, { writes }] of this.others) add(expr, writes, (depth) => depth >= this.freshness(expr));
    for (const [variable, { value, events }] of this.tracked) {
      const own = value ? this.freshness(value) : this.keptFrom(variable);
      // For each depth, the earliest time at which the array may have escaped.
      const escapes = new Array<number>(arrayDepth(variable.type)).fill(Infinity);
      for (const { keeps, loop, at } of events)
        for (let depth = keeps(); depth < escapes.length; depth++)
          escapes[depth] = Math.min(escapes[depth]!, loop?.start ?? at);
      for (const { expr, writes, loop, user } of events)
        add(expr, writes, (depth) => depth >= own || (escapes[depth] ?? 0) <= (loop ?? user).end);
    }
    return found;
  }

  /** For each read of a field that holds an array, the least depth at which the array escapes from its object. */
  leaks(): Map<Expr, number> {
    return new Map(
      this.others.flatMap(([expr, { keeps }]) => (expr.kind === 'field' ? [[expr, keeps()] as const] : [])),
    );
  }
}
