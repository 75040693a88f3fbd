/** The operators, and the functions of the standard library that a kernel computes itself. */
import * as k from '../../ir/kernel.ts';
import type { Callable } from '../../types/symbols.ts';
import type { Constant, Expr } from '../../types/tree.ts';
import { Gain, refuse, type Scope } from './scope.ts';

const { op, i64, f64, conditional } = k;

const OPERATORS: Record<string, string> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'rem',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr',
};
const COMPARISONS: Record<string, string> = { '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' };
/** A call of the host costs a kernel more than it costs JavaScript. */
const HOST_CALL = -8;

const [LARGE_FACTOR, UNSAFE] = [2 ** 30, 2 ** 53];
const magnitudeOf = (expr: k.Expr): number => (expr.kind === 'constant' ? Math.abs(Number(expr.value)) : 0);

export function constantOf(value: Constant, shape: k.Shape, at: Pick<Expr, 'span'>): k.Expr {
  if (typeof value === 'bigint' && k.typeOf(shape) === 'i64') return i64(value);
  if ((typeof value === 'number' || typeof value === 'bigint') && shape === 'real') return f64(Number(value));
  if (typeof value === 'string' && shape === 'char') return k.i32(value.codePointAt(0)!);
  if (typeof value === 'boolean' || (value === null && typeof shape === 'number')) return k.i32(Number(value));
  return refuse('has a constant that is no number', at);
}

export function arithmetic(
  scope: Scope,
  operator: string,
  shape: k.Shape,
  left: k.Expr,
  right: k.Expr,
  at: Expr,
): k.Expr {
  const name = OPERATORS[operator]!;
  if (left.type !== k.typeOf(shape) || right.type !== left.type || left.type === 'i32')
    refuse(`applies \`${operator}\` to something other than numbers`, at);
  if (shape === 'real') {
    scope.gain += name === 'rem' ? 4 * HOST_CALL : Gain.real;
    return op(name === 'rem' ? 'Math.fmod' : `f64.${name}`, left, right);
  }
  // A factor of 30 bits or a long shift is the mark of a hash or of a generator of random numbers.
  const largest = Math.max(magnitudeOf(left), magnitudeOf(right));
  const widens = largest >= (name === 'mul' ? LARGE_FACTOR : UNSAFE) || (name === 'shl' && shape === 'uint');
  scope.unit.isWide ||= widens;
  const divides = name === 'div' || name === 'rem';
  scope.gain +=
    widens || (scope.unit.isWide && shape === 'uint')
      ? Gain.wide
      : divides
        ? Gain.quotient
        : name === 'add' || name === 'sub'
          ? Gain.integer
          : Gain.product;
  return op(`i64.${name}${divides || name === 'shr' ? (shape === 'int' ? '_s' : '_u') : ''}`, left, right);
}

export function isComparison(operator: string): boolean {
  return Object.hasOwn(COMPARISONS, operator);
}

export function comparison(operator: string, shape: k.Shape, left: k.Expr, right: k.Expr): k.Expr {
  const name = COMPARISONS[operator]!;
  const sign = shape === 'real' || name === 'eq' || name === 'ne' ? '' : shape === 'int' ? '_s' : '_u';
  return op(`${left.type}.${name}${sign}`, left, right);
}

/** Compares an `int` with a `uint` exactly. Both are stable. */
export function mixedComparison(operator: string, isLeftSigned: boolean, left: k.Expr, right: k.Expr): k.Expr {
  const whenNegative = operator === '!=' || operator.startsWith(isLeftSigned ? '<' : '>');
  const isNegative = op('i64.lt_s', isLeftSigned ? left : right, i64(0n));
  return conditional(isNegative, k.i32(Number(whenNegative)), comparison(operator, 'uint', left, right));
}

export function convertNumber(value: k.Expr, from: k.Shape, to: k.Shape): k.Expr | undefined {
  if (from === to || (value.type === 'i64' && k.typeOf(to) === 'i64')) return value;
  return value.type === 'i64' && to === 'real' ? op(`f64.convert_i64_${from === 'int' ? 's' : 'u'}`, value) : undefined;
}

/** Its arguments are stable. */
type Intrinsic = (scope: Scope, x: k.Expr, y: k.Expr, z: k.Expr) => k.Expr;

const less = (x: k.Expr, y: k.Expr): k.Expr => op('i64.lt_s', x, y);
const least = (x: k.Expr, y: k.Expr): k.Expr => conditional(less(y, x), y, x);
const greatest = (x: k.Expr, y: k.Expr): k.Expr => conditional(less(x, y), y, x);
const magnitude = (x: k.Expr): k.Expr => conditional(less(x, i64(0n)), op('i64.sub', i64(0n), x), x);

/** Whether `/` has rounded up, given the remainder and the divisor. */
const roundsUp = (rest: k.Expr, y: k.Expr): k.Expr =>
  op('i32.and', op('i64.ne', rest, i64(0n)), less(op('i64.xor', rest, y), i64(0n)));

