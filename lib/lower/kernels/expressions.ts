/** Lowers the typed tree to a kernel's IR, or refuses it. */
import { fieldName } from '../../analyse/mangle.ts';
import * as k from '../../ir/kernel.ts';
import { Mode, modesOf } from '../../types/modes.ts';
import type { Variable } from '../../types/symbols.ts';
import { type Expr, type ExprOf, withoutConversion } from '../../types/tree.ts';
import { unborrowed } from '../../types/type.ts';
import { checkedLength, itemPlace, lowerLiteral, lowerNewArray } from './arrays.ts';
import { lowerCall } from './calls.ts';
import { lowerIf, lowerMatch } from './choices.ts';
import { noteLink } from './heap.ts';
import { lowerLoop } from './loops.ts';
import { arithmetic, comparison, constantOf, convertNumber, isComparison, mixedComparison } from './numbers.ts';
import { Gain, load, refuse, type Scope, type Value } from './scope.ts';

/** A bound on the nodes of one kernel, and so on the time that it takes us and the engine to compile it. */
const MAX_SIZE = 6000;

export function lower(scope: Scope, expr: Expr): Value {
  if (++scope.unit.size > MAX_SIZE) refuse('is too large', expr);
  switch (expr.kind) {
    case 'constant':
      if (expr.value === undefined) return [];
      return [expr.value === null ? k.i32(0) : constantOf(expr.value, scope.shapeOf(expr), expr)];
    case 'variable':
      return lookup(scope, expr.variable, expr);
    case 'this':
      return lookup(scope, 'this', expr);
    case 'tuple':
      return operands(scope, expr.items);
    case 'item':
      return itemOf(
        scope,
        expr,
        lower(scope, expr.tuple).map((part) => scope.stable(part)),
      );
    case 'field':
    case 'index':
      return [load(locate(scope, expr, false), scope.shapeOf(expr))];
    case 'operation':
      return lowerOperation(scope, expr);
    case 'binary':
      return [lowerBinary(scope, expr)];
    case 'convert':
      return lowerConversion(scope, expr);
    case 'call':
    case 'method':
      return lowerCall(scope, expr);
    case 'declare': {
      const value = lower(scope, expr.value);
      const shared = expr.variables.length > 1 ? value.map((part) => scope.stable(part)) : value;
      for (const variable of expr.variables) scope.bind(variable, shared);
      return [];
    }
    case 'assign':
      lowerAssign(scope, expr);
      return [];
    case 'borrow':
      scope.bind(expr.variable, lower(scope, expr.value));
      return lower(scope, expr.body);
    case 'block':
      for (const statement of expr.body.slice(0, -1)) run(scope, statement);
      return expr.body.length > 0 ? lower(scope, expr.body.at(-1)!) : [];
    case 'if':
      return lowerIf(scope, expr);
    case 'match':
      return lowerMatch(scope, expr);
    case 'while':
    case 'repeat':
    case 'for':
      lowerLoop(scope, expr);
      return [];
    case 'break':
    case 'continue': {
      const loop = scope.frame.loop ?? refuse('jumps out of a condition', expr);
      scope.push({ kind: 'leave', label: expr.kind === 'break' ? loop.exit : loop.next });
      return [];
    }
    case 'return':
      scope.frame.leave(expr.value);
      return [];
    case 'nothing':
    case 'just':
      return refuse('uses a `Maybe`', expr);
    case 'array':
      return [lowerLiteral(scope, expr)];
    case 'new':
      return refuse('makes an object', expr);
    case 'format':
      return refuse('makes a string', expr);
    case 'send':
      return refuse('sends a message', expr);
    case 'invoke':
    case 'closure':
      return refuse('uses a closure', expr);
    case 'consume':
    case 'try':
      return refuse(`has a \`${expr.kind}\``, expr);
    case 'embed':
    case 'embedC':
    case 'script':
      return refuse('uses JavaScript or C', expr);
    case 'error':
      return refuse('has code that cannot be reached', expr);
  }
}

export function run(scope: Scope, expr: Expr): void {
  scope.drop(lower(scope, expr));
}

