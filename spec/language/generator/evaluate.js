// What a generated unit prints, by walking its tree. It shares no code with the compiler or the runtime: integers are
// BigInts throughout, and a message runs when it is sent, which the generator makes sure that no unit can tell.

const MAX_STEPS = 20_000;
const MAX_SIZE = 1000;
/** The names of the fields of each case and record. */
const FIELDS = { Line: ['size'], Box: ['wide', 'high'], Spot: ['across', 'down', 'label'] };

/** An Encore exception: a fault's kind, or `Oops` with its code. */
class Raised {
  constructor(name, code) {
    Object.assign(this, { name, code });
  }
}

class Jump {
  constructor(kind, value) {
    Object.assign(this, { kind, value });
  }
}

/** The unit runs for too long to be of use. */
class Abandoned {}

function raise(name) {
  throw new Raised(name);
}

const present = (reference) => reference ?? raise('NullReference');

function as(type, number) {
  if (type === 'real') return Number(number);
  return type === 'int' ? BigInt.asIntN(64, number) : BigInt.asUintN(64, number);
}

function calculate(type, operator, left, right) {
  if (type === 'String') return left.length + right.length > MAX_SIZE ? rethrow(new Abandoned()) : left + right;
  const [a, b] = [as(type, left), as(type, right)];
  if (operator === '+') return as(type, a + b);
  if (operator === '-') return as(type, a - b);
  if (operator === '*') return as(type, a * b);
  if (operator === '&') return a & b;
  if (operator === '|') return a | b;
  if (operator === '^') return a ^ b;
  if (operator === '<<') return as(type, a << (b & 63n));
  if (operator === '>>') return a >> (b & 63n);
  if (b === 0n) raise('DivisionByZero');
  return as(type, operator === '/' ? a / b : a % b);
}

function compare(operator, left, right) {
  // UTF-8 has the order of code points, which UTF-16 has not.
  if (typeof left === 'string') return compare(operator, Buffer.compare(Buffer.from(left), Buffer.from(right)), 0);
  const isReal = typeof left === 'number' || typeof right === 'number';
  const [a, b] = [left, right].map((side) => (isReal ? Number(side) : typeof side === 'object' ? content(side) : side));
  return { '<': a < b, '<=': a <= b, '>': a > b, '>=': a >= b, '==': a === b, '!=': a !== b }[operator];
}

/** Six decimals of the exact value, with ties to even. */
function showReal(real) {
  if (!Number.isFinite(real)) return Number.isNaN(real) ? 'nan' : real > 0 ? 'inf' : '-inf';
  let [scaled, divisor] = [Math.abs(real), 1n];
  for (; !Number.isInteger(scaled); scaled *= 2) divisor *= 2n;
  const millionths = BigInt(scaled) * 1_000_000n;
  const [whole, twiceRest] = [millionths / divisor, (millionths % divisor) * 2n];
  const rounded = twiceRest > divisor || (twiceRest === divisor && whole % 2n === 1n) ? whole + 1n : whole;
  const digits = String(rounded).padStart(7, '0');
  return `${real < 0 || Object.is(real, -0) ? '-' : ''}${digits.slice(0, -6)}.${digits.slice(-6)}`;
}

/** The text of a value in an f-string. */
function content(value, isInside = false) {
  if (typeof value !== 'object') return isInside && typeof value === 'string' ? JSON.stringify(value) : String(value);
  const { name, items } = value;
  const parts = items.map((item, at) => (FIELDS[name] ? `${FIELDS[name][at]} = ` : '') + content(item, true));
  return items.length > 0 ? `${name}(${parts.join(', ')})` : name;
}

/** Tuples, `Maybe`s, records and data are `{ name, items }`. */
function show(value) {
  if (typeof value === 'number') return showReal(value);
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (value === null || typeof value !== 'object') return String(value);
  if (value.name === 'Spot') return content(value);
  return value.name === '' ? `(${value.items.map(show).join(', ')})` : [value.name, ...value.items.map(show)].join(' ');
}

