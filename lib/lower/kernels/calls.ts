/** Calls in a kernel. Node 20 inlines nothing in WebAssembly, so small functions are inlined here. */
import { isVirtual } from '../../analyse/dispatch.ts';
import * as k from '../../ir/kernel.ts';
import { allTypeParams, type Callable } from '../../types/symbols.ts';
import { type Expr, type ExprOf, someExpr } from '../../types/tree.ts';
import { bind, isTooLarge, sameTypes, type Substitution, type Type } from '../../types/type.ts';
import { lowerArrayCall } from './arrays.ts';
import { lower, operands, single } from './expressions.ts';
import { canSlide, heapAt, release } from './heap.ts';
import { intrinsicOf } from './numbers.ts';
import { type Frame, Gain, load, refuse, Scope, type Unit, type Value, work } from './scope.ts';

/** In nodes of the typed tree: the largest function to inline, and the size of a kernel past which none is. */
const MAX_INLINED = 160;
const MAX_GROWTH = 1500;
/** A recursive function of up to this size is inlined into itself, to this depth. */
const MAX_UNROLLED = 50;
const UNROLLINGS = 3;
/** How many lists of type arguments one function may have in a kernel. */
const MAX_INSTANCES = 8;

export function lowerCall(scope: Scope, expr: ExprOf<'call' | 'method'>): Value {
  const { callee } = expr;
  const { unit, frame } = scope;
  const { callees } = unit;
  const intrinsic = intrinsicOf(callee);
  if (intrinsic) return [intrinsic(scope, operands(scope, expr.args))];
  const made = lowerArrayCall(scope, expr);
  if (made) return [made];
  const body = callees.bodyOf(callee);
  if (expr.kind === 'method' && (isVirtual(expr) || callee.owner!.kind !== 'class'))
    refuse(`calls \`${callee.name}\` through a trait`, expr);
  if (!body) refuse(`calls \`${callee.name}\`, which is compiled separately`, expr);
  if (callee.syntax.isConstant && body.kind !== 'constant') {
    const shape = scope.shapeOf(expr);
    if (!callees.isPureConstant(callee)) refuse(`uses \`${callee.name}\`, whose first use may have an effect`, expr);
    return [load(unit.slotOf(callee, shape), shape)];
  }
  if (callees.checksRaces(callee)) refuse(`calls \`${callee.name}\`, which is checked for races`, expr);
  const receiver = expr.kind === 'method' ? [scope.stable(single(scope, expr.target))] : [];
  const owner = expr.kind === 'method' ? scope.typeOf(expr.target) : undefined;
  if (expr.kind === 'method' && expr.target.kind !== 'this') scope.require(receiver[0]!);
  const args = operands(scope, expr.args, receiver);
  if (frame.restart?.calls.has(expr)) {
    frame.restart.with(args);
    return [];
  }
  const typeArgs = [
    ...(owner?.kind === 'object' ? owner.args : []),
    ...expr.typeArgs.map((type) => scope.typeOf({ type })),
  ];
  if (typeArgs.some(isTooLarge)) refuse('is too large', expr);
  const isRecursive = callees.isRecursive(callee);
  unit.recurses ||= isRecursive;
  const size = callees.sizeOf(callee);
  const unrolls = size <= MAX_UNROLLED && frame.depth < UNROLLINGS && unit.instances.has(callee);
  if ((isRecursive ? unrolls : size <= MAX_INLINED) && unit.size < MAX_GROWTH)
    return inline(scope, callee, bindingsFor(callee, typeArgs), args);
  const func = functionFor(unit, callee, typeArgs, expr);
  const results = func.results.map(({ type }) => ({ type, changes: false }));
  scope.gain += Gain.call;
  if (unit.allocating.has(func)) unit.allocations++;
  scope.push({ kind: 'call', callee: func, args, results });
  return results.map(k.read);
}

function bindingsFor(callee: Callable, typeArgs: readonly Type[]): Substitution {
  return bind([...(callee.owner?.typeParams ?? []), ...allTypeParams(callee)], typeArgs);
}

const resultOf = ({ result, body }: Callable): Pick<Expr, 'type' | 'span'> => ({ type: result, span: body!.span });

