import {
  arithmetic,
  ARRAYS,
  block,
  convert,
  FUNCTION,
  FUTURE,
  int,
  itemAt,
  itemOf,
  lengthOf,
  literal,
  node,
  NUMBERS,
  OPTION,
  PAIR,
  shift,
  SPOT,
  test,
  use,
  VALUES,
  when,
} from './nodes.js';
import { jump, statements } from './statements.js';

export const OPERATORS = ['+', '+', '+', '-', '-', '*', '*', '/', '%'];
export const BIT_OPERATORS = ['&', '|', '^', '<<', '>>'];
const MASKS = [1n, 31n, 63n, 255n, 2n ** 31n - 1n, 2n ** 32n - 1n, 2n ** 40n - 1n];
const COMPARISONS = ['<', '<', '<=', '>', '>=', '==', '!='];
const CAUGHT = ['DivisionByZero', 'IndexOutOfBounds', 'NullReference', 'Oops', 'Fault', undefined];
const CASES = { Dot: [], Line: ['int'], Box: ['int', 'uint'] };

export function expression(scope, type) {
  const { random, inner } = scope;
  const known = scope.ofType(type);
  const variable = [known.length > 0 && 8, () => use(random.recent(known))];
  if (scope.depth <= 0) return random.weighted([variable, [3, () => leaf(scope, type)]]);
  const functions = scope.unit.functions.filter((f) => f.type === type && (f.quiet || !scope.quiet));
  const owners = scope.owners;
  const methods = owners.flatMap((owner) =>
    owner.methods.filter((m) => m.type === type && (m.quiet || !scope.quiet)).map((m) => [owner, m]),
  );
  const fields = owners.filter((owner) => (!owner.active || owner === scope.self) && owner.fields.includes(type));
  const isValue = VALUES.includes(type);
  return random.weighted([
    variable,
    [2, () => leaf(scope, type)],
    [NUMBERS.includes(type) || type === 'bool' ? 24 : 6, () => compound(inner, type)],
    [scope.has('branches', 2), () => choice(inner, (branch) => valueBlock(branch, type))],
    [scope.has('effects', 2), () => valueBlock(inner, type, 1)],
    [
      !scope.quiet && scope.has('effects', 2),
      () => node('traced', type, { mark: random.between(0, 99), value: expression(inner, type) }),
    ],
    [scope.has('matches', 2), () => match(inner, (branch) => valueBlock(branch, type))],
    [scope.has('exceptions'), () => attempt(inner, (branch) => valueBlock(branch, type))],
    [functions.length > 0 && 4, () => call(inner, random.pick(functions))],
    [methods.length > 0 && 4, () => callMethod(inner, ...random.pick(methods))],
    [fields.length > 0 && 5, () => field(inner, random.pick(fields), type)],
    [
      isValue && scope.has('blocking', 2),
      () => get(type, node('async', `Fut[${type}]`, { body: expression(inner.apart(false), type) })),
    ],
  ]);
}

const get = (type, future) => node('get', type, { future });

const fallback = (scope) => (scope.has('jumps') && scope.random.chance(0.2) ? jump(scope) : expression(scope, 'int'));

function leaf(scope, type) {
  const { random } = scope;
  if (NUMBERS.includes(type)) return scope.constant(type);
  if (type === 'String') return literal(type, random.pick(['', 'a', 'abc', 'añ😀z', 'añ～']));
  const mayBeNull = ARRAYS.includes(type) || scope.classes.some(({ name }) => name === type);
  if (mayBeNull && scope.has('nulls') && random.chance(0.15)) return literal(type, null);
  if (type === 'bool' && random.chance(0.2)) return literal(type, random.chance(0.5));
  return type === 'bool' ? comparison(scope.with({ depth: 0 })) : construction(scope.with({ depth: 0 }), type);
}

function construction(scope, type) {
  const { random } = scope;
  const each = (types) => types.map((item) => expression(scope, item));
  if (ARRAYS.includes(type)) {
    if (random.chance(0.7)) return node('array', type, { items: each(random.several(1, 6, () => itemOf(type))) });
    return node('allocate', type, { length: random.chance(0.8) ? int(random.between(0, 20)) : few(scope) });
  }
  if (type === PAIR) return node('tuple', type, { items: each(['int', 'int']) });
  if (type === OPTION) return random.chance(0.3) ? node('nothing', type) : node('just', type, { items: each(['int']) });
  if (type === 'Shape') {
    const name = random.pick(Object.keys(CASES));
    return node('construct', type, { name, items: each(CASES[name]) });
  }
  if (type === 'Spot') return node('construct', type, { name: type, items: each(Object.values(SPOT)) });
  if (type === FUNCTION) return closure(scope.captured, (body) => valueBlock(body.with({ result: 'int' }), 'int'));
  if (type === FUTURE) return future(scope);
  return node('new', type, { items: each(scope.classes.find(({ name }) => name === type).fields) });
}

