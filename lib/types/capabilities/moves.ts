/**
 * What modules tell each other about the linear fields that they take values out of. A module cannot see the code that
 * imports it, so where it counts on a field keeping its value it says so, and that code must not take the value.
 */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Module } from '../../resolve/module.ts';
import type { Field, Nominal } from '../symbols.ts';

/** Where a linear value is kept. The items of all arrays count as one. */
export type Slot = Field | 'item';

/** Among a module's facts: some of its code lets an actor's other messages run. */
export const WAITS = 'waits';

/** Among a module's facts: it has a field in use while it calls code of this kind, which therefore must not wait. */
export const TRUSTS = { closure: 'trusts closures', method: 'trusts methods' };

/** A class's field is also that of each of its traits that requires it. */
export function factsAbout(use: 'takes' | 'holds', slot: Slot): string[] {
  if (slot === 'item') return [`${use} item`];
  const { owner, name } = slot;
  const owners = [owner, ...owner.inclusions.map(({ type }) => type.nominal).filter(({ fields }) => fields.has(name))];
  return owners.map((each) => `${use} ${each.name}.${name} ${each.module.id}`);
}

export function movesOf(module: Module): readonly string[] {
  return module.compiled?.facts.moves ?? module.moves ?? [];
}

const isClash = (fact: string, facts: { has(fact: string): boolean }): boolean =>
  fact.startsWith('takes ') && facts.has(fact.replace('takes', 'holds'));

/**
 * Gives the modules of a group their facts, which include those of their imports.
 * @param own The group's facts, with the first place that each is about.
 */
export function shareMoves(
  reporter: Reporter,
  modules: readonly Module[],
  nominals: readonly Nominal[],
  own: ReadonlyMap<string, Span>,
): void {
  const places = new Map(own);
  const imports = modules.flatMap(({ imports }) => [...imports]);
  for (const [{ name }, other] of imports)
    for (const fact of movesOf(other)) if (!places.has(fact)) places.set(fact, name.span);
  // Only the class knows that two of its traits mean one field, so what either takes, both lose.
  for (const field of nominals.flatMap(({ fields }) => [...fields.values()])) {
    const takes = factsAbout('takes', field);
    if (!takes.some((fact) => places.has(fact))) continue;
    for (const fact of takes) if (!places.has(fact)) places.set(fact, field.syntax.name.span);
  }
  const reported = new Set<Span>();
  for (const [fact, span] of places) {
    const isKnown = (): boolean =>
      imports.some(([, other]) => movesOf(other).includes(fact) && isClash(fact, new Set(movesOf(other))));
    if (!isClash(fact, places) || reported.has(span) || isKnown()) continue;
    reported.add(span);
    const field = fact.split(' ')[1]!;
    reporter.report(
      'capability/bad-borrow',
      span,
      `\`${field}\` could be given away while another module has it in use`,
      {
        notes: [{ span: places.get(fact.replace('takes', 'holds'))!, text: 'this code uses it while other code runs' }],
        hint: 'there, move it out first with `consume`, and put it back afterwards',
      },
    );
  }
  const facts = [...places.keys()].sort();
  for (const module of modules) module.moves = facts;
}
