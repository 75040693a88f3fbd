// What library.d.ts describes. A few of its functions break their word, to be caught where they enter Encore.
export const sum = (...numbers) => numbers.reduce((a, b) => a + b, 0);
export const greet = (name, greeting = 'Hello') => `${greeting}, ${name}`;
export const twice = (value) => value + value;
export const first = (items) => items[0];
export const pair = (a, b) => [a, b];
export const describe = (value) => `${typeof value} ${value}`;
export const nullable = describe;
export const big = describe;
export const align = describe;
export const wide = () => 2n ** 62n;
export const liar = () => 42;
export const lateLiar = async () => ['fine', null];
export const loose = (json) => (json === '' ? undefined : JSON.parse(json));
export const nested = () => [1, [2]];
export const keys = (object) => Object.keys(object);
export const Colour = { Red: 0, Green: 1 };
export const settings = { retries: 1, tags: { a: 'x' } };
export const fail = () => {
  throw new RangeError('too far', { cause: new Error('the root') });
};
export const reject = async () => fail();

export async function* countTo(last) {
  for (let n = 1; n <= last; n++) yield n;
}

export function* letters() {
  yield* 'ab';
}

export class Shape {
  static count = 0;
  constructor() {
    Shape.count += 1;
  }
  name() {
    return this.constructor.name;
  }
}

export class Square extends Shape {
  constructor(side) {
    super();
    this.side = side;
  }
}

export class Box {
  constructor(item) {
    this.item = item;
  }
  map(change) {
    return new Box(change(this.item));
  }
}

export default (text) => text.toUpperCase();

// Callbacks.

export const now = (callback) => callback(1);
export const soon = (callback) => void setImmediate(callback, 'late');
export const tick = () => new Promise((resolve) => setImmediate(resolve));
export const ask = async (callback) => (await tick(), callback());
export const insist = ask;
export const promised = (callback) => callback().then((value) => value + 1);
export const arity = (callback) => callback.length;
export const misuse = (callback) => callback('text');

const listeners = new Set();
export const on = (listener) => void listeners.add(listener);
export const off = (listener) => listeners.delete(listener);
export const emit = (text) => listeners.forEach((listener) => listener(text));