function closure(scope, makeBody) {
  const param = scope.fresh('int');
  return node('closure', FUNCTION, { name: param.name, body: makeBody(scope.adding(param)) });
}

/** Code that runs unobserved never fails, as that would end the program. */
export function infallible(body) {
  return node('try', body.type, { body, handlers: [{ body: block([int(-1)], 'int') }] });
}

function future(scope) {
  const { random } = scope;
  const task = (inner) => infallible(valueBlock(inner, 'int'));
  return random.weighted([
    [1, () => node('async', FUTURE, { body: task(scope.apart(true)) })],
    [scope.depth >= 0 && scope.messages.length > 0 && 5, () => send(scope.inner, ...random.pick(scope.messages))],
    [
      scope.depth > 0,
      () =>
        node('chain', FUTURE, { future: expression(scope.inner, FUTURE), closure: closure(scope.apart(true), task) }),
    ],
  ]);
}

function compound(scope, type) {
  const { random } = scope;
  const of = (wanted) => expression(scope, wanted);
  if (type === 'bool') {
    return random.weighted([
      [8, () => comparison(scope)],
      [3, () => test(of('bool'), random.pick(['&&', '||']), of('bool'))],
      [scope.has('strings', 4), () => letter(scope, of('String'), random.chance(0.5) ? few(scope) : of('int'))],
      [1, () => node('not', type, { value: of('bool') })],
      [scope.has('strings', 4), () => test(of('String'), random.pick(COMPARISONS), of('String'))],
      [scope.has('data', 4), () => equality(scope, random.pick([PAIR, OPTION, 'Shape', 'Spot']))],
    ]);
  }
  if (type === 'String') {
    return random.weighted([
      [1, () => node('concatenate', type, { items: [of(type), of(type)] })],
      [2, () => node('binary', type, { operator: '+', left: of(type), right: of(type) })],
      [3, () => node('format', type, { items: random.several(1, 3, () => interpolated(scope)) })],
      [scope.has('data'), () => member(scope, type)],
    ]);
  }
  if (type === 'Spot' && random.chance(0.6)) return copy(scope, of(type));
  if (!NUMBERS.includes(type)) return construction(scope, type);
  const isInt = type === 'int';
  const narrower = () => (random.chance(0.2) ? random.pick(NUMBERS.slice(0, NUMBERS.indexOf(type) + 1)) : type);
  const arrays = scope.ofType(`[${type}]`).length > 0;
  return random.weighted([
    [14, () => arithmetic(of(type), random.pick(OPERATORS), of(narrower()))],
    [3, () => arithmetic(of(narrower()), random.pick(OPERATORS), of(type))],
    [3, () => arithmetic(of(type), random.pick(['%', '%', '/']), scope.constant(type))],
    [type !== 'real' && scope.has('bits', 12), () => bits(scope, type)],
    [isInt && scope.has('data', 2), () => node('fallback', type, { option: of(OPTION), value: fallback(scope) })],
    [type !== 'real' && scope.has('data'), () => member(scope, type)],
    [2, () => node('negate', type, { value: of(type) })],
    [isInt ? scope.has('uint', 2) : 5, () => convert(type, of(isInt ? 'uint' : random.pick(['int', 'int', 'uint'])))],
    [arrays && 8, () => element(scope, type)],
    [isInt && arrays && 2, () => lengthOf(of('[int]'))],
    [isInt && scope.has('real'), () => node('truncate', type, { value: of('real') })],
    [isInt && scope.has('data'), () => node('item', type, { tuple: of(PAIR), position: random.between(0, 1) })],
    [isInt && scope.has('strings'), () => node('count', type, { text: of('String') })],
    [isInt && scope.has('closures', 3), () => node('invoke', type, { closure: of(FUNCTION), value: of('int') })],
    [isInt && scope.has('actors', 3), () => get(type, of(FUTURE))],
    [
      isInt && !scope.quiet && scope.has('blocking') && scope.has('actors'),
      () => node('arrived', type, { future: of(FUTURE) }),
    ],
    [
      isInt && arrays && scope.has('closures'),
      () =>
        node('summed', type, {
          array: node('array', '[int]', { items: [of('int'), of('int')] }),
          closure: of(FUNCTION),
        }),
    ],
  ]);
}

