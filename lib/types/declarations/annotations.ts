/** From written types to types. */
import { replaceWith } from '../../diagnostics/fix.ts';
import type { Span } from '../../diagnostics/source.ts';
import { count } from '../../diagnostics/wording.ts';
import type { Module } from '../../resolve/module.ts';
import { normaliseCType } from '../../syntax/c.ts';
import { MAX_NESTING } from '../../syntax/cursor.ts';
import { makeTypeLocal } from '../../syntax/fixes.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Checker } from '../environment.ts';
import { importAdvice } from '../javascript/hints.ts';
import { resolveScriptType } from '../javascript/imports.ts';
import { JS_VALUE, scriptOf } from '../javascript/script.ts';
import { traitsOf } from '../members.ts';
import { CONTAGIOUS, isActor, Mode, modeNames, modesOf } from '../modes.ts';
import { quoted } from '../show.ts';
import type { Alias, TypeParam } from '../symbols.ts';
import {
  bind,
  BOOL,
  borrowed,
  CHAR,
  type Container,
  ERROR,
  hasError,
  INT,
  isClass,
  isTooLarge,
  MAX_TYPE_SIZE,
  membersOf,
  paramType,
  RANGE,
  REAL,
  sameType,
  substitute,
  type Substitution,
  type Type,
  UINT,
  UNIT,
} from '../type.ts';

/** The scope in which a written type is resolved. */
export interface TypeScope {
  readonly checker: Checker;
  readonly module: Module;
  readonly typeParams: readonly TypeParam[];
  /** Is called for each use of a type parameter. */
  readonly onParam?: (param: TypeParam) => void;
  /** How many typedefs are being expanded around the type. */
  readonly aliasDepth?: number;
}

const primitives = new Map(
  Object.entries({
    int: INT,
    uint: UINT,
    real: REAL,
    bool: BOOL,
    char: CHAR,
    unit: UNIT,
    Range: RANGE,
    JsValue: JS_VALUE,
  }),
);
const containers = new Map<string, Container>([
  ['Maybe', 'maybe'],
  ['Fut', 'future'],
  ['Stream', 'stream'],
  ['Par', 'par'],
]);
export const builtinTypeNames: readonly string[] = [...primitives.keys(), ...containers.keys()];
const otherLanguages = new Map(
  Object.entries({
    void: 'unit',
    Unit: 'unit',
    string: 'String',
    float: 'real',
    double: 'real',
    number: 'int',
    boolean: 'bool',
    Future: 'Fut',
    Option: 'Maybe',
    Promise: 'Fut',
  }),
);

/** The type of a value: each of its traits must have a mode. */
export function resolveType(scope: TypeScope, syntax: Syntax.Type): Type {
  const type = resolveOpen(scope, syntax);
  if (isClass(type) || type.kind === 'union') return type;
  const modeless =
    type.kind !== 'param' && traitsOf(type).find(({ nominal, given }) => !given && !nominal.declaredMode);
  if (!modeless) return type;
  reportModeless(scope, modeless.nominal.name, syntax.span);
  return ERROR;
}

export function reportModeless({ checker }: TypeScope, trait: string, span: Span): void {
  checker.reporter.report('capability/missing-mode', span, `the trait \`${trait}\` has no mode`, {
    hint: `give it one here (\`local ${trait}\`) or where it is declared (\`local trait ${trait}\`)`,
    fix: makeTypeLocal(span, trait),
  });
}

/** A type whose traits may still get their mode from what surrounds it. */
export function resolveOpen(scope: TypeScope, syntax: Syntax.Type): Type {
  const resolve = (part: Syntax.Type): Type => resolveType(scope, part);
  switch (syntax.kind) {
    case 'named': {
      const type = resolveNamed(scope, syntax);
      scope.checker.environment.observer?.type(scope, syntax, type);
      return type;
    }
    case 'array':
      return { kind: 'array', item: resolveKept(scope, syntax.item, 'an array') };
    case 'tuple':
      return { kind: 'tuple', items: syntax.items.map(resolve) };
    case 'function':
      return {
        kind: 'function',
        params: syntax.params.map(resolve),
        result: resolveKept(scope, syntax.result, 'a result'),
        modes: 0,
      };
    case 'composite':
      return resolveComposite(scope, syntax.operator, syntax.parts);
    case 'union':
      return resolveUnion(scope, syntax);
    case 'variadic':
      return { kind: 'array', item: resolveKept(scope, syntax.item, 'a variadic parameter') };
    case 'private':
      return resolveOpen(scope, syntax.type);
    case 'moded':
      return giveMode(scope, syntax.mode, resolveOpen(scope, syntax.type), syntax.span);
    case 'embed':
      return { kind: 'c', code: normaliseCType(syntax.code) };
    case 'inferred':
    case 'error':
      return ERROR;
  }
}

