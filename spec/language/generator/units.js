// A unit is a few functions and classes, and the code that calls them. It shares nothing with other units.
import { call, expression, infallible, valueBlock } from './expressions.js';
import { arithmetic, ARRAYS, block, declare, int, node, NUMBERS, test, use, VALUES, when } from './nodes.js';
import { Random } from './random.js';
import { Scope, someEdges } from './scope.js';
import { observeVariables, statements } from './statements.js';

/** Each unit does without some, so that the others meet more often. */
const FEATURES = {
  loops: 0.85,
  arrays: 0.6,
  ranges: 0.5,
  branches: 0.6,
  effects: 0.5,
  jumps: 0.5,
  uint: 0.4,
  matches: 0.4,
  exceptions: 0.4,
  real: 0.3,
  wide: 0.3,
  data: 0.3,
  closures: 0.3,
  classes: 0.3,
  defer: 0.25,
  bits: 0.4,
  nulls: 0.2,
  strings: 0.25,
};
const CONCURRENT_FEATURES = { blocking: 0.8, actors: 0.6, sharing: 0.4 };

/** @param concurrent Whether it may wait. One closure that does changes how a whole program calls closures. */
export function generateUnit(seed, concurrent) {
  const random = new Random(seed);
  const odds = Object.entries({ ...FEATURES, ...(concurrent && CONCURRENT_FEATURES) });
  const features = new Set(odds.filter(([, odd]) => random.chance(odd)).map(([feature]) => feature));
  const unit = { features, edges: someEdges(random), functions: [], classes: [] };
  const scope = new Scope(random, unit);
  // Each declaration uses only earlier ones, so that no actor can wait for itself.
  random.several(1, 3, (index) => {
    if (random.chance(0.5) && scope.has('classes')) addClass(scope, `Cell_${index}`, false);
    if (random.chance(0.7) && scope.has('actors')) addClass(scope, `Agent_${index}`, true);
    const name = `f_${index}`;
    if (random.chance(0.25)) unit.functions.push(...recursive(scope, name));
    else
      unit.functions.push(
        routine(scope.with({ quiet: index === 0 && random.chance(0.3) }), name, () => scope.anyType()),
      );
  });
  return { seed, functions: unit.functions, classes: unit.classes, body: driver(scope) };
}

function parameters(scope, least, anyType) {
  return scope.random.several(least, 3, (index) => {
    const param = scope.fresh(anyType(), scope.random.chance(0.4));
    return { ...param, name: `${param.name}p${index}` };
  });
}

function routine(scope, name, anyType) {
  const someType = () => ((type) => (scope.quiet && !VALUES.includes(type) ? 'int' : type))(anyType());
  const params = parameters(scope, 0, someType);
  const type = scope.quiet ? 'int' : someType();
  const start = scope.adding(...params).with({ result: type, depth: scope.random.between(2, 3) });
  const { body, after } = statements(start, scope.random.between(1, scope.self ? 3 : 6));
  const last = [...(scope.quiet ? [] : [observeVariables(after)]), expression(after, type)];
  return { name, params, type, quiet: scope.quiet, body: block([...body, ...last], type) };
}

/** One or two functions that call each other, mostly as the last thing that they do. */
function recursive(scope, stem) {
  const { random } = scope;
  const left = { name: 'left', type: 'int', mutable: false };
  const params = [left, ...parameters(scope, 1, () => scope.anyType())];
  const { type } = params[1];
  const names = random.several(1, 2, (index) => `${stem}_${index}`);
  return names.map((name) => {
    const start = scope.adding(...params).with({ result: type, depth: 2 });
    const { body, after } = statements(start, random.between(0, 2));
    const args = params.map((param) => ({
      name: param.name,
      value: param === left ? arithmetic(use(left), '-', int(1)) : expression(after, param.type),
    }));
    const again = node('call', type, { name: random.pick(names), args, named: false });
    const last = random.weighted([
      [5, () => again],
      [1, () => node('return', 'unit', { value: again })],
      [NUMBERS.includes(type), () => arithmetic(expression(after, type), random.pick(['+', '*']), again)],
      [1, () => node('try', type, { body: block([again], type), handlers: [{ body: valueBlock(after, type) }] })],
    ]);
    const choice = when(test(use(left), '<=', int(0)), block([use(params[1])], type), block([...body, last], type));
    return { name, params, type, recurses: true, body: block([choice], type) };
  });
}

function addClass(scope, name, active) {
  const { random, unit } = scope;
  const data = [...VALUES, ...(scope.has('sharing') ? ARRAYS : [])];
  const sendable = [...data, ...unit.classes.filter((other) => other.active).map((other) => other.name)];
  const among = (allowed) => () => ((type) => (!active || allowed.includes(type) ? type : 'int'))(scope.anyType());
  const owner = { name, active, fields: ['int', ...random.several(0, 2, among(data))], methods: [], streams: [] };
  const sharesArrays = owner.fields.some((type) => ARRAYS.includes(type));
  // An actor's own class is not in scope, as it could then be asked to wait for itself.
  const inside = scope.with({ self: owner });
  random.several(1, 3, (index) => {
    const quiet = active && !sharesArrays && random.chance(0.5);
    const method = routine(inside.with({ quiet }), `m${index}`, among(sendable));
    owner.methods.push(quiet ? { ...method, body: block([infallible(method.body)], 'int') } : method);
  });
  if (active && random.chance(0.4)) owner.streams.push(stream(scope));
  unit.classes.push(owner);
}

/** It leaves its actor's fields alone, as a reader may stop it at any point. */
function stream(scope) {
  const params = parameters(scope, 1, () => 'int');
  const { body } = statements(scope.adding(...params).with({ quiet: true, yields: true, depth: 2 }), 4);
  const attempt = node('try', 'unit', { body: block(body), handlers: [{ body: block([]) }] });
  return { name: 'items', params, type: 'int', body: block([attempt]) };
}

/** Calls each function with several arguments, and goes on after a fault. */
function driver(scope) {
  const { random, unit } = scope;
  const objects = unit.classes.map(({ name }) => ({ name: `the_${name}`, type: name, mutable: false }));
  const plain = scope.with({ depth: 0 });
  const known = plain.adding(...objects);
  const reported = (make) => {
    const value = make();
    const result = scope.fresh(value.type);
    const body = block([declare(result, value), observeVariables(scope.adding(result))]);
    return node('try', 'unit', { body, handlers: [{ body: block([]) }], reports: true });
  };
  return block([
    ...objects.map((object) => declare(object, expression(plain, object.type))),
    ...unit.functions.flatMap((callee) => random.several(1, 4, () => reported(() => call(known, callee)))),
    ...objects.flatMap(() =>
      random.several(1, 3, () => reported(() => valueBlock(known.with({ depth: 2 }), 'int', 3))),
    ),
  ]);
}
