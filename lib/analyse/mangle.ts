/**
 * The JavaScript names of what other modules can refer to. They depend on the declaration alone, so modules agree on them
 * without asking each other. No Encore name has a `$`, which keeps every invented name apart from the program's.
 */
import { findMethod } from '../types/members.ts';
import type { Callable, Field, Nominal, TypeParam } from '../types/symbols.ts';
import { selfType } from '../types/type.ts';

export type Form = 'plain' | 'blocking';
export type Evidence = 'zero' | 'show' | 'type' | 'comparison' | 'layout';

export const MAILBOX = '$mailbox';
export const TAG = '$tag';

/** Properties to which JavaScript gives a meaning. */
const specialProperties = new Set(['constructor', 'prototype', '__proto__', 'then', 'toString', 'valueOf', 'toJSON']);
/** The suffixes that mangled names use. A name of the program that equals one gets a `$` after it. */
const endings = new Set(['blocking', 'prime', 'fun', 'default', 'static', 'box', 'Box', 'of', 'twin']);

export function identifier(name: string): string {
  return name.replaceAll("'", '$prime');
}

function property(name: string): string {
  return specialProperties.has(name) ? `$${name}` : identifier(name);
}

function under(outer: string, name: string, isTaken = false): string {
  return `${outer}$${identifier(name)}${isTaken || endings.has(name) ? '$' : ''}`;
}

/** Whether the name of what is under a declaration spells that of its sibling, as `primes` under `Row` does `Row's`. */
function spellsSibling(outer: Callable | Nominal, name: string): boolean {
  if (!name.startsWith('prime')) return false;
  const sibling = `${outer.name}'${name.slice('prime'.length)}`;
  const scope = 'helpers' in outer && (outer.parent?.helpers ?? outer.home?.statics ?? outer.owner?.methods);
  return scope ? scope.has(sibling) : outer.module.syntax.declarations.some(({ name: { text } }) => text === sibling);
}

export function inForm(name: string, form: Form): string {
  return form === 'plain' ? name : `${name}$blocking`;
}

export function cloneName(original: string): string {
  return `${original}$twin`;
}

/** The name of a template's copy, from how its arguments are written. */
export function copyName(original: string, args: readonly string[]): string {
  return `${original}$of$${(args.join(' ').match(/\w+/g) ?? []).join('_')}`;
}

export function className({ name }: Nominal): string {
  return identifier(name);
}

/** What identifies a class or trait at run time. */
export function typeId({ module, name }: Nominal): string {
  return `${module.id}.${name}`;
}

export function methodName({ name }: Callable, form: Form): string {
  return inForm(property(name), form);
}

/** The name of a function, or of the function that holds a method of a trait or of `String`. */
export function functionName(callable: Callable, form: Form): string {
  const { name, owner, home, parent, module } = callable;
  if (home) return inForm(under(`${className(home)}$static`, name), form);
  if (owner) return inForm(under(className(owner), name, spellsSibling(owner, name)), form);
  if (parent) {
    const isFallback = parent.helpers.get(name) !== callable;
    const outer = functionName(parent, 'plain') + (isFallback ? '$default' : '');
    return inForm(under(outer, name, !isFallback && spellsSibling(parent, name)), form);
  }
  // A module that exports `then` would be taken for a promise by `import()`.
  const clashes = name === 'then' || typeNamesOf(module).has(name);
  return inForm(identifier(name) + (clashes ? '$fun' : ''), form);
}

const typeNames = new WeakMap<Callable['module'], ReadonlySet<string>>();

function typeNamesOf(module: Callable['module']): ReadonlySet<string> {
  let names = typeNames.get(module);
  if (!names) {
    names = new Set(module.syntax.declarations.filter(({ kind }) => kind !== 'function').map(({ name }) => name.text));
    typeNames.set(module, names);
  }
  return names;
}

/** A field may share its name with a method. A trait cannot know whether it does, so those that traits use are marked too. */
export function fieldName({ name, owner }: Field): string {
  const marked =
    owner.kind === 'trait' ||
    owner.inclusions.some(({ type }) => type.nominal.fields.has(name)) ||
    name === 'init' ||
    findMethod(selfType(owner), name) !== undefined;
  return property(name) + (marked ? '$' : '');
}

export function evidenceName(param: TypeParam, evidence: Evidence, trait?: Nominal): string {
  return `${trait ? `${className(trait)}$` : ''}${identifier(param.name)}$${evidence}`;
}