/** The type of something that outlives the current call, and so cannot be borrowed. */
export function resolveKept(scope: TypeScope, syntax: Syntax.Type, holder: string): Type {
  const type = resolveType(scope, syntax);
  if (!(modesOf(type) & Mode.borrowed)) return type;
  scope.checker.reporter.report('capability/borrow-escapes', syntax.span, `${holder} cannot hold a borrowed value`, {
    hint: 'only parameters and variables can be `borrowed`',
  });
  return ERROR;
}

function resolveComposite(scope: TypeScope, operator: '+' | '*', written: readonly Syntax.Type[]): Type {
  const parts = written.flatMap((syntax) => {
    const part = resolveOpen(scope, syntax);
    if (!requireTraits(scope, part, syntax.span, `joined by \`${operator}\``)) return [ERROR];
    return part.kind === 'composite' && part.operator === operator ? part.parts : [part];
  });
  return parts.includes(ERROR) ? ERROR : { kind: 'composite', operator, parts };
}

function resolveUnion(scope: TypeScope, { parts: written, span }: Syntax.Type & { kind: 'union' }): Type {
  const refuse = (at: Span, message: string, hint: string): Type => {
    scope.checker.reporter.report('type/bad-union', at, message, { hint });
    return ERROR;
  };
  const parts = written.flatMap((syntax) => {
    const part = resolveType(scope, syntax);
    if (['object', 'composite', 'union', 'error'].includes(part.kind) && !scriptOf(part)) return membersOf(part);
    const hint =
      part.kind === 'borrowed'
        ? 'borrow the whole union: `borrowed (A | B)`'
        : 'declare a data type with a case for each';
    return [refuse(syntax.span, `${quoted(part)} cannot be part of a union`, hint)];
  });
  if (parts.some(({ kind }) => kind === 'error')) return ERROR;
  if (bounded(scope.checker, { kind: 'union', parts }, span) === ERROR) return ERROR;
  const distinct = parts.filter((part, index) => parts.findIndex((other) => sameType(part, other)) === index);
  if (distinct.length === 1) return distinct[0]!;
  // A class's mode may come from a header that has not been read yet.
  scope.checker.deferred.push(() => {
    if (distinct.some(isActor) && !distinct.every(isActor))
      refuse(span, 'this union has both actors and passive objects', 'declare a data type with a case for each');
  });
  return { kind: 'union', parts: distinct };
}

export function requireTraits({ checker }: TypeScope, type: Type, span: Span, role: string): boolean {
  if (type.kind === 'composite' || (type.kind === 'object' && type.nominal.kind === 'trait')) return true;
  if (type.kind !== 'error')
    checker.reporter.report('trait/not-a-trait', span, `${quoted(type)} is not a trait, so it cannot be ${role}`, {
      hint: scriptOf(type) && 'keep the JavaScript object in a field, or give JavaScript an object literal of closures',
    });
  return false;
}

export function giveMode(scope: TypeScope, word: Syntax.ModeWord, type: Type, span: Span): Type {
  const mode = Mode[word];
  const refuse = (message: string, hint: string): Type => {
    scope.checker.reporter.report('capability/wrong-mode', span, message, { hint });
    return ERROR;
  };
  if (word === 'borrowed') return borrowed(type);
  switch (type.kind) {
    case 'error':
      return type;
    case 'borrowed':
      return borrowed(giveMode(scope, word, type.item, span));
    case 'composite': {
      const parts = type.parts.map((part) => giveMode(scope, word, part, span));
      return parts.includes(ERROR) ? ERROR : { ...type, parts };
    }
    case 'function':
      if (mode & (Mode.read | Mode.sharable)) return type;
      if (mode & CONTAGIOUS) return { ...type, modes: type.modes | mode };
      return refuse(
        `a function cannot be \`${word}\``,
        'a function type can be `local`, `subord`, `linear` or `borrowed`',
      );
    case 'object': {
      const { name, declaredMode, kind } = type.nominal;
      const current = type.given || declaredMode;
      if (current === mode) return type;
      if (current)
        return refuse(
          `\`${name}\` is \`${modeNames(current).join(' ')}\`, and cannot be made \`${word}\``,
          `remove \`${word}\``,
        );
      if (kind === 'class') return refuse(`the class \`${name}\` takes its mode from its traits`, `remove \`${word}\``);
      if (mode === Mode.read) {
        return refuse(`the trait \`${name}\` was not checked as \`read\``, `declare it as \`read trait ${name}\``);
      }
      return mode === Mode.sharable
        ? refuse('only a type parameter can be `sharable`', 'use `read` or `active`')
        : { ...type, given: mode };
    }
    default:
      if (type.kind === 'param' && type.param.mode === mode) return type;
      return refuse(`${quoted(type)} cannot be given a mode here`, `remove \`${word}\``);
  }
}

