// Moves that keep the value in an object which is then seen through one of its traits: frozen, or split between two owners.
// The rules that they dare are those of the declarations, which keep the code behind a trait to that trait's fields.
import { block } from './text.js';
import * as T from './types.js';

const { has, LINEAR } = T;

/** Ways for a method to change `count`. */
const CHANGES = ['this.count += k', 'this.change(k)', 'val later = fun () => this.count += k; later()'];

function declareTrait(walk, mode, members) {
  const name = walk.global('Trait');
  walk.declareClass(`${mode} trait ${name}`, members);
  return name;
}

/** Declares a linear class with the value, and a trait of it that can change its `count`. */
function declareWhole(walk, alias, { joined, members, provided = [] }) {
  const { type } = alias;
  const changes = block('def change(k : int) : int', ['this.count += k', 'this.count']);
  const owner = declareTrait(walk, 'linear', ['require var count : int', changes, ...provided]);
  const name = walk.global('Whole');
  walk.declareClass(`class ${name} : ${owner} ${joined}`, [
    'var count : int',
    `val item : ${type.text}`,
    block(`def init(var item : ${type.text}) : unit`, `this.item = ${has(type, LINEAR) ? 'consume ' : ''}item`),
    ...members,
  ]);
  return { owner, value: `new ${name}(${walk.give(alias)})` };
}

/** The method behind a trait's `touch`. Daringly it changes `count`, from the class or from the trait that provides it. */
function implement(walk, type) {
  const touch = (...lines) => [block('def touch(k : int) : int', lines)];
  const change = walk.random.pick(CHANGES);
  if (walk.dares('footprint')) return { members: touch(change, type.touch('this.item', 'k')) };
  if (walk.dares('provider')) return { members: [], provided: touch(change, 'this.count') };
  return { members: touch(type.touch('this.item', 'k')) };
}

const viewed = (text, modes) => T.opaque(text, modes, (place) => `${place}.touch(1)`);
const required = ({ text }) => [`require val item : ${text}`, 'require def touch(k : int) : int'];

function freeze(walk, scope, alias) {
  const { type } = alias;
  if (T.isGeneric(type) || !walk.may('field', T.holds('read', type)) || !walk.canGive(alias)) return false;
  const view = declareTrait(walk, 'read', ['require val count : int', ...required(type)]);
  const { value } = declareWhole(walk, alias, { joined: `+ ${view}`, ...implement(walk, type) });
  walk.bind(scope, value, viewed(view, 0), view);
}

function divide(walk, scope, alias) {
  const { type } = alias;
  if (T.isGeneric(type) || !walk.may('send', T.isSendable(type)) || !walk.canGive(alias)) return false;
  const overlaps = walk.dares('overlap');
  const side = declareTrait(walk, 'linear', [...(overlaps ? ['require var count : int'] : []), ...required(type)]);
  const code = overlaps
    ? { members: [block('def touch(k : int) : int', 'this.count += k; 0')] }
    : implement(walk, type);
  const { owner, value } = declareWhole(walk, alias, { joined: `* ${side}`, ...code });
  const types = [T.opaque(owner, LINEAR, (place) => `${place}.change(1)`), viewed(side, LINEAR)];
  const parts = types.map((each) => scope.alias(walk.local('v'), each));
  scope.add(`var ${parts.map((part) => `${part.name} : ${part.type.text}`).join(', ')} = ${value}`);
}

export const TRAITS = [
  [2, freeze],
  [2, divide],
];
