/**
 * Integer arithmetic without calls. A tree of operations becomes `checks ? bare operators : the runtime's functions`, and
 * only the checks that ranges cannot prove are made. The runtime's functions have the same checks, but an engine keeps what
 * it has seen of types by the place in the code, so one sum past 32 bits there makes every sum a floating-point one.
 */
import * as ir from '../ir/ir.ts';
import { primitiveOf } from '../ir/traverse.ts';
import { type BitOperator, isBitOperator } from '../syntax/tree.ts';
import { applyBits, domainsOf, type FastValue, isInDomain, SHORT_COUNT, toInt32 } from './bits.ts';
import type { Facts } from './facts.ts';
import {
  ANY,
  INT32,
  intersection,
  isWithin,
  mayBeZero,
  type Operator,
  type Range,
  resultOf,
  SAFE,
  SIGNED,
  UINT32,
  UNSIGNED,
} from './ranges.ts';
import type { Scratch } from './scratch.ts';

type Call = ir.Expr & { readonly kind: 'call' };

/** The operator of each function, and the type of its operands and result. */
const operations = new Map<string | undefined, readonly [Operator, Range]>([
  ['add', ['+', SIGNED]],
  ['subtract', ['-', SIGNED]],
  ['multiply', ['*', SIGNED]],
  ['addUnsigned', ['+', UNSIGNED]],
  ['subtractUnsigned', ['-', UNSIGNED]],
  ['multiplyUnsigned', ['*', UNSIGNED]],
  ['divide', ['/', ANY]],
  ['remainder', ['%', ANY]],
  ['bitAnd', ['&', ANY]],
  ['bitOr', ['|', ANY]],
  ['bitXor', ['^', ANY]],
  ['shiftLeft', ['<<', SIGNED]],
  ['shiftLeftUnsigned', ['<<', UNSIGNED]],
  ['shiftRight', ['>>', ANY]],
  // A loop counter's step does not wrap, so its result can lie outside every integer type.
  ['advance', ['+', { min: 2n * ANY.min, max: 2n * ANY.max }]],
]);

/** The most operations in one fused tree. It keeps the chain of checks shallow, and an unchecked product finite. */
const MAX_FUSED = 8;

const UNSAFE = ir.binary('**', ir.constant(2), ir.constant(53));
const isBelow = (value: ir.Expr): ir.Expr => ir.binary('<', value, UNSAFE);
const isAbove = (value: ir.Expr): ir.Expr => ir.binary('>', value, { kind: 'unary', operator: '-', operand: UNSAFE });

export interface Site {
  readonly facts: Facts;
  readonly scratch: Scratch;
  /** Whether the code may run often enough to be worth its checks in full. */
  readonly isHot: boolean;
  optimise(expr: ir.Expr): ir.Expr;
  /** A function of the engine's `Math`. */
  math(name: string): ir.Expr;
}

type Term = Leaf | Operation;

interface Leaf {
  value: ir.Expr;
  range: Range;
}

interface Operation {
  readonly call: Call;
  readonly operator: Operator;
  readonly left: Term;
  readonly right: Term;
  readonly range: Range;
}

export function isArithmetic(expr: ir.Expr): expr is Call {
  return operations.has(primitiveOf(expr));
}

export function isNumber(value: ir.Expr): ir.Expr {
  return ir.binary('===', { kind: 'unary', operator: 'typeof', operand: value }, ir.constant('number'));
}

export function optimiseArithmetic(site: Site, call: Call): ir.Expr {
  return site.scratch.scoped(() => new Fusion(site).build(call));
}

/** A division that may fault has to do so before any later operand is evaluated. */
function mayFault(call: Call, facts: Facts): boolean {
  return call.args.length > 2 && mayBeZero(facts.rangeOf(call.args[1]!));
}

function hasProduct(term: Term): boolean {
  if (!('call' in term)) return false;
  return term.operator === '*' || ('+-'.includes(term.operator) && [term.left, term.right].some(hasProduct));
}

