/**
 * Moves out of a loop what its iterations have in common: invariant values and checks, and the bounds checks of items that
 * follow the counter. Engines do neither for loads. Traps have no order, so a check that every iteration makes can simply be
 * made first, and no second copy of the loop is needed.
 */
import * as k from '../../ir/kernel.ts';

const { op, read } = k;

/** @param written The regions that any function of the kernel writes. */
export function hoist(loop: k.Loop, written: ReadonlySet<k.Region | undefined>): { before: k.Stmt[]; loop: k.Loop } {
  return new Hoister(loop, written).run();
}

/** Whether a statement is sure to run: in every iteration that the counter allows, in the first, or not at all. */
type Certainty = 'always' | 'once' | 'maybe';

class Hoister {
  private readonly before: k.Stmt[] = [];
  private readonly assigned = new Set<k.Local>();
  private readonly stored = new Set<k.Region | undefined>();
  /** The locals that are the counter plus an invariant, with that. */
  private readonly offsets = new Map<k.Local, k.Expr>();
  private readonly cursors = new Map<k.Expr, k.Expr>();
  private readonly lengths = new Map<k.Local, k.Expr>();

  constructor(
    private readonly loop: k.Loop,
    written: ReadonlySet<k.Region | undefined>,
  ) {
    if (loop.until.kind === 'counted') {
      this.assigned.add(loop.until.counter);
      this.offsets.set(loop.until.counter, k.i64(0n));
    }
    k.forEachStatement(loop.body, (each) => {
      if (each.kind === 'set') this.assigned.add(each.local);
      if (each.kind === 'store') this.stored.add(each.region);
      if (each.kind === 'loop' && each.until.kind === 'counted') this.assigned.add(each.until.counter);
      if (each.kind !== 'call') return;
      for (const local of each.results) this.assigned.add(local);
      for (const region of written) this.stored.add(region);
    });
  }

  run(): { before: k.Stmt[]; loop: k.Loop } {
    const { loop } = this;
    const isRegular = loop.until.kind === 'counted' && k.jumpsOf(loop.body).size === 0;
    const body = this.statements(loop.body, isRegular ? 'always' : 'once');
    const until =
      loop.until.kind === 'fails' ? { ...loop.until, test: this.expr(loop.until.test, 'maybe') } : loop.until;
    return { before: this.before, loop: { kind: 'loop', body, until } };
  }

  private isInvariant(expr: k.Expr): boolean {
    if (expr.kind === 'local') return !this.assigned.has(expr.local);
    if (expr.kind === 'load' && expr.region && this.stored.has(expr.region)) return false;
    for (const part of k.partsOf(expr)) if (!this.isInvariant(part)) return false;
    return true;
  }

  private canMove(expr: k.Expr, certainty: Certainty): boolean {
    return this.isInvariant(expr) && (certainty !== 'maybe' || !(k.mayTrap(expr) || hasCursorOrCall(expr)));
  }

  private keep(value: k.Expr): k.Expr {
    if (value.kind === 'constant' || value.kind === 'local') return value;
    const local = { type: value.type, changes: false };
    this.before.push(k.set(local, value));
    return read(local);
  }

  private statements(body: readonly k.Stmt[], given: Certainty): k.Stmt[] {
    let certainty = given;
    const kept: k.Stmt[] = [];
    for (const statement of body) {
      const result = this.statement(statement, certainty);
      if (result) kept.push(result);
      const mayJump =
        statement.kind === 'if' ||
        statement.kind === 'block' ||
        statement.kind === 'loop' ||
        statement.kind === 'leave';
      if (certainty !== 'maybe' && mayJump && k.jumpsOf([statement]).size > 0) certainty = 'maybe';
    }
    return kept;
  }

