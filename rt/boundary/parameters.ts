/** What JavaScript passes to a closure. Node's declarations leave out two of its own conventions, which are allowed for here. */
import { type Converter, zeroOf } from './converter.ts';

/** @param title What an error calls the closure. */
export function enterParameters(params: readonly Converter[], given: readonly unknown[], title: string): unknown[] {
  return params.map((type, index) => {
    const value = given[index];
    try {
      return type.enter(value, `${title}: parameter ${index + 1} : ${type.name}`);
    } catch (error) {
      // An error-first callback gets no results with its error.
      if ((value === undefined || value === null) && isError(given[0])) return zeroOf(type);
      // After `setEncoding`, a stream gives its listeners strings.
      if (typeof value === 'string' && /^(NonShared)?Buffer\b/.test(type.name) && 'Buffer' in globalThis)
        return globalThis.Buffer.from(value);
      throw error;
    }
  });
}

/** Under Jest, Node's errors come from another realm. */
function isError(value: unknown): boolean {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}
