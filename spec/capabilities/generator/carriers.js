// Moves that put the value into something, take it out again, or see it as another type.
import { block, indent, matching } from './text.js';
import * as T from './types.js';
import { Scope } from './walk.js';

const { has, BORROWED, CONFINED, LINEAR, LOCAL, SUBORD } = T;

const COLLECTIONS = [
  ...['ArrayList', 'LinkedList'].map((name) => ({
    around: T.collection(
      (item) => `${name}[${item}]`,
      (place) => `${place}.nth(0)`,
    ),
    add: (value) => `append(${value})`,
  })),
  {
    around: T.collection(
      (item) => `HashMap[int, ${item}]`,
      (place) => `${place}.values()(0)`,
    ),
    add: (value) => `set(1, ${value})`,
  },
];

const isDeep = ({ depth }) => depth >= 3;

export function wrap(walk, scope, alias) {
  if (isDeep(alias.type) || !walk.canGive(alias)) return false;
  const [around, make] = walk.random.pick([
    [T.maybe, (value) => `Just(${value})`],
    [T.tuple, (value) => `(${value}, 0)`],
    [T.array, (value) => `[${value}]`],
    ...(walk.may('argument', T.admits('', alias.type)) ? [[T.par, (value) => `liftv(${value})`]] : []),
  ]);
  walk.bind(scope, make(walk.give(alias)), around(alias.type));
}

function collect(walk, scope, alias) {
  const { type } = alias;
  if (isDeep(type) || !walk.may('argument', T.admits('', type))) return false;
  const { around, add } = walk.random.pick(COLLECTIONS);
  const value = walk.give(alias);
  scope.add(`${walk.bind(scope, `new ${around(type).text}`, around(type)).name}.${add(value)}`);
}

/** A closure or a method reference that gives the value, or only touches it. */
function enclose(walk, scope, alias) {
  const { name, type } = alias;
  const needed = type.modes & (CONFINED | LINEAR);
  if (isDeep(type) || !walk.may('outlive', !has(type, BORROWED)) || !walk.canCapture(alias)) return false;
  const modes = needed && walk.dares('upcast') ? walk.random.pick([0, LOCAL]) : needed || walk.random.pick([0, LOCAL]);
  const gives = walk.random.chance(0.4) && walk.may('copy', !has(type, LINEAR));
  walk.capture(alias);
  const bind = (value, result) => void walk.bind(scope, value, result, result.text);
  if (gives) return bind(`fun () => ${name}`, T.getter(modes)(type));
  const toucher = (signature, args) =>
    T.opaque(T.functionType(modes, signature), modes, (place) => `(${place})(${args})`);
  if ([T.METER, T.TOKEN, T.PART].includes(type) && walk.random.chance(0.3))
    return bind(`${name}.bump`, toucher('int -> int', '1'));
  bind(block('fun () : int', type.touch(name, 1)), toucher('() -> int', ''));
}

/** A data type with the value in a field: of its own type, of a type parameter, or of one that the case hides. */
export function construct(walk, scope, alias) {
  const { random } = walk;
  const { type } = alias;
  const [mode, paramMode] = [random.pick(['read', 'local', 'linear', 'subord']), random.pick(PARAM_MODES)];
  const form = random.pick(['generic', 'hidden', ...(T.isGeneric(type) ? [] : ['plain', 'plain'])]);
  const field = form === 'plain' ? type : T.param('u', paramMode, '', type);
  // What a case hides does not show in the type of its value.
  const stored = form === 'hidden' && has(field, T.OPEN) ? type : field;
  const isAllowed =
    !isDeep(type) &&
    (form === 'plain' || walk.may('argument', T.admits(paramMode, type))) &&
    walk.may('field', T.holds(mode, stored)) &&
    walk.may('subord', mode === 'subord' || !has(type, SUBORD));
  if (!isAllowed || !walk.canGive(alias)) return false;
  const [data, make] = [walk.global('Data'), walk.global('Case')];
  if (form === 'hidden') return hide(walk, scope, alias, { data, make, mode, field });
  const [header, args] = form === 'generic' ? [`[${field.header}]`, '[u]'] : ['', ''];
  walk.declare(`${mode} data ${data}${header}\ncase ${make}${header}(item : ${field.text}) : ${data}${args}`);
  const around = T.carrier('data', (item) => ({
    text: header ? `${data}[${item.text}]` : data,
    mode,
    modes: T.MODES[mode] | (header ? item.modes & (CONFINED | T.OPEN) : 0),
    ...T.matched(item, (name) => `${make}(${name})`),
  }));
  walk.bind(scope, `${make}${header && `[${type.text}]`}(${walk.give(alias)})`, around(type));
}

