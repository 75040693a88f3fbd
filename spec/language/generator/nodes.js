// The trees of generated programs. A type is its Encore text, and every node has one.

export const FUNCTION = 'local (int -> int)';
export const PAIR = '(int, int)';
export const OPTION = 'Maybe[int]';
export const FUTURE = 'Fut[int]';
export const NUMBERS = ['int', 'uint', 'real'];
export const ARRAYS = ['[int]', '[uint]', '[real]'];
/** The types whose values never change. */
export const VALUES = [...NUMBERS, 'bool', 'String', PAIR, OPTION, 'Shape', 'Spot'];
/** The fields of the record `Spot`. */
export const SPOT = { across: 'int', down: 'uint', label: 'String' };

export const itemOf = (array) => array.slice(1, -1);

export const node = (kind, type, parts) => ({ kind, type, ...parts });
export const literal = (type, value) => node('literal', type, { value });
export const int = (value) => literal('int', BigInt(value));
export const use = ({ name, type }) => node('variable', type, { name });
export const block = (body, type = 'unit') => node('block', type, { body });
export const declare = ({ name, mutable }, value) => node('declare', 'unit', { name, mutable, value });
export const assign = (target, operator, value) => node('assign', 'unit', { target, operator, value });
export const test = (left, operator, right) => node('binary', 'bool', { operator, left, right });
export const convert = (type, value) => node('convert', type, { value });
export const lengthOf = (array) => node('length', 'int', { array });
export const itemAt = (array, index) => node('index', itemOf(array.type), { array, index });
export const print = (values) => node('print', 'unit', { values });
export const when = (condition, then, otherwise) => node('if', then.type, { condition, then, otherwise });

export function arithmetic(left, operator, right) {
  const type = NUMBERS.findLast((number) => number === left.type || number === right.type);
  return node('binary', type, { operator, left, right });
}

/** A shift has the type of its left operand, whatever the count's is. */
export const shift = (left, operator, right) => node('binary', left.type, { operator, left, right });

/** The plainest expression of a type, where there is one. */
export function plainest(type) {
  if (type === 'int' || type === 'uint') return literal(type, 1n);
  if (type === 'real') return literal(type, 1);
  if (type === 'bool') return literal(type, true);
  if (type === 'String') return literal(type, 'a');
  if (type === OPTION) return node('nothing', type);
  if (type === PAIR) return node('tuple', type, { items: [int(1), int(1)] });
  if (type === 'Shape') return node('construct', type, { name: 'Dot', items: [] });
  if (type === 'Spot') return node('construct', type, { name: type, items: Object.values(SPOT).map(plainest) });
  if (type === FUNCTION) return node('closure', type, { name: 'unused', body: int(1) });
  return ARRAYS.includes(type) ? node('array', type, { items: [plainest(itemOf(type))] }) : undefined;
}
