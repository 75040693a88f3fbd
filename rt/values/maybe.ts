import { shared } from '../shared.ts';

/**
 * `Nothing` is `undefined` and `Just(x)` is `x`, so a `Maybe` costs nothing. The one thing that this cannot express is a
 * `Just` around `undefined`; for each depth of that there is one marker, so that `===` still compares.
 */
const Wrapped = /* @__PURE__ */ shared(
  'Wrapped',
  () =>
    class Wrapped {
      static innermost: Wrapped | undefined;
      outer: Wrapped | undefined = undefined;

      constructor(readonly inner: Wrapped | undefined) {}
    },
);

/** Most programs never make a marker, and are spared the walk along the value's prototypes. */
function isWrapped(value: unknown): value is InstanceType<typeof Wrapped> {
  return Wrapped.innermost !== undefined && value instanceof Wrapped;
}

export function just(value: unknown): unknown {
  if (value === undefined) return (Wrapped.innermost ??= new Wrapped(undefined));
  return isWrapped(value) ? (value.outer ??= new Wrapped(value)) : value;
}

export function fromJust(maybe: unknown): unknown {
  return isWrapped(maybe) ? maybe.inner : maybe;
}
