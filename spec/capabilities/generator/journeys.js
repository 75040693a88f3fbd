// Moves that take the value into other code: a function, a closure, another actor, a task. The walk goes on there, and
// its result comes back. Each future is waited for at once, so that what is printed has only one order.
import { PARAM_MODES } from './carriers.js';
import { WAITS } from './holders.js';
import { block, indent, list } from './text.js';
import * as T from './types.js';
import { Scope } from './walk.js';

const { has, BORROWED, CONFINED, LINEAR, SUBORD } = T;

const textOf = (type) => type?.text ?? 'unit';

function receive(walk, scope, value, type) {
  if (type) walk.bind(scope, value, type);
  else scope.add(value);
}

/** Takes a future's value, or goes on with the future itself once it has one. */
function receiveLater(walk, scope, future, type, needsThisActor) {
  if (type && !(type.depth >= 3) && walk.random.chance(0.3))
    scope.add(`await(${walk.bind(scope, future, T.future(type)).name})`);
  else receive(walk, scope, walk.wait(scope, future, needsThisActor), type);
}

/** A parameter for the value, which is lent or given, and its argument. */
function pass(walk, inner, alias, lends) {
  const { name, type } = inner.alias(walk.local('x'), lends ? T.borrowed(alias.type) : alias.type, lends);
  return lends ? [`${name} : ${T.declared(type)}`, alias.name] : [`var ${name} : ${type.text}`, walk.give(alias)];
}

/** Calls a function, a closure, or a method of a passive object. */
function call(walk, scope, alias) {
  const { random } = walk;
  const form = random.pick(['function', 'function', 'closure', 'read', 'local', 'linear', 'subord']);
  const isOutside = ['read', 'local', 'linear'].includes(form);
  const crosses = (type) => walk.may('subord', !isOutside || !has(type, SUBORD));
  const lends = random.chance(0.35) || !crosses(alias.type) || !walk.canGive(alias);
  if (lends && !(T.isLendable(alias.type) && (alias.type.isNullable || crosses(alias.type)))) return false;
  const inner = new Scope({ param: scope.param });
  const passed = [pass(walk, inner, alias, lends)];
  if (lends && has(alias.type, LINEAR) && walk.dares('lent')) passed.push(pass(walk, inner, alias, alias.isFixed));
  const [params, args] = [0, 1].map((part) => list(...passed.map((pair) => pair[part])));
  const type = walk.descend(inner, crosses);
  if (form === 'closure') {
    const name = walk.local('c');
    scope.add(`val ${name} = ${block(`fun (${params}) : ${textOf(type)}`, inner.lines)}`);
    return receive(walk, scope, `${name}(${args})`, type);
  }
  const { generics } = scope;
  const name = walk.global(form === 'function' ? 'pass' : 'Helper');
  const signature = `${generics.header}(${generics.params(params)}) : ${textOf(type)}`;
  if (form === 'function') walk.declare(block(`fun ${name}${signature}`, inner.lines));
  else walk.declareClass(`${form} class ${name}`, [block(`def run${signature}`, inner.lines)]);
  const callee = form === 'function' ? name : `(new ${name}).run`;
  receive(walk, scope, `${callee}${generics.args}(${generics.values(args)})`, type);
}

/** Goes on in a generic function, which knows the value, or the item of its carrier, only as a type parameter. */
function abstract(walk, scope, alias) {
  const { random } = walk;
  const { type } = alias;
  const mode = random.pick(PARAM_MODES);
  const isInside = ['maybe', 'tuple', 'array', 'future'].includes(type.kind) && random.chance(0.5);
  const argument = isInside ? type.item : type;
  if (!walk.may('argument', T.admits(mode, argument)) || !walk.canGive(alias)) return false;
  const retention = T.isGeneric(type) || argument.kind !== 'object' ? '' : random.pick(['', '', 'dynamic', 'template']);
  const param = T.param(walk.local('t'), mode, argument.text.includes(' ') ? '' : retention, argument);
  const inner = new Scope({ param });
  const { name: formal, type: seen } = inner.alias(walk.local('x'), isInside ? type.around(param) : param);
  const args = list(walk.give(alias), T.useOf(param));
  const result = walk.descend(inner);
  const name = walk.global('generic');
  const params = inner.generics.params(`var ${formal} : ${seen.text}`);
  walk.declare(block(`fun ${name}[${param.header}](${params}) : ${textOf(result)}`, inner.lines));
  receive(walk, scope, `${name}[${argument.text}](${args})`, result && T.substitute(result, param));
}

/** Sends the value to a new actor or to `this`, whose answer is a result, a forwarded future or a stream's item. */
function send(walk, scope, alias) {
  const { random } = walk;
  const toSelf = scope.self && random.chance(0.4);
  const crosses = (rule, type) => toSelf || walk.may(rule, T.isSendable(type));
  if (!crosses('send', alias.type) || !walk.canGive(alias)) return false;
  const { generics } = scope;
  const actor = walk.global('Actor');
  const self = toSelf ? scope.self : walk.declareClass(`active class ${actor}${generics.header}`);
  const inner = new Scope({ self, param: scope.param });
  const [params, args] = pass(walk, inner, alias, false);
  const type = walk.descend(inner, (result) => crosses('return', result));
  const [method, result] = [walk.local('take'), inner.lines.pop()];
  const signature = `${method}(${generics.params(params)}) : ${textOf(type)}`;
  const sent = `${toSelf ? 'this' : `new ${actor}${generics.args}`} ! ${method}(${generics.values(args)})`;
  const form = type ? random.pick(['result', 'result', 'forward', ...(toSelf ? [] : ['stream'])]) : 'result';
  if (form === 'stream') {
    self.push(block(`stream ${signature}`, [...inner.lines, `yield(${result})`]));
    return scope.add(`eos(${walk.bind(scope, sent, T.stream(type)).name})`);
  }
  const echo = walk.local('echo');
  if (form === 'forward')
    self.push(block(`def ${echo}(var it : ${type.text}) : ${type.text}`, has(type, LINEAR) ? 'consume it' : 'it'));
  self.push(
    block(`def ${signature}`, [...inner.lines, form === 'forward' ? `forward(this ! ${echo}(${result}))` : result]),
  );
  receiveLater(walk, scope, sent, type, toSelf);
}

