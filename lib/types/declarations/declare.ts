/** Makes the symbols of a group of modules: first every name, then class headers, then signatures. */
import type { Definition, Module } from '../../resolve/module.ts';
import { reportDuplicate } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { Checker } from '../environment.ts';
import { Mode, type Modes } from '../modes.ts';
import {
  type Alias,
  type Callable,
  type CheckedModule,
  listsFields,
  type Nominal,
  visibleTypeParams,
} from '../symbols.ts';
import { selfType } from '../type.ts';
import { expandAlias, resolveKept, type TypeScope } from './annotations.ts';
import { constantType } from './constants.ts';
import { deriveMethods } from './derived.ts';
import { resolveDataHeader, resolveHeader } from './headers.ts';
import { impliedInit } from './implied.ts';
import { declareFallbacks, declareParams } from './params.ts';
import { declareTypeParams, resolveBounds } from './type-params.ts';
import { inheritVariance } from './variance.ts';

const builtins = new Map<string, Nominal['builtin']>([
  ['String.String', 'String'],
  ['Std.Id', 'Id'],
  ['Std.Show', 'Show'],
  ['Std.Annotation', 'Annotation'],
  ['Exception.Exception', 'Exception'],
]);

export function declareGroup(checker: Checker, modules: readonly Module[]): CheckedModule[] {
  const { environment } = checker;
  const definitions = (module: Module, space: 'type' | 'function'): Definition[] => [
    ...environment.scopeOf(module).own[space].values(),
  ];
  const types = modules.map((module) =>
    definitions(module, 'type').map((definition) => declareType(checker, definition)),
  );
  for (const symbol of types.flat()) {
    const scope: TypeScope = { checker, module: symbol.module, typeParams: symbol.typeParams };
    resolveBounds(scope, symbol.typeParams, symbol.syntax.typeParams);
    if (symbol.kind === 'alias') expandAlias(checker, symbol, symbol.syntax.name.span);
    else resolveHeader(scope, symbol);
  }
  for (const symbol of types.flat())
    if (symbol.kind !== 'alias' && symbol.syntax.kind === 'data')
      resolveDataHeader({ checker, module: symbol.module, typeParams: symbol.typeParams }, symbol);
  const checked = modules.map((module, index) => {
    const nominals = types[index]!.filter((symbol) => symbol.kind !== 'alias');
    for (const nominal of nominals) if (nominal.syntax.kind === 'case') inheritVariance(nominal);
    for (const nominal of nominals) declareMembers(checker, nominal);
    const functions = definitions(module, 'function').flatMap((definition) => {
      if (definition.syntax.kind !== 'function') return [];
      const callable = declareCallable(checker, definition.syntax, module, undefined, undefined);
      environment.functions.set(definition, callable);
      return [callable];
    });
    return { module, functions, nominals, group: modules };
  });
  for (const { nominals } of checked) for (const nominal of nominals) deriveMethods(checker, nominal);
  return checked;
}

function declareType(checker: Checker, definition: Definition): Nominal | Alias {
  const { module } = definition;
  const syntax = definition.syntax as Syntax.Nominal | Syntax.Typedef;
  const typeParams = declareTypeParams(checker, syntax.kind, syntax.typeParams, []);
  let symbol: Nominal | Alias;
  if (syntax.kind === 'typedef') symbol = { kind: 'alias', syntax, module, typeParams, type: undefined };
  else {
    const name = syntax.name.text;
    const declaredMode = declaredModeOf(checker, syntax);
    symbol = {
      kind: syntax.kind === 'trait' || syntax.kind === 'data' ? 'trait' : 'class',
      builtin: module.isStandard ? builtins.get(`${module.name}.${name}`) : undefined,
      name,
      syntax,
      module,
      declaredMode,
      modes: declaredMode,
      typeParams,
      composition: undefined,
      publicComposition: undefined,
      inclusions: [],
      fields: new Map(),
      methods: new Map(),
      init: undefined,
      statics: new Map(),
      cases: [],
    };
    if (symbol.builtin === 'String') checker.environment.stringType = selfType(symbol);
    if (symbol.builtin === 'Exception') checker.environment.exceptionType = selfType(symbol);
    if (symbol.builtin === 'Annotation') checker.environment.annotationType = selfType(symbol);
  }
  checker.environment.types.set(definition, symbol);
  return symbol;
}