const gcd: Intrinsic = (scope, first, second) => {
  const [x, y] = [scope.local(first, true), scope.local(second, true)];
  const goesOn = op('i64.ne', k.read(y), i64(0n));
  const body = scope.block(() => scope.assign([x, y], [k.read(y), op('i64.rem_s', k.read(x), k.read(y))]));
  scope.push(k.when(goesOn, [{ kind: 'loop', body, until: { kind: 'fails', test: goesOn } }]));
  return magnitude(k.read(x));
};

/** These give what std/Math.enc gives, bit for bit. */
const MATH: Record<string, Intrinsic> = {
  pi: () => f64(Math.PI),
  euler: () => f64(Math.E),
  infinity: () => f64(Infinity),
  nan: () => f64(NaN),
  max_int: () => i64(2n ** 63n - 1n),
  min_int: () => i64(-(2n ** 63n)),
  is_nan: (_, x) => op('f64.ne', x, x),
  is_finite: (_, x) => op('f64.lt', op('f64.abs', x), f64(Infinity)),
  abs: (_, x) => op('f64.abs', x),
  sqrt: (_, x) => op('f64.sqrt', x),
  floor: (_, x) => op('f64.floor', x),
  ceil: (_, x) => op('f64.ceil', x),
  trunc: (_, x) => op('f64.trunc', x),
  min: (_, x, y) => op('f64.min', x, y),
  max: (_, x, y) => op('f64.max', x, y),
  sign: (_, x) => conditional(op('f64.gt', op('f64.abs', x), f64(0)), op('f64.copysign', f64(1), x), x),
  round(scope, x) {
    const whole = scope.stable(op('f64.trunc', x));
    const isFar = op('f64.ge', op('f64.abs', op('f64.sub', x, whole)), f64(0.5));
    return conditional(isFar, op('f64.add', whole, op('f64.copysign', f64(1), x)), whole);
  },
  clamp(scope, x, low, high) {
    scope.require(k.not(op('f64.gt', low, high)));
    return op('f64.min', op('f64.max', x, low), high);
  },
  to_radians: (_, x) => op('f64.mul', op('f64.div', x, f64(180)), f64(Math.PI)),
  to_degrees: (_, x) => op('f64.mul', op('f64.div', x, f64(Math.PI)), f64(180)),
  absi: (_, x) => magnitude(x),
  signi: (scope, x) => least(scope.stable(greatest(x, i64(-1n))), i64(1n)),
  mini: (_, x, y) => least(x, y),
  maxi: (_, x, y) => greatest(x, y),
  clampi(scope, x, low, high) {
    scope.require(op('i64.le_s', low, high));
    return least(scope.stable(greatest(x, low)), high);
  },
  sqrti(scope, x) {
    const estimate = scope.stable(op('i64.trunc_f64_s', op('f64.sqrt', op('f64.convert_i64_s', x))));
    return op('i64.sub', estimate, op('i64.extend_i32_u', less(x, op('i64.mul', estimate, estimate))));
  },
  gcd,
  floor_div: (scope, x, y) =>
    op('i64.sub', op('i64.div_s', x, y), op('i64.extend_i32_u', roundsUp(scope.stable(op('i64.rem_s', x, y)), y))),
  floor_mod(scope, x, y) {
    const rest = scope.stable(op('i64.rem_s', x, y));
    return conditional(roundsUp(rest, y), op('i64.add', rest, y), rest);
  },
};

/** Engines differ in these, so a kernel calls the very functions that JavaScript does. */
const FROM_HOST = new Set(
  `cbrt hypot pow fmod exp expm1 log log1p log2 log10 sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh
   atanh`.split(/\s+/),
);

const OTHERS: Record<string, Intrinsic> = {
  'Std.truncate': (_, x) => op('i64.trunc_f64_s', x),
  'Data.Char.code_point': (_, x) => op('i64.extend_i32_u', x),
  'Data.Char.isdigit': (_, x) => op('i32.lt_u', op('i32.sub', x, k.i32(48)), k.i32(10)),
};

export function intrinsicOf({
  module,
  name,
  owner,
  parent,
}: Callable): ((scope: Scope, args: readonly k.Expr[]) => k.Expr) | undefined {
  if (!module.isStandard || owner || parent) return undefined;
  const isMath = module.stem === 'Math';
  if (isMath && FROM_HOST.has(name))
    return (scope, args) => {
      scope.gain += args.length > 1 ? 4 * HOST_CALL : HOST_CALL;
      return op(`Math.${name}`, ...args);
    };
  const intrinsic = isMath && Object.hasOwn(MATH, name) ? MATH[name] : OTHERS[`${module.stem}.${name}`];
  return (
    intrinsic &&
    ((scope, args) => {
      scope.gain += Gain.product;
      return intrinsic(scope, ...(args.map((arg) => scope.stable(arg)) as [k.Expr, k.Expr, k.Expr]));
    })
  );
}