const member = (scope, type) =>
  node('member', type, {
    record: expression(scope, 'Spot'),
    name: Object.keys(SPOT).find((name) => SPOT[name] === type),
  });

/** The fields come in any order, which is that of their effects. */
function copy(scope, record) {
  const names = new Set(scope.random.several(1, 3, () => scope.random.pick(Object.keys(SPOT))));
  return node('copy', 'Spot', {
    record,
    args: [...names].map((name) => ({ name, value: expression(scope, SPOT[name]) })),
  });
}

/** Two values that chance picks are seldom equal, so some are computed twice. */
function equality(scope, type) {
  const { random } = scope;
  const left = expression(scope, type);
  return test(left, random.pick(['==', '!=']), random.chance(0.4) ? left : expression(scope, type));
}

/** A value between the braces of an f-string, which has to fit on one line. */
function interpolated(scope) {
  const { random } = scope;
  const type = random.pick(VALUES.filter((each) => each !== 'real'));
  const value = expression(scope.with({ depth: 0 }), type);
  return !scope.quiet && random.chance(0.3) ? node('traced', type, { mark: random.between(0, 99), value }) : value;
}

function bits(scope, type) {
  const { random } = scope;
  const operand = () => expression(scope, type);
  const masked = (value, mask) => arithmetic(value, '&', literal(value.type, mask));
  const count = () =>
    random.weighted([
      [3, () => int(random.between(0, 63))],
      [1, () => masked(expression(scope, 'int'), random.pick([31n, 63n]))],
      [1, () => convert('int', expression(scope, 'int'))],
    ]);
  return random.weighted([
    [
      3,
      () =>
        arithmetic(operand(), random.pick(['&', '|', '^']), random.chance(0.8) ? operand() : expression(scope, 'int')),
    ],
    [3, () => masked(operand(), random.pick(MASKS))],
    [3, () => shift(operand(), random.pick(['<<', '>>']), count())],
    [1, () => node('complement', type, { value: operand() })],
  ]);
}

export function letter({ random }, text, index) {
  return node('letter', 'bool', { text, index, letter: random.pick([...'bñ😀']) });
}

function comparison(scope) {
  const { random } = scope;
  const number = () => random.pick(['int', 'int', 'int', ...NUMBERS.filter((type) => scope.has(type))]);
  const type = number();
  const sides = [
    expression(random.chance(0.6) ? scope.with({ depth: 0 }) : scope, type),
    random.chance(0.4) ? scope.constant(type) : expression(scope, random.chance(0.8) ? type : number()),
  ];
  if (random.chance(0.2)) sides.reverse();
  return test(sides[0], random.pick(COMPARISONS), sides[1]);
}

/** A number that is small, and mostly not negative. */
export function few(scope) {
  const { random } = scope;
  if (random.chance(0.6)) return int(random.between(0, 6));
  return arithmetic(expression(scope.inner, 'int'), '%', int(random.between(2, 7)));
}

/** An item of an array, at a position that is often inside it. */
export function element(scope, type) {
  const { random } = scope;
  const array = expression(random.chance(0.85) ? scope.with({ depth: 0 }) : scope, `[${type}]`);
  const near = () => expression(scope.with({ depth: 0 }), 'int');
  const index = random.weighted([
    [4, () => int(random.between(0, 1))],
    [2, near],
    [1, () => arithmetic(near(), random.pick(['+', '-']), int(1))],
    [3, () => few(scope)],
    [array.kind === 'variable' && 3, () => arithmetic(expression(scope, 'int'), '%', lengthOf(array))],
    [array.kind === 'variable' && 2, () => arithmetic(lengthOf(array), '-', int(random.between(0, 3)))],
  ]);
  return itemAt(array, index);
}

function receiver(scope, owner) {
  return owner === scope.self ? use({ name: 'this', type: owner.name }) : expression(scope.inner, owner.name);
}

export function field(scope, owner, type) {
  const positions = [...owner.fields.keys()].filter((position) => owner.fields[position] === type);
  return node('field', type, { target: receiver(scope, owner), position: scope.random.pick(positions) });
}

/** Some are given by name, in another order. A function that recurses gets a small first argument. */
function argumentsFor(scope, { params, recurses }) {
  const args = params.map(({ name, type }, position) => ({
    name,
    value: recurses && position === 0 ? few(scope) : expression(scope, type),
  }));
  return scope.random.chance(0.15) ? { args: args.reverse(), named: true } : { args, named: false };
}

export function call(scope, callee) {
  return node('call', callee.type, { name: callee.name, ...argumentsFor(scope, callee) });
}

