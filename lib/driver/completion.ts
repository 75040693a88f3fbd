/** What the REPL and the language server both know about the words that may come next. */
import { keywords, type Token } from '../syntax/token.ts';
import { modeWords } from '../syntax/tree.ts';
import { onlyCaseOf } from '../types/expressions/records.ts';
import { hidesFields } from '../types/internals.ts';
import { findMethod, methodNames } from '../types/members.ts';
import { isActor } from '../types/modes.ts';
import type { Nominal } from '../types/symbols.ts';
import { type Type, unborrowed } from '../types/type.ts';

const selectors = new Set(['.', '?.', '!', '?!']);
const contextualWords = [
  'data',
  'record',
  'stream',
  'extern',
  'borrow',
  'try',
  'catch',
  'finally',
  'defer',
  'static',
  'private',
];

export const languageWords: readonly string[] = [...keywords, ...modeWords, ...contextualWords];

export function isSelector(token: Token | undefined): boolean {
  return token?.kind === 'symbol' && selectors.has(token.text);
}

/** The type that a selector looks into. */
export function selectedType(receiver: Type, selector: string): Type | undefined {
  const type = unborrowed(receiver);
  return selector.startsWith('?') ? (type.kind === 'maybe' ? type.item : undefined) : type;
}

/** The code from which members are selected, which decides the ones that are visible. */
export interface AccessContext {
  /** The type whose private members can be used. */
  readonly inside?: Nominal;
  readonly isThis?: boolean;
}

/** The members that can follow a value and a selector. */
export function selectableNames(receiver: Type, selector: string, { inside, isThis }: AccessContext = {}): string[] {
  const type = selectedType(receiver, selector);
  const isSend = selector.endsWith('!');
  if (!type) return [];
  if (type.kind === 'object' && type.nominal.script && !isSend) return type.nominal.script.memberNames();
  if (type.kind === 'tuple' && !isSend) return type.items.map((_, index) => String(index));
  if (isActor(type) !== isSend && (isSend || !isThis)) return [];
  const hasFields =
    type.kind === 'object' &&
    (type.nominal.kind === 'class' || isThis) &&
    !isSend &&
    !hidesFields(type.nominal, inside?.module);
  const methods = [...new Set(methodNames(type))].filter((name) => {
    const { method, owner } = findMethod(type, name)!;
    return (!method.syntax.isPrivate || owner.nominal === inside) && (isSend || !method.syntax.isStream);
  });
  const fields = (onlyCaseOf(type) ?? (hasFields ? type.nominal : undefined))?.fields.keys() ?? [];
  const isRecord = type.kind === 'object' && type.nominal.syntax.isRecord;
  return [...new Set([...fields, ...methods, ...(isRecord ? ['copy'] : [])])];
}
