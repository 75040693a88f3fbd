/** The JSON form of a type, one level at a time. The check, lowering and the analysis of threads all go by it. */
import type * as Syntax from '../../syntax/tree.ts';
import { caseBindings, dataTypeOf, findMethod } from '../members.ts';
import { isActor, isLinear } from '../modes.ts';
import { isSubtype } from '../subtype.ts';
import type { Callable, Field, Nominal } from '../symbols.ts';
import {
  bindingsOf,
  isInteger,
  isString,
  type ObjectType,
  paramType,
  substitute,
  type Type,
  unborrowed,
} from '../type.ts';

export const JSON_MODULE = 'std:JSON';
export const ENCODE_MODULE = 'std:JSON.Encode';
export const PARSER_MODULE = 'std:JSON.Parser';

export type Direction = 'read' | 'write';

/** Whether a function is `from_json` or `to_json`. */
export function jsonDirection({ module, syntax }: Callable): Direction | undefined {
  if (module.id !== JSON_MODULE || !syntax.extern) return undefined;
  return syntax.extern.exportName === 'fromJson' ? 'read' : 'write';
}

export interface Member {
  readonly field: Field;
  readonly key: string;
  readonly type: Type;
  readonly fallback: Callable | undefined;
}

/** A record, or a case. */
export interface Variant {
  readonly type: ObjectType;
  readonly tag: string;
  readonly members: readonly Member[];
}

export interface CollectionForm {
  readonly kind: 'collection';
  readonly type: ObjectType;
  /** Of a map, the tuple of a key and its value. */
  readonly item: Type;
  /** Set for a map that is an object in JSON. */
  readonly entries?: { readonly keys: 'string' | 'int' | 'uint'; readonly value: Type };
  readonly toArray: Callable;
  /** A static function that makes the collection of an array, or a method that adds an array to an empty one. */
  readonly fromArray: Callable;
}

export type JsonForm =
  | { readonly kind: 'scalar'; readonly name: 'Int' | 'Uint' | 'Real' | 'Bool' | 'Char' | 'String' | 'Unit' }
  | { readonly kind: 'maybe'; readonly item: Type; readonly isBoxed: boolean }
  | { readonly kind: 'array'; readonly item: Type }
  | { readonly kind: 'tuple'; readonly items: readonly Type[] }
  | { readonly kind: 'record'; readonly variant: Variant }
  /** With `hasStrings`, a case without fields is just its tag. */
  | {
      readonly kind: 'data';
      readonly tagKey: string;
      readonly hasStrings: boolean;
      readonly variants: readonly Variant[];
    }
  | CollectionForm
  /** A string. `parse` is a static function that gives a `Maybe`, or raises a `BadArgument`. */
  | { readonly kind: 'text'; readonly expected: string; readonly parse: Callable; readonly print: Callable }
  /** The `Value` of `JSON.Encode`. */
  | { readonly kind: 'value' }
  /** The type of what is never there, such as an item of `[]`. */
  | { readonly kind: 'never' }
  | { readonly kind: 'param'; readonly type: Type & { readonly kind: 'param' } }
  /** `what` completes "it is …". */
  | { readonly kind: 'none'; readonly what: string; readonly hint?: string };

const SCALARS = { int: 'Int', uint: 'Uint', real: 'Real', bool: 'Bool', char: 'Char', unit: 'Unit' } as const;

/** The library's classes that are strings in JSON: what is expected, the function that parses, and the method that prints. */
const TEXTS = new Map<string, readonly [string, string, string]>([
  ['std:Bytes Bytes', ['a string of base 64', 'from_base64', 'to_base64']],
  ['std:DateTime Instant', ['an ISO 8601 instant such as "2024-02-29T12:00:00Z"', 'parse', 'show']],
  ['std:DateTime Duration', ['an ISO 8601 duration such as "PT1H30M"', 'parse', 'show']],
]);

const none = (what: string, hint?: string): JsonForm => ({ kind: 'none', what, hint });

export function jsonFormOf(written: Type): JsonForm {
  const type = unborrowed(written);
  switch (type.kind) {
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
      return { kind: 'scalar', name: SCALARS[type.kind] };
    case 'maybe':
      return { kind: 'maybe', item: type.item, isBoxed: ['maybe', 'unit'].includes(unborrowed(type.item).kind) };
    case 'array':
      return { kind: 'array', item: type.item };
    case 'tuple':
      return { kind: 'tuple', items: type.items };
    case 'never':
    case 'error':
      return { kind: 'never' };
    case 'param':
      return { kind: 'param', type };
    case 'object':
      return objectForm(type);
    case 'function':
      return none('a function', 'keep the data that it stands for, such as a case of a `data` type');
    case 'future':
    case 'stream':
    case 'par':
      return none('a value that is still to come', 'wait for it, and use the result');
    case 'range':
      return none('a range', 'use a tuple of its bounds');
    case 'union':
    case 'composite':
      return none('an object of one of several classes', 'declare a `data` type with a case for each');
    case 'null':
      return none('a `null` reference', 'use `Nothing` or `()` for the `null` of JSON');
    case 'c':
    case 'borrowed':
      return none('a type of C');
  }
}

