/** What a written name stands for. */
import type { Span } from '../../diagnostics/source.ts';
import type { Definition, Module, Space } from '../../resolve/module.ts';
import type { Scope, ScriptImport } from '../../resolve/scope.ts';
import { builtinTypeNames } from '../../types/declarations/annotations.ts';
import type { Environment } from '../../types/environment.ts';
import type { Body } from '../../types/expressions/body.ts';
import { builtinNames } from '../../types/expressions/builtins.ts';
import { onlyCaseOf } from '../../types/expressions/records.ts';
import { exportedValue, exportNamed, moduleOf, namedRoot, openRoot } from '../../types/javascript/imports.ts';
import { type Declared, type ScriptMember, scriptOf } from '../../types/javascript/script.ts';
import { caseBindings, fieldTypes, findMethod } from '../../types/members.ts';
import type { Alias, Callable, Field, Nominal, TypeParam, Variable } from '../../types/symbols.ts';
import { bindingsOf, ERROR, selfType, substitute, type Substitution, type Type, unborrowed } from '../../types/type.ts';

export type Meaning =
  | { readonly kind: 'variable'; readonly variable: Variable }
  /** `bindings` are the type arguments of the object that it is a member of. */
  | { readonly kind: 'callable'; readonly callable: Callable; readonly bindings?: Substitution }
  | { readonly kind: 'field'; readonly field: Field; readonly type: Type }
  | { readonly kind: 'type'; readonly symbol: Nominal | Alias }
  | { readonly kind: 'typeParam'; readonly param: TypeParam }
  /** Without a module, it is the first part of a dotted name. */
  | { readonly kind: 'module'; readonly name: string; readonly module: Module | undefined }
  | { readonly kind: 'script'; readonly member: Pick<ScriptMember, 'type' | 'declared'> }
  | { readonly kind: 'scriptModule'; readonly from: ScriptImport }
  | { readonly kind: 'builtin'; readonly name: string }
  /** `copied` is set on the `copy` of a record. */
  | { readonly kind: 'value'; readonly name: string; readonly type: Type; readonly copied?: Nominal };

/** Where a name is written. */
export interface Context {
  readonly environment: Environment;
  readonly module: Module;
  readonly typeParams: readonly TypeParam[];
  readonly body?: Body;
}

/** A word before a dot is a `holder`. A `call` prefers a method to a field of the same name. */
export type Role = 'value' | 'call' | 'type' | 'holder';

const spaces: Record<Role, readonly Space[]> = {
  value: ['function'],
  call: ['function'],
  type: ['type'],
  holder: ['function', 'type'],
};

export function namesOf({ environment, module }: Context): Scope {
  return environment.scopeOf(module);
}

export function meaningOfDefinition({ functions, types }: Environment, definition: Definition | undefined): Meaning[] {
  const callable = definition && functions.get(definition);
  const symbol = definition && types.get(definition);
  return callable ? [{ kind: 'callable', callable }] : symbol ? [{ kind: 'type', symbol }] : [];
}

function declared(context: Context, namespace: string | undefined, text: string, role: Role): Meaning[] {
  const span: Span = { file: context.module.syntax.file, start: 0, end: 0 };
  const path = { namespace, name: { text, span }, span };
  return spaces[role]
    .flatMap((space) => meaningOfDefinition(context.environment, namesOf(context).find(space, path)))
    .filter((each) => role !== 'holder' || each.kind !== 'callable' || each.callable.syntax.isConstant);
}

function namespaced({ environment, module: own }: Context, name: string): Meaning[] {
  const known = [
    ...[...own.imports].map(([{ alias, name: written, isPackage }, module]) => ({
      name: alias?.text ?? (isPackage ? module.name : written.text),
      module,
    })),
    ...environment.prelude.map((module) => ({ name: module.name, module })),
    { name: own.syntax.name?.text ?? '', module: own },
  ];
  const module = known.find((each) => each.name === name)?.module;
  return module || known.some((each) => each.name.startsWith(`${name}.`)) ? [{ kind: 'module', name, module }] : [];
}

export function exported({ environment }: Context, from: ScriptImport, word: string): Meaning[] {
  const module = moduleOf(environment, from);
  const name = module && exportNamed(module, word);
  if (!module || !name) return [];
  const member = exportedValue(module, word)?.member;
  if (member) return [{ kind: 'script', member }];
  const type = module.type({ importer: from.module, specifier: from.syntax.name.text, names: [name], args: [] });
  return [scriptMeaning(typeof type === 'object' ? type : ERROR)];
}

export function scriptMeaning(type: Type): Meaning {
  return { kind: 'script', member: { type, declared: (): Declared | undefined => scriptOf(type)?.declared() } };
}

