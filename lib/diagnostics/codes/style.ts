import type { Entry } from './entry.ts';

export const styleCodes = {
  'style/unused-value': {
    why: 'Computing a value has no effect by itself.',
    hint: 'use it, or remove it',
    warning: true,
  },
  'style/empty-range': {
    why: 'A range always goes from its lower end to its upper one; a negative step only walks it backwards.',
    hint: 'swap the ends',
    warning: true,
  },
  'style/plain-placeholder': {
    why: 'Only a string with `f` before it takes values, and it takes them without a `$`.',
    hint: 'write `f"{name}"`',
    warning: true,
  },
  'style/awaited-unit': {
    why: '`await(future)` only waits. `future.await` waits, and gives the value.',
    hint: 'write `future.await`',
    warning: true,
  },
} satisfies Record<`style/${string}`, Entry>;
