/** `array.map(f)` and `maybe.map(f)`: calls of the library's functions, with the receiver as one argument. */
import { type Advice, replaceWith, suggestName } from '../../diagnostics/fix.ts';
import { excerpt } from '../../diagnostics/source.ts';
import { count } from '../../diagnostics/wording.ts';
import { methodModules, methodsIn, type Receiver } from '../../resolve/library-methods.ts';
import type { Module } from '../../resolve/module.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { instantiate } from '../declarations/annotations.ts';
import { isLinear } from '../modes.ts';
import { quoted } from '../show.ts';
import type { Callable, TypeParam } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { hasError, isNumeric, partsOf, type Type, unborrowed } from '../type.ts';
import { type Body, failed } from './body.ts';
import { unchecked } from './calls.ts';
import { requireComplete } from './coerce.ts';
import { applySignature, type CallSite } from './generics.ts';
import { signatureOf } from './targets.ts';
import { holdInTemporary } from './temporaries.ts';

export interface FoundMethod {
  readonly callee: Callable;
  /** Which of its parameters the receiver is for. */
  readonly position: number;
}

/** No Encore name has a `$`, so the variable for a receiver hides nothing from the other arguments. */
const RECEIVER = '$';

function receiverOf(body: Body, type: Type): Receiver | undefined {
  const { kind } = unborrowed(type);
  return (kind === 'array' || kind === 'maybe') && !body.callable.module.syntax.isClassic ? kind : undefined;
}

/** Each is loaded only when the search gets to it, so a program that uses no such method loads none. */
function* librariesFor({ callable: { module }, checker }: Body, receiver: Receiver): Generator<Module> {
  for (const name of methodModules[receiver]) {
    const library =
      [module, ...module.imports.values()].find((each) => each.isStandard && each.name === name) ??
      checker.environment.importLibrary?.(module, name);
    if (library) yield library;
  }
}

export function findLibraryMethod(body: Body, type: Type, name: string): FoundMethod | undefined {
  const receiver = receiverOf(body, type);
  if (!receiver) return undefined;
  const { environment } = body.checker;
  const item = partsOf(unborrowed(type))[0]!;
  for (const library of librariesFor(body, receiver)) {
    const methods = methodsIn(library, receiver);
    // No bound stands for "a number", so a function on numbers has a form for each type: `sum`, `sum_real`.
    const method = (isNumeric(item) ? methods.get(`${name}_${item.kind}`) : undefined) ?? methods.get(name);
    const definition = method && environment.scopeOf(library).own.function.get(method.name);
    if (definition) return { callee: environment.functions.get(definition)!, position: method.position };
  }
  return undefined;
}

/** The methods that fit a receiver of this type. */
export function libraryMethodNames(body: Body, type: Type): string[] {
  const receiver = receiverOf(body, type);
  const names = receiver
    ? [...librariesFor(body, receiver)].flatMap((each) => [...methodsIn(each, receiver).keys()])
    : [];
  return [...new Set(names)].filter((name) => {
    const { callee, position } = findLibraryMethod(body, type, name)!;
    return bindReceiver(callee.params[position]!.type, unborrowed(type), new Map());
  });
}

/** Solves the type parameters that the receiver settles, and tells whether it has the shape that is declared. */
function bindReceiver(declared: Type, actual: Type, solved: Map<TypeParam, Type>): boolean {
  if (declared.kind === 'param') return Boolean(solved.set(declared.param, actual));
  if (declared.kind === 'object' && actual.kind === 'object') return declared.nominal === actual.nominal;
  const parts = partsOf(actual);
  return declared.kind === actual.kind && partsOf(declared).every((part, at) => bindReceiver(part, parts[at]!, solved));
}

