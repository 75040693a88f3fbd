import type { Entry } from './entry.ts';

export const internalCodes = {
  'internal/crash': {
    why: 'This is a fault in the compiler, not in the program.',
    hint: 'please report it, with the file that causes it',
  },
} satisfies Record<`internal/${string}`, Entry>;

/** The hint of a crash that comes from an exception, in a tool that can show its stack. */
export const BACKTRACE_HINT = `${internalCodes['internal/crash'].hint} and the stack that ENCORE_BACKTRACE=1 shows`;