function callMethod(scope, owner, method) {
  if (owner.active && owner !== scope.self) return get(method.type, send(scope, owner, method));
  return node('method', method.type, {
    target: receiver(scope, owner),
    name: method.name,
    ...argumentsFor(scope, method),
  });
}

export function send(scope, owner, method) {
  const parts = { target: receiver(scope, owner), name: method.name, ...argumentsFor(scope, method) };
  return node('send', `Fut[${method.type}]`, parts);
}

export function valueBlock(scope, type, least = 0) {
  const count = scope.depth > 0 && scope.random.chance(0.3) ? 2 : least;
  const { body, after } = statements(scope, count);
  return block([...body, expression(after, type)], type);
}

export function choice(scope, makeBranch) {
  const { random } = scope;
  const condition = expression(scope, 'bool');
  const then = makeBranch(scope);
  if (then.type === 'unit') return when(condition, then, random.chance(0.5) ? makeBranch(scope) : undefined);
  const otherwise = scope.has('jumps') && random.chance(0.15) ? block([jump(scope)], then.type) : makeBranch(scope);
  return when(condition, then, otherwise);
}

function pattern(scope, type, bound) {
  const { random } = scope;
  const inside = (kind, name, types) => ({ kind, name, items: types.map((item) => pattern(scope, item, bound)) });
  if (type === PAIR) return inside('tuple', '', ['int', 'int']);
  if (type === OPTION) return random.chance(0.3) ? inside('case', 'Nothing', []) : inside('case', 'Just', ['int']);
  if (type === 'Shape') return ((name) => inside('case', name, CASES[name]))(random.pick(Object.keys(CASES)));
  if (type === 'Spot') return inside('case', type, Object.values(SPOT));
  const variable = scope.fresh(type);
  if (type === 'String')
    return random.chance(0.5) ? { kind: 'name', name: '_' } : { kind: 'constant', constant: leaf(scope, type) };
  if (random.chance(0.1)) {
    const items = random.several(2, 3, () => ({
      kind: 'constant',
      constant: literal(type, BigInt(random.between(0, 4))),
    }));
    return { kind: 'either', items };
  }
  if (random.chance(0.5) || bound.some(({ name }) => name === variable.name))
    return {
      kind: 'constant',
      constant: random.chance(0.5) ? literal(type, BigInt(random.between(0, 2))) : scope.constant(type),
    };
  bound.push(variable);
  return { kind: 'name', name: variable.name };
}

/** Adds an alternative that binds the same names, maybe in other places, if the next pattern has room for them. */
function withAlternative(scope, type, first, bound) {
  const others = [];
  const second = pattern(scope, type, others);
  const left = scope.random.chance(0.5) ? [...bound] : bound.toReversed();
  const renamed = (part) => {
    if (part.kind !== 'name') return part.items ? { ...part, items: part.items.map(renamed) } : part;
    const at = left.findIndex((each) => each.type === others.find(({ name }) => name === part.name)?.type);
    return { ...part, name: at < 0 ? '_' : left.splice(at, 1)[0].name };
  };
  const items = [first, renamed(second)];
  return left.length === 0 ? { kind: 'either', items } : first;
}

export function match(scope, makeBranch) {
  const { random } = scope;
  const type = random.pick(scope.has('data') ? ['int', PAIR, OPTION, 'Shape', 'Spot'] : ['int', 'int', 'uint']);
  const subject = type === 'int' && random.chance(0.5) ? few(scope) : expression(scope, type);
  const clauses = random.several(1, 3, () => {
    const bound = [];
    const fits = pattern(scope, type, bound);
    const inner = scope.adding(...bound);
    return {
      pattern: random.chance(0.4) ? withAlternative(scope, type, fits, bound) : fits,
      guard: random.chance(0.3) ? expression(inner, 'bool') : undefined,
      body: makeBranch(inner),
    };
  });
  if (random.chance(0.9)) clauses.push({ pattern: { kind: 'name', name: '_' }, body: makeBranch(scope) });
  return node('match', clauses[0].body.type, { subject, clauses });
}

export function attempt(scope, makeBranch) {
  const { random } = scope;
  const body = makeBranch(scope);
  const handlers = CAUGHT.filter((caught) => random.chance(caught ? 0.15 : 0.6)).map((caught) => ({
    caught,
    body: makeBranch(scope),
  }));
  const cleans = handlers.length === 0 || random.chance(0.3);
  return node('try', body.type, { body, handlers, cleanup: cleans ? cleanup(scope) : undefined });
}

export function cleanup(scope) {
  return block(statements(scope.with({ result: undefined, jumps: [] }), scope.random.between(1, 2)).body);
}
