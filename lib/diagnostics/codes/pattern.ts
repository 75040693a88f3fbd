import type { Entry } from './entry.ts';

export const patternCodes = {
  'pattern/mismatch': {
    why: 'A pattern has to have the shape of the value that it takes apart.',
    hint: 'check the type of what is matched',
  },
  'pattern/bad-alternative': {
    why: 'The body of a case must find the same variables, with the same types, whichever alternative fits.',
    hint: 'write `_` for what the body does not use, or give each alternative a case of its own',
  },
  'pattern/bad-extractor': {
    why: 'An extractor takes no arguments, changes nothing and gives a `Maybe`.',
    hint: 'write `def match Name() : Maybe[…]`',
  },
  'pattern/hidden-type-escapes': {
    why: 'A type parameter of a case that its data type does not mention may be another type in each value.',
    hint: 'use the value inside the case, or pack it into a case again',
  },
  'pattern/missing-case': {
    why: 'A value that no case matches is a fault.',
    hint: 'add the case, or `case _ => …`',
    warning: true,
  },
  'pattern/unreachable': {
    why: 'The cases before it already match all that it does.',
    hint: 'remove it, or move it up',
    warning: true,
  },
} satisfies Record<`pattern/${string}`, Entry>;