/** The variables in scope, as a list that starts with the innermost. */
const bind = (outer, name, value) => ({ name, value, outer });
const find = (scope, name) => (scope.name === name ? scope : find(scope.outer, name));
const copy = (scope) => scope && bind(copy(scope.outer), scope.name, scope.value);

/** Gives the scope with the pattern's names, if it fits. */
function fit(pattern, value, scope) {
  if (pattern.kind === 'name') return bind(scope, pattern.name, value);
  if (pattern.kind === 'either') return pattern.items.map((item) => fit(item, value, scope)).find(Boolean);
  if (pattern.kind === 'constant') return pattern.constant.value === value && scope;
  return (
    pattern.name === value.name &&
    pattern.items.reduce((inner, item, at) => inner && fit(item, value.items[at], inner), scope)
  );
}

/** Runs `body`, and gives what `recover` does for a signal of this class. */
function catching(Signal, body, recover) {
  try {
    return body();
  } catch (signal) {
    if (signal instanceof Signal) return recover(signal);
    throw signal;
  }
}

function rethrow(signal) {
  throw signal;
}

/** A future is a function that gives its value or raises its failure. */
const settle = (body) =>
  catching(
    Raised,
    () =>
      (
        (value) => () =>
          value
      )(body()),
    (raised) => () => rethrow(raised),
  );

class Evaluator {
  output = '';
  steps = 0;

  constructor(unit) {
    this.unit = unit;
  }

  run(node, scope) {
    if (++this.steps > MAX_STEPS) throw new Abandoned();
    return this[node.kind](node, scope);
  }

  all(nodes, scope) {
    return nodes.map((node) => this.run(node, scope));
  }

  /** The way to read and to write a place. It is found, and checked, before the value to store is computed. */
  place(node, scope) {
    const slot = (holder, key) => ({ read: () => holder[key], write: (value) => (holder[key] = value) });
    if (node.kind === 'variable') return slot(find(scope, node.name), 'value');
    if (node.kind === 'field') return slot(present(this.run(node.target, scope)).fields, node.position);
    if (node.kind === 'item') {
      const { read, write } = this.place(node.tuple, scope);
      return {
        read: () => read().items[node.position],
        write: (value) => write({ name: '', items: read().items.with(node.position, value) }),
      };
    }
    const array = this.run(node.array, scope);
    const index = (present(array), this.run(node.index, scope));
    return index >= 0 && index < array.length ? slot(array, Number(index)) : raise('IndexOutOfBounds');
  }

  enter(body, scope) {
    return catching(
      Jump,
      () => this.run(body, scope),
      ({ value }) => value,
    );
  }

  /** Evaluates the arguments, and gives the call that is left to do. */
  prepare(callee, { args }, scope, self) {
    const values = args.map(({ value }) => this.run(value, scope));
    const inner = args.reduce((outer, { name }, at) => bind(outer, name, values[at]), bind(null, 'this', self));
    return () => this.enter(callee.body, inner);
  }

  /** Gives whether the loop goes on. */
  turn(body, scope) {
    return catching(
      Jump,
      () => (this.run(body, scope), true),
      (jump) => (jump.kind === 'return' ? rethrow(jump) : jump.kind === 'continue'),
    );
  }

  /** A negative step starts from the other end. */
  through(low, high, step, visit) {
    if (step === 0n) raise('BadArgument');
    for (let at = step > 0n ? low : high; at >= low && at <= high && visit(at);) at += step;
  }

  sized(value) {
    if (value > MAX_SIZE) throw new Abandoned();
    return Number(value);
  }