export function single(scope: Scope, expr: Expr): k.Expr {
  const value = lower(scope, expr);
  return value.length === 1 ? value[0]! : refuse('has an operand that is no single value', expr);
}

/** Lowers operands, keeping their order: if one needs statements, those before it are evaluated first. */
export function operands(scope: Scope, exprs: readonly Expr[], earlier: Value = []): k.Expr[] {
  let parts = [...earlier];
  for (const expr of exprs) {
    if (expr.type.kind === 'never') refuse('has code that cannot be reached', expr);
    const mark = scope.out.length;
    const value = lower(scope, expr);
    if (scope.out.length > mark && !parts.every(k.isStable)) {
      const statements = scope.out.splice(mark);
      parts = parts.map((part) => scope.stable(part));
      scope.push(...statements);
    }
    for (const part of value) parts.push(part);
  }
  return parts;
}

function lookup(scope: Scope, source: Variable | 'this', at: Expr): Value {
  const { variables, outer } = scope.frame;
  return variables.get(source) ?? outer?.(source, at) ?? refuse('uses a variable that it cannot reach', at);
}

function itemOf(scope: Scope, { tuple, index, span }: ExprOf<'item'>, whole: Value): Value {
  const type = scope.typeOf(tuple);
  const widths = type.kind === 'tuple' ? type.items.map((item) => scope.localsFor({ type: item, span }).length) : [];
  const start = widths.slice(0, index).reduce((sum, width) => sum + width, 0);
  return whole.slice(start, start + widths[index]!);
}

/** @param isWritten If so, the place stays the same whatever runs next. */
function locate(scope: Scope, expr: ExprOf<'field' | 'index'>, isWritten: boolean): k.Place {
  const { unit } = scope;
  if (expr.kind === 'index') {
    const region = unit.itemsOf(scope.shapeOf(expr.array), expr);
    const array = scope.stable(single(scope, expr.array));
    const index = single(scope, expr.index);
    const input = array.kind === 'local' && unit.inputLocals.get(array.local);
    if (isWritten) (input || region).isWritten = true;
    scope.gain += Gain.item;
    return itemPlace(array, isWritten ? scope.stable(index) : index, region);
  }
  const shape = scope.shapeOf(expr);
  const { region, offset } = unit.fieldOf(scope.shapeOf(expr.target), fieldName(expr.field), shape, expr);
  const address = scope.stable(single(scope, expr.target));
  if (expr.target.kind !== 'this') scope.require(address);
  region.isWritten ||= isWritten;
  scope.gain += Gain.field;
  return { address, offset, size: k.sizeOf(shape), region };
}

/** The locals of a variable, or of an item of the tuple in one. */
function localsOf(scope: Scope, place: Expr): Value {
  if (place.kind === 'item') return itemOf(scope, place, localsOf(scope, place.tuple));
  return place.kind === 'variable' ? lower(scope, place) : refuse('changes a tuple in a field or an array', place);
}

function lowerAssign(scope: Scope, expr: ExprOf<'assign'>): void {
  const { target, operator } = expr;
  const updated = (old: Value): Value => {
    if (!operator) return lower(scope, expr.value);
    const [left, right] = operands(scope, [expr.value], old);
    return [arithmetic(scope, operator, scope.shapeOf(target), left!, right!, expr)];
  };
  if (target.kind === 'field' || target.kind === 'index') {
    if (modesOf(scope.typeOf(target)) & (Mode.linear | Mode.subord)) refuse('stores an object that has an owner', expr);
    const place = locate(scope, target, true);
    const [value] = updated([load(place, scope.shapeOf(target))]);
    if (!value) return scope.push(k.TRAP);
    const region = place.region!;
    if (scope.unit.layouts[region.shape as number]?.kind !== 'array')
      return scope.push({ kind: 'store', ...place, value });
    const held = scope.stable(value);
    scope.unit.linked.add(region);
    noteLink(scope, place.address.kind === 'item' ? place.address.array : place.address, held);
    return scope.push({ kind: 'store', ...place, value: held });
  }
  const old = localsOf(scope, target);
  const locals = old.map((part) =>
    part.kind === 'local' && part.local.changes ? part.local : refuse('assigns a constant', expr),
  );
  scope.assign(locals, updated(old));
}

