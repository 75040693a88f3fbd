/**
 * How values are laid out in a message. An even word is a small integer; an odd one is a tag and a number. An object's
 * word only announces it, and its contents follow after all that was announced before it. So cycles need no special
 * care, and a long list needs no deep stack.
 */
import { addresses, addressOf } from '../values/show.ts';
import { hasType } from '../values/types.ts';

export const enum Tag {
  /** `undefined`, `null`, `false` or `true`. */
  Constant,
  Real,
  Big,
  Text,
  /** A long string without lone surrogates. */
  Utf8,
  /** An object or closure that came earlier in this message, by its index. */
  BackReference,
  Array,
  /** Long arrays of numbers, in the compact form of 32-bit integers or of floats. Their items follow at once. */
  ArrayOfWords,
  ArrayOfReals,
  Ints,
  Bytes,
  Just,
  Object,
  /** Says which class and fields a number stands for from now on. */
  Shape,
  Actor,
  Function,
  Closure,
  Future,
  Stream,
  Error,
}

export const enum Layout {
  TagMask = 31,
  DetailShift = 6,
}

/**
 * An entry's first word has the kind of its reply, the number of its arguments, and one more than its handler's number.
 * A handler without a number follows as a value.
 */
export const enum Head {
  FieldMask = 3,
  CountShift = 2,
  HandlerShift = 4,
}

export const enum Reply {
  None,
  Future,
  Stream,
}

export const CONSTANTS = [undefined, null, false, true];

export const isException = (prototype: object): boolean => hasType(prototype, 'std:Exception.Exception');

/**
 * The objects whose identity has to survive copying. Each is known by its address on all threads, so its copies also
 * hash and print alike.
 */
export class Identities {
  private readonly objects = new Map<number, WeakRef<object>>();
  private readonly collected = new FinalizationRegistry<number>((address) => {
    if (!this.find(address)) this.objects.delete(address);
  });

  find(address: number): object | undefined {
    return this.objects.get(address)?.deref();
  }

  of(object: object): number {
    const address = addressOf(object);
    if (this.find(address) !== object) this.adopt(object, address);
    return address;
  }

  adopt(object: object, address: number): void {
    addresses.known.set(object, address);
    this.objects.set(address, new WeakRef(object));
    this.collected.register(object, address);
  }
}