export const PARAM_MODES = ['', '', 'sharable', 'local', 'linear', 'linear', 'active'];

function hide(walk, scope, alias, { data, make, mode, field }) {
  walk.declare(`${mode} data ${data}\ncase ${make}[${field.header}](item : u, apply : ${field.useType}) : ${data}`);
  const type = T.opaque(data, T.MODES[mode], (place) => matching(place, `${make}(it, apply)`, 'apply(it)'));
  const { name } = walk.bind(scope, `${make}[${alias.type.text}](${walk.give(alias)}, ${T.useOf(field)})`, type, data);
  // Behind a local type, a part stays in this actor when its owner leaves.
  walk.leavesPart ||= mode === 'local' && has(alias.type, SUBORD | T.OPEN);
  if (!walk.dares('hidden')) return;
  // The closure of one value is applied to the item of another, whose hidden type is not the same.
  const other = `${make}[Fixed](new Fixed, ${T.useOf({ ...field, argument: T.FIXED })}) : ${data}`;
  scope.add(matching(name, `${make}(_, apply)`, matching(`(${other})`, `${make}(it, _)`, 'println(apply(it))')));
}

/** The value travels in an exception, out of a `try` or of a task. */
function raise(walk, scope, alias) {
  const { type } = alias;
  if (T.isGeneric(type) || !walk.may('field', T.holds('read', type)) || !walk.canGive(alias)) return false;
  const name = walk.global('Thrown');
  walk.declareClass(`read class ${name} : Exception`, [
    `val item : ${type.text}`,
    block(`def init(var item : ${type.text}) : unit`, `this.item = ${has(type, LINEAR) ? 'consume ' : ''}item`),
    block('def message() : String', '"thrown"'),
  ]);
  const made = walk.local('e');
  scope.add(`val ${made} = new ${name}(${walk.give(alias)})`);
  const thrown = walk.random.pick([`throw ${made}`, `get(async(if true then throw ${made} end))`]);
  const around = T.carrier('exception', (item) => ({
    text: name,
    modes: 0,
    path: (place) => `${place}.item`,
    touch: (place, k) => item.touch(`${place}.item`, k),
  }));
  walk.bind(scope, `try\n  ${thrown}\n  ${made}\n${block(`catch caught : ${name}`, 'caught')}`, around(type));
}

/** Takes the item out by a path. */
function extract(walk, scope, alias) {
  const { name, type, isFixed } = alias;
  const { path, item, isPlace, kind } = T.owned(type);
  if (!path) return false;
  if (!has(item, LINEAR)) return void walk.bind(scope, path(name), item);
  if (walk.dares('part')) return void walk.bind(scope, path(name), item);
  const isOwner = !has(type, BORROWED) && has(type, LINEAR) && (!isFixed || kind === 'array');
  if (!isOwner) return false;
  alias.isAlive = false;
  walk.bind(scope, isPlace ? `consume ${path(name)}` : path(`(consume ${name})`), item);
}

/** Takes the item out by `??`, `.await` or a tuple of names. */
function unwrap(walk, scope, alias) {
  const { kind, item } = T.owned(alias.type);
  if (!['maybe', 'future', 'tuple'].includes(kind) || (has(item, LINEAR) && !walk.canGive(alias))) return false;
  const whole = walk.give(alias);
  if (kind === 'tuple') return scope.add(`var (${scope.alias(walk.local('v'), item).name}, _) = ${whole}`);
  walk.bind(scope, kind === 'maybe' ? `(${whole} ?? ${T.LOST})` : `(${whole}.await)`, item);
}