const REASONS: Partial<Record<ExprOf<'operation'>['operation'], string>> = {
  print: 'prints',
  perror: 'prints',
  get: 'waits',
  await: 'waits',
  suspend: 'waits',
  getNext: 'reads a stream',
  eos: 'reads a stream',
  yield: 'yields',
};

function lowerOperation(scope: Scope, expr: ExprOf<'operation'>): Value {
  const { operation, args } = expr;
  if (operation === 'not') return [k.not(single(scope, args[0]!))];
  if (operation === 'newArray') return [lowerNewArray(scope, expr)];
  if (operation === 'negate') {
    const [value, shape] = [single(scope, args[0]!), scope.shapeOf(expr)];
    if (shape === 'real') return [k.op('f64.neg', value)];
    return [
      value.kind === 'constant' ? k.i64(-BigInt(value.value)) : arithmetic(scope, '-', shape, k.i64(0n), value, expr),
    ];
  }
  if (operation === 'length') return [checkedLength(scope, args[0]!)];
  // JavaScript raises the fault, so its message need not be made here.
  if (['throw', 'abort', 'assertionFailed', 'exit'].includes(operation)) {
    scope.push(k.TRAP);
    return [];
  }
  return refuse(REASONS[operation] ?? `uses the operation \`${operation}\``, expr);
}

function lowerBinary(scope: Scope, expr: ExprOf<'binary'>): k.Expr {
  const { operator } = expr;
  if (operator === '&&' || operator === '||') {
    const left = single(scope, expr.left);
    let right = left;
    const needed = scope.branch(() => (right = single(scope, expr.right)));
    if (needed.length === 0)
      return operator === '&&' ? k.conditional(left, right, k.i32(0)) : k.conditional(left, k.i32(1), right);
    const result = scope.local(left, true);
    scope.push(k.when(operator === '&&' ? k.read(result) : k.not(k.read(result)), [...needed, k.set(result, right)]));
    return k.read(result);
  }
  const sides = [expr.left, expr.right];
  if (!isComparison(operator)) {
    const parts = operands(scope, sides);
    return arithmetic(scope, operator, scope.shapeOf(expr), parts[0]!, parts[1]!, expr);
  }
  const others = sides.map(withoutConversion).filter(({ type }) => type.kind !== 'null');
  const shapes = (others.length === 2 ? sides : others).map((side) => scope.shapeOf(side));
  const [left, right] = operands(scope, sides) as [k.Expr, k.Expr];
  scope.gain += Gain.real;
  if (others.length < 2) return comparison(operator, 'bool', left, right);
  // Objects and the values of type parameters are compared in ways that their types decide.
  if (typeof shapes[0] === 'number' || sides.some(({ type }) => unborrowed(type).kind === 'param'))
    refuse('compares something other than numbers', expr);
  if (shapes[0] === shapes[1]) return comparison(operator, shapes[0]!, left, right);
  if (left.type !== 'i64' || right.type !== 'i64') refuse('compares numbers of different types', expr);
  return mixedComparison(operator, shapes[0] === 'int', scope.stable(left), scope.stable(right));
}

function lowerConversion(scope: Scope, expr: ExprOf<'convert'>): Value {
  if (expr.test) refuse('has a cast', expr);
  const [from, to] = [scope.typeOf(expr.value), scope.typeOf(expr)];
  const value = lower(scope, expr.value);
  if (to.kind === 'unit') scope.drop(value);
  if (to.kind === 'unit' || from.kind === 'never') return [];
  if (from.kind === 'null' && typeof scope.shapeOf(expr) === 'number') return value;
  if (value.length === 0) return value;
  if (from.kind === 'tuple' && to.kind === 'tuple') {
    const locals = scope.localsFor(expr);
    const isSame =
      locals.length === value.length && from.items.every((item, index) => item.kind === to.items[index]!.kind);
    return isSame && locals.every(({ type }, index) => type === value[index]!.type)
      ? value
      : refuse('converts a tuple', expr);
  }
  const converted = convertNumber(value[0]!, scope.shapeOf(expr.value), scope.shapeOf(expr));
  return [converted ?? refuse('converts a reference', expr)];
}
