/** Branches and loops. */
import * as ir from '../ir/ir.ts';
import type { Variable } from '../types/symbols.ts';
import type { Expr, ExprOf } from '../types/tree.ts';
import { INT, unborrowed } from '../types/type.ts';
import { withAccumulators } from './accumulators.ts';
import type { Builder, Destination } from './builder.ts';
import { into, value, values, viaStatements } from './expressions.ts';
import { handOverLoop } from './kernels/hand-over.ts';
import { readLent, withLoans } from './loans.ts';
import { arithmetic } from './numbers.ts';

/** One way that a choice may go: it is taken if its tests pass, each after the statements that it needs. */
export interface Alternative {
  readonly tests: readonly { readonly before: readonly ir.Stmt[]; readonly test: ir.Expr }[];
  readonly body: readonly ir.Stmt[];
}

/** JavaScript parsers recurse over `else if`, so a longer choice is laid out flat. */
const MAX_NESTED_ALTERNATIVES = 32;

function leaving(body: readonly ir.Stmt[], label: ir.Label): readonly ir.Stmt[] {
  return ir.endsInJump(body) ? body : [...body, { kind: 'break', label }];
}

/** Alternatives one after the other; the one that is taken leaves the labelled block. */
export function inSequence(alternatives: readonly Alternative[], label: ir.Label): ir.Stmt[] {
  return alternatives.flatMap(({ tests, body }) =>
    tests.reduceRight((inner, { before, test }) => [...before, ir.when(test, inner)], leaving(body, label)),
  );
}

export function choose(alternatives: readonly Alternative[], otherwise: readonly ir.Stmt[]): readonly ir.Stmt[] {
  if (alternatives.length <= MAX_NESTED_ALTERNATIVES && alternatives.every(({ tests }) => tests.length === 1)) {
    return alternatives.reduceRight(
      (rest, { tests: [only], body }) => [...only!.before, ir.when(only!.test, body, rest)],
      otherwise,
    );
  }
  const label = { hint: 'choice' };
  return [{ kind: 'block', label, body: [...inSequence(alternatives, label), ...otherwise] }];
}

export function lowerIf(builder: Builder, { branches, otherwise }: ExprOf<'if'>, destination: Destination): void {
  const alternatives = branches.map(({ condition, body }, index): Alternative => {
    const lowered = (): Alternative => {
      const mark = builder.out.length;
      const test = value(builder, condition);
      return {
        tests: [{ before: builder.out.splice(mark), test }],
        body: builder.block(() => into(builder, body, destination)),
      };
    };
    // The first condition always runs, so what it proves holds from there on.
    return index === 0 ? lowered() : builder.apart(lowered).result;
  });
  builder.pushAll(
    choose(
      alternatives,
      builder.block(() => into(builder, otherwise, destination)),
    ),
  );
}

/** `a ? b : c`, if the branches turn out to need no statements. */
export function lowerIfValue(builder: Builder, expr: ExprOf<'if'>): ir.Expr {
  const result = viaStatements(builder, expr);
  const [declaration, choice] = builder.out.slice(-2);
  const collapse = (statement: ir.Stmt | undefined, more?: ir.Stmt): ir.Expr | undefined => {
    if (more) return undefined;
    if (statement?.kind === 'run')
      return statement.value.kind === 'assign' && statement.value.target === result ? statement.value.value : undefined;
    if (statement?.kind !== 'if') return undefined;
    const [then, otherwise] = [statement.then, statement.otherwise].map(([first, second]) => collapse(first, second));
    return then && otherwise && ir.conditional(statement.test, then, otherwise);
  };
  const isWhole = declaration?.kind === 'declare' && result.kind === 'local' && declaration.local === result.local;
  const collapsed = isWhole ? collapse(choice) : undefined;
  if (collapsed) builder.out.length -= 2;
  return collapsed ?? result;
}

function inLoop(builder: Builder, label: ir.Label, build: () => void): ir.Stmt[] {
  const outer = builder.loop;
  builder.loop = label;
  const body = builder.block(build);
  builder.loop = outer;
  return body;
}

export function lowerLoop(builder: Builder, expr: ExprOf<'while' | 'repeat' | 'for'>): void {
  withAccumulators(builder, expr, () => lowerPlainLoop(builder, expr));
}

function lowerPlainLoop(builder: Builder, expr: ExprOf<'while' | 'repeat' | 'for'>): void {
  if (expr.kind === 'while') return lowerWhile(builder, expr);
  if (expr.kind === 'for') return lowerFor(builder, expr);
  const times = builder.stable(value(builder, expr.times), 'times');
  count(builder, expr, expr.variable, { start: ir.constant(0), limit: times, includesLimit: false }, () =>
    into(builder, expr.body, 'drop'),
  );
}

