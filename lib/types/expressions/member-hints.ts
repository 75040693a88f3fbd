/** Advice for a method that JavaScript has, or that another of the library's types has under another name. */
import { type Advice, replaceWith } from '../../diagnostics/fix.ts';
import { excerpt } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { immutableForm } from '../content.ts';
import { findMethod } from '../members.ts';
import type { Expr } from '../tree.ts';
import { isNumeric, type Type } from '../type.ts';
import type { Body } from './body.ts';
import { findLibraryMethod, inSnakeCase } from './library-methods.ts';

/** For each name, what may be meant; the first that the type has wins. */
const synonyms = new Map(
  Object.entries({
    at: 'nth',
    char_at: 'at',
    delete: 'remove',
    entries: 'key_value_pairs',
    every: 'all',
    for_each: 'foreach',
    get: 'get_value nth',
    get_value: 'get',
    has: 'contains_key contains',
    includes: 'contains',
    index_of: 'find',
    length: 'size',
    push: 'append push_back',
    reduce: 'fold',
    repeat: 'repeated',
    replace_all: 'replace',
    some: 'any',
    to_lower_case: 'to_lower',
    to_upper_case: 'to_upper',
    unshift: 'prepend push_front',
  }),
);

export function synonymAdvice(body: Body, target: Expr, type: Type, name: Syntax.Name): Advice | undefined {
  const words = inSnakeCase(name.text);
  const written = excerpt(target.span);
  if (words === 'to_string') return { hint: `write \`f"{${written}}"\`` };
  if (words === 'to_fixed' && isNumeric(type)) return { hint: `write \`f"{${written}:.2}"\`` };
  if (type.kind !== 'object' || !type.nominal.module.isStandard) return undefined;
  const meant = [words, ...(synonyms.get(words)?.split(' ') ?? [])].find((each) => findMethod(type, each));
  if (meant) return { hint: `did you mean \`${meant}\`?`, fix: replaceWith(name.span, meant) };
  const [item] = type.args;
  const isSequence = item && type.args.length === 1 && (immutableForm(type.nominal) ?? findMethod(type, 'to_array'));
  return isSequence && findLibraryMethod(body, { kind: 'array', item }, words)
    ? { hint: `an array has it: \`${written}.to_array().${words}(…)\`` }
    : undefined;
}
