import type { Entry } from './entry.ts';

export const syntaxCodes = {
  'syntax/encoding': {
    why: 'Source files are read as UTF-8 or UTF-16; which older code page a file uses cannot be told from its bytes.',
    hint: 'save the file as UTF-8',
  },
  'syntax/stray-character': {
    why: "Outside strings and comments, only the characters of Encore's own words and operators can appear.",
    hint: 'remove it, or put it in a string or after `--`',
  },
  'syntax/unterminated': {
    why: 'A string, a character, a block comment and an `EMBED` each need their closing mark.',
    hint: 'add the closing mark',
  },
  'syntax/bad-literal': {
    why: 'A literal has to spell exactly one value.',
    hint: 'check the quotes and escapes',
  },
  'syntax/unexpected': {
    why: 'The text here does not continue any construct of the language.',
    hint: 'look for a missing or extra word just before this',
  },
  'syntax/mixed-operators': {
    why: 'Languages disagree on how tightly `&`, `|`, `^`, `<<` and `>>` bind, so Encore has no order for a reader to remember.',
    hint: 'put parentheses around the operation that comes first',
  },
  'syntax/shift-count': {
    warning: true,
    why: 'A shift takes its count modulo 64.',
    hint: 'shift by 0 to 63 places',
  },
  'syntax/reserved-word': {
    why: 'Keywords and the names of the basic types always keep their meaning.',
    hint: 'choose another name',
  },
  'syntax/missing-end': {
    why: 'Every block is closed by its own `end`.',
    hint: 'add `end`, lined up with the line that opens the block',
  },
  'syntax/missing-brace': {
    why: 'In the classic syntax, every `{` is closed by its own `}`.',
    hint: 'add `}`, lined up with the line that has the `{`',
  },
} satisfies Record<`syntax/${string}`, Entry>;
