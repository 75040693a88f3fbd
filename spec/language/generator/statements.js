import {
  attempt,
  BIT_OPERATORS,
  choice,
  cleanup,
  element,
  expression,
  few,
  field,
  letter,
  match,
  OPERATORS,
  send,
} from './expressions.js';
import {
  arithmetic,
  ARRAYS,
  assign,
  block,
  convert,
  declare,
  FUTURE,
  int,
  itemAt,
  itemOf,
  lengthOf,
  literal,
  node,
  NUMBERS,
  PAIR,
  print,
  test,
  use,
  VALUES,
  when,
} from './nodes.js';
import { disturbed, swept } from './ranges.js';

const PRINTABLE = [...VALUES.filter((type) => type !== 'Shape'), ...ARRAYS];

/** Gives the statements, and the scope after them. */
export function statements(scope, count) {
  const body = [];
  let after = scope;
  for (let made = 0; made < count; made++) {
    const parts = [statement(after)].flat();
    body.push(...parts);
    const declared = parts.filter(({ kind }) => kind === 'declare');
    after = after.adding(...declared.map(({ name, mutable, value }) => ({ name, mutable, type: value.type })));
    for (const { names, mutable } of parts.filter(({ kind }) => kind === 'destructure'))
      after = after.adding(...names.filter((name) => name !== '_').map((name) => ({ name, mutable, type: 'int' })));
  }
  return { body, after };
}

const branch = (scope) => block(statements(scope, scope.random.between(1, 3)).body);

function statement(scope) {
  const { random, inner } = scope;
  const nests = scope.depth > 0;
  const { messages } = scope;
  const integer = () => (scope.has('uint') && random.chance(0.4) ? 'uint' : 'int');
  const waits = !scope.quiet && scope.has('blocking');
  return random.weighted([
    [8, () => declaration(scope)],
    [scope.has('data'), () => destructuring(scope)],
    [10, () => assignment(scope) ?? declaration(scope)],
    [!scope.quiet && 4, () => observe([expression(scope, random.pick(['int', 'int', printable(scope)]))])],
    [!scope.quiet && 2, () => observeVariables(scope)],
    [nests && 3, () => choice(inner, branch)],
    [nests && 2, () => guarded(inner)],
    [!scope.quiet && scope.has('ranges', 5), () => random.pick([disturbed, swept])(scope, integer())],
    [nests && scope.has('loops', 7), () => loop(inner)],
    [nests && scope.has('matches'), () => match(inner, branch)],
    [nests && scope.has('exceptions', 2), () => attempt(inner, branch)],
    [nests && scope.has('defer'), () => node('defer', 'unit', { body: cleanup(inner) })],
    [nests && scope.has('jumps', 2), () => when(expression(inner, 'bool'), block([jump(inner)]))],
    [messages.length > 0 && 4, () => send(inner, ...random.pick(messages))],
    [scope.yields && 8, () => node('yield', 'unit', { value: expression(inner, 'int') })],
    [waits, () => node('suspend', 'unit')],
    [waits && scope.has('actors'), () => node('await', 'unit', { future: expression(inner, FUTURE) })],
  ]);
}

function printable(scope) {
  const type = scope.anyType();
  return PRINTABLE.includes(type) ? type : 'int';
}

/** An integer is shown as a real too, as only that tells a negative zero. */
function observe(values) {
  const isBare = ({ kind, type }) => kind === 'variable' && (type === 'int' || type === 'uint');
  return print(values.flatMap((value) => (isBare(value) ? [value, convert('real', value)] : [value])));
}

export function observeVariables(scope) {
  return observe(
    scope
      .ofType(...PRINTABLE)
      .slice(-4)
      .map(use),
  );
}

function declaration(scope) {
  const type = scope.anyType();
  return declare(
    scope.fresh(type, scope.random.chance(0.7)),
    expression(scope.random.chance(0.4) ? scope.with({ depth: 0 }) : scope, type),
  );
}

function destructuring(scope) {
  const [first, second] = [scope.fresh('int').name, scope.fresh('int').name];
  const names = [first, second === first || scope.random.chance(0.2) ? '_' : second];
  return node('destructure', 'unit', { names, mutable: scope.random.chance(0.7), value: expression(scope, PAIR) });
}