function isPure(expr: ir.Expr): boolean {
  return isArithmetic(expr) ? expr.args.every(isPure) : ir.isPath(expr);
}

class Fusion {
  private readonly leaves: Leaf[] = [];
  /** The assignments of operands to scratch variables. */
  private readonly steps: { leaf: Leaf; variable: ir.Expr; value: ir.Expr }[] = [];
  private readonly guards: ir.Expr[] = [];
  private readonly checks: ir.Expr[] = [];
  private readonly guarded = new Set<ir.Local>();
  private size = 0;
  /** Whether fields may be read again, and so need no variable. */
  private onlyReads = false;

  constructor(private readonly site: Site) {}

  build(call: Call): ir.Expr {
    const { facts, scratch, isHot } = this.site;
    this.onlyReads = isPure(call);
    const root = this.operation(call);
    const isProved = this.isProved(root);
    if (isProved && root.range.min === root.range.max && this.steps.length === 0) return ir.integer(root.range.min);
    const isFutile = this.leaves.some(({ range }) => range.min > SAFE.max || range.max < SAFE.min);
    // Without a fast path each operand is mentioned once, and in order, so none needs a scratch variable.
    if (isProved || isFutile || !isHot) {
      for (const { leaf, value } of this.steps) leaf.value = value;
      return facts.withRange(this.slow(root), root.range);
    }
    const fast = withoutMinusZero(this.exact(this.fast(root)));
    const tests = [...this.guards, ...this.checks];
    const choice = tests.length > 0 ? ir.conditional(tests.reduce(both), fast, this.slow(root)) : fast;
    const steps = this.steps.map(({ variable, value }) => scratch.set(variable, value));
    return facts.withRange(steps.length > 0 ? { kind: 'sequence', items: [...steps, choice] } : choice, root.range);
  }

  private operation(call: Call): Operation {
    const [operator, type] = operations.get(primitiveOf(call))!;
    this.size += 1;
    const left = this.term(call.args[0]!, type);
    const right = this.term(call.args[1]!, operator === '<<' ? ANY : type);
    const result = resultOf(operator, left.range, right.range);
    return { call, operator, left, right, range: isWithin(result, type) ? result : type };
  }

  private term(expr: ir.Expr, type: Range): Term {
    const { facts, scratch } = this.site;
    if (isArithmetic(expr) && this.size < MAX_FUSED && !mayFault(expr, facts)) return this.operation(expr);
    const value = this.site.optimise(expr);
    const leaf = { value, range: intersection(facts.rangeOf(value), type) };
    this.leaves.push(leaf);
    if (ir.isStable(value) && value.kind !== 'local') return leaf;
    if (facts.isTracked(value) || (this.onlyReads && ir.isPath(value))) return leaf;
    leaf.value = scratch.take();
    this.steps.push({ leaf, variable: leaf.value, value });
    return leaf;
  }

  /** Whether the ranges prove that no step of a term leaves the safe integers or divides by zero. */
  private isProved(term: Term): boolean {
    if (!isWithin(term.range, SAFE)) return false;
    if (!('call' in term)) return true;
    const { operator, left, right } = term;
    const domains = isBitOperator(operator) ? domainsOf(operator, left.range, right.range) : undefined;
    if (domains && !(isWithin(left.range, domains[0]) && isWithin(right.range, domains[1]))) return false;
    const mayDivideByZero = term.call.args.length > 2 && mayBeZero(right.range);
    return !mayDivideByZero && this.isProved(left) && this.isProved(right);
  }

  private slow(term: Term): ir.Expr {
    if (!('call' in term)) return term.value;
    if (this.isProved(term)) return withoutMinusZero(this.fast(term));
    return { ...term.call, args: [this.slow(term.left), this.slow(term.right), ...term.call.args.slice(2)] };
  }

