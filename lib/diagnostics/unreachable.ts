/** Goes after a `switch` that returns nothing, so that `tsc` reports a case that the switch leaves out. */
export function unreachable(value: never): never {
  const unhandled = value as string | { readonly kind: string };
  throw new Error(`no case for ${typeof unhandled === 'string' ? unhandled : unhandled.kind}`);
}
