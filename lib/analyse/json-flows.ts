/** For the analysis of threads: what the code that is derived for JSON makes and calls. */
import type { Module } from '../resolve/module.ts';
import {
  type CollectionForm,
  JSON_MODULE,
  jsonDirection,
  jsonFormOf,
  PARSER_MODULE,
  type Variant,
} from '../types/json/forms.ts';
import { jsonUsesOf, templateCall } from '../types/json/uses.ts';
import { showType } from '../types/show.ts';
import type { Callable, TypeParam } from '../types/symbols.ts';
import type { Expr } from '../types/tree.ts';
import type { Type } from '../types/type.ts';
import {
  callableId,
  ENTRY,
  fieldLabel,
  idIn,
  ITEM,
  methodLabel,
  partLabel,
  type Term,
  THROWN,
} from './affinity/flows.ts';
import { classId, type Flow, type Recorder, under } from './affinity/recorder.ts';

/** The methods by which a program's own class can be a JSON `Value`. */
const EXTRACTORS = ['RawString', 'RawNumber', 'RawBool', 'RawArray', 'RawObject'];

/** Describes the JSON that a call reads or writes, itself or in a template. It gives the result of `from_json`. */
export function describeJson(recorder: Recorder, call: Expr, home: Module): Flow {
  const uses = jsonUsesOf(call, home);
  if (uses.length === 0) return undefined;
  const made = new MadeValues(recorder);
  if (call.kind === 'call' && jsonDirection(call.callee)) {
    recorder.code.loops = true;
    recorder.same(recorder.use(idIn({ id: JSON_MODULE }, 'class JsonError')), THROWN);
    if (uses[0]!.direction === 'read') return made.of(uses[0]!.type);
    recorder.code.reflects.push(...EXTRACTORS);
  } else if (uses.some(({ direction }) => direction === 'read')) {
    for (const [param, type] of templateCall(call)!.bindings) recorder.same(termOf(param), made.of(type));
    for (const { type } of uses) made.of(type);
  }
  return undefined;
}

/** The values that a template reads for one of its parameters. */
function termOf({ home, name }: TypeParam): Term {
  return [idIn(home?.module ?? { id: JSON_MODULE }, `json ${home?.key ?? name}`)];
}

class MadeValues {
  private readonly known = new Set<string>();

  constructor(private readonly recorder: Recorder) {}

  of(type: Type): Flow {
    const { recorder } = this;
    const form = jsonFormOf(type);
    switch (form.kind) {
      case 'scalar':
      case 'never':
      case 'none':
        return undefined;
      case 'param':
        return termOf(form.type.param);
      case 'maybe':
        return this.of(form.item);
      case 'array':
      case 'tuple': {
        const whole = recorder.local();
        recorder.markKind(whole, type);
        if (form.kind === 'array') recorder.same([...whole, ITEM], this.of(form.item));
        else form.items.forEach((item, at) => recorder.same([...whole, partLabel(at)], this.of(item)));
        return whole;
      }
      case 'record':
        return this.variant(form.variant);
      case 'data':
        return recorder.either(form.variants.map((variant) => this.variant(variant)));
      case 'collection':
        return this.collection(form);
      case 'text':
        return this.call(form.parse, []);
      case 'value':
        return recorder.invoke([...recorder.use(idIn({ id: PARSER_MODULE }, 'read_value')), ENTRY], []);
    }
  }

  private call(callee: Callable, args: readonly Flow[]): Flow {
    return this.recorder.invoke([...this.recorder.use(callableId(callee)), ENTRY], args);
  }

  private variant({ type, members }: Variant): Flow {
    const { recorder } = this;
    const term = recorder.use(classId(type.nominal));
    const key = `${term[0]} ${showType(type)}`;
    if (this.known.has(key)) return term;
    this.known.add(key);
    const field = (name: string): Flow => under(term, fieldLabel(name));
    for (const {
      field: { name },
      type: own,
      fallback,
    } of members) {
      recorder.same(field(name), this.of(own));
      if (fallback)
        recorder.same(
          recorder.typed(own, field(name)),
          this.call(
            fallback,
            fallback.params.map((param) => recorder.typed(param.type, field(param.name))),
          ),
        );
    }
    return term;
  }

  private collection({ type, item, fromArray }: CollectionForm): Flow {
    const { recorder } = this;
    const items = this.of({ kind: 'array', item });
    if (!fromArray.owner) return this.call(fromArray, [items]);
    const term = recorder.use(classId(type.nominal));
    const { init } = type.nominal;
    if (init)
      this.call(
        init,
        init.params.map(({ fallback }) => this.call(fallback!, [])),
      );
    recorder.invoke(under(term, methodLabel(fromArray.name)), [items]);
    return term;
  }
}