  literal = ({ value }) => value;
  variable = (node, scope) => this.place(node, scope).read();
  field = this.variable;
  index = this.variable;
  item = ({ tuple, position }, scope) => this.run(tuple, scope).items[position];
  negate = ({ type, value }, scope) => as(type, -this.run(value, scope));
  complement = ({ type, value }, scope) => as(type, ~this.run(value, scope));
  fallback = ({ option, value }, scope) => this.run(option, scope).items[0] ?? this.run(value, scope);
  not = ({ value }, scope) => !this.run(value, scope);
  convert = ({ type, value }, scope) => as(type, this.run(value, scope));
  array = ({ items }, scope) => this.all(items, scope);
  length = ({ array }, scope) => BigInt(present(this.run(array, scope)).length);
  tuple = ({ items }, scope) => ({ name: '', items: this.all(items, scope) });
  just = ({ items }, scope) => ({ name: 'Just', items: this.all(items, scope) });
  nothing = () => ({ name: 'Nothing', items: [] });
  construct = ({ name, items }, scope) => ({ name, items: this.all(items, scope) });
  member = ({ record, name }, scope) => this.run(record, scope).items[FIELDS.Spot.indexOf(name)];
  count = ({ text }, scope) => BigInt([...this.run(text, scope)].length);
  invoke = ({ closure, value }, scope) => this.run(closure, scope)(this.run(value, scope));
  async = ({ body }, scope) => settle(() => this.run(body, copy(scope)));
  get = ({ future }, scope) => this.run(future, scope)();
  await = this.get;
  arrived = this.get;
  suspend = () => undefined;
  assert = ({ condition }, scope) => this.run(condition, scope) || raise('AssertionFailure');
  break = () => rethrow(new Jump('break'));
  continue = () => rethrow(new Jump('continue'));
  return = ({ value }, scope) => rethrow(new Jump('return', this.run(value, scope)));
  throw = ({ value }, scope) => rethrow(new Raised('Oops', this.run(value, scope)));

  binary({ type, operator, left, right }, scope) {
    const first = this.run(left, scope);
    if (operator === '&&') return first && this.run(right, scope);
    if (operator === '||') return first || this.run(right, scope);
    const second = this.run(right, scope);
    return type === 'bool' ? compare(operator, first, second) : calculate(type, operator, first, second);
  }

  truncate({ value }, scope) {
    const whole = Math.trunc(this.run(value, scope));
    return whole >= -(2 ** 63) && whole < 2 ** 63 ? BigInt(whole) : raise('BadArgument');
  }

  traced({ value, mark }, scope) {
    const result = this.run(value, scope);
    this.output += `<${mark}>`;
    return result;
  }

  allocate({ type, length }, scope) {
    const count = this.sized(this.run(length, scope));
    return count < 0 ? raise('BadArgument') : Array(count).fill(type === '[real]' ? 0 : 0n);
  }

  concatenate({ items }, scope) {
    const text = this.all(items, scope).join('');
    return text.slice(0, this.sized(text.length));
  }

  format({ items }, scope) {
    const parts = this.all(items, scope).map((item) => content(item));
    return parts.reduce((text, part) => calculate('String', '+', text, `{ ${part}`));
  }

  copy({ record, args }, scope) {
    const items = [...this.run(record, scope).items];
    for (const { name, value } of args) items[FIELDS.Spot.indexOf(name)] = this.run(value, scope);
    return { name: 'Spot', items };
  }

  letter({ text, index, letter }, scope) {
    const [whole, at] = this.all([text, index], scope);
    return ([...whole][at] ?? raise('IndexOutOfBounds')).codePointAt(0) < letter.codePointAt(0);
  }

  closure({ name, body }, scope) {
    const captured = copy(scope);
    return (value) => this.enter(body, bind(captured, name, value));
  }

  summed({ array, closure }, scope) {
    const [items, apply] = this.all([array, closure], scope);
    return items.reduce((total, item) => as('int', total + apply(item)), 0n);
  }

  chain({ future, closure }, scope) {
    const [source, apply] = this.all([future, closure], scope);
    return settle(() => apply(source()));
  }

  call(node, scope) {
    return this.prepare(
      this.unit.functions.find(({ name }) => name === node.name),
      node,
      scope,
    )();
  }

  new({ type, items }, scope) {
    const { methods, streams } = this.unit.classes.find(({ name }) => name === type);
    return { methods: [...methods, ...streams], fields: this.all(items, scope) };
  }