/** Gives the value as the fallback of a `??`. */
function fallBack(walk, scope, alias) {
  if (!walk.canGive(alias)) return false;
  walk.bind(scope, `((Nothing : ${T.maybe(alias.type).text}) ?? (${walk.give(alias)}))`, alias.type);
}

/** Goes on in a block whose value leaves it as its result, or through a variable outside it. */
function enter(walk, scope, { inner, owner, write, hasResult = true }) {
  if (owner && has(owner.type, LINEAR) && walk.dares('lent')) inner.aliases.unshift({ ...owner });
  const type = walk.descend(inner);
  if (!type) return scope.add(write(inner.lines));
  if (hasResult && walk.random.chance(0.5)) return void walk.bind(scope, write(inner.lines), type);
  const value = inner.lines.pop();
  if (has(type, BORROWED) && !type.isNullable) return scope.add(write([...inner.lines, '()']));
  const { name } = type.isNullable
    ? walk.bind(scope, 'null', type, T.declared(type))
    : walk.bind(scope, 'Nothing', T.maybe(type), T.declared(T.maybe(type)));
  scope.add(write([...inner.lines, `${name} = ${type.isNullable ? value : `Just(${value})`}`]));
}

/** Takes the item out by a pattern or a loop, which lends it unless the whole is consumed. */
function destructure(walk, scope, alias) {
  const { pattern, otherwise, item, kind } = T.owned(alias.type);
  if (!pattern && kind !== 'array') return false;
  const isWhole = has(alias.type, LINEAR) && !alias.isFixed;
  const consumes = pattern && isWhole && walk.random.chance(0.6);
  const subject = consumes ? walk.give(alias) : alias.name;
  const [inner, name] = [new Scope(scope), walk.local('p')];
  const unpacks = !pattern && item.kind === 'tuple' && walk.random.chance(0.5);
  const bound = unpacks ? item.item : item;
  inner.alias(name, has(bound, LINEAR) && !consumes && !walk.dares('part') ? T.borrowed(bound) : bound);
  const write = pattern
    ? (lines) => matching(subject, pattern(name), lines, otherwise)
    : (lines) => block(`for ${unpacks ? item.pattern(name) : name} <- ${subject} do`, lines);
  enter(walk, scope, { inner, owner: !consumes && alias, write, hasResult: Boolean(pattern) });
}

/** Goes on in a guard, which fails, so that the next clause gets the same item. */
function guard(walk, scope, alias) {
  const whole = T.owned(alias.type);
  const { pattern, item } = whole.pattern ? whole : { pattern: (name) => name, item: alias.type };
  const consumes = has(alias.type, LINEAR) && !alias.isFixed && walk.random.chance(0.7);
  const subject = consumes ? walk.give(alias) : alias.name;
  const [inner, name] = [new Scope(scope), walk.local('p')];
  const bound = has(item, LINEAR) && !consumes ? T.borrowed(item) : item;
  inner.alias(name, bound, !(has(bound, LINEAR) && walk.dares('guard')));
  if (!consumes && has(alias.type, LINEAR) && walk.dares('lent')) inner.aliases.push({ ...alias });
  walk.advance(inner, walk.random.between(0, 2));
  walk.finish(inner);
  scope.add(
    block(`match ${subject} with`, [
      `case ${pattern(name)} when (${block('do', [...inner.lines, 'false'])}) => ()`,
      block(`case ${pattern(name)} =>`, `println(${bound.touch(name, 1)})`),
      T.NO_OTHER,
    ]),
  );
}

/** Binds the value, or its item, by the second of two alternatives. */
function alternate(walk, scope, alias) {
  const { pattern = (name) => name, item } = T.owned(alias.type);
  const bound = T.owned(alias.type).pattern ? item : alias.type;
  if (!walk.may('alternative', !has(alias.type, LINEAR | BORROWED) && !has(bound, LINEAR | SUBORD))) return false;
  const [inner, name] = [new Scope(scope), walk.local('p')];
  inner.alias(name, bound);
  const [first, second] = [`(${pattern(name)}, 0)`, `(${pattern(name)}, 1)`];
  const subject = `(${walk.give(alias)}, 1)`;
  enter(walk, scope, { inner, write: (lines) => matching(subject, `${first} | ${second}`, lines, T.NO_OTHER) });
}

