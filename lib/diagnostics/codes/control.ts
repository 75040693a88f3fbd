import type { Entry } from './entry.ts';

export const controlCodes = {
  'control/outside-loop': {
    why: '`break` and `continue` belong to the loop around them.',
    hint: 'to leave a function, use `return`',
  },
  'control/untyped-return': {
    why: 'A `return` is checked against the result type.',
    hint: 'state it: `fun (x : int) : int`',
  },
  'control/return-at-prompt': {
    why: 'What is typed into the REPL is not inside a function, so there is nothing to return from.',
    hint: 'write the value alone, or leave a loop with `break`',
  },
  'control/outside-stream': {
    why: 'Items are added to a stream only by the body of its method.',
    hint: 'declare the method with `stream` in place of `def`',
  },
  'control/misplaced-forward': {
    why: '`forward` hands over the future of the message or continuation that is running.',
    hint: 'return the future, or wait for it with `get`',
  },
  'control/bad-constant': {
    why: 'A constant is computed at once, when it is first used.',
    hint: 'keep the future itself, or use a function',
  },
  'control/misplaced-defer': {
    why: 'Deferred code runs when its block is left, and then lets that go on.',
    hint: 'make it a statement of a block, without `return`, `break` or `continue`',
  },
} satisfies Record<`control/${string}`, Entry>;
