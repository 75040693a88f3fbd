// The state of one program while it is written: its declarations, the steps that are left, and the rule that it may break.
import { Random } from '../../language/generator/random.js';
import { block, list, matching } from './text.js';
import { BORROWED, has, isCapturable, LINEAR, LOST } from './types.js';

/** A block that is being written. Its `aliases` are the variables that lead to the object. */
export class Scope {
  lines = [];
  aliases = [];

  /**
   * @param self The members of the actor's class, if this is one of its methods.
   * @param param The type parameter, if this is generic code.
   */
  constructor({ self, param } = {}) {
    Object.assign(this, { self, param });
  }

  add(...lines) {
    this.lines.push(...lines);
  }

  /** @param isFixed Whether the variable cannot be consumed. */
  alias(name, type, isFixed = false) {
    const alias = { name, type, isFixed, isAlive: true };
    this.aliases.push(alias);
    return alias;
  }

  /** What a declaration needs in order to go on with this scope's type parameter, and what its user passes. */
  get generics() {
    const { param } = this;
    if (!param) return { header: '', args: '', params: (first) => first, values: (first) => first };
    return {
      header: `[${param.header}]`,
      args: `[${param.text}]`,
      params: (first) => list(first, `use : ${param.useType}`),
      values: (first) => list(first, 'use'),
    };
  }
}

export class Walk {
  #declarations = [];
  #names = 0;
  #steps;
  #moves;
  #edge;
  #site = 'start';
  /** Where the walk could have broken a rule. */
  edges = new Set();
  /** The rule that it has broken, if any. */
  dared;
  /** Whether a closure may touch the object at any time, so that no field on the way to it may be emptied. */
  hasStraggler = false;
  /** Whether such a closure has a subordinate value. */
  leavesPart = false;
  /** Whether a field has been consumed, which another way to its object may then find empty. */
  hasEmptied = false;
  /** Whether the value has passed through a method of an array, a `Maybe` or an immutable collection. */
  usesMethods = false;

  /** @param moves Each is as likely as the next. A move gives `false` if it does not apply, having written nothing. */
  constructor({ seed, start, edge, body }, moves) {
    this.seed = seed;
    this.random = new Random(start);
    this.#steps = [...body];
    this.#moves = moves;
    this.#edge = edge;
  }

  local(prefix) {
    return `${prefix}${++this.#names}`;
  }

  /** A name that no other program has. */
  global(prefix) {
    return `${this.local(prefix)}_${this.seed}`;
  }

  declare(text) {
    this.#declarations.push(() => text);
  }

  /** Gives the class's members, to which later steps may add. */
  declareClass(header, members = []) {
    this.#declarations.push(() => block(header, members));
    return members;
  }

  get declarations() {
    return this.#declarations.map((text) => text());
  }

  /**
   * Whether to break a rule here. A program does so at one kind of edge only, so that a single hole lets it through.
   * An edge is a rule together with the move and the sort of value that have come to it, unless a `site` is given.
   */
  dares(rule, site = this.#site) {
    const edge = `${rule} in ${site}`;
    this.edges.add(edge);
    if (edge !== this.#edge || this.dared) return false;
    this.dared = rule;
    return true;
  }

  #at(move, { type: { kind, mode = '', modes } }) {
    this.#site = `${move} of ${mode} ${kind} ${modes}`;
  }

  may(rule, isLegal) {
    return isLegal || this.dares(rule);
  }

  bind(scope, value, type, annotation) {
    const name = this.local('v');
    const isPlain = has(type, BORROWED) || this.random.chance(annotation ? 0.6 : 0.9);
    if (isPlain) scope.add(`var ${name}${annotation ? ` : ${annotation}` : ''} = ${value}`);
    else scope.add(`var ${name} = ${this.#detour(annotation ? `((${value}) : ${annotation})` : value, type)}`);
    return scope.alias(name, type);
  }