function objectForm(type: ObjectType): JsonForm {
  const { nominal } = type;
  const { module, name, syntax } = nominal;
  if (isString(type)) return { kind: 'scalar', name: 'String' };
  if (nominal.script) return none('a JavaScript value', 'convert it to a record, or use the `Value` of `JSON.Encode`');
  if (module.id === ENCODE_MODULE && name === 'Value') return { kind: 'value' };
  const text = TEXTS.get(`${module.id} ${name}`);
  if (text)
    return {
      kind: 'text',
      expected: text[0],
      parse: nominal.statics.get(text[1])!,
      print: nominal.methods.get(text[2])!,
    };
  const collection = module.id.startsWith('std:Collections.') && collectionForm(type);
  if (collection) return collection;
  if (syntax.isRecord) return { kind: 'record', variant: variantOf(type) };
  if (isLinear(type)) return none('linear', 'copy what it holds into a record');
  if (syntax.kind === 'data' || syntax.kind === 'case') return dataForm(type);
  if (isActor(type)) return none('an actor', 'ask it for its state as a record, and use that');
  return nominal.kind === 'class'
    ? none('a class', `declare \`${name}\` as a \`record\`, or copy its fields into one`)
    : none('a trait', 'declare a `data` type with a case for each kind of value');
}

function collectionForm(type: ObjectType): CollectionForm | undefined {
  const { nominal, args } = type;
  const method = (...names: string[]): Callable | undefined =>
    names.map((name) => findMethod(type, name)?.method).find(Boolean);
  const toArray = method('key_value_pairs', 'to_array');
  const fromArray = nominal.statics.get('from_array') ?? method('populate', 'append_all', 'add_all', 'push_all');
  if (nominal.kind !== 'class' || !toArray || !fromArray) return undefined;
  const [key, value] = args as [Type, Type?];
  if (!value) return { kind: 'collection', type, item: key, toArray, fromArray };
  const keys = isString(key) ? 'string' : isInteger(key) ? (key.kind as 'int' | 'uint') : undefined;
  return {
    kind: 'collection',
    type,
    item: { kind: 'tuple', items: args },
    entries: keys && { keys, value },
    toArray,
    fromArray,
  };
}

function dataForm(type: ObjectType): JsonForm {
  const data = dataTypeOf(type)?.nominal;
  const cases = type.nominal.kind === 'class' ? [type.nominal] : type.nominal.cases;
  const variants: Variant[] = [];
  for (const nominal of cases) {
    const bindings = caseBindings(nominal, type);
    const args = nominal.typeParams.map((param) => bindings.get(param) ?? paramType(param));
    const own: ObjectType = { kind: 'object', nominal, args, given: 0 };
    // A case may belong to only some instances of a generic type.
    if (type.args.length > 0 && !isSubtype(own, { ...type, given: 0 })) continue;
    if (nominal.typeParams.some((param) => !bindings.has(param)))
      return none(`a type whose case \`${nominal.name}\` hides a type`, 'give that case fields of known types');
    variants.push(variantOf(own));
  }
  const hasTagField = (data?.cases ?? cases).some(({ fields }) =>
    [...fields.values()].some(({ name, syntax }) => (givenName(syntax.annotations) ?? name) === 'tag'),
  );
  const hasStrings = data?.syntax.annotations?.some(({ path }) => path.name.text === 'JsonString') ?? false;
  return { kind: 'data', tagKey: hasTagField ? '$tag' : 'tag', hasStrings, variants };
}

function variantOf(type: ObjectType): Variant {
  const { nominal } = type;
  const bindings = bindingsOf(type);
  const members = [...nominal.fields.values()].map((field, index) => ({
    field,
    key: givenName(field.syntax.annotations) ?? field.name,
    type: substitute(field.type, bindings),
    fallback: nominal.init?.params[index]?.fallback,
  }));
  return { type, tag: tagOf(nominal), members };
}

function tagOf({ syntax, name }: Nominal): string {
  return givenName(syntax.annotations) ?? name;
}

/** The argument of `@JsonName`. It is read from the syntax, since the annotations of a compiled module are not checked again. */
function givenName(annotations: readonly Syntax.Annotation[] | undefined): string | undefined {
  const found = annotations?.find(({ path }) => path.name.text === 'JsonName');
  const arg = found?.args[0];
  const value = arg?.kind === 'assign' ? arg.value : arg;
  return value?.kind === 'literal' && value.literal.kind === 'string' ? value.literal.value : undefined;
}
