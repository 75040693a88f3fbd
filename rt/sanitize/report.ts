import { Fault } from '../faults.ts';
import { host } from '../host.ts';
import { classNameOf } from '../values/types.ts';

/**
 * The host hears of a report at once, so that no `finally`, and no future that nothing reads, can hide it.
 * @param other The other place, as a clause.
 */
export function report(problem: string, place: string, other: string): never {
  const fault = new Fault('Sanitizer', problem, place);
  fault.message += `; ${other}`;
  host.unhandled(fault);
  throw fault;
}

export function nameOf(object: object): string {
  if (Array.isArray(object)) return 'an array';
  const name = classNameOf(object) ?? 'JsValue';
  return `${/^[AEIOU]/.test(name) ? 'an' : 'a'} \`${name}\``;
}

/** @param key A property as the compiler has mangled it, or an index. */
export function nameOfPart(object: object, key: string | number): string {
  const part = typeof key === 'number' ? `item ${key}` : `\`${key.replaceAll('$prime', "'").replaceAll('$', '')}\``;
  return `${part} of ${nameOf(object)}`;
}
