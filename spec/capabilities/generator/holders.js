// Moves that keep the value in a field of an object of some mode, and reach it there.
import { construct, PARAM_MODES, wrap } from './carriers.js';
import { block, matching } from './text.js';
import * as T from './types.js';
import { Scope } from './walk.js';

const { has, BORROWED, CONFINED, LINEAR, SUBORD } = T;
const MODES = ['read', 'local', 'linear', 'linear', 'subord', 'active'];

const moved = (type, place) => (has(type, LINEAR) ? `consume ${place}` : place);
const call = (mode, place, message) => (mode === 'active' ? `get(${place} ! ${message})` : `${place}.${message}`);

export const WAITS = ['suspend', 'await(async(0))', 'get(async(0))', 'await(async(0) ~~> fun (n : int) => n)'];

/** Adds the field and the method that touches it to a class, and gives the class as a type. */
function complete({ name, mode, members, isRecord }, field, item) {
  const isGeneric = field !== item;
  if (!isRecord) members.unshift(`${mode === 'read' ? 'val' : 'var'} item : ${field.text}`);
  members.push(
    block(`def touch(${isGeneric ? `use : ${field.useType}` : 'k : int'}) : int`, field.touch('this.item', 'k')),
  );
  const shared = { mode, members, field, state: { isEmpty: false }, isNullable: true, isRecord };
  if (isRecord) shared.pattern = (bound) => `${name}(${bound}, _)`;
  return T.carrier('holder', (argument) => ({
    ...shared,
    text: isGeneric ? `${name}[${argument.text}]` : name,
    modes: T.MODES[mode] | (isGeneric && mode !== 'active' ? argument.modes & (CONFINED | T.OPEN) : 0),
    touch: (place, k) =>
      shared.state.isEmpty ? '0' : call(mode, place, `touch(${isGeneric ? T.useOf({ ...field, argument }) : k})`),
  }))(item);
}

function declareHolder(walk, mode, header = '') {
  const name = walk.global('Box');
  return { name, mode, members: walk.declareClass(`${mode} class ${name}${header}`) };
}

/** Writes a class in whose `init` the walk starts. It is the only way for an object to get a subordinate part. */
export function bear(walk, scope, subject) {
  const inner = new Scope();
  walk.bind(inner, `new ${subject.text}`, subject);
  const last = walk.advance(inner, walk.random.between(0, 2));
  const type = last && walk.canGive(last) ? last.type : subject;
  const value = type === last?.type ? walk.give(last) : `new ${subject.text}`;
  walk.finish(inner, last);
  const holder = declareHolder(
    walk,
    walk.random.pick(MODES.filter((mode) => walk.may('field', T.holds(mode, type)))) ?? 'local',
  );
  // An actor would take messages while its `init` waits, so it is filled by one of them.
  const method = holder.mode === 'active' ? 'fill' : 'init';
  holder.members.push(block(`def ${method}() : unit`, [...inner.lines, `this.item = ${value}`]));
  const { name } = walk.bind(scope, `new ${holder.name}`, complete(holder, type, type));
  if (method === 'fill') scope.add(`get(${name} ! fill())`);
}

/** Whether a value can go into a holder of some mode. */
const canEnter = (walk, mode, type) =>
  mode === 'active'
    ? walk.may('send', T.isSendable(type))
    : walk.may('subord', mode === 'subord' || !has(type, SUBORD));

function store(walk, scope, alias) {
  const { random } = walk;
  const { type } = alias;
  const [mode, paramMode] = [random.pick(MODES), random.pick(PARAM_MODES)];
  const isGeneric = T.isGeneric(type) || random.chance(0.4);
  const field = isGeneric ? T.param('u', paramMode, '', type) : type;
  const isAllowed =
    !(type.depth >= 3) &&
    (!isGeneric || walk.may('argument', T.admits(paramMode, type))) &&
    walk.may('field', T.holds(mode, field)) &&
    canEnter(walk, mode, type);
  if (!isAllowed || !walk.canGive(alias)) return false;
  const holder = declareHolder(walk, mode, isGeneric ? `[${field.header}]` : '');
  const waits = random.chance(0.3) ? [random.pick(WAITS)] : [];
  const sets = `this.item = ${moved(field, 'item')}`;
  // An actor takes messages while its `init` waits, and what they would find in the field depends on the schedule.
  const lines = mode === 'active' ? [sets, ...waits] : [...waits, sets];
  holder.members.push(block(`def init(var item : ${field.text}) : unit`, lines));
  const result = complete(holder, field, type);
  walk.bind(scope, `new ${result.text}(${walk.give(alias)})`, result);
}