/** What a word may mean by itself, the likeliest first. */
export function lookUp(context: Context, word: string, role: Role): Meaning[] {
  const { body, typeParams, environment } = context;
  const variable = role === 'type' ? undefined : body?.peek(word);
  if (variable) return [{ kind: 'variable', variable }];
  const helper = role === 'type' ? undefined : body?.findHelper(word);
  if (helper) return [{ kind: 'callable', callable: helper }];
  const param = role === 'type' ? typeParams.findLast(({ name }) => name === word) : undefined;
  if (param) return [{ kind: 'typeParam', param }];
  const named = namedRoot(namesOf(context), word);
  if (named) return named.isAlias ? [{ kind: 'scriptModule', from: named.from }] : exported(context, named.from, word);
  const found = [...(role === 'holder' ? namespaced(context, word) : []), ...declared(context, undefined, word, role)];
  const [first] = found;
  const isOwn = first && !(first.kind === 'callable' && first.callable.module.isStandard);
  if (isOwn) return found;
  if ((role === 'type' ? builtinTypeNames : builtinNames).includes(word)) return [{ kind: 'builtin', name: word }];
  const open = openRoot(environment, namesOf(context), word);
  return [...(open ? exported(context, open.from, word) : []), ...found];
}

export function typeOf(meaning: Meaning): Type | undefined {
  switch (meaning.kind) {
    case 'variable':
      return meaning.variable.type;
    case 'field':
    case 'value':
      return meaning.type;
    case 'script':
      return meaning.member.type;
    case 'callable':
      return meaning.callable.syntax.isConstant && meaning.callable.result;
    default:
      return undefined;
  }
}

export function memberOfType(receiver: Type, word: string, role: Role): Meaning[] {
  const type = unborrowed(receiver);
  const member = scriptOf(type)?.member(word);
  if (member) return [{ kind: 'script', member }];
  const item = type.kind === 'tuple' ? type.items[Number(word)] : undefined;
  if (item) return [{ kind: 'value', name: word, type: item }];
  const found: Meaning[] = [];
  const field = type.kind === 'object' && type.nominal.fields.get(word);
  if (field) found.push({ kind: 'field', field, type: substitute(field.type, bindingsOf(type)) });
  const only = onlyCaseOf(type);
  const sole = only?.fields.get(word);
  if (sole) found.push({ kind: 'field', field: sole, type: substitute(sole.type, caseBindings(only!, type)) });
  const method = findMethod(type, word);
  if (word === 'copy' && !field && !method && type.kind === 'object' && type.nominal.syntax.isRecord) {
    const copying: Type = { kind: 'function', params: fieldTypes(type.nominal, type), result: type, modes: 0 };
    found.push({ kind: 'value', name: word, type: copying, copied: type.nominal });
  }
  if (method) found.push({ kind: 'callable', callable: method.method, bindings: bindingsOf(method.owner) });
  return role === 'call' ? found.reverse() : found;
}

/** What a word may mean after a dot. */
export function memberOf(context: Context, holder: Meaning, word: string, role: Role): Meaning[] {
  if (holder.kind === 'module') {
    if (holder.name === 'Std' && builtinNames.includes(word)) return [{ kind: 'builtin', name: word }];
    const inner = role === 'holder' ? namespaced(context, `${holder.name}.${word}`) : [];
    return [...inner, ...declared(context, holder.name, word, role)];
  }
  if (holder.kind === 'scriptModule') {
    const whole = exported(context, holder.from, 'default').flatMap((each) => memberOf(context, each, word, role));
    return [...exported(context, holder.from, word), ...whole];
  }
  if (holder.kind === 'type' && holder.symbol.kind !== 'alias') {
    const callable = holder.symbol.statics.get(word);
    return callable ? [{ kind: 'callable', callable }] : memberOfType(selfType(holder.symbol), word, 'call');
  }
  const type = typeOf(holder);
  return type ? memberOfType(type, word, role) : [];
}

/** The scope in which a name is written. */
export function readingsOf(context: Context, words: readonly string[], role: Role): Meaning[][] {
  let readings: Meaning[][] = [[]];
  for (const [index, word] of words.entries()) {
    const own = index === words.length - 1 ? role : 'holder';
    readings = readings.flatMap((before) =>
      (index === 0 ? lookUp(context, word, own) : memberOf(context, before.at(-1)!, word, own)).map((meaning) => [
        ...before,
        meaning,
      ]),
    );
  }
  return readings;
}

/** The name in its declaration, or the start of a module's file. */
export function declarationOf(meaning: Meaning): Span | undefined {
  switch (meaning.kind) {
    case 'variable':
      return meaning.variable.span;
    case 'callable':
      return meaning.callable.syntax.name.span;
    case 'field':
      return meaning.field.syntax.name.span;
    case 'type':
      return meaning.symbol.syntax.name.span;
    case 'typeParam':
      return meaning.param.span;
    case 'module':
      return meaning.module && { file: meaning.module.syntax.file, start: 0, end: 0 };
    case 'script':
      return meaning.member.declared()?.span;
    case 'scriptModule':
      return meaning.from.syntax.alias?.span;
    case 'builtin':
    case 'value':
      return undefined;
  }
}
