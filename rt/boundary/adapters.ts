import type { Steps } from '../actors/fiber.ts';
import type { Future } from '../actors/future.ts';
import { Mailbox } from '../actors/mailbox.ts';
import { waitForValue } from '../actors/requests.ts';
import { mismatch } from './converter.ts';
import { callVariadic } from './functions.ts';
import { handles, type Members, type ObjectInfo, openTypes, type Types } from './handles.ts';

/** An Encore object that has a trait's methods by calling those of a JavaScript object, or of another package's handle. */
export function adapt(value: unknown, info: ObjectInfo, types: Types, where: string): object {
  const { isActor, required, provided } = info.adapter!;
  const object = value as Record<string, (...args: unknown[]) => unknown>;
  if (typeof value !== 'object' || value === null || required.some(([name]) => typeof object[name] !== 'function')) {
    mismatch(
      where,
      `a ${info.name}${required.length > 0 ? `, or an object with ${required.map(([name]) => `${name}()`).join(', ')}` : ''}`,
      value,
    );
  }
  const adapter: Members = {
    ...provided(),
    constructor: { name: info.name, $types: info.ids },
    ...(isActor && { $mailbox: new Mailbox() }),
  };
  for (const [name, rawName] of required) {
    const [, typeParams, generic] = info.methods.find(([each]) => each === name)!;
    const call = (args: unknown[]): unknown => {
      const { params, result, isVariadic } = generic([...types, ...openTypes(info, typeParams)]);
      const left = params.map(([, type], index) => type.leave(args[index]));
      const returned = isVariadic ? callVariadic(object[name]!, object, left) : object[name]!(...left);
      return result.enter(
        result.name.startsWith('Fut[') ? Promise.resolve(returned) : returned,
        `${where}: the result of ${name}`,
      );
    };
    const waits = generic([...types, ...openTypes(info, typeParams)]).waits;
    if (!waits) adapter[rawName] = (...args: unknown[]) => call(args);
    else {
      adapter[`${rawName}$blocking`] = function* (...args: unknown[]): Steps {
        return yield waitForValue(call(args) as Future, where);
      };
    }
  }
  handles.adapted.set(adapter, object);
  return adapter;
}