/** Puts the value into an object that is already there, by a method or by an assignment from outside. */
function deposit(walk, scope, alias) {
  const { type } = alias;
  const mode = walk.random.pick(MODES.filter((each) => each !== 'read'));
  const isAllowed =
    !(type.depth >= 3 || T.isGeneric(type)) && walk.may('field', T.holds(mode, type)) && canEnter(walk, mode, type);
  if (!isAllowed || !walk.canGive(alias)) return false;
  const holder = declareHolder(walk, mode);
  const { name } = walk.bind(scope, `new ${holder.name}`, complete(holder, type, type));
  if (mode !== 'active' && walk.random.chance(0.3)) return scope.add(`${name}.item = ${walk.give(alias)}`);
  holder.members.push(block(`def put(var item : ${type.text}) : unit`, `this.item = ${moved(type, 'item')}`));
  scope.add(call(mode, name, `put(${walk.give(alias)})`));
}

/** Lends a carrier to an object, which takes the item out and keeps it. */
function retain(walk, scope, alias) {
  const { type } = alias;
  const { item, path, pattern, otherwise, kind, state } = T.owned(type);
  const reaches = path ?? (kind === 'holder' && type.mode !== 'active' ? (place) => `${place}.item` : undefined);
  if (!(pattern || reaches) || state?.isEmpty || T.isGeneric(type) || !T.isLendable(type)) return false;
  const mode = walk.random.pick(['linear', 'linear', 'local']);
  if (!T.holds(mode, item) || !walk.may('retain', !has(item, LINEAR | SUBORD))) return false;
  const holder = declareHolder(walk, mode);
  const keeps = pattern
    ? matching('lent', pattern('it'), 'this.item = it', otherwise)
    : `this.item = ${reaches('lent')}`;
  holder.members.push(block(`def keep(lent : borrowed ${type.text}) : unit`, keeps));
  scope.add(`${walk.bind(scope, `new ${holder.name}`, complete(holder, item, item)).name}.keep(${alias.name})`);
}

/** Makes a carrier for the value and lends it at once, which two moves in a row seldom do. */
function retainWrapped(walk, scope, alias) {
  if (walk.random.pick([construct, construct, wrap])(walk, scope, alias) === false) return false;
  retain(walk, scope, scope.aliases.at(-1));
}

/** A record is a `read` holder, which a pattern can take apart too. */
function record(walk, scope, alias) {
  const { random } = walk;
  const { type } = alias;
  const paramMode = random.pick(PARAM_MODES);
  const isGeneric = T.isGeneric(type) || random.chance(0.6);
  const field = isGeneric ? T.param('u', paramMode, '', type) : type;
  const isAllowed =
    !(type.depth >= 3) &&
    (!isGeneric || walk.may('argument', T.admits(paramMode, type))) &&
    walk.may('field', T.holds('read', field)) &&
    walk.may('subord', !has(type, SUBORD));
  if (!isAllowed || !walk.canGive(alias)) return false;
  const name = walk.global('Record');
  const members = walk.declareClass(
    `record ${name}${isGeneric ? `[${field.header}]` : ''}(item : ${field.text}, stamp : int = 0)`,
  );
  const result = complete({ name, mode: 'read', members, isRecord: true }, field, type);
  const value = walk.give(alias);
  walk.bind(scope, `${result.text}(${random.pick([value, `stamp = 1, item = ${value}`])})`, result);
}

/** The copy of a record leads to the same item. */
function copy(walk, scope, alias) {
  const holder = holderOf(alias);
  if (!holder?.isRecord || !walk.may('outlive', !has(alias.type, BORROWED))) return false;
  walk.bind(scope, `${alias.name}.copy(${walk.random.pick(['stamp = 2', `item = ${alias.name}.item`])})`, holder);
}

/** Whether a value can come out of a holder. */
const canLeave = (walk, { mode }, type) =>
  mode === 'active'
    ? walk.may('return', T.isSendable(type))
    : walk.may('subord', mode === 'subord' || !has(type, SUBORD));

/** Gives the field's value, which empties the field if it is linear; or nothing, if that cannot be. */
function taken(walk, alias, place) {
  const { field, mode, state } = T.owned(alias.type);
  if (!has(field, LINEAR) || walk.dares('part')) return place;
  if (mode === 'read' || walk.hasStraggler) return undefined;
  state.isEmpty = walk.hasEmptied = true;
  alias.isAlive = has(alias.type, BORROWED);
  return `consume ${place}`;
}

const holderOf = ({ type }) =>
  T.owned(type).kind === 'holder' && !T.owned(type).state.isEmpty ? T.owned(type) : undefined;

