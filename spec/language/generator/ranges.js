// Statements that tempt a compiler to count on a range that no longer holds. Chance alone seldom lines these up.
import { expression, OPERATORS } from './expressions.js';
import { arithmetic, assign, block, convert, declare, int, literal, node, print, test, use, when } from './nodes.js';

const wrapped = (type, value) => literal(type, BigInt[type === 'int' ? 'asIntN' : 'asUintN'](64, value));
const caught = (body) => node('try', 'unit', { body: block(body), handlers: [{ body: block([]) }] });

/** Prints what each operator makes of a variable, and whether a division by it comes before the next operand. */
function probe(scope, variable) {
  const { random } = scope;
  const { type } = variable;
  const value = use(variable);
  const small = () => wrapped(type, BigInt(random.pick([1, 1, 2, 3, -1])));
  const results = [...new Set(OPERATORS)].map((operator) =>
    arithmetic(
      value,
      operator,
      '/%'.includes(operator) ? small() : random.pick([value, small(), scope.constant(type)]),
    ),
  );
  const later = node('traced', type, { mark: random.between(0, 99), value });
  const ordered = arithmetic(arithmetic(small(), random.pick(['/', '%']), value), '+', later);
  const zeros = [arithmetic(value, '*', wrapped(type, 0n)), arithmetic(value, '%', wrapped(type, 1n))];
  const signs = [...zeros, random.pick(results)].map((result) => convert('real', result));
  return [print([...results, ...signs]), caught([print([ordered])])];
}

/** A variable with a known value gets another, in code that may not run, or not to its end. */
export function disturbed(scope, type) {
  const { random } = scope;
  const variable = scope.fresh(type, true);
  const inner = scope.adding(variable).with({ depth: 0 });
  const change = () => assign(use(variable), '', scope.constant(type));
  const condition = () => expression(inner, 'bool');
  const leaving = (jump) => block([when(condition(), block([change(), jump])), change()]);
  const fault = node('throw', 'unit', { value: int(0) });
  const looping = (body) => node('repeat', 'unit', { name: 'turn', times: int(random.between(0, 2)), body });
  const clause = (pattern) => ({ pattern, body: block(random.chance(0.6) ? [change()] : []) });
  const clauses = () => [clause({ kind: 'constant', constant: int(1) }), clause({ kind: 'name', name: '_' })];
  const disturbance = random.weighted([
    [2, () => when(condition(), block([change()]), random.chance(0.3) ? block([change()]) : undefined)],
    [1, () => caught(leaving(fault).body)],
    [1, () => looping(leaving(node(random.pick(['break', 'continue']), 'unit')))],
    [1, () => looping(block([...probe(inner, variable), change()]))],
    [1, () => block([node('defer', 'unit', { body: block(probe(inner, variable)) }), change()])],
    [
      1,
      () => node('match', 'unit', { subject: arithmetic(expression(inner, 'int'), '%', int(2)), clauses: clauses() }),
    ],
    [1, () => print([test(condition(), random.pick(['&&', '||']), block([change(), condition()], 'bool'))])],
  ]);
  return block([declare(variable, scope.constant(type)), disturbance, ...probe(inner, variable)]);
}

/** The values around two bounds go through a test of those bounds. */
export function swept(scope, type) {
  const { random } = scope;
  const variable = scope.fresh(type);
  const ends = [random.pick([0n, 1n, scope.constant(type).value]), scope.constant(type).value];
  const [low, high] = ends.sort((a, b) => Number(a - b)).map((end) => wrapped(type, end));
  const values = [...ends.flatMap((end) => [end - 1n, end, end + 1n]), (ends[1] * 3n) / 4n, 0n, -2n, 2n ** 62n];
  const bound = (operators, end) => test(use(variable), random.pick(operators), end);
  const both = (a, operator, b) => (random.chance(0.5) ? test(a, operator, b) : test(b, operator, a));
  const condition = random.weighted([
    [2, () => both(bound(['>', '>='], low), '&&', bound(['<', '<='], high))],
    [2, () => both(bound(['<', '<='], low), '||', bound(['>', '>='], high))],
    [1, () => bound(['==', '!='], high)],
  ]);
  const array = node('array', `[${type}]`, { items: values.map((value) => wrapped(type, value)) });
  const body = block([when(condition, block(probe(scope, variable)), block(probe(scope, variable)))]);
  return node('each', 'unit', { name: variable.name, array, body });
}
