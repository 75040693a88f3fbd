/** What a trait reaches in one class, where other traits may provide the methods that it requires. */
import { areConjoined, findMethod } from '../members.ts';
import { Mode, ownModes } from '../modes.ts';
import type { Callable, Inclusion, Nominal } from '../symbols.ts';
import { childrenOf, type Expr } from '../tree.ts';
import { selfType } from '../type.ts';
import { writtenField } from './paths.ts';

/** The fields that a trait can reach in one class, and whether it can write them. */
export function reach(nominal: Nominal, { type, extensions }: Inclusion): Map<string, boolean> {
  const fields = new Map([...type.nominal.fields.values()].map(({ name, mutable }) => [name, mutable]));
  for (const { name, isMethod } of extensions) {
    if (!isMethod)
      fields.set(name.text, ownModes(type) !== Mode.read && nominal.fields.get(name.text)?.mutable === true);
  }
  return fields;
}

export function methodNamesOf({ type, extensions }: Inclusion): Set<string> {
  const added = extensions.filter(({ isMethod }) => isMethod).map(({ name }) => name.text);
  return new Set([...type.nominal.methods.keys(), ...added]);
}

/** A trait's `reach`, with that of the methods that other traits provide to it. */
export function fullReach(nominal: Nominal, inclusion: Inclusion): Map<string, boolean> {
  const methods = [...methodNamesOf(inclusion)].flatMap((name) => findMethod(selfType(nominal), name)?.method ?? []);
  const provided = methods.filter(({ owner }) => owner !== nominal && owner !== inclusion.type.nominal);
  const fields = reach(nominal, inclusion);
  for (const [name, writes] of reachOfMethods(nominal, provided)) fields.set(name, writes || fields.get(name) === true);
  return fields;
}

/** The fields that some methods use, with all that they call on `this`, and whether they write them. */
export function reachOfMethods(nominal: Nominal, start: readonly Callable[]): Map<string, boolean> {
  const { inclusions } = nominal;
  const self = selfType(nominal);
  const fields = new Map<string, boolean>();
  const methods = new Set(start);
  const use = (name: string, writes: boolean): void => void fields.set(name, writes || fields.get(name) === true);
  const call = (name: string): void => {
    const found = findMethod(self, name);
    if (found) methods.add(found.method);
  };
  const useTrait = (inclusion: Inclusion): void => {
    for (const [name, writes] of reach(nominal, inclusion)) use(name, writes);
    methodNamesOf(inclusion).forEach(call);
  };
  const useAll = (): void => nominal.fields.forEach(({ name, mutable }) => use(name, mutable));
  // A cast leads from a trait that may write to the whole object, unless that can be split.
  const canSplit = inclusions.some((a) => inclusions.some((b) => areConjoined(self, a.type.nominal, b.type.nominal)));
  for (const { body, owner } of methods) {
    const trait = inclusions.find(({ type }) => type.nominal === owner);
    const visit = (expr: Expr): void => {
      const written = writtenField(expr);
      if (written?.target.kind === 'this') use(written.field.name, true);
      if (expr.kind === 'field' && expr.target.kind === 'this') return use(expr.field.name, false);
      if (expr.kind === 'method' && expr.target.kind === 'this') {
        if (expr.isSuper) methods.add(expr.callee);
        else call(expr.callee.name);
        return expr.args.forEach(visit);
      }
      if (expr.kind !== 'this') return childrenOf(expr).forEach(visit);
      return trait && (canSplit || ownModes(trait.type) === Mode.read) ? useTrait(trait) : useAll();
    };
    if (body) visit(body);
    else if (trait) useTrait(trait);
  }
  return fields;
}
