export class Point {
  /** @param {number} x */
  constructor(x) {
    this.x = x;
  }

  /** @param {{ by: number, tags: string[] }} options */
  scaled(options) {
    return this.x * options.by;
  }
}

/** @param {(n: number) => void} visit */
export function each(visit) {
  visit(1);
}

export const later = async () => 'later';

export const numbers = new Set([1, 2]);
