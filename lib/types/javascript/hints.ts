/** Advice about JavaScript's types and names, for which the usual hints would ask what a program cannot do. */
import { type Advice, fixOf, insertAt, replaceWith } from '../../diagnostics/fix.ts';
import { excerpt } from '../../diagnostics/source.ts';
import { libraryModuleOf } from '../../resolve/library-names.ts';
import type { Scope } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Environment } from '../environment.ts';
import type { Expr } from '../tree.ts';
import { contains, type Type } from '../type.ts';
import { moduleOf, specifierOf, wordsOf } from './imports.ts';
import { GLOBALS, isDynamic, scriptOf } from './script.ts';

export const STAYS_IN_ACTOR =
  'take what is needed out of the JavaScript value, as in `value.name : String`; or hand it to a new actor, as in `new Owner(consume value)`';

export function holdsJavaScript(type: Type): boolean {
  return type.kind !== 'function' && contains(type, (part) => scriptOf(part) !== undefined);
}

/** For a JavaScript value where one of Encore's own is needed. */
export function conversionHint({ type, span }: Expr, example: string): string | undefined {
  if (isDynamic(type)) return `say what it is: \`(${excerpt(span)} : ${example})\``;
  return scriptOf(type) && 'it is a JavaScript object: use one of its properties';
}

/** The commonest global names. TypeScript knows them all, but takes a second to load. */
const GLOBAL_NAMES = new Set(
  `AbortController AbortSignal Array ArrayBuffer BigInt Blob Buffer Date Error EventTarget Headers Intl JSON Map NodeJS
  Number Object Promise RegExp Request Response Symbol Temporal TextDecoder TextEncoder URL URLSearchParams Uint8Array
  WebAssembly clearInterval clearTimeout crypto document fetch performance process setInterval setTimeout
  structuredClone window`.split(/\s+/),
);

/** For an unknown path whose first word an `import js` could bring. */
export function importAdvice(environment: Environment, scope: Scope, path: Syntax.Path): Advice | undefined {
  const { text } = wordsOf(path)[0]!;
  if (path.namespace && scope.hasNamespace(path.namespace)) return undefined;
  if (text === 'undefined')
    return {
      hint: 'write `null`, which stands for `undefined` too; a `Maybe` has `Nothing`',
      fix: replaceWith(path.span, 'null'),
    };
  const holder = scope.scripts.find((from) => moduleOf(environment, from)?.names().includes(text));
  if (holder?.syntax.alias) return { hint: `write \`${holder.syntax.alias.text}.${text}\`` };
  if (holder) return { hint: `the import of \`${specifierOf(holder)}\` leaves \`${text}\` out` };
  const line = `import js "${GLOBALS}" (${text})`;
  const last = scope.scripts.at(-1)?.syntax.span;
  if (!GLOBAL_NAMES.has(text)) return path.namespace ? aliasAdvice(environment, scope, path) : undefined;
  const own = text === 'JSON' ? text : libraryModuleOf(text);
  if (own && !last) {
    const what = text === 'JSON' ? '`from_json` and `to_json`' : `Encore's \`${text}\``;
    return { hint: `add \`import ${own}\` for ${what}, or \`${line}\` for JavaScript's` };
  }
  if (!last && path.namespace)
    return { hint: `add \`${line}\`, or \`import ${path.namespace}\` if it is a module of yours` };
  return {
    hint: `for JavaScript's \`${text}\`, add \`${line}\``,
    fix: last?.file === path.span.file ? fixOf(`Add \`${line}\``, insertAt(last, last.start, `${line}\n`)) : undefined,
  };
}

/** For `Fs.readFile`, where `node:fs` is imported without that alias. */
function aliasAdvice(environment: Environment, scope: Scope, { namespace, name }: Syntax.Path): Advice | undefined {
  const meant = scope.scripts.find(
    (from) =>
      specifierOf(from).toLowerCase().split(/\W/).includes(namespace!.toLowerCase()) &&
      moduleOf(environment, from)?.has(name.text),
  );
  return meant && { hint: `add \`import js "${specifierOf(meant)}" as ${namespace}\`` };
}