function assignment(scope) {
  const { random, inner } = scope;
  const variables = scope.variables.filter(({ mutable }) => mutable);
  const arrays = scope.ofType(...ARRAYS);
  const pairs = variables.filter(({ type }) => type === PAIR);
  const owners = scope.owners.filter((owner) => owner === scope.self || !owner.active);
  if (variables.length + arrays.length + owners.length === 0) return undefined;
  const ownField = (owner) => field(inner, owner, random.pick(owner.fields));
  const target = random.weighted([
    [variables.length > 0 && 6, () => use(random.recent(variables))],
    [arrays.length > 0 && 3, () => element(inner, itemOf(random.pick(arrays).type))],
    [pairs.length > 0, () => node('item', 'int', { tuple: use(random.pick(pairs)), position: random.between(0, 1) })],
    [owners.length > 0 && 3, () => ownField(random.pick(owners))],
  ]);
  const { type } = target;
  if (!NUMBERS.includes(type))
    return assign(target, type === 'String' ? random.pick(['', '+']) : '', expression(inner, type));
  const one = literal(type, type === 'real' ? 1 : 1n);
  const sign = random.pick(['+', '-']);
  const mixed = () => arithmetic(arithmetic(target, '*', scope.constant(type)), '+', expression(inner, type));
  return random.weighted([
    [3, () => assign(target, sign, one)],
    [1, () => assign(target, '', arithmetic(target, sign, one))],
    [5, () => assign(target, random.pick(OPERATORS), expression(inner, type))],
    // A constant count outside 0 to 63 would draw a warning.
    [
      type !== 'real' && scope.has('bits', 2),
      () => assign(target, random.pick(BIT_OPERATORS), convert(type, expression(inner, type))),
    ],
    [4, () => assign(target, '', expression(scope, type))],
    [1, () => assign(target, '', mixed())],
    [1, () => assign(target, '', arithmetic(mixed(), '%', scope.constant(type)))],
  ]);
}

/** A way out of the code around. */
export function jump(scope) {
  const { random, inner } = scope;
  return random.weighted([
    [scope.jumps.length > 0 && 8, () => node(random.pick(scope.jumps), 'unit')],
    [scope.result !== undefined && 4, () => node('return', 'unit', { value: expression(inner, scope.result) })],
    [1, () => node('throw', 'unit', { value: expression(inner, 'int') })],
  ]);
}

/** A use of an array or a number, which a statement in between may have made unsafe again. */
function uses(scope, counter, array) {
  const { random } = scope;
  const { body, after } = statements(scope, random.between(0, 2));
  const index = random.chance(0.75) ? use(counter) : arithmetic(use(counter), random.pick(['+', '-']), int(1));
  const totals = after.ofType(array ? itemOf(array.type) : counter.type).filter(({ mutable }) => mutable);
  const operand = () => (random.chance(0.4) ? use(counter) : after.constant(counter.type));
  const value = array ? itemAt(use(array), index) : arithmetic(use(counter), random.pick(OPERATORS), operand());
  const result = after.fresh(value.type);
  const last = random.weighted([
    [1, () => [declare(result, value), ...(scope.quiet ? [] : [observe([use(result)])])]],
    [totals.length > 0, () => [assign(use(random.pick(totals)), random.pick(['+', '+', '-', '*']), value)]],
    [array !== undefined, () => [assign(value, random.pick(['', '+']), expression(after, value.type))]],
  ]);
  return [...body, ...last];
}

/** Code under a test from which a compiler can learn the range of a variable. */
function guarded(scope) {
  const { random } = scope;
  const numbers = scope.ofType('int', 'uint');
  if (numbers.length === 0) return declaration(scope);
  const variable = random.recent(numbers);
  const array = variable.type === 'int' && random.chance(0.5) ? random.pick(scope.ofType(...ARRAYS)) : undefined;
  const ends = random.several(2, 2, () => scope.constant(variable.type)).sort((a, b) => Number(a.value - b.value));
  const [low, high] = array ? [int(random.pick([0, 0, -1])), lengthOf(use(array))] : ends;
  const bound = (operators, end) => test(use(variable), random.pick(operators), end);
  const inside = test(bound(['>=', '>=', '>'], low), '&&', bound(['<', '<', '<='], high));
  const outside = test(bound(['<', '<', '<='], low), '||', bound(['>=', '>=', '>'], high));
  const body = () => block(uses(scope, variable, array));
  return random.weighted([
    [3, () => when(inside, body(), random.chance(0.3) ? body() : undefined)],
    [1, () => when(outside, branch(scope), body())],
    [scope.has('jumps'), () => [when(outside, block([jump(scope)])), body()]],
    [scope.has('exceptions'), () => [node('assert', 'unit', { condition: inside }), body()]],
  ]);
}

