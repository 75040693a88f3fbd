/** The JavaScript that a `script` node of the typed tree stands for. */
import type { Span } from '../../diagnostics/source.ts';
import type { Expr } from '../tree.ts';
import type { Type } from '../type.ts';
import type { Declared, ScriptMember } from './script.ts';

/**
 * What JavaScript does with the result of a callback: it ignores it, needs it at once, can take a promise in its place,
 * or needs a promise.
 */
export type Answer = 'ignored' | 'now' | 'either' | 'promise';

/** Which of an Encore type's several JavaScript representations is wanted. */
export interface Crossing {
  readonly isBigint?: boolean;
  /** `Nothing` is `null`, rather than `undefined`. */
  readonly isNull?: boolean;
  /** An integer is a number if that is exact, and otherwise a bigint. */
  readonly isAnyInteger?: boolean;
  readonly answer?: Answer;
  /** A callback's result may be any value. */
  readonly isAnyResult?: boolean;
}

export type Script =
  /** The next of the node's arguments. */
  | { readonly kind: 'operand'; readonly crossing?: Crossing }
  /** The name `*` is the whole module. */
  | { readonly kind: 'export'; readonly specifier: string; readonly name: string; readonly isModule: boolean }
  | { readonly kind: 'member'; readonly object: Script; readonly name: string }
  /** A method, as a function that remembers its object. */
  | { readonly kind: 'bound'; readonly method: Script }
  /** The `apply` form calls its target if that is a function, and otherwise indexes it. */
  | { readonly kind: 'call' | 'new' | 'index' | 'apply'; readonly callee: Script; readonly args: readonly Script[] }
  | { readonly kind: 'array'; readonly items: readonly Script[] }
  | { readonly kind: 'object'; readonly entries: readonly (readonly [string, Script])[] }
  | { readonly kind: 'assign'; readonly target: Script; readonly value: Script }
  /** A value as one of the runtime's functions gives it back. */
  | { readonly kind: 'filter'; readonly name: Filter; readonly source: Script };

/** `startAtOnce` takes and gives an actor as Encore has it; the others work on JavaScript's values. */
type Filter = 'itemsOf' | 'literalOf' | 'promiseOf' | 'giveAway' | 'startAtOnce';

/** Code, with the Encore values that it uses. */
export interface Fragment {
  readonly code: Script;
  readonly args: readonly Expr[];
}

/** A JavaScript name in the program, for an editor to explain. */
export interface Mention {
  readonly span: Span;
  declared(): Declared | undefined;
}

export interface ScriptNode extends Fragment {
  readonly kind: 'script';
  readonly mention?: Mention;
  /** Set if the code reads a place, which may be assigned instead. */
  readonly place?: ScriptMember;
}

export function operand(value: Expr): Fragment {
  return { code: { kind: 'operand' }, args: [value] };
}

export function filtered(name: Filter, { code, args }: Fragment): Fragment {
  return { code: { kind: 'filter', name, source: code }, args };
}

export function scriptNode({ code, args }: Fragment, type: Type, span: Span, mention?: Mention): Expr & ScriptNode {
  return { kind: 'script', code, args, mention, type, span };
}