function lend(walk, scope, alias) {
  if (!T.isLendable(alias.type) || (!has(alias.type, LINEAR) && walk.random.chance(0.7))) return false;
  const [inner, name] = [new Scope(scope), walk.local('b')];
  inner.alias(name, T.borrowed(alias.type), true);
  enter(walk, scope, { inner, owner: alias, write: (lines) => block(`borrow ${alias.name} as ${name} in`, lines) });
}

function branch(walk, scope, alias) {
  const inner = new Scope(scope);
  const same = inner.alias(alias.name, alias.type, alias.isFixed);
  const write = walk.random.pick([
    (lines) => block('if true then', lines),
    (lines) => `try\n${indent(lines)}\n${block('finally', 'suspend')}`,
    (lines) => block('do', ['defer suspend', ...lines]),
  ]);
  enter(walk, scope, { inner, write, hasResult: false });
  // The block has touched it for the last time, or has given it away.
  if (has(same.type, LINEAR)) alias.isAlive = same.isAlive && walk.dares('capture');
}

const UPCASTS = new Map([
  [T.METER, { legal: [T.bumper('local'), T.union(T.METER)], daring: [T.VIEW, T.bumper('linear')] }],
  [T.TOKEN, { legal: [T.bumper('linear'), T.VIEW, T.union(T.TOKEN)], daring: [T.bumper('local')] }],
  [T.PART, { legal: [T.bumper('subord'), T.union(T.PART)], daring: [T.VIEW, T.bumper('local')] }],
  [T.FIXED, { legal: [T.VIEW, T.union(T.FIXED)], daring: [T.VIEW] }],
  [T.SHEET, { legal: [T.VIEW, T.VIEW, T.FRONT, T.BACK], daring: [T.VIEW] }],
]);

/** Widens the object, also inside a covariant carrier. A linear object that is seen as `View` is frozen. */
function upcast(walk, scope, alias) {
  const widened = (type) => {
    const choices = UPCASTS.get(type);
    if (choices) return { ...walk.random.pick(walk.dares('upcast') ? choices.daring : choices.legal), origin: type };
    const item = ['maybe', 'tuple', 'future', 'stream'].includes(type.kind) && widened(type.item);
    return item && type.around(item);
  };
  const type = widened(T.owned(alias.type));
  if (!type || !walk.canGive(alias)) return false;
  walk.bind(scope, walk.give(alias), type, type.text);
}

function downcast(walk, scope, alias) {
  const { origin, modes } = alias.type;
  const isLegal = origin && origin.modes === modes && origin !== T.SHEET;
  if (!origin || !walk.may('narrow', isLegal) || !walk.canGive(alias)) return false;
  walk.bind(scope, `(${walk.give(alias)}) as ${origin.text}`, origin);
}

function split(walk, scope, alias) {
  if (alias.type !== T.SHEET || !walk.canGive(alias)) return false;
  const { random } = walk;
  const sides = [T.FRONT, walk.dares('split') ? random.pick([T.TWIN, T.VIEW, T.FRONT]) : T.BACK];
  const value = walk.give(alias);
  const parts = (random.chance(0.5) ? sides : sides.reverse()).map((type) => scope.alias(walk.local('v'), type));
  scope.add(`var ${parts.map(({ name, type }) => `${name} : ${type.text}`).join(', ')} = ${value}`);
}

export const CARRIERS = [
  [6, wrap],
  [1, collect],
  [4, enclose],
  [8, construct],
  [1, raise],
  [8, extract],
  [8, unwrap],
  [1, fallBack],
  [10, destructure],
  [2, guard],
  [2, alternate],
  [4, lend],
  [1, branch],
  [6, upcast],
  [8, downcast],
  [12, split],
];
