/** What is known of the locals at one point of a function. Changes are undone from a trail, so a branch copies nothing. */
import type * as ir from '../ir/ir.ts';
import { ANY, fromBounds, intersection, type Range } from './ranges.ts';

export interface Fact {
  readonly range?: Range;
  /** It is not `null`. */
  readonly nonNull?: boolean;
}

const opposites = { '<': '>=', '<=': '>', '>': '<=', '>=': '<', '===': '!==', '!==': '===' } as const;

export class Facts {
  private readonly known = new Map<ir.Local, Fact | undefined>();
  private readonly trail: [ir.Local, Fact | undefined][] = [];
  /** The target of every assignment so far, in order. */
  private readonly assignments: ir.Local[] = [];
  /** The ranges of the expressions that have been optimised. */
  private readonly ranges = new Map<ir.Expr, Range>();

  constructor(private readonly volatile: ReadonlySet<ir.Local>) {}

  isTracked(expr: ir.Expr): expr is ir.Expr & { kind: 'local' } {
    return expr.kind === 'local' && !this.volatile.has(expr.local);
  }

  /** The range of an integer expression that has just been evaluated. */
  rangeOf(expr: ir.Expr): Range {
    if (expr.kind === 'constant' && typeof expr.value === 'bigint') return { min: expr.value, max: expr.value };
    const found = (expr.kind === 'local' ? this.known.get(expr.local)?.range : this.ranges.get(expr)) ?? ANY;
    return expr.bounds ? intersection(found, fromBounds(expr.bounds)) : found;
  }

  /** Gives a copy of the expression, whose range is known from here on. */
  withRange(expr: ir.Expr, range: Range): ir.Expr {
    const copy = { ...expr };
    this.ranges.set(copy, range);
    return copy;
  }

  isNonNull(expr: ir.Expr): boolean {
    return expr.nonNull === true || (expr.kind === 'local' && this.known.get(expr.local)?.nonNull === true);
  }

  set(local: ir.Local, fact: Fact | undefined): void {
    const old = this.known.get(local);
    if (old === fact || this.volatile.has(local)) return;
    this.trail.push([local, old]);
    this.known.set(local, fact);
  }

  learn(expr: ir.Expr, fact: Fact): void {
    if (expr.kind === 'local') this.set(expr.local, { ...this.known.get(expr.local), ...fact });
  }

  assign(local: ir.Local, value: ir.Expr | undefined): void {
    this.assignments.push(local);
    this.set(local, value && { range: this.rangeOf(value), nonNull: this.isNonNull(value) });
  }

  /** Visits code whose end does not lead here, or that assigns nothing, and then undoes the facts learnt in it. */
  isolated<T>(visit: () => T): T {
    const mark = this.trail.length;
    const result = visit();
    while (this.trail.length > mark) this.known.set(...this.trail.pop()!);
    return result;
  }

  /** Visits code that may be left at any point or not run at all, and then forgets the locals that it assigns. */
  conditionally<T>(visit: () => T): T {
    const mark = this.assignments.length;
    const result = this.isolated(visit);
    for (let at = mark; at < this.assignments.length; at++) this.set(this.assignments[at]!, undefined);
    return result;
  }

  /** Learns from the outcome of a test that has just been evaluated. */
  assume(test: ir.Expr, holds: boolean): void {
    if (test.kind === 'unary' && test.operator === '!') return this.assume(test.operand, !holds);
    if (test.kind !== 'binary') return;
    const { left, right } = test;
    if (test.operator === (holds ? '&&' : '||')) return [left, right].forEach((each) => this.assume(each, holds));
    if (!(test.operator in opposites)) return;
    const written = test.operator as keyof typeof opposites;
    const operator = holds ? written : opposites[written];
    if (operator === '!==' && right.kind === 'constant' && right.value === null) this.learn(left, { nonNull: true });
    if (!test.comparesIntegers || operator === '!==') return;
    const [lesser, greater] = operator.startsWith('>') ? [right, left] : [left, right];
    this.order(lesser, greater, operator.endsWith('=') ? 0n : 1n);
    if (operator === '===') this.order(greater, lesser, 0n);
  }

  private order(lesser: ir.Expr, greater: ir.Expr, gap: bigint): void {
    const [low, high] = [this.rangeOf(lesser), this.rangeOf(greater)];
    if (low.min + gap > high.max) return;
    this.learn(lesser, { range: intersection(low, { min: low.min, max: high.max - gap }) });
    this.learn(greater, { range: intersection(high, { min: low.min + gap, max: high.max }) });
  }
}