  /** Gives nothing for a statement that has been moved. */
  private statement(statement: k.Stmt, certainty: Certainty): k.Stmt | undefined {
    switch (statement.kind) {
      case 'set': {
        const { local, value } = statement;
        if (!local.changes && this.canMove(value, certainty)) {
          this.assigned.delete(local);
          return void this.before.push(statement);
        }
        const offset = !local.changes && certainty === 'always' && this.offsetOf(value);
        if (offset) this.offsets.set(local, offset);
        return k.set(local, this.expr(value, certainty));
      }
      case 'require':
        if (certainty !== 'maybe' && this.isInvariant(statement.value)) return void this.before.push(statement);
        return { kind: 'require', value: this.expr(statement.value, certainty) };
      case 'drop':
      case 'work':
        return { kind: statement.kind, value: this.expr(statement.value, certainty) };
      case 'store':
        return {
          ...statement,
          address: this.expr(statement.address, certainty),
          value: this.expr(statement.value, certainty),
        };
      case 'call':
        return { ...statement, args: statement.args.map((arg) => this.expr(arg, certainty)) };
      case 'if':
        return k.when(
          this.expr(statement.test, certainty),
          this.statements(statement.then, 'maybe'),
          this.statements(statement.otherwise, 'maybe'),
        );
      case 'block':
        return { kind: 'block', label: statement.label, body: this.statements(statement.body, certainty) };
      // What an inner loop has in common is before it already.
      case 'loop':
      case 'leave':
      case 'bulk':
        return statement;
    }
  }

  private expr(expr: k.Expr, certainty: Certainty): k.Expr {
    if (expr.kind === 'constant' || expr.kind === 'local' || expr.kind === 'cursor') return expr;
    if (this.canMove(expr, certainty)) return this.keep(expr);
    const moved = (part: k.Expr): k.Expr => this.expr(part, certainty);
    switch (expr.kind) {
      case 'operation':
        return { kind: 'operation', type: expr.type, operator: expr.operator, args: expr.args.map(moved) };
      case 'conditional':
        return k.conditional(moved(expr.test), this.expr(expr.then, 'maybe'), this.expr(expr.otherwise, 'maybe'));
      case 'load':
        return { ...expr, address: moved(expr.address) };
      case 'item': {
        const cursor = certainty === 'always' && this.cursorFor(expr);
        return cursor || { ...expr, array: moved(expr.array), length: this.lengthOf(expr), index: moved(expr.index) };
      }
    }
  }

  /** One local for each array's length spares registers. */
  private lengthOf({ array, length }: k.Expr & { kind: 'item' }): k.Expr {
    if (array.kind !== 'local' || !this.isInvariant(array) || !this.isInvariant(length)) return length;
    if (!this.lengths.has(array.local)) this.lengths.set(array.local, this.keep(length));
    return this.lengths.get(array.local)!;
  }

  /** If an integer is the counter plus an invariant: that. */
  private offsetOf(expr: k.Expr): k.Expr | undefined {
    if (expr.kind === 'local') return this.offsets.get(expr.local);
    if (expr.kind !== 'operation' || (expr.operator !== 'i64.add' && expr.operator !== 'i64.sub')) return undefined;
    const [left, right] = expr.args as [k.Expr, k.Expr];
    const swaps = expr.operator === 'i64.add' && this.isInvariant(left);
    const offset = this.isInvariant(swaps ? left : right) && this.offsetOf(swaps ? right : left);
    return offset ? op(expr.operator, offset, swaps ? left : right) : undefined;
  }

  private cursorFor(item: k.Expr & { kind: 'item' }): k.Expr | undefined {
    const { until } = this.loop;
    if (this.cursors.has(item)) return this.cursors.get(item);
    const found =
      until.kind === 'counted' &&
      this.isInvariant(item.array) &&
      this.isInvariant(item.length) &&
      this.offsetOf(item.index);
    if (!found) return undefined;
    const { counter, end } = until;
    const [offset, length] = [this.keep(found), this.lengthOf(item)];
    const first = this.keep(op('i64.add', read(counter), offset));
    const lastStep = op('i64.sub', op('i64.sub', end, read(counter)), k.i64(1n));
    const base = { type: 'i32', changes: false } as const;
    this.before.push(
      { kind: 'require', value: op('i64.lt_u', first, length) },
      { kind: 'require', value: op('i64.lt_u', lastStep, op('i64.sub', length, first)) },
      k.set(base, op('i32.add', item.array, op('i32.mul', op('i32.wrap_i64', offset), k.i32(item.size)))),
    );
    return this.cursors.set(item, { kind: 'cursor', type: 'i32', base, counter, size: item.size }).get(item);
  }
}

/** A cursor is valid only where it stands, and a call of the host is too dear to make in vain. */
function hasCursorOrCall(expr: k.Expr): boolean {
  return (
    expr.kind === 'cursor' ||
    (expr.kind === 'operation' && expr.operator.startsWith('Math.')) ||
    k.partsOf(expr).some(hasCursorOrCall)
  );
}
