/**
 * The bridge to packages that were built before loans were marked at run time. Their code neither sets marks nor looks
 * for them. Instead their interfaces have these facts, which every importer passes on:
 *
 * - `holds F`: it uses the field while other code runs, so no module may consume the field.
 * - `trusts closures`, `trusts methods`: it calls such code with a field in use, so that must not let messages in.
 * - `takes F`: it consumes the field without looking for a mark, so a loan has to guard the field itself.
 *
 * To check the first two, today's modules state what they consume (`consumes F`), and whether they let messages in (`waits`).
 */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Module } from '../../resolve/module.ts';
import { ACTOR, isLinear } from '../modes.ts';
import { does } from '../operations.ts';
import type { Callable, Field, Nominal } from '../symbols.ts';
import { type Expr, walk } from '../tree.ts';
import { baseOf } from './paths.ts';
import { calleeOf, type CallGraph } from './reach.ts';

const WAITS = 'waits';

export function movesOf(module: Module): readonly string[] {
  return module.compiled?.facts.moves ?? module.moves ?? [];
}

/** The names of the fields that imported code consumes without looking for a mark. The empty name stands for items of arrays. */
export function uncheckedTakes(module: Module): string[] {
  const facts = movesOf(module).filter((fact) => fact.startsWith('takes '));
  return [...new Set(facts.map((fact) => fact.split(' ')[1]!.split('.')[1] ?? ''))];
}

/** How facts name a field. A class's field is also that of each of its traits that requires it. */
function namesOf({ owner, name }: Field): string[] {
  const owners = [owner, ...owner.inclusions.map(({ type }) => type.nominal).filter(({ fields }) => fields.has(name))];
  return owners.map((each) => `${each.name}.${name} ${each.module.id}`);
}

/** The last field of the path that a `consume` takes a linear value from. */
function consumedField(expr: Expr): Field | undefined {
  let place = expr.kind === 'consume' && isLinear(expr.type) ? expr.place : undefined;
  while (place && place.kind !== 'field') place = baseOf(place);
  return place?.field;
}

/** Gives the modules of a group their facts, and checks them against what imported packages count on. */
export function shareMoves(
  reporter: Reporter,
  modules: readonly Module[],
  nominals: readonly Nominal[],
  callables: readonly Callable[],
  calls: CallGraph,
): void {
  const places = new Map<string, Span>();
  const note = (fact: string, span: Span): void => void (places.has(fact) || places.set(fact, span));
  for (const { body } of callables) {
    if (!body) continue;
    walk(body, (expr) => {
      if (does(expr, 'letsMessagesIn')) note(WAITS, expr.span);
      const field = consumedField(expr);
      for (const name of field ? namesOf(field) : []) note(`consumes ${name}`, expr.span);
      return true;
    });
  }
  const imports = modules.flatMap(({ imports }) => [...imports]);
  for (const [{ name }, other] of imports) for (const fact of movesOf(other)) note(fact, name.span);
  // Only the class knows that two of its traits mean one field, so what either takes, both lose.
  for (const field of nominals.flatMap(({ fields }) => [...fields.values()])) {
    const names = namesOf(field);
    if (names.some((name) => takerOf(name, places)))
      for (const name of names) note(`consumes ${name}`, field.syntax.name.span);
  }
  const known = imports.map(([, other]) => new Set(movesOf(other)));
  const reported = new Set<Span>();
  for (const [fact, held] of places) {
    const name = fact.startsWith('holds ') && fact.slice('holds '.length);
    const taker = name && takerOf(name, places);
    if (!taker || known.some((facts) => facts.has(fact) && takerOf(name, facts))) continue;
    const span = places.get(taker)!;
    if (reported.has(span)) continue;
    reported.add(span);
    reporter.report(
      'capability/bad-borrow',
      span,
      `\`${name.split(' ')[0]}\` could be given away while a package has it in use`,
      { notes: [{ span: held, text: 'this code uses it while other code runs' }], hint: REBUILD },
    );
  }
  checkTrusted(reporter, places, calls);
  const facts = [...places.keys()].sort();
  for (const module of modules) module.moves = facts;
}

const REBUILD = 'build that package again with this version of encorec, which checks this at run time';

function takerOf(field: string, facts: { has(fact: string): boolean }): string | undefined {
  return [`consumes ${field}`, `takes ${field}`].find((fact) => facts.has(fact));
}

function checkTrusted(reporter: Reporter, facts: ReadonlyMap<string, Span>, calls: CallGraph): void {
  const [closures, methods] = [facts.has('trusts closures'), facts.has('trusts methods')];
  if (!closures && !methods) return;
  const { closures: all, callables } = calls.contents();
  const trusted = [
    ...(closures ? all : []),
    ...(methods ? callables.filter(isCalledThroughTrait).flatMap(({ body }) => body ?? []) : []),
  ];
  for (const { span } of trusted.filter(calls.reaching(letsMessagesIn))) {
    reporter.report(
      'capability/bad-borrow',
      span,
      'this lets other messages in, and an imported package may run it while a linear field is in use',
      { hint: `wait with \`get\`, or ${REBUILD}` },
    );
  }
}

function letsMessagesIn(expr: Expr): boolean {
  const module = calleeOf(expr)?.module;
  return does(expr, 'letsMessagesIn') || (module?.compiled !== undefined && movesOf(module).includes(WAITS));
}

/** An actor's method is sent, unless a trait calls it that has a linear field of its own to use. */
function isCalledThroughTrait({ owner, name }: Callable): boolean {
  return (owner?.inclusions ?? []).some(
    ({ type: { nominal } }) =>
      nominal.methods.has(name) &&
      (!(owner!.modes & ACTOR) || [...nominal.fields.values()].some(({ type }) => isLinear(type))),
  );
}