  private fast(term: Term): FastValue {
    if (!('call' in term)) return this.guard(term);
    const { operator, call } = term;
    if (isBitOperator(operator)) return this.bits(operator, term);
    let [left, right] = [this.fast(term.left), this.fast(term.right)];
    // The operands of a product, or of a sum of non-negative terms, need no check of their own: if one is unsafe so is
    // the result, unless a factor is 0, and then the result is exact anyway.
    const grows = operator === '*' || (operator === '+' && left.range.min >= 0n && right.range.min >= 0n);
    if (!grows) [left, right] = [this.exact(left), this.exact(right)];
    if (call.args.length > 2 && mayBeZero(right.range)) right = this.check(right, isNotZero, right.range);
    const result =
      operator === '%' && hasProduct(term.left) ? this.wideRemainder(left, right) : this.apply(operator, left, right);
    const isUnsigned = operations.get(primitiveOf(call))![1] === UNSIGNED;
    if (!isUnsigned || result.range.min >= 0n) return result;
    const isNatural = (value: ir.Expr): ir.Expr => ir.binary('>=', value, ir.constant(0));
    return this.check(result, isNatural, intersection(result.range, UNSIGNED));
  }

  /**
   * The remainder of what may well pass 32 bits, as the product in modular arithmetic does. For those V8's `%` calls C's
   * `fmod`, which takes several times as long as a division.
   */
  private wideRemainder(left: FastValue, right: FastValue): FastValue {
    if (isWithin(left.range, INT32)) return this.apply('%', left, right);
    const { scratch } = this.site;
    const [[a, aAgain], [b, bAgain]] = [left, right].map(({ value }) => {
      if (ir.isPath(value)) return [value, value];
      const variable = scratch.take();
      return [scratch.set(variable, value), variable];
    }) as [[ir.Expr, ir.Expr], [ir.Expr, ir.Expr]];
    const quotient = ir.call(this.site.math('trunc'), [ir.binary('/', aAgain, b)]);
    const value = ir.binary('-', a, ir.binary('*', quotient, bAgain));
    const range = resultOf('%', left.range, right.range);
    return isWithin(range, INT32)
      ? { value: toInt32(value), range }
      : { value, range, mayBeMinusZero: left.mayBeMinusZero };
  }

  private bits(operator: BitOperator, { left, right, range }: Operation): FastValue {
    if (operator === '&' && (isWithin(left.range, UINT32) || isWithin(right.range, UINT32))) {
      const masked = ir.binary('&', this.lowBits(left), this.lowBits(right));
      return { value: isWithin(range, INT32) ? masked : ir.binary('>>>', masked, ir.constant(0)), range };
    }
    const operands = [this.exact(this.fast(left)), this.exact(this.fast(right))] as const;
    const [a, b] = domainsOf(operator, left.range, right.range).map((domain, side) => {
      const operand = operands[side]!;
      if (isWithin(operand.range, domain)) return operand;
      return this.check(
        operand,
        (value, again) => isInDomain(domain, value, again),
        intersection(operand.range, domain),
      );
    });
    return applyBits(operator, a!, b!, () => this.site.math('floor'));
  }

  /**
   * A safe integer whose low 32 bits are those of a term. Most operators need no more than that of their operands, so under
   * a mask they need no checks, and the product of a 32-bit hash never becomes a bigint.
   */
  private lowBits(term: Term): ir.Expr {
    if (!('call' in term)) return this.guard(term).value;
    const { operator, left, right } = term;
    switch (operator) {
      case '+':
      case '-':
        if (this.isProved(term)) break;
        return ir.binary(operator, toInt32(this.lowBits(left)), toInt32(this.lowBits(right)));
      case '*':
        return ir.call(this.site.math('imul'), [this.lowBits(left), this.lowBits(right)]);
      case '<<':
        if (!isWithin(right.range, SHORT_COUNT)) break;
        return ir.binary(operator, this.lowBits(left), this.lowBits(right));
      case '&':
      case '|':
      case '^':
        return ir.binary(operator, this.lowBits(left), this.lowBits(right));
      case '/':
      case '%':
      case '>>':
        break;
    }
    return this.exact(this.fast(term)).value;
  }