  message(node, scope) {
    const self = this.run(node.target, scope);
    return this.prepare(
      present(self).methods.find(({ name }) => name === node.name),
      node,
      scope,
      self,
    );
  }

  method = (node, scope) => this.message(node, scope)();
  send = (node, scope) => settle(this.message(node, scope));

  block({ body }, outer) {
    let [scope, result] = [outer, undefined];
    for (const [at, node] of body.entries()) {
      if (node.kind === 'defer')
        return this.try({ body: { kind: 'block', body: body.slice(at + 1) }, handlers: [], cleanup: node.body }, scope);
      if (node.kind === 'declare') scope = bind(scope, node.name, this.run(node.value, scope));
      else if (node.kind === 'destructure')
        scope = this.run(node.value, scope).items.reduce((inner, item, at) => bind(inner, node.names[at], item), scope);
      else result = this.run(node, scope);
    }
    return result;
  }

  if({ condition, then, otherwise }, scope) {
    const taken = this.run(condition, scope) ? then : otherwise;
    return taken && this.run(taken, scope);
  }

  match({ subject, clauses }, scope) {
    const value = this.run(subject, scope);
    for (const { pattern, guard, body } of clauses) {
      const inner = fit(pattern, value, scope);
      if (inner && (!guard || this.run(guard, inner))) return this.run(body, inner);
    }
    return raise('MatchFailure');
  }

  try({ body, handlers, cleanup, reports }, scope) {
    const handle = (raised) => {
      const { name, code } = raised;
      if (reports) return (this.output += name === 'Oops' ? `Oops ${code}\n` : `${name}\n`);
      const handler = handlers.find(
        ({ caught }) => !caught || caught === name || (caught === 'Fault' && name !== 'Oops'),
      );
      return handler ? this.run(handler.body, scope) : rethrow(raised);
    };
    const finish = () => cleanup && this.run(cleanup, scope);
    const result = catching(
      Object,
      () => catching(Raised, () => this.run(body, scope), handle),
      (signal) => {
        if (signal instanceof Raised || signal instanceof Jump) finish();
        throw signal;
      },
    );
    finish();
    return result;
  }

  assign({ target, operator, value }, scope) {
    const { read, write } = this.place(target, scope);
    write(operator ? calculate(target.type, operator, read(), this.run(value, scope)) : this.run(value, scope));
  }

  print({ values }, scope) {
    const line = this.all(values, scope).map(show).join(' ');
    this.output += `${line}\n`;
  }

  while({ condition, body }, scope) {
    while (this.run(condition, scope)) if (!this.turn(body, scope)) break;
  }

  do(node, scope) {
    if (this.turn(node.body, scope)) this.while(node, scope);
  }

  repeat({ name, times, body }, scope) {
    this.through(0n, this.run(times, scope) - 1n, 1n, (at) => this.turn(body, bind(scope, name, at)));
  }

  range({ name, start, stop, step, stride, body }, scope) {
    const [low, high, own = 1n, by = 1n] = [start, stop, step, stride].map((part) => part && this.run(part, scope));
    this.through(low, high, as('int', own * by), (at) => this.turn(body, bind(scope, name, at)));
  }

  yield({ value }, scope) {
    const item = this.run(value, scope);
    this.yielded.push(item);
  }

  read({ name, stream, body }, scope) {
    const produce = this.message(stream, scope);
    const items = (this.yielded = []);
    produce();
    items.every((item) => this.turn(body, bind(scope, name, item)));
  }

  each({ name, array, stride, body }, scope) {
    const [items, step = 1n] = [array, stride].map((part) => part && this.run(part, scope));
    if (step === 0n) raise('BadArgument');
    this.through(0n, BigInt(present(items).length - 1), step, (at) => this.turn(body, bind(scope, name, items[at])));
  }
}

/** Gives nothing for a unit that is of no use as a test. */
export function outputOf(unit) {
  const evaluator = new Evaluator(unit);
  const run = () => (evaluator.run(unit.body, bind(null, 'this')), evaluator.output);
  return catching(
    Abandoned,
    () => catching(Raised, run, () => undefined),
    () => undefined,
  );
}
