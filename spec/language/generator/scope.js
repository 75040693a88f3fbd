import { ARRAYS, FUNCTION, FUTURE, literal, OPTION, PAIR, VALUES } from './nodes.js';

/** Where a representation or an operator changes. */
const EDGES = [15n, 16n, 26n, 27n, 30n, 31n, 31n, 32n, 32n, 52n, 53n, 53n, 62n, 63n, 63n];
const REALS = [0, -0, 0.5, -0.5, 1, -1, 2.5, 0.1, 1e-7, 2 ** 31, 2 ** 53, -(2 ** 63), 1e300];

/** What may be written at one point of a program. */
export class Scope {
  /** `{ name, type, mutable }`, the latest last. */
  variables = [];
  /** How much further expressions and statements may nest. */
  depth = 3;
  /** The class of `this`. */
  self = undefined;
  /** What `return` takes here, if it is allowed. */
  result = undefined;
  /** The jumps that the innermost loop allows. */
  jumps = [];
  /** Whether the code may run beside other code, so that nothing may tell when it does. */
  quiet = false;

  /** Whether it is the body of a stream. */
  yields = false;

  /** @param unit The declarations so far, and the features that they may use. */
  constructor(random, unit) {
    this.random = random;
    this.unit = unit;
  }

  with(changes) {
    return Object.assign(new Scope(), this, changes);
  }

  get inner() {
    return this.with({ depth: this.depth - 1 });
  }

  /** A weight, or none if the unit does without the feature. */
  has(feature, weight = 1) {
    return this.unit.features.has(feature) && weight;
  }

  /** Names repeat, so that some hide others. Each belongs to one type, so that shrinking never changes a use's type. */
  fresh(type, mutable = false) {
    const stem = type.replace('[', 's_').replace(/\W/g, '').toLowerCase();
    return { name: `${stem}_${this.random.between(0, 40)}`, type, mutable };
  }

  adding(...added) {
    return added.reduce(
      (scope, variable) =>
        scope.with({ variables: [...scope.variables.filter(({ name }) => name !== variable.name), variable] }),
      this,
    );
  }

  ofType(...types) {
    return this.variables.filter(({ type }) => types.includes(type));
  }

  /** The scope of a closure, which copies what it uses. */
  get captured() {
    const variables = this.variables.map((variable) => ({ ...variable, mutable: false }));
    return this.with({ variables, result: undefined, jumps: [], yields: false });
  }

  /** The scope of code that may run in another actor. */
  apart(quiet) {
    const variables = this.captured.ofType(...VALUES, ...(quiet || !this.has('sharing') ? [] : ARRAYS));
    return this.captured.with({ variables, self: undefined, quiet: quiet || this.quiet });
  }

  get classes() {
    return this.quiet ? [] : this.unit.classes;
  }

  /** The classes of which an object is at hand. */
  get owners() {
    return [...this.classes.filter(({ name }) => this.ofType(name).length > 0), ...(this.self ? [this.self] : [])];
  }

  /** Each `[class, method]` that may be sent without waiting for the answer. */
  get messages() {
    const actors = this.owners.filter((owner) => owner.active && owner !== this.self);
    return actors.flatMap((owner) => owner.methods.filter(({ quiet }) => quiet).map((method) => [owner, method]));
  }

  anyType() {
    return this.random.weighted(
      [
        [14, 'int'],
        [this.has('uint', 5), 'uint'],
        [this.has('real', 3), 'real'],
        [1, 'bool'],
        [this.has('strings', 2), 'String'],
        [this.has('arrays', 6), '[int]'],
        [this.has('arrays') && this.has('uint'), '[uint]'],
        [this.has('arrays') && this.has('real'), '[real]'],
        [this.has('closures', 3), FUNCTION],
        [this.has('actors', 2), FUTURE],
        ...[OPTION, PAIR, 'Shape', 'Spot'].map((type) => [this.has('data'), type]),
        ...this.classes.map(({ name }) => [3, name]),
      ].map(([weight, type]) => [weight, () => type]),
    );
  }

  constant(type) {
    const { random } = this;
    if (type === 'real') return literal(type, random.pick(REALS));
    const edge = () => 2n ** random.pick(this.unit.edges) + BigInt(random.between(-2, 2));
    const value = random.weighted([
      [8, () => BigInt(random.between(1, 9))],
      [2, () => BigInt(random.between(-3, 0))],
      [1, () => random.pick([31n, 255n, 1000n, 46341n, 94906267n, 1000000007n])],
      [4, edge],
      [2, () => -edge()],
      [this.has('wide'), () => random.bits() >> BigInt(random.between(0, 40))],
    ]);
    return literal(type, type === 'int' ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value));
  }
}

/** A unit keeps to a few edges, so that its values meet them. */
export const someEdges = (random) => random.several(1, 3, () => random.pick(EDGES));
