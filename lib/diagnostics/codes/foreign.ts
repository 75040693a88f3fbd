import type { Entry } from './entry.ts';

export const foreignCodes = {
  'foreign/javascript-syntax': {
    why: 'Embedded JavaScript is parsed with the program: it is one expression, or statements that `return` the value.',
    hint: 'check the code between the type and `END`',
  },
  'foreign/not-found': {
    why: '`import js` and the `from` of an `extern` name an installed package, a module of Node, or a file by its path.',
    hint: 'install the package, or check the path',
  },
  'foreign/untyped': {
    why: 'Without a `.d.ts` file, the uses of a JavaScript module can be checked only when they run.',
    hint: 'install its `@types` package',
    warning: true,
  },
  'foreign/unknown-export': {
    why: 'A JavaScript module has the exports that its types declare.',
    hint: "look the name up in the module's documentation",
  },
  'foreign/bad-type': {
    why: 'A type of JavaScript is an exported class, interface or alias, with the type arguments that it asks for.',
    hint: 'see how its `.d.ts` file declares it',
  },
  'foreign/mismatch': {
    why: 'What is given to JavaScript has to fit its TypeScript type.',
    hint: 'if that type is wrong, write `value : JsValue`, which fits everywhere',
  },
  'foreign/bad-value': {
    why: 'JavaScript may keep what it is given, and what it gives has to be checked and to stay in one actor.',
    hint: 'give JavaScript a copy of what it needs',
  },
  'foreign/not-assignable': {
    why: 'Only a property or an item of a JavaScript object can be assigned, and an operator needs a number.',
    hint: 'keep the new value in a variable, or assign it with `=` to a property',
  },
  'foreign/callback-waits': {
    why: 'JavaScript cannot wait for a function that it calls, unless it takes a promise from it.',
    hint: 'wait for the value before the call, and have the closure use it',
  },
} satisfies Record<`foreign/${string}`, Entry>;
