/** The flows of one module: the array summaries of its callables, then their bodies, and its classes. */
import { comparesByContent } from '../../types/content.ts';
import { areConjoined, findMethod, methodNames } from '../../types/members.ts';
import { Mode } from '../../types/modes.ts';
import { type Callable, callablesOf, type CheckedModule, type Nominal } from '../../types/symbols.ts';
import { selfType } from '../../types/type.ts';
import { Containment } from '../contained.ts';
import { isActorClass } from '../dispatch.ts';
import { className, methodName } from '../mangle.ts';
import { isFollowed } from '../parts.ts';
import { findWatches, watchedClasses } from '../unfinished.ts';
import { ArrayEscapes, type Summaries } from './array-escapes.ts';
import { describeBody } from './constraints.ts';
import { arrayDepth, callableId, type Class, type Flows, MAX_OWNED_DEPTH, type Summary } from './flows.ts';
import { classId } from './recorder.ts';

/** @param imported The summaries of other modules' callables, as far as they are known. */
export function flowsOfModule(checked: CheckedModule, imported: Summaries): Flows {
  const callables = callablesOf(checked).filter(({ body }) => body);
  const own = new Map(callables.map((callable) => [callable, optimisticSummary(callable)]));
  const callers = new Map<Callable, Set<Callable>>(callables.map((callable) => [callable, new Set()]));
  const summaries: Summaries = (callable) =>
    callable.module === checked.module ? own.get(callable) : imported(callable);
  const arrays = new Map<Callable, ArrayEscapes>();
  // A worklist over summaries that start optimistic. Each step only loses precision, so it reaches a fixed point.
  const pending = new Set(callables);
  for (const callable of pending) {
    pending.delete(callable);
    const found = new ArrayEscapes(callable, (callee) => {
      callers.get(callee)?.add(callable);
      return summaries(callee);
    });
    arrays.set(callable, found);
    const summary = joinSummaries(own.get(callable)!, found.summary());
    if (JSON.stringify(summary) === JSON.stringify(own.get(callable))) continue;
    own.set(callable, summary);
    for (const caller of callers.get(callable)!) pending.add(caller);
  }
  const byId = <T>(describe: (callable: Callable) => T): Record<string, T> =>
    Object.fromEntries(callables.map((callable) => [callableId(callable), describe(callable)]));
  const watched = watchedClasses(findWatches(checked, new Containment(checked.module)));
  const classes = checked.nominals.filter(({ kind, builtin }) => kind === 'class' && builtin !== 'String');
  return {
    bodies: byId((callable) => describeBody(callable, arrays.get(callable)!, summaries)),
    classes: Object.fromEntries(
      classes.map((nominal) => [classId(nominal), describeClass(nominal, watched.has(nominal))]),
    ),
    summaries: byId((callable) => own.get(callable)!),
  };
}

function optimisticSummary({ params, result }: Callable): Summary {
  return { keeps: params.map(({ type }) => arrayDepth(type)), writes: params.map(() => 0), fresh: arrayDepth(result) };
}

function joinSummaries(a: Summary, b: Summary): Summary {
  const keeps = a.keeps.map((depth, at) => Math.min(depth, b.keeps[at]!));
  const writes = a.writes.map((bits, at) => (bits | b.writes[at]!) & ((1 << keeps[at]!) - 1));
  return { keeps, writes, fresh: Math.min(a.fresh, b.fresh) };
}

/** Whether comparing, hashing or showing an object looks into it, rather than at its identity. */
function isContent(nominal: Nominal): boolean {
  const isInCollection = nominal.module.id.startsWith('std:Collections.Immutable');
  return isInCollection || comparesByContent(selfType(nominal));
}

function kindOf(nominal: Nominal): Class['kind'] {
  const { modes, inclusions } = nominal;
  if (isActorClass(nominal)) return 'actor';
  if (modes & Mode.local) return 'local';
  if (isFollowed(nominal)) return 'followed';
  const isFixed = [...nominal.fields.values()].every(({ mutable }) => !mutable);
  if (modes & Mode.unsafe || (modes === 0 && !isFixed)) return 'unsafe';
  if (!(modes & (Mode.linear | Mode.subord))) return isContent(nominal) ? 'case' : 'read';
  const traits = inclusions.map(({ type }) => type.nominal);
  if (traits.some((a) => traits.some((b) => areConjoined(selfType(nominal), a, b)))) return 'split';
  // A linear object that is frozen into a `read` trait shares every array that the trait can reach.
  const canFreezeArrays = inclusions.some(
    ({ type, extensions }) =>
      !((type.given || type.nominal.modes) & (Mode.linear | Mode.subord)) &&
      (extensions.length > 0 || [...type.nominal.fields.values()].some((field) => arrayDepth(field.type) > 0)) &&
      (type.given || type.nominal.modes) !== 0,
  );
  return canFreezeArrays ? 'read' : 'owned';
}

/** @param isWatched Whether its objects may be sent before they are finished, when a copy would miss what `init` then sets. */
function describeClass(nominal: Nominal, isWatched: boolean): Class {
  const type = selfType(nominal);
  const methods = [...new Set(methodNames(type))].map((name) => findMethod(type, name)!.method);
  return {
    name: className(nominal),
    title: nominal.name,
    kind: isWatched ? 'unfinished' : kindOf(nominal),
    fields: [...nominal.fields.values()].map(({ name, type }) => [name, Math.min(arrayDepth(type), MAX_OWNED_DEPTH)]),
    methods: [...(nominal.init ? [nominal.init] : []), ...methods].map((method) => [
      method.name,
      methodName(method, 'plain'),
      callableId(method),
    ]),
  };
}