  private apply(operator: Exclude<Operator, BitOperator>, left: FastValue, right: FastValue): FastValue {
    const [a, b] = [left.range, right.range];
    const range = resultOf(operator, a, b);
    const value = ir.binary(operator, left.value, right.value);
    const isSigned = a.min < 0n || b.min < 0n || left.mayBeMinusZero || right.mayBeMinusZero;
    switch (operator) {
      case '+':
        return { value, range, mayBeMinusZero: left.mayBeMinusZero && right.mayBeMinusZero };
      case '-':
        return { value, range, mayBeMinusZero: left.mayBeMinusZero };
      case '*': {
        const flips = (mayBeZero(a) && b.min < 0n) || (mayBeZero(b) && a.min < 0n);
        return { value, range, mayBeMinusZero: flips || left.mayBeMinusZero || right.mayBeMinusZero };
      }
      case '/':
        return isWithin(range, INT32)
          ? { value: ir.binary('|', value, ir.constant(0)), range }
          : { value: ir.call(this.site.math('trunc'), [value]), range, mayBeMinusZero: isSigned };
      case '%':
        // The remainder of a large number is a boxed double however small it is, and so is each field that it reaches.
        return isWithin(range, INT32)
          ? { value: toInt32(value), range }
          : { value, range, mayBeMinusZero: a.min < 0n || left.mayBeMinusZero };
    }
  }

  private guard({ value, range }: Leaf): FastValue {
    if (isWithin(range, SAFE)) return { value, range };
    if (value.kind !== 'local' || !this.guarded.has(value.local)) this.guards.push(isNumber(value));
    if (value.kind === 'local') this.guarded.add(value.local);
    return { value, range: intersection(range, SAFE) };
  }

  private exact(fast: FastValue): FastValue {
    const { range } = fast;
    if (isWithin(range, SAFE)) return fast;
    const isSafe = (value: ir.Expr, again: ir.Expr): ir.Expr => {
      if (range.max <= SAFE.max) return isAbove(value);
      if (range.min >= SAFE.min) return isBelow(value);
      // V8 drops the two comparisons of a sum for which it has seen only small integers, but not those of a product.
      const isProduct = fast.value.kind === 'binary' && fast.value.operator === '*';
      return isProduct
        ? isBelow(ir.call(this.site.math('abs'), [value]))
        : ir.binary('&&', isBelow(value), isAbove(again));
    };
    return this.check(fast, isSafe, intersection(range, SAFE));
  }

  /** @param range What is known of the value once it has passed. */
  private check(fast: FastValue, test: (value: ir.Expr, again: ir.Expr) => ir.Expr, range: Range): FastValue {
    const value = ir.isPath(fast.value) ? fast.value : this.site.scratch.take();
    this.checks.push(test(value === fast.value ? value : this.site.scratch.set(value, fast.value), value));
    return { ...fast, value, range };
  }
}

/** `all && each`, grouped from the left so that it prints without brackets. */
function both(all: ir.Expr, each: ir.Expr): ir.Expr {
  const isPair = each.kind === 'binary' && each.operator === '&&';
  return isPair ? both(both(all, each.left), each.right) : ir.binary('&&', all, each);
}

function isNotZero(value: ir.Expr): ir.Expr {
  return ir.binary('!==', value, ir.constant(0));
}

/** V8 leaves integer arithmetic for good once it has seen a minus zero, unless `| 0` says that the sign is of no use. */
function withoutMinusZero({ value, range, mayBeMinusZero }: FastValue): ir.Expr {
  return mayBeMinusZero ? ir.binary(isWithin(range, INT32) ? '|' : '+', value, ir.constant(0)) : value;
}