function loop(scope) {
  const { random } = scope;
  const array = random.chance(0.6) ? random.pick(scope.ofType(...ARRAYS)) : undefined;
  const turn = (counter, jumps, indexed) => block(uses(scope.adding(counter).with({ jumps }), counter, indexed));
  const stride = () => (random.chance(0.7) ? int(random.pick([-3, -2, -1, 1, 2, 3])) : expression(scope.inner, 'int'));
  const sometimes = (make) => (random.chance(0.3) ? make() : undefined);
  const counter = scope.fresh('int');
  const { name } = counter;
  const repeat = () => {
    const times = array ? lengthOf(use(array)) : random.chance(0.1) ? int(random.between(20, 70)) : few(scope);
    return node('repeat', 'unit', { name, times, body: turn(counter, ['break', 'continue'], array) });
  };
  const overRange = () => {
    const [start, stop] = array ? [int(random.pick([0, 0, 1, -1])), lastOf(scope, array)] : stretch(scope, 'int');
    const steps = { step: sometimes(stride), stride: sometimes(stride) };
    return node('range', 'unit', {
      name,
      start,
      stop,
      ...steps,
      stored: random.chance(0.15),
      body: turn(counter, ['break', 'continue'], array),
    });
  };
  const overArray = () => {
    const item = scope.fresh(itemOf(array.type));
    return node('each', 'unit', {
      name: item.name,
      array: use(array),
      stride: sometimes(stride),
      body: turn(item, ['break', 'continue']),
    });
  };
  const overText = () => {
    const text = use(random.recent(scope.ofType('String')));
    const check = when(letter(scope, text, use(counter)), turn(counter, ['break', 'continue']));
    return node('repeat', 'unit', { name, times: node('count', 'int', { text }), body: block([check]) });
  };
  const sources = scope.owners.filter((owner) => owner !== scope.self && owner.streams.length > 0);
  const overStream = (owner) =>
    node('read', 'unit', {
      name,
      stream: send(scope.inner, owner, owner.streams[0]),
      body: turn(counter, ['break', 'continue']),
    });
  return random.weighted([
    [scope.ofType('String').length > 0 && 4, overText],
    [sources.length > 0 && 6, () => overStream(random.pick(sources))],
    [3, repeat],
    [3, overRange],
    [array !== undefined && 2, overArray],
    [5, () => counting(scope, array)],
  ]);
}

const lastOf = (scope, array) => arithmetic(lengthOf(use(array)), '-', int(scope.random.pick([1, 1, 1, 0, 2])));

/** Two numbers that are close together. */
function stretch(scope, type) {
  const { random } = scope;
  const known = scope.ofType(type);
  const anchor = known.length > 0 && random.chance(0.4) ? use(random.recent(known)) : scope.constant(type);
  const moved = (distance) =>
    anchor.kind === 'literal'
      ? literal(type, BigInt[type === 'int' ? 'asIntN' : 'asUintN'](64, anchor.value + BigInt(distance)))
      : arithmetic(anchor, '+', int(distance));
  return [moved(-random.between(0, 4)), random.chance(0.5) ? anchor : moved(random.between(0, 4))];
}

/** A `while` or a `do` over a counter, which its body may assign too. */
function counting(scope, array) {
  const { random } = scope;
  const type = !array && scope.has('uint') && random.chance(0.25) ? 'uint' : 'int';
  const counter = scope.fresh(type, true);
  const number = (value) => literal(type, BigInt(value));
  const [low, high] = array ? [int(0), lastOf(scope, array)] : stretch(scope, type);
  const amount = () => number(random.pick([1, 1, 1, 2, 3]));
  const [start, operators, limit, sign, step] = random.weighted([
    [4, () => [low, ['<', '<=', '!='], high, '+', amount()]],
    [array !== undefined && 6, () => [low, ['<'], lengthOf(use(array)), '+', amount()]],
    [3, () => [high, ['>', '>='], low, '-', amount()]],
    [!array, () => [number(1), ['<', '>'], random.pick([high, number(0)]), '*', number(random.pick([2, 3, 1000]))]],
    [!array, () => [high, ['!=', '>'], number(0), '/', number(random.pick([2, 10, 1000]))]],
  ]);
  const advance = random.chance(0.7)
    ? assign(use(counter), sign, step)
    : assign(use(counter), '', arithmetic(use(counter), sign, step));
  const stepsFirst = random.chance(0.25);
  const inside = scope.adding(counter);
  const work = block(uses(inside.with({ jumps: stepsFirst ? ['break', 'continue'] : ['break'] }), counter, array));
  const bounded = test(use(counter), random.pick(operators), limit);
  const condition = random.chance(0.2) ? test(bounded, '&&', expression(inside.with({ jumps: [] }), 'bool')) : bounded;
  const body = stepsFirst ? [advance, work] : [work, advance];
  const repeated = random.weighted([
    [6, () => node('while', 'unit', { condition, body: block(body) })],
    [2, () => node('do', 'unit', { condition, body: block(body) })],
    [
      1,
      () => {
        const leave = when(node('not', 'bool', { value: condition }), block([node('break', 'unit')]));
        return node('while', 'unit', { condition: literal('bool', true), body: block([leave, ...body]) });
      },
    ],
  ]);
  return [declare(counter, start), repeated];
}