  /** An expression that gives the same value, but uses it in some other way than a declaration does. */
  #detour(value, type) {
    const name = this.local('d');
    const moved = has(type, LINEAR) ? `consume ${name}` : name;
    return this.random.pick([
      matching(value, name, moved),
      matching(`(${value}, 0)`, `(${name}, _)`, moved),
      `(${value}, 0).0`,
      block('do', value),
      block('do', [`var (${name}, _) = (${value}, 0)`, moved]),
      `Just(${value}) ?? ${LOST}`,
    ]);
  }

  /** Whether the value can get another owner. */
  canGive({ type, isFixed }) {
    return this.may('outlive', !has(type, BORROWED)) && this.may('copy', !(isFixed && has(type, LINEAR)));
  }

  give(alias) {
    if (!has(alias.type, LINEAR) || alias.isFixed || this.dares('copy')) return alias.name;
    alias.isAlive = false;
    return `consume ${alias.name}`;
  }

  /** Whether a closure that leaves the scope can take the variable. */
  canCapture({ type, isFixed }) {
    return this.may('repeat', !(isFixed && has(type, LINEAR)));
  }

  /** Notes that a closure has taken the variable. */
  capture(alias) {
    if (has(alias.type, LINEAR) && !this.dares('capture')) alias.isAlive = false;
  }

  /** Gives an expression for a future's value. A future that needs this actor to go on must not be waited for by `get`. */
  wait(scope, future, needsThisActor = false) {
    if (!needsThisActor && this.dared !== 'self' && this.random.chance(0.5)) return `get(${future})`;
    if (this.random.chance(0.3)) return `(${future}).await`;
    const name = this.local('f');
    scope.add(`var ${name} = ${future}`, `await(${name})`);
    return `get(consume ${name})`;
  }

  /** Takes steps from the scope's latest variable, and gives the one at which they end, if any is left. */
  advance(scope, count = Infinity) {
    const latest = () => scope.aliases.findLast(({ isAlive }) => isAlive);
    const [outer, site] = [this.random, this.#site];
    for (let taken = 0; taken < count && latest() && this.#steps.length > 0; taken++) {
      // Each step has choices of its own, so that a shrunk program keeps the rest as they were.
      const random = new Random(this.#steps.shift().seed);
      this.random = random;
      const alias = random.chance(0.9) ? latest() : random.pick(scope.aliases.filter(({ isAlive }) => isAlive));
      while (!this.#attempt(random.pick(this.#moves), scope, alias));
    }
    [this.random, this.#site] = [outer, site];
    return latest();
  }

  #attempt(move, scope, alias) {
    const { dared } = this;
    this.#at(move.name, alias);
    if (move(this, scope, alias) !== false) return true;
    this.dared = dared;
    return false;
  }

  /**
   * Goes on for some steps in an inner scope, and ends it with its result.
   * @param canLeave Whether a value of some type can be the result.
   * @returns The result's type, or nothing if it is `()`.
   */
  descend(scope, canLeave = () => true) {
    const last = this.advance(scope, this.random.between(0, 3));
    const move = this.#site.split(' ')[0];
    if (last) this.#at(`${move}-result`, last);
    const leaves = last && this.random.chance(0.85) && canLeave(last.type) && this.canGive(last);
    this.finish(scope, leaves && last);
    scope.add(leaves ? this.give(last) : '()');
    return leaves ? last.type : undefined;
  }

  /** Touches the object through each variable: from another actor where that is allowed, and then from this one. */
  finish(scope, spared) {
    const site = this.#site;
    const alive = () => scope.aliases.filter((alias) => alias.isAlive && alias !== spared);
    for (const alias of this.random.chance(0.5) ? alive() : alive().reverse()) {
      this.#at('finish', alias);
      if (
        this.random.chance(this.dared ? 0.9 : 0.6) &&
        this.canCapture(alias) &&
        this.may('task', isCapturable(alias.type))
      )
        this.touchElsewhere(scope, alias);
    }
    this.#site = site;
    for (const { name, type } of alive()) scope.add(`println(${type.touch(name, 1)})`);
  }

  touchElsewhere(scope, alias) {
    const line = `println(get(async(${alias.type.touch(alias.name, 1)})))`;
    scope.add(has(alias.type, LINEAR) && this.dares('repeat') ? block('repeat _ <- 2 do', line) : line);
    this.capture(alias);
  }
}
