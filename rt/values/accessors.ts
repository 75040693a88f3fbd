/** Turns the fields of single objects into accessors, so that a check costs other objects of their class nothing. */
import { shared } from '../shared.ts';

const accessors = /* @__PURE__ */ shared('accessors', () => ({ isPeeking: false }));

export const fieldsOf = (object: object): string[] => Object.keys(object).filter((name) => !name.startsWith('$'));

/** @param onUse It is given the value that the field has before the use. */
export function intercept(object: object, onUse: (name: string, writes: boolean, value: unknown) => void): void {
  for (const name of fieldsOf(object)) {
    const earlier = Object.getOwnPropertyDescriptor(object, name)!;
    let value: unknown = earlier.value;
    Object.defineProperty(object, name, {
      get(): unknown {
        if (earlier.get) value = earlier.get.call(object);
        if (!accessors.isPeeking) onUse(name, false, value);
        return value;
      },
      set(next: unknown) {
        onUse(name, true, value);
        earlier.set?.call(object, next);
        value = next;
      },
    });
  }
}

/** Tells a listener of each value that a field has been given. */
export function afterWrite(object: object, name: string, listener: (value: unknown) => void): void {
  const earlier = Object.getOwnPropertyDescriptor(object, name)!;
  let value: unknown = earlier.value;
  Object.defineProperty(object, name, {
    get: (): unknown => (earlier.get ? earlier.get.call(object) : value),
    set(next: unknown) {
      earlier.set?.call(object, next);
      value = next;
      listener(next);
    },
  });
}

/** Reads fields without that counting as a use. */
export function peek<T>(read: () => T): T {
  const { isPeeking } = accessors;
  accessors.isPeeking = true;
  try {
    return read();
  } finally {
    accessors.isPeeking = isPeeking;
  }
}
