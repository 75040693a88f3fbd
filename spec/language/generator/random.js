/** Choices that a seed determines. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = BigInt(seed);
  }

  /** 64 bits of SplitMix64. */
  bits() {
    const mix = (n, shift, factor) => BigInt.asUintN(64, (n ^ (n >> shift)) * factor);
    this.#state = BigInt.asUintN(64, this.#state + 0x9e3779b97f4a7c15n);
    return mix(mix(mix(this.#state, 30n, 0xbf58476d1ce4e5b9n), 27n, 0x94d049bb133111ebn), 31n, 1n);
  }

  /** Both ends are included. */
  between(low, high) {
    return low + Number(this.bits() % BigInt(high - low + 1));
  }

  chance(probability) {
    return this.between(0, 999) < probability * 1000;
  }

  pick(items) {
    return items[this.between(0, Math.max(0, items.length - 1))];
  }

  /** Favours the last items. */
  recent(items) {
    return items[Math.max(this.between(0, items.length - 1), this.between(0, items.length - 1))];
  }

  several(low, high, make) {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }

  /** Runs one of `[weight, make]`. A weight of `false` rules its entry out. */
  weighted(choices) {
    let left = this.between(
      1,
      choices.reduce((sum, [weight]) => sum + Number(weight), 0),
    );
    return choices.find(([weight]) => (left -= Number(weight)) <= 0)[1]();
  }
}