function declaredModeOf({ reporter }: Checker, { kind, mode, name, includes, isRecord }: Syntax.Nominal): Modes {
  if (mode === 'borrowed' || (kind === 'data' && (mode === 'active' || mode === 'shared'))) {
    reporter.report('capability/wrong-mode', name.span, `\`${name.text}\` cannot be declared \`${mode}\``, {
      hint: 'use `read`, `local` or `linear`',
    });
    return Mode.local;
  }
  if (mode) return mode === 'sharable' ? Mode.read : Mode[mode];
  if (isRecord || kind === 'data' || kind === 'annotation') return Mode.read;
  return kind === 'class' && name.text === 'Main' && !includes ? Mode.active : 0;
}

function declareMembers(checker: Checker, owner: Nominal): void {
  const { module, typeParams, fields, methods, statics } = owner;
  for (const syntax of owner.syntax.fields) {
    const { name, mutable } = syntax;
    const earlier = fields.get(name.text);
    const type = resolveKept({ checker, module, typeParams }, syntax.type, 'a field');
    if (earlier) reportDuplicate(checker.reporter, name, earlier.syntax.name);
    else fields.set(name.text, { name: name.text, syntax, owner, type, mutable });
  }
  for (const syntax of owner.syntax.methods) {
    const { name } = syntax;
    const earlier = statics.get(name.text) ?? (name.text === 'init' ? owner.init : methods.get(name.text));
    if (earlier) reportDuplicate(checker.reporter, name, earlier.syntax.name);
    else if (syntax.isStatic)
      statics.set(name.text, declareCallable(checker, syntax, module, undefined, undefined, owner));
    else if (name.text !== 'init') methods.set(name.text, declareCallable(checker, syntax, module, owner, undefined));
    else if (!listsFields(owner) && owner.kind === 'class')
      owner.init = declareCallable(checker, syntax, module, owner, undefined);
    else
      checker.reporter.report('class/bad-init', name.span, 'only a class can have an `init`', {
        hint: owner.syntax.isRecord
          ? 'a record is made from its fields; to compute or check them, write a `static def`'
          : 'give the method another name',
      });
  }
  const takesFields = listsFields(owner);
  if (
    !owner.init &&
    (takesFields || (owner.builtin !== 'String' && owner.syntax.fields.some((field) => field.initial)))
  ) {
    const params = takesFields
      ? [...fields.values()].map(({ syntax }) => ({ ...syntax, mutable: true, fallback: syntax.initial }))
      : [];
    owner.init = declareCallable(checker, impliedInit(owner.syntax.name, params), module, owner, undefined);
    if (owner.syntax.isRecord) for (const param of owner.init.params) param.isField = true;
  }
}

function declareCallable(
  checker: Checker,
  syntax: Syntax.Callable,
  module: Module,
  owner: Nominal | undefined,
  parent: Callable | undefined,
  home?: Nominal,
): Callable {
  const inherited = parent ? visibleTypeParams(parent) : [];
  const outer = owner?.typeParams ?? inherited;
  const typeParams = declareTypeParams(
    checker,
    owner?.kind === 'trait' ? 'virtual' : 'function',
    syntax.typeParams,
    outer,
  );
  const scope: TypeScope = { checker, module, typeParams: [...outer, ...typeParams] };
  resolveBounds(scope, typeParams, syntax.typeParams);
  // A caller through the trait cannot know whether some class's version needs the zero value.
  if (owner?.kind === 'trait') for (const param of typeParams) param.needsZero = true;
  const params = declareParams(scope, syntax.params);
  const result = syntax.isConstant ? constantType(scope, syntax) : resolveKept(scope, syntax.result, 'a result');
  const callable: Callable = {
    name: syntax.name.text,
    syntax,
    module,
    owner,
    home,
    parent,
    inherited,
    typeParams,
    params,
    result,
    helpers: new Map(),
    body: undefined,
  };
  declareFallbacks(checker, callable);
  for (const helper of syntax.helpers) {
    const earlier = callable.helpers.get(helper.name.text);
    if (earlier) {
      checker.reporter.report(
        'name/duplicate',
        syntax.name.span,
        `\`${callable.name}\` has two functions named \`${helper.name.text}\``,
        {
          notes: [
            { span: earlier.syntax.name.span, text: 'first declared here' },
            { span: helper.name.span, text: 'declared again here' },
          ],
        },
      );
    } else callable.helpers.set(helper.name.text, declareCallable(checker, helper, module, undefined, callable));
  }
  return callable;
}
