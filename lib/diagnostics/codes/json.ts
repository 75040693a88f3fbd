import type { Entry } from './entry.ts';

export const jsonCodes = {
  'json/no-form': {
    why: '`to_json` and `from_json` are derived from a type, so each of its parts must be plain data.',
    hint: 'use records, `data`, tuples, `Maybe`, arrays, collections, numbers and strings',
  },
  'json/unknown-type': {
    why: '`to_json` and `from_json` are derived at compile time, and a type parameter is erased unless it is a `template`.',
    hint: 'declare it as `template t`, or take `to_json` or `from_json` as a function from the caller',
  },
  'json/duplicate-name': {
    why: 'Two fields with one key, or two cases with one tag, could not be told apart in JSON.',
    hint: 'give one of them another name with `@JsonName("…")`',
  },
} satisfies Record<`json/${string}`, Entry>;