/** A scope for the body of a closure that may run in another actor. */
const elsewhere = (walk, scope, isAwaited) =>
  new Scope({ param: scope.param, self: scope.self && isAwaited && walk.dares('self') ? scope.self : undefined });

/** A closure captures the value, and is run by `async`, `~~>` or `>>`. */
function spawn(walk, scope, alias) {
  const { type } = alias;
  const form = walk.random.pick(['async', 'async', 'chain', 'chain', 'par']);
  const isAllowed =
    form === 'async'
      ? walk.may('task', T.isCapturable(type))
      : walk.may('outlive', !has(type, BORROWED)) && walk.may('repeat', form === 'chain' || !has(type, LINEAR));
  if (!isAllowed || !walk.canCapture(alias)) return false;
  const inner = elsewhere(walk, scope, form !== 'par');
  inner.alias(alias.name, type, true);
  const staysHere = form !== 'async' && has(type, CONFINED);
  const result = walk.descend(inner, (each) => staysHere || walk.may('return', !has(each, CONFINED)));
  walk.capture(alias);
  const closure = block(`fun (_ : int) : ${textOf(result)}`, inner.lines);
  if (form === 'async') return receiveLater(walk, scope, block('async', inner.lines), result, false);
  if (form === 'chain') return receiveLater(walk, scope, `async(0) ~~> ${closure}`, result, true);
  // `extract` takes no linear items, so a second closure drops the result.
  if (result && has(result, LINEAR)) scope.add(`extract((liftv(0) >> ${closure}) >> fun (_ : ${result.text}) => 0)`);
  else receive(walk, scope, `extract(liftv(0) >> ${closure})(0)`, result);
}

/** The value reaches a closure as the item of its future or `Par`. */
function chain(walk, scope, alias) {
  const { kind, item } = alias.type;
  if (!['future', 'par'].includes(kind) || !walk.canGive(alias)) return false;
  const inner = elsewhere(walk, scope, kind === 'future');
  const { name } = inner.alias(walk.local('x'), item);
  const source = walk.give(alias);
  const result = walk.descend(inner, (each) => kind === 'future' || !has(each, LINEAR));
  const closure = block(`fun (var ${name} : ${item.text}) : ${textOf(result)}`, inner.lines);
  if (kind === 'future') receiveLater(walk, scope, `(${source}) ~~> ${closure}`, result, true);
  else receive(walk, scope, `extract((${source}) >> ${closure})(0)`, result);
}

/** Leaves behind a closure that touches the object at some later time. It adds 0 and prints nothing, so any time will do. */
function straggle(walk, scope, alias) {
  const { name, type } = alias;
  const isSilent = !T.some(
    type,
    ({ kind, field, item }) => ['opaque', 'param'].includes(kind) || (field && field !== item),
  );
  if (!isSilent || !walk.may('outlive', !has(type, BORROWED)) || !walk.may('capture', !has(type, LINEAR))) return false;
  walk.hasStraggler = true;
  walk.leavesPart ||= has(type, SUBORD);
  // Nobody waits for the closure, so a fault that the runtime is right to raise in it would end the whole batch.
  const touch = type.touch(name, 0);
  const body = has(type, SUBORD) ? `try\n${indent(touch)}\n${block('catch race : DataRace', '0')}` : touch;
  scope.add(`async(0) ~~> ${block('fun (_ : int) : int', body)}`);
}

function wait(walk, scope) {
  scope.add(walk.random.pick(WAITS));
}

/** Generic code compares, hashes or sorts the value and what comes back of it from another actor. */
function compare(walk, scope, { name, type }) {
  const isComparable = !T.some(type, ({ kind }) => !['object', 'maybe', 'tuple', 'data', 'holder'].includes(kind));
  if (!isComparable || has(type, LINEAR | BORROWED | SUBORD)) return false;
  const other = T.isSendable(type) ? `get(async(${name}))` : name;
  const leaf = !T.some(type, ({ kind, text }) => kind === 'object' && text !== 'View');
  scope.add(
    walk.random.pick([
      `println(contains([${name}], ${other}))`,
      `println(do val set = new HashSet[${type.text}]; set.add(${name}); set.add(${other}) end)`,
      ...(leaf
        ? [`try\n  println(|sort([${name}, ${other}])|)\n${block('catch e : BadArgument', 'println("no order")')}`]
        : []),
    ]),
  );
}

export const JOURNEYS = [
  [6, call],
  [8, abstract],
  [8, send],
  [5, spawn],
  [12, chain],
  [2, straggle],
  [1, wait],
  [2, compare],
];
