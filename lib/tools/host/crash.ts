/** How the tools show an exception inside the compiler. */
import { writeSync } from 'node:fs';
import { inspect } from 'node:util';
import { BACKTRACE_HINT } from '../../diagnostics/codes/internal.ts';

const isWanted = process.env.ENCORE_BACKTRACE === '1';

// V8 records only ten frames by default, at the moment when an error is made.
if (isWanted) Error.stackTraceLimit = Infinity;

/** Prints the whole stack on stderr if ENCORE_BACKTRACE=1, and gives the hint for the `internal/crash` error. */
export function traceCrash(error: unknown): string {
  try {
    // On a worker, such as that of Node's loader hooks, `process.stderr` loses what is written just before the end.
    if (isWanted) writeSync(2, `${inspect(error)}\n`);
  } catch {
    // A closed stderr must not hide the error itself, which may be going to a bundler or an editor.
  }
  return BACKTRACE_HINT;
}

/** The text of an `internal/crash` error that belongs to no source file. */
export function describeCrash(error: unknown): string {
  const message = error instanceof Error ? error.message.trim() : String(error);
  return `error[internal/crash]: the compiler failed: ${message}\n  = hint: ${traceCrash(error)}\n`;
}
