// Moves that pass the value through the library's generic code: the methods of arrays, `Maybe`s and immutable collections.
import { block } from './text.js';
import * as T from './types.js';
import { Scope } from './walk.js';

const same = (item) => item;
const always = ({ text }) => `fun (_ : ${text}) => true`;

/** For each kind of carrier: calls that keep its item, each with the carrier of its result. */
const METHODS = {
  array: [
    [() => 'reverse()', T.array],
    [() => 'take(1)', T.array],
    [(_, place) => `concat(${place})`, T.array],
    [(item) => `filter(${always(item)})`, T.array],
    [(item) => `sort_by_key(fun (_ : ${item.text}) => 0)`, T.array],
    [() => 'zip([0])', (item) => T.array(T.tuple(item))],
    [() => 'first()', T.maybe],
    [(item) => `find(${always(item)})`, T.maybe],
  ],
  maybe: [
    [(item) => `filter(${always(item)})`, T.maybe],
    [() => 'zip(Just(0))', (item) => T.maybe(T.tuple(item))],
    [() => 'maybe_to_array()', T.array],
    [() => 'unjust()', same],
  ],
  list: [
    [(_, place) => `append(${place}.nth(0))`, T.immutableList],
    [(_, place) => `concat(${place})`, T.immutableList],
    [(item) => `group_by(fun (_ : ${item.text}) => 1)`, (item) => T.immutableMap(T.immutableList(item))],
    [() => 'to_array()', T.array],
    [() => 'last()', T.maybe],
  ],
  map: [
    [(_, place) => `set(2, ${place}.values()(0))`, T.immutableMap],
    [(_, place) => `merge(${place})`, T.immutableMap],
    [() => 'values()', T.array],
    [() => 'get(1)', T.maybe],
  ],
};

function collectImmutably(walk, scope, alias) {
  const { type } = alias;
  if (type.depth >= 3 || !walk.may('argument', T.admits('', type))) return false;
  const [around, make] = walk.random.pick([
    [T.immutableList, (value) => `List.of(${value})`],
    [T.immutableList, (value) => `List.from_array([${value}])`],
    [T.immutableMap, (value) => `Map.of((1, ${value}))`],
    [T.immutableMap, (value) => `Map.empty[int, ${type.text}]().set(1, ${value})`],
  ]);
  walk.bind(scope, make(walk.give(alias)), around(type));
}

const hasMethods = (walk, { type }) =>
  type.kind in METHODS && !(type.depth > 3) && walk.may('method', T.admits('', type.item));

function transform(walk, scope, alias) {
  if (!hasMethods(walk, alias)) return false;
  walk.usesMethods = true;
  const { name, type } = alias;
  const [call, around] = walk.random.pick(METHODS[type.kind]);
  walk.bind(scope, `${name}.${call(type.item, name)}`, around(type.item));
}

/** Goes on in the closure of a `map`. */
function mapItems(walk, scope, alias) {
  if (!hasMethods(walk, alias)) return false;
  walk.usesMethods = true;
  const { item, around } = alias.type;
  const inner = new Scope({ param: scope.param });
  const { name } = inner.alias(walk.local('x'), item);
  const result = walk.descend(inner, (each) => !(each.depth >= 3) && walk.may('argument', T.admits('', each)));
  const call = `${alias.name}.map(${block(`fun (var ${name} : ${item.text}) : ${result?.text ?? 'unit'}`, inner.lines)})`;
  if (result) walk.bind(scope, call, around(result));
  else scope.add(call);
}

export const LIBRARY = [
  [2, collectImmutably],
  [8, transform],
  [5, mapItems],
];