function lowerWhile(builder: Builder, expr: ExprOf<'while'>): void {
  const { condition, body: inner, testsFirst } = expr;
  const label = { hint: 'loop' };
  let test = ir.TRUE;
  const before = inLoop(builder, label, () => {
    test = value(builder, condition);
  });
  const { header, around } = handOverLoop(builder, expr, label);
  const body = [...header, ...inLoop(builder, label, () => into(builder, inner, 'drop'))];
  if (before.length === 0) return builder.pushAll(around({ kind: 'loop', label, test, testsFirst, body }));
  let check = [...before, ir.when(ir.not(test), [{ kind: 'break', label }])];
  if (!testsFirst) {
    const started = builder.temporary('started', ir.constant(false));
    check = [ir.when(started, check), ir.assign(started, ir.TRUE)];
  }
  builder.pushAll(around({ kind: 'loop', label, test: ir.TRUE, testsFirst: true, body: [...check, ...body] }));
}

interface Extent {
  readonly start: ir.Expr;
  readonly limit: ir.Expr;
  readonly includesLimit: boolean;
  /** Absent means 1. A negative step goes through the same values from the other end. */
  readonly step?: ir.Expr;
  /** The array, for a loop over one. */
  readonly items?: ir.Expr;
}

function count(
  builder: Builder,
  expr: Expr,
  variable: Variable,
  extent: Extent,
  build: (index: ir.Expr) => void,
): void {
  const { start, limit, includesLimit, step } = extent;
  const label = { hint: 'loop' };
  const local = builder.introduce(variable);
  const index = builder.lookup(variable);
  const below = ir.compareIntegers(includesLimit ? '<=' : '<', index, limit);
  const goesUp = !step || (step.bounds !== undefined && step.bounds.min > 0);
  const goesDown = step?.bounds !== undefined && step.bounds.max < 0;
  const above = ir.compareIntegers('>=', index, start);
  const { header, around } = handOverLoop(builder, expr, label, { ...extent, index });
  const loop: ir.Stmt = {
    kind: 'loop',
    label,
    testsFirst: true,
    test: goesUp ? below : goesDown ? above : ir.binary('&&', above, below),
    counter: {
      local,
      start: goesUp ? start : goesDown ? limit : ir.conditional(ir.binary('>', step, ir.constant(0)), start, limit),
      next: ir.primitive('advance', [index, step ?? ir.constant(1)]),
    },
    body: [...header, ...inLoop(builder, label, () => build(index))],
  };
  builder.pushAll(around(loop));
}

function isOne(expr: ir.Expr): boolean {
  return expr.kind === 'constant' && expr.value === 1;
}

function lowerFor(builder: Builder, expr: ExprOf<'for'>): void {
  const { variable, source, step: stride, body, span } = expr;
  const isLiteral = source.kind === 'operation' && source.operation === 'range';
  const operands: readonly Expr[] = [...(isLiteral ? source.args : [source]), ...(stride ? [stride] : [])];
  const hints = isLiteral ? ['start', 'stop', 'step', 'stride'] : ['items', 'stride'];
  const parts = values(builder, operands).map((part, index) => builder.stable(part, hints[index]!));
  const first = parts[0]!;
  const stepping = (own: ir.Expr | undefined): ir.Expr | undefined => {
    const by = stride && parts.at(-1);
    const step = own && by && !isOne(own) ? arithmetic(builder, '*', INT, own, by, span) : (by ?? own);
    if (!step || isOne(step)) return undefined;
    const isNeverZero = step.bounds && (step.bounds.min > 0 || step.bounds.max < 0);
    return builder.stable(isNeverZero ? step : ir.primitive('checkStep', [step, builder.site(span)], span), 'step');
  };
  if (unborrowed(source.type).kind === 'range') {
    const [start, limit, step] = (
      isLiteral ? parts : ['start', 'stop', 'step'].map((name) => ir.member(first, name))
    ) as [ir.Expr, ir.Expr, ir.Expr];
    const extent = { start, limit, includesLimit: true, step: stepping(step) };
    if (stride && !isOne(step)) {
      // Going backwards starts from the range's last item, which need not be its bound.
      const tight = builder.stable(ir.primitive('tightRange', [start, limit, step]), 'range');
      [extent.start, extent.limit] = [ir.member(tight, 'start'), ir.member(tight, 'stop')];
    }
    return count(builder, expr, variable, extent, () => into(builder, body, 'drop'));
  }
  const step = stepping(undefined);
  const length = builder.stable(
    { ...ir.member(builder.nullChecked(first, source.span), 'length'), bounds: ir.LENGTH },
    'length',
  );
  const limit = step ? arithmetic(builder, '-', INT, length, ir.constant(1), span) : length;
  const counter: Variable = { name: 'index', span, type: INT, mutable: false, changes: false };
  const extent = { start: ir.constant(0), limit, includesLimit: step !== undefined, step, items: first };
  count(builder, expr, counter, extent, (index) => {
    const item: ir.Expr = { kind: 'index', object: first, index };
    const visit = (value: ir.Expr): void => {
      builder.declare(variable, value);
      into(builder, body, 'drop');
    };
    if (!builder.context.loans.has(expr)) return visit(item);
    withLoans(builder, expr, new Map(), (borrower) => visit(readLent(builder, borrower, item, '', source.span)));
  });
}
