/** What importers need to know about a module's bodies, in a form that can be stored without them. */
import type { Span } from '../diagnostics/source.ts';
import type { BodyFacts } from '../resolve/module.ts';
import { HIDEABLE } from './capabilities/hiding.ts';
import { movesOf } from './capabilities/moves.ts';
import { openWorldFacts } from './capabilities/open-world.ts';
import { type Callable, type CheckedModule, declaredCallables, type Param, type TypeParam } from './symbols.ts';
import { callablesIn, publishedTemplates, templatesOf } from './templates.ts';

function signatures(module: CheckedModule): { typeParams: TypeParam[]; params: Param[] } {
  const callables = declaredCallables(module);
  // A template's copy in another module calls the template's `where` functions.
  const lifted = templatesOf(module).flatMap(callablesIn);
  return {
    typeParams: [...new Set([...module.nominals, ...callables, ...lifted])].flatMap((each) => each.typeParams),
    params: callables.flatMap((each) => each.params),
  };
}

function keyOf({ span }: { readonly span: Span }): string {
  const { line, column } = span.file.position(span.start);
  return `${line}:${column}`;
}

/** A key without a word stands for both modes. Compilers that know only those keys pass over the others. */
function hiddenKeys(param: TypeParam): string[] {
  const modes = HIDEABLE.filter((mode) => param.hiddenAt[mode]);
  return modes.length === HIDEABLE.length ? [keyOf(param)] : modes.map((mode) => `${mode} ${keyOf(param)}`);
}

/** A callable and the default values of its parameters, which its callers run. */
function withFallbacks(callable: Callable): Callable[] {
  return [callable, ...callable.params.flatMap(({ fallback }) => fallback ?? [])];
}

function tieKeys(callable: Callable): string[] {
  return withFallbacks(callable).flatMap(({ tiesAt, syntax }) => (tiesAt ? [`ties ${keyOf(syntax.name)}`] : []));
}

export function factsOf(module: CheckedModule): BodyFacts {
  const { typeParams, params } = signatures(module);
  return {
    needsZero: typeParams.filter((param) => param.needsZero).map(keyOf),
    compared: typeParams.filter((param) => param.isCompared).map(keyOf),
    keepsZero: typeParams.filter((param) => param.keepsZero).map(keyOf),
    displayed: typeParams.filter((param) => param.isDisplayed).map(keyOf),
    hidden: [
      ...typeParams.flatMap(hiddenKeys),
      ...declaredCallables(module).flatMap(tieKeys),
      ...openWorldFacts(module.module),
    ],
    onlyCalled: params.filter((param) => param.isOnlyCalled && param.type.kind === 'function').map(keyOf),
    templates: publishedTemplates(module).map(({ syntax }) => keyOf(syntax.name)),
    moves: movesOf(module.module),
  };
}

/** The callables of a compiled module that still have their bodies. */
export function keptCallables(module: CheckedModule, { templates }: BodyFacts): Callable[] {
  if (templates.length === 0) return [];
  return templatesOf(module)
    .filter(({ syntax }) => templates.includes(keyOf(syntax.name)))
    .flatMap(callablesIn);
}

export function restoreFacts(module: CheckedModule, facts: BodyFacts): void {
  const { typeParams, params } = signatures(module);
  const [needsZero, compared, keepsZero, displayed, hidden, onlyCalled] = [
    facts.needsZero,
    facts.compared,
    facts.keepsZero,
    facts.displayed,
    facts.hidden,
    facts.onlyCalled,
  ].map((keys) => new Set(keys));
  for (const param of typeParams) {
    param.needsZero = needsZero!.has(keyOf(param));
    param.keepsZero = keepsZero!.has(keyOf(param));
    param.isCompared = compared!.has(keyOf(param));
    param.isDisplayed = displayed!.has(keyOf(param));
    for (const mode of HIDEABLE)
      if (hidden!.has(keyOf(param)) || hidden!.has(`${mode} ${keyOf(param)}`)) param.hiddenAt[mode] = param.span;
  }
  for (const callable of declaredCallables(module).flatMap(withFallbacks)) {
    const { name } = callable.syntax;
    if (hidden!.has(`ties ${keyOf(name)}`)) callable.tiesAt = name.span;
  }
  for (const param of params) param.isOnlyCalled = onlyCalled!.has(keyOf(param));
}