export function callLibraryMethod(body: Body, written: Expr, name: Syntax.Name, site: CallSite): Expr | undefined {
  const found = findLibraryMethod(body, written.type, name.text);
  if (!found) return undefined;
  const { callee, position } = found;
  const { span } = site;
  const target = requireComplete(body, written, `what \`${name.text}\` is called on`);
  const own = callee.params[position]!;
  const solved = new Map<TypeParam, Type>();
  if (
    hasError(target.type) ||
    !requireFit(body, target, own.type, solved, name) ||
    !requireCount(body, found, name, site)
  )
    return failed(span, [target, unchecked(body, site.args, span)]);

  // The receiver is evaluated first, whichever parameter it is for. It is passed last and by name, so that messages count
  // only the arguments that were written, and default values can use it.
  const isNamed =
    target.kind === 'variable' && !target.variable.mutable && body.peek(target.variable.name) === target.variable;
  const held = isNamed ? undefined : holdInTemporary(RECEIVER, target);
  const named = (text: string): Syntax.Expr => {
    const at = { ...target.span, end: target.span.start };
    return {
      kind: 'name',
      path: { namespace: undefined, name: { text, span: at }, span: at },
      typeArgs: [],
      span: target.span,
    };
  };
  const value = named(isNamed ? target.variable.name : RECEIVER);
  const receiver: Syntax.Expr = {
    kind: 'assign',
    operator: undefined,
    target: named(own.name),
    value,
    span: target.span,
  };
  const open = callee.typeParams.filter((param) => !solved.has(param));
  const signature = {
    ...signatureOf(callee),
    name: name.text,
    typeParams: open,
    params: [...callee.params.toSpliced(position, 1), own],
    outer: instantiate(body.checker, [...solved.keys()], [...solved.values()], span),
  };
  const applied = body.scoped(() => {
    if (held) body.add(held.variable);
    return applySignature(body, signature, { ...site, args: [...site.args, receiver] });
  });
  if (applied.args.length < callee.params.length) return failed(span, [target, ...applied.args]);
  const call: Expr = {
    kind: 'call',
    callee,
    typeArgs: callee.typeParams.map((param) => solved.get(param) ?? applied.typeArgs[open.indexOf(param)]!),
    args: applied.args.slice(0, -1).toSpliced(position, 0, applied.args.at(-1)!),
    type: applied.result,
    span,
  };
  return held ? { kind: 'block', body: [held.declaration, call], type: call.type, span } : call;
}

function requireFit(
  body: Body,
  target: Expr,
  declared: Type,
  solved: Map<TypeParam, Type>,
  name: Syntax.Name,
): boolean {
  const { type, span } = target;
  if (isLinear(unborrowed(type)) || type.kind === 'borrowed') {
    const written = excerpt(span);
    const message = `${quoted(type)} has one owner, so the library's \`${name.text}\` cannot be given it`;
    body.report('capability/aliased-linear', span, message, {
      hint:
        unborrowed(type).kind === 'array'
          ? `go over it with \`for\`; its length is \`|${written}|\``
          : 'take it apart with `match` or `??`',
    });
    return false;
  }
  if (bindReceiver(declared, type, solved)) return true;
  body.report(
    'type/mismatch',
    name.span,
    `\`${name.text}\` is a method of ${quoted(declared)}, but this is ${quoted(type)}`,
    {
      hint: 'convert the items first, with `map`',
    },
  );
  return false;
}

function requireCount(body: Body, { callee }: FoundMethod, name: Syntax.Name, { args, span }: CallSite): boolean {
  const most = callee.params.length - 1;
  if (args.length <= most) return true;
  const message = `\`${name.text}\` takes ${count(most, 'argument')}, but is given ${args.length}`;
  body.report('type/argument-count', span, message, {
    notes: [{ span: callee.syntax.name.span, text: 'declared here' }],
    hint: name.text === 'sort' ? '`sort_by` takes a comparison, and `sort_by_key` a key' : undefined,
  });
  return false;
}

/** What other languages call a method, where the spelling does not tell. */
const otherNames = new Map(
  Object.entries({
    includes: 'contains',
    for_each: 'foreach',
    to_sorted: 'sort',
    to_reversed: 'reverse',
    flat: 'flatten',
    entries: 'indexed',
    enumerate: 'indexed',
    len: 'length',
    unwrap: 'unjust',
    get: 'unjust',
    and_then: 'flat_map',
    is_some: 'is_just',
    is_none: 'is_nothing',
  }),
);
const resizing = new Set(['push', 'pop', 'shift', 'unshift', 'splice', 'append', 'add', 'insert', 'remove']);
const defaulting = new Set(['or', 'or_else', 'get_or', 'get_or_else', 'unwrap_or']);

/** Advice for a method that an array or a `Maybe` does not have. */
export function libraryMethodAdvice(body: Body, target: Expr, name: Syntax.Name): Advice | undefined {
  const receiver = receiverOf(body, target.type);
  const words = inSnakeCase(name.text);
  if (receiver === 'array' && resizing.has(words))
    return { hint: "an array's length is fixed: make a new one with `concat` or `slice`, or use an `ArrayList`" };
  if (receiver === 'maybe' && defaulting.has(words)) return { hint: `write \`${excerpt(target.span)} ?? fallback\`` };
  const names = libraryMethodNames(body, target.type);
  const meant = [words, otherNames.get(words)].find((each) => each && names.includes(each));
  return meant ? { hint: `did you mean \`${meant}\`?`, fix: replaceWith(name.span, meant) } : suggestName(name, names);
}

export function inSnakeCase(name: string): string {
  return name.replace(/(?<=\p{Ll})\p{Lu}/gu, (capital) => `_${capital.toLowerCase()}`);
}