function resolveNamed(scope: TypeScope, syntax: Syntax.NamedType): Type {
  const { path, args: written, span } = syntax;
  const { checker, module } = scope;
  const { text } = path.name;
  const argsFor = (wanted: number): Type[] | undefined => {
    if (written.length === wanted) return written.map((arg) => resolveType(scope, arg));
    reportTypeArity(checker, text, wanted, written.length, span);
    return undefined;
  };
  const param = path.namespace ? undefined : scope.typeParams.findLast(({ name }) => name === text);
  if (param) {
    scope.onParam?.(param);
    return argsFor(0) ? paramType(param) : ERROR;
  }
  const imported = resolveScriptType(scope, syntax, false);
  if (imported) return imported;
  const names = checker.environment.scopeOf(module);
  const definition = names.find('type', path);
  const symbol = definition && checker.environment.types.get(definition);
  if (symbol) {
    const args = argsFor(symbol.typeParams.length);
    if (!args) return ERROR;
    const bindings = instantiate(checker, symbol.typeParams, args, span);
    if (symbol.kind !== 'alias') return { kind: 'object', nominal: symbol, args, given: 0 };
    return bounded(checker, substitute(expandAlias(checker, symbol, span, scope.aliasDepth), bindings), span);
  }
  const [primitive, container] = path.namespace ? [] : [primitives.get(text), containers.get(text)];
  if (primitive) return argsFor(0) ? primitive : ERROR;
  if (container) {
    const [item] = argsFor(1) ?? [];
    return item ? { kind: container, item } : ERROR;
  }
  const unlisted = resolveScriptType(scope, syntax, true);
  if (unlisted) return unlisted;
  const nearby = [...scope.typeParams.map(({ name }) => name), ...builtinTypeNames];
  const known = path.namespace ? undefined : otherLanguages.get(text);
  const advice = known
    ? { hint: `Encore calls it \`${known}\``, fix: replaceWith(path.span, known) }
    : !path.namespace && /^[a-z]'*$/.test(text)
      ? { hint: `declare the type parameter: \`name[${text}]\`` }
      : importAdvice(checker.environment, names, path);
  names.reportUnknown('type', path, 'type', nearby, advice);
  return ERROR;
}

export function reportTypeArity({ reporter }: Checker, name: string, wanted: number, given: number, span: Span): void {
  reporter.report(
    'type/type-argument-count',
    span,
    `\`${name}\` takes ${count(wanted, 'type argument')}, but is given ${given}`,
    {
      hint: wanted === 0 ? 'remove the brackets' : `write \`${name}[${Array<string>(wanted).fill('…').join(', ')}]\``,
    },
  );
}

/** Binds type parameters, and leaves the arguments to be checked against their modes and bounds. */
export function instantiate(
  checker: Checker,
  params: readonly TypeParam[],
  args: readonly Type[],
  span: Span,
  outer?: Substitution,
): Substitution {
  const bindings = bind(params, args, outer);
  for (const param of params) {
    checker.instantiations.push({
      param,
      arg: bindings.get(param)!,
      span,
      bindings,
    });
  }
  return bindings;
}

export function bounded({ reporter }: Checker, type: Type, span: Span): Type {
  if (!isTooLarge(type)) return type;
  if (!hasError(type)) reporter.report('limit/type-size', span, `the type here has more than ${MAX_TYPE_SIZE} parts`);
  return ERROR;
}

export function expandAlias(checker: Checker, alias: Alias, use: Span, depth = 0): Type {
  if (alias.type === 'resolving') {
    checker.reporter.report(
      'type/recursive-typedef',
      use,
      `the typedef \`${alias.syntax.name.text}\` is defined in terms of itself`,
    );
    return ERROR;
  }
  if (alias.type) return alias.type;
  const aliasDepth = depth + depthOf(alias.syntax.type);
  if (aliasDepth > MAX_NESTING) {
    checker.reporter.report('limit/nesting', use, `typedefs are nested more than ${MAX_NESTING} levels deep here`);
    return (alias.type = ERROR);
  }
  alias.type = 'resolving';
  return (alias.type = resolveOpen(
    { checker, module: alias.module, typeParams: alias.typeParams, aliasDepth },
    alias.syntax.type,
  ));
}

function depthOf(type: Syntax.Type): number {
  const deepest = (parts: readonly Syntax.Type[]): number =>
    1 + parts.reduce((most, part) => Math.max(most, depthOf(part)), 0);
  switch (type.kind) {
    case 'named':
      return deepest(type.args);
    case 'array':
    case 'variadic':
      return deepest([type.item]);
    case 'tuple':
      return deepest(type.items);
    case 'function':
      return deepest([...type.params, type.result]);
    case 'composite':
    case 'union':
      return deepest(type.parts);
    case 'moded':
    case 'private':
      return deepest([type.type]);
    case 'embed':
    case 'inferred':
    case 'error':
      return 1;
  }
}
