import type { Diagnostic } from '../../diagnostics/diagnostic.ts';

/** A checked program imports JavaScript that Node cannot load. The message is the diagnostic, rendered. */
export class LinkFailure extends Error {
  override readonly name = 'LinkFailure';

  constructor(
    message: string,
    readonly diagnostic: Diagnostic,
  ) {
    super(message);
  }
}

/** `run` loads the compiler from a bundle of its own, which has another copy of the class. */
export function isLinkFailure(error: unknown): error is LinkFailure {
  return error instanceof Error && error.name === 'LinkFailure';
}
