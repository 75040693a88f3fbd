/** The roots of the analysis: flows for what the runtime, JavaScript and `Reflect` do with a program or library. */
import { immutableForm } from '../../types/content.ts';
import { findMethod, methodNames } from '../../types/members.ts';
import type { Callable, CheckedModule, Nominal } from '../../types/symbols.ts';
import { selfType, type Type } from '../../types/type.ts';
import { isActorClass } from '../dispatch.ts';
import { exportsOf, isCopied, isData } from '../exports.ts';
import {
  ANNOTATIONS,
  arrayDepth,
  type Body,
  callableId,
  ENTRY,
  fieldLabel,
  isInert,
  Mark,
  methodLabel,
  paramLabel,
  RESULT,
  type Term,
  THROWN,
} from './flows.ts';
import { classId, Recorder } from './recorder.ts';

export function startOfProgram(main: Nominal): Body {
  const recorder = new Recorder();
  const actor = recorder.use(classId(main));
  recorder.startCode([]);
  for (const name of ['init', 'main']) recorder.same([...actor, methodLabel(name)], recorder.local());
  recorder.mark([...actor, methodLabel('main'), paramLabel(0)], Mark.Array);
  return recorder.body;
}

/** JavaScript may call all that it can reach. Arrays are copied at the boundary; what it can supply itself is foreign. */
export function useOfLibrary(entryModules: readonly CheckedModule[]): Body {
  const recorder = new Recorder();
  const classes = new Set<Nominal>();
  recorder.startCode([]);
  const expose = (whole: Term, declared: Type): void =>
    recorder.eachPart(whole, declared, (term, type) => {
      recorder.markKind(term, type);
      if (type.kind === 'tuple' || 'item' in type) return;
      if (type.kind === 'object' && immutableForm(type.nominal) && isInert(type)) return;
      if (type.kind === 'object' && type.nominal.builtin === 'Exception') return recorder.same(term, THROWN);
      if (type.kind !== 'object' || type.args.length > 0 || (type.nominal.kind === 'trait' && !isData(type.nominal)))
        return recorder.mark(term, Mark.Foreign, "the library's boundary");
      for (const nominal of type.nominal.kind === 'class' ? [type.nominal] : type.nominal.cases) {
        classes.add(nominal);
        recorder.same(term, [classId(nominal)]);
      }
    });
  const exposeCall = (entry: Term, { params, result, syntax }: Callable, actor?: Term): void => {
    recorder.same(entry, recorder.local());
    const parts = [...params.map(({ type }, at) => [paramLabel(at), type] as const), [RESULT, result] as const];
    for (const [label, type] of parts) {
      expose([...entry, label], type);
      if (actor)
        recorder.cross([...entry, label], type, label === RESULT ? 0 : arrayDepth(type), syntax.name.span, actor);
    }
  };
  for (const { functions, nominals } of entryModules.map(exportsOf)) {
    for (const each of functions) exposeCall([...recorder.use(callableId(each)), ENTRY], each);
    for (const nominal of nominals) if (nominal.kind === 'class') classes.add(nominal);
  }
  for (const nominal of classes) {
    const term = recorder.use(classId(nominal));
    const type = selfType(nominal);
    const actor = isActorClass(nominal) ? term : undefined;
    // JavaScript gets the same handle for an object each time, so it can observe the object's identity.
    if (!isCopied(nominal)) recorder.mark(term, Mark.Compared, "the library's boundary");
    const methods = methodNames(type).map((name) => findMethod(type, name)!.method);
    for (const method of [...(nominal.init ? [nominal.init] : []), ...methods])
      exposeCall([...term, methodLabel(method.name)], method, actor);
    for (const field of actor ? [] : nominal.fields.values()) expose([...term, fieldLabel(field.name)], field.type);
  }
  return recorder.body;
}

/**
 * `Reflect` can call an annotated function that no code names.
 * @param listers The ids of the functions that list each module's annotations.
 */
export function useOfAnnotations(listers: readonly string[], isForeign: boolean): Body {
  const recorder = new Recorder();
  recorder.startCode([]);
  for (const id of listers) recorder.same([...recorder.use(id), RESULT], ANNOTATIONS);
  if (isForeign) recorder.mark(ANNOTATIONS, Mark.Foreign, 'an annotation, which another package may look up');
  return recorder.body;
}
