/**
 * Every built package carries a copy of the runtime, and a bundler keeps only the parts of each that are used. For
 * their actors to work together, the copies keep their state in one place. The number is that of the interface format,
 * which fixes each `name` and the property names of all that can be reached from its value.
 */
export function shared<T>(name: string, make: () => T): T {
  const global = globalThis as unknown as Record<symbol, Record<string, unknown> | undefined>;
  return ((global[Symbol.for('encorec.runtime/1')] ??= {})[name] ??= make()) as T;
}
