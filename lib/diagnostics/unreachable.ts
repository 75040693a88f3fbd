/** Goes after a `switch` that returns nothing, so that `tsc` reports a case that the switch leaves out. */
export function unreachable(value: never): never {
  throw new Error(`no case for ${String((value as { kind?: unknown }).kind ?? value)}`);
}