/** Gets the item from outside: through the field, or through a method. */
function fetch(walk, scope, alias) {
  const holder = holderOf(alias);
  if (!holder || !canLeave(walk, holder, holder.item)) return false;
  const { mode, members, field, item } = holder;
  const isDirect = mode !== 'active' && walk.random.chance(0.5);
  const value = taken(walk, alias, isDirect ? `${alias.name}.item` : 'this.item');
  if (!value) return false;
  if (isDirect) return void walk.bind(scope, value, item);
  const method = walk.local('fetch');
  members.push(block(`def ${method}() : ${field.text}`, value));
  walk.bind(scope, call(mode, alias.name, `${method}()`), item);
}

/** Goes on inside a method of the holder. */
function visit(walk, scope, alias) {
  const holder = holderOf(alias);
  if (!holder || holder.field !== holder.item) return false;
  const { mode, members, item } = holder;
  const value = taken(walk, alias, 'this.item');
  if (!value) return false;
  const [inner, method] = [new Scope({ self: mode === 'active' ? members : undefined }), walk.local('visit')];
  walk.bind(inner, value, item);
  const type = walk.descend(inner, (result) => canLeave(walk, holder, result));
  members.push(block(`def ${method}() : ${type?.text ?? 'unit'}`, inner.lines));
  const result = call(mode, alias.name, `${method}()`);
  if (type) walk.bind(scope, result, type);
  else scope.add(result);
}

/**
 * A method of an object in a linear field waits or calls out. The field is given to another actor afterwards or, by
 * the code that runs meanwhile, in the middle of that method. A refusal is a fault, which ends the program's scenario.
 */
function interrupt(walk, scope, alias) {
  const { random } = walk;
  const { type } = alias;
  if (T.isGeneric(type) || !has(type, LINEAR) || !T.isSendable(type) || !walk.canGive(alias)) return false;
  const busy = declareHolder(walk, 'linear');
  busy.members.push(block(`def init(var item : ${type.text}) : unit`, 'this.item = consume item'));
  const inField = complete(busy, type, type);
  const [takes, late] = walk.dares('lent') ? ['this.give()', []] : ['0', ['this.give()']];
  const [param, during, argument] = random.pick([
    ['act : local (() -> int)', 'act()', `fun () => ${takes}`],
    ['n : int', 'n', takes],
    ['f : Fut[int]', '(do await(f); get(f) end)', takes === '0' ? 'async(0)' : 'this ! give()'],
    ['f : Fut[int]', '(do await(f); get(f) end)', `async(0) ~~> fun (n : int) => ${takes}`],
    ['p : Par[int]', 'extract(p)(0)', `liftv(0) >> fun (n : int) => ${takes}`],
  ]);
  busy.members.push(block(`def work(${param}) : int`, [`${during} + this.touch(1)`]));
  const owner = declareHolder(walk, 'active');
  owner.members.push(
    `var busy : ${inField.text}`,
    block(`def init(var item : ${type.text}) : unit`, `this.busy = new ${inField.text}(consume item)`),
    block('def give() : int', ['var gone = consume this.busy', 'get(async(gone.touch(1)))']),
    block('def run() : int', [`println(this.busy.work(${argument}))`, ...late, '0']),
  );
  scope.add(`get(new ${owner.name}(${walk.give(alias)}) ! run())`);
}

/** The `init` of a `read` object lets others see it: once it has set its field or, daringly, before. */
function publish(walk, scope, alias) {
  const { random } = walk;
  const { type } = alias;
  if (T.isGeneric(type) || !T.isSendable(type) || !T.holds('read', type)) return false;
  const holder = declareHolder(walk, 'read');
  const [shelf, reader] = [declareHolder(walk, 'local'), declareHolder(walk, 'active')];
  const look = 'println(get(async(it.stamp)))';
  shelf.members.push(`var shown : ${holder.name}`, block('def look() : unit', ['val it = this.shown', look]));
  reader.members.push(block(`def look(it : ${holder.name}) : unit`, 'println(it.stamp)'));
  const shows = random.pick([
    ['shelf.shown = this', 'shelf.look()'],
    ['shelf.shown = this', 'await(async(0) ~~> fun (n : int) => shelf.look())'],
    [`get(new ${reader.name} ! look(this))`],
    ['val it = this', look],
  ]);
  const sets = ['this.stamp = 1', 'this.item = item'];
  const lines = walk.dares('unfinished')
    ? [...shows, random.pick(WAITS), ...sets]
    : [...sets, random.pick(WAITS), ...shows];
  holder.members.push('val stamp : int', block(`def init(item : ${type.text}, shelf : ${shelf.name}) : unit`, lines));
  walk.bind(scope, `new ${holder.name}(${alias.name}, new ${shelf.name})`, complete(holder, type, type));
}

export const HOLDERS = [
  [10, store],
  [5, deposit],
  [4, retain],
  [5, retainWrapped],
  [4, record],
  [16, copy],
  [12, fetch],
  [16, visit],
  [1, interrupt],
  [1, publish],
];
