/**
 * Two kinds of type parameter have code in modules that their own cannot see: that of a trait's method, which a class
 * overrides, and the hidden one of a case, which a pattern opens. Such code may hide a mode (`hiding.ts`) after other
 * modules have been checked. So modules state what they do with these parameters, and whoever imports both sides compares:
 *
 * - `gives MODE P`: some code gives `P` an argument of that mode.
 * - `hides MODE P`: some code for `P` hides that mode.
 * - `joins P Q`: some code for `P` passes it on to `Q`.
 * - `passes X P`: the module's own parameter `X` is passed on to `P`. Importers do not repeat this one.
 */
import type { Span } from '../../diagnostics/source.ts';
import type { Module } from '../../resolve/module.ts';
import type { Checker, Instantiation } from '../environment.ts';
import { Mode, modesOf, openParams } from '../modes.ts';
import { type CheckedModule, declaredCallables, type TypeParam } from '../symbols.ts';
import { contains } from '../type.ts';
import { HIDEABLE, shownModes } from './hiding.ts';

/** The words of a fact are parted by tabs, since a module's id may have spaces. */
const fact = (...words: readonly string[]): string => words.join('\t');

const published = new WeakMap<Module, readonly string[]>();

export function openWorldFacts(module: Module): readonly string[] {
  return published.get(module) ?? [];
}

/** Names a module's type parameters, and reads the facts of one that has been compiled. */
export function nameTypeParams(checked: CheckedModule): void {
  const { module, nominals } = checked;
  const name = (params: readonly TypeParam[], holder: string, isExtensible: (param: TypeParam) => boolean): void => {
    for (const param of params)
      param.home = { module, key: `${holder}[${param.name}] ${module.id}`, isExtensible: isExtensible(param) };
  };
  for (const { name: holder, typeParams, syntax, composition } of nominals) {
    const isHidden = (param: TypeParam): boolean =>
      !composition || !contains(composition, (part) => part.kind === 'param' && part.param === param);
    name(typeParams, holder, (param) => syntax.kind === 'case' && isHidden(param));
  }
  for (const { name: holder, typeParams, owner, home } of declaredCallables(checked))
    name(typeParams, `${(owner ?? home)?.name ?? ''}.${holder}`, () => owner?.kind === 'trait');
  if (module.compiled)
    published.set(
      module,
      module.compiled.facts.hidden.filter((each) => each.includes('\t')),
    );
}

/** Gives the modules of a group their facts, and reports the clashes that none of their imports has alone. */
export function checkOpenWorld({ reporter, instantiations }: Checker, modules: readonly Module[]): void {
  const places = ownFacts(instantiations, modules);
  const imports = modules.flatMap((module) => [...module.imports]);
  for (const [{ name }, other] of imports)
    for (const each of openWorldFacts(other))
      if (!each.startsWith('passes') && !places.has(each)) places.set(each, name.span);
  const facts = [...places.keys()].sort();
  for (const module of modules) published.set(module, facts);
  for (const [hides, gives] of clashes(facts)) {
    if (imports.some(([, other]) => clashes(openWorldFacts(other)).has(hides))) continue;
    const [, mode, key] = hides.split('\t');
    reporter.report(
      'capability/type-argument',
      places.get(hides)!,
      `this code hides that the argument of \`${key!.split(' ')[0]!.replace(/^\./, '')}\` may be ${mode}, but another module gives it such a type`,
      {
        notes: [{ span: places.get(gives)!, text: `the \`${mode}\` argument comes from here` }],
        hint: 'declare the type parameter as `sharable` or `local`, so that both sides are checked for that',
      },
    );
  }
}

function ownFacts(instantiations: readonly Instantiation[], modules: readonly Module[]): Map<string, Span> {
  const places = new Map<string, Span>();
  const note = (span: Span, ...words: string[]): void =>
    void (places.has(fact(...words)) || places.set(fact(...words), span));
  const targets = extensibleTargets(instantiations);
  for (const { param, arg, bindings, span } of instantiations) {
    const modes = modesOf(arg);
    for (const target of targets.get(param)!) {
      for (const mode of HIDEABLE) if (modes & Mode[mode] && !param.hiddenAt[mode]) note(span, 'gives', mode, target);
      for (const { home } of openParams(arg))
        if (home && home.key !== target)
          note(span, modules.includes(home.module) ? 'passes' : 'joins', home.key, target);
    }
    // An override and a pattern are the instantiations that have no bindings.
    const home = !bindings && modes & Mode.open && arg.kind === 'param' ? arg.param.home : undefined;
    if (!home?.isExtensible || modules.includes(home.module)) continue;
    for (const mode of HIDEABLE)
      if (!(shownModes(param) & Mode[mode])) note(param.hiddenAt[mode] ?? span, 'hides', mode, home.key);
  }
  return places;
}

/** For each parameter that is instantiated, the extensible ones that its arguments reach. */
function extensibleTargets(instantiations: readonly Instantiation[]): Map<TypeParam, Set<string>> {
  const targets = new Map<TypeParam, Set<string>>();
  const of = (param: TypeParam): Set<string> => {
    const { home } = param;
    if (!targets.has(param)) {
      const prefix = home && fact('passes', home.key, '');
      const passed = home ? openWorldFacts(home.module).filter((each) => each.startsWith(prefix!)) : [];
      const own = home?.isExtensible ? [home.key] : [];
      targets.set(param, new Set([...own, ...passed.map((each) => each.slice(prefix!.length))]));
    }
    return targets.get(param)!;
  };
  const uses = new Map<TypeParam, Instantiation[]>();
  for (const use of instantiations) if (!uses.get(use.param)?.push(use)) uses.set(use.param, [use]);
  const pending = [...uses.keys()].filter((param) => of(param).size > 0);
  for (let param = pending.pop(); param; param = pending.pop()) {
    for (const other of (uses.get(param) ?? []).flatMap(({ arg }) => openParams(arg))) {
      const { size } = of(other);
      for (const target of of(param)) of(other).add(target);
      if (of(other).size > size) pending.push(other);
    }
  }
  return targets;
}

/** Each `hides` fact that a `gives` fact leads to, with that fact. */
function clashes(facts: readonly string[]): Map<string, string> {
  const found = new Map<string, string>();
  if (!facts.some((each) => each.startsWith('hides'))) return found;
  const rows = facts.map((each) => each.split('\t') as [verb: string, first: string, second: string]);
  for (const [verb, mode, key] of rows) {
    if (verb !== 'gives') continue;
    const reached = new Set([key]);
    for (const each of reached) {
      if (facts.includes(fact('hides', mode, each))) found.set(fact('hides', mode, each), fact(verb, mode, key));
      for (const [other, from, to] of rows) if (other === 'joins' && from === each) reached.add(to);
    }
  }
  return found;
}