/** Binds `this` and the parameters in the current frame. */
function bindParams(scope: Scope, callee: Callable, args: Value): void {
  const rest = [...args];
  if (callee.owner) scope.frame.variables.set('this', [scope.stable(rest.shift()!)]);
  for (const param of callee.params) scope.bind(param, rest.splice(0, scope.localsFor(param).length));
}

/** A frame in which `return` assigns `results` and leaves the block that has the label. */
function frameFor(scope: Scope, bindings: Substitution, results: readonly k.Local[], label: k.Label): Frame {
  return {
    variables: new Map(),
    bindings,
    depth: scope.frame ? scope.frame.depth + 1 : 0,
    leave(value) {
      scope.assign(results, lower(scope, value));
      scope.push({ kind: 'leave', label });
    },
  };
}

function inline(scope: Scope, callee: Callable, bindings: Substitution, args: Value): Value {
  const [label, results] = [{ hint: 'return' }, [] as k.Local[]];
  return scope.inFrame(frameFor(scope, bindings, results, label), () => {
    bindParams(scope, callee, args);
    results.push(...scope.localsFor(resultOf(callee)));
    const returns = someExpr(callee.body!, ({ kind }) => kind === 'return');
    if (!returns && results.length > 0) {
      const value = lower(scope, callee.body!);
      return value.length === results.length ? value : results.map(k.read);
    }
    const body = scope.block(() => scope.assign(results, lower(scope, callee.body!)));
    scope.push(...(returns ? [{ kind: 'block', label, body } as const] : body));
    return results.map(k.read);
  });
}

/** The function of a kernel that stands for one of the program's, with certain type arguments. */
export function functionFor(unit: Unit, callee: Callable, typeArgs: readonly Type[], at: Expr): k.Func {
  const instances = unit.instances.get(callee) ?? [];
  const known = instances.find((each) => sameTypes(each.typeArgs, typeArgs));
  if (known) return known.func;
  if (instances.length === MAX_INSTANCES) refuse('is too large', at);
  const scope = new Scope(unit);
  const [label, again, results] = [{ hint: 'return' }, { hint: 'again' }, [] as k.Local[]];
  const calls = unit.callees.isRecursive(callee) ? unit.callees.restartsOf(callee) : new Set<Expr>();
  const restart = (args: Value): void => {
    scope.assign(params, args);
    scope.push({ kind: 'leave', label: again });
  };
  scope.frame = {
    ...frameFor(scope, bindingsFor(callee, typeArgs), results, label),
    restart: { calls, with: restart },
  };
  results.push(...scope.localsFor(resultOf(callee)));
  const types = [
    ...(callee.owner ? ['i32' as const] : []),
    ...callee.params.flatMap((param) => scope.localsFor(param).map(({ type }) => type)),
  ];
  const params = types.map((type) => ({ type, changes: calls.size > 0 }));
  const func: k.Func = { params, results, body: [], isRecursive: unit.callees.isRecursive(callee) };
  const { allocations } = unit;
  unit.instances.set(callee, [...instances, { typeArgs, func }]);
  unit.functions.push(func);
  bindParams(scope, callee, params.map(k.read));
  scope.assign(results, lower(scope, callee.body!));
  const once = [work(scope.gain), ...scope.out];
  const repeated: k.Stmt = {
    kind: 'loop',
    body: [{ kind: 'block', label: again, body: [...once, { kind: 'leave', label }] }],
    until: { kind: 'fails', test: k.i32(1) },
  };
  func.body = [{ kind: 'block', label, body: calls.size > 0 ? [repeated] : once }];
  unit.gains.set(func, scope.gain);
  if (unit.allocations === allocations) return func;
  if (calls.size > 0) refuse('makes arrays in a tail recursion', at);
  unit.allocating.add(func);
  const { kind } = scope.typeOf(resultOf(callee));
  const shape = kind === 'array' ? (scope.shapeOf(resultOf(callee)) as number) : undefined;
  if (kind === 'tuple' || (shape !== undefined && !canSlide(unit, shape))) return func;
  func.body = scope.block(() => {
    const mark = scope.stable(heapAt(unit, 'top'));
    scope.push(...func.body);
    release(scope, mark, shape === undefined ? [] : [{ local: results[0]!, shape }], at);
  });
  return func;
}
