/** The converters of records, and of the library's values that JavaScript has types of its own for. */
import type { Blocking } from '../../analyse/blocking/solver.ts';
import { fieldName, type Form, methodName } from '../../analyse/mangle.ts';
import * as ir from '../../ir/ir.ts';
import { type Counterpart, propertiesOf } from '../../types/javascript/counterparts.ts';
import { allTypeParams, type Callable, type Nominal } from '../../types/symbols.ts';
import { type ObjectType, selfType, type Type } from '../../types/type.ts';
import { globalFunction } from '../calls.ts';
import { knownEvidence, list, overTypes, record, texts, type TypeArguments } from './ir-helpers.ts';
import type { Signatures } from './signatures.ts';

/** `(hint) => …` */
function lambda(hint: string, body: (argument: ir.Expr) => ir.Expr): ir.Expr {
  const local = { hint };
  return ir.arrow([local], body(ir.read(local)));
}

/** The description that `recordType` takes. */
export function describeRecord(
  signatures: Signatures,
  nominal: Nominal,
  of: (type: Type, args: TypeArguments) => ir.Expr,
): ir.Expr {
  const properties = propertiesOf(selfType(nominal));
  const at = (object: ir.Expr, index: number): ir.Expr => ({ kind: 'index', object, index: ir.constant(index) });
  return overTypes(nominal.typeParams, (args) =>
    record({
      make: lambda('values', (values) =>
        signatures.construct(
          nominal,
          properties.map((_, index) => at(values, index)),
        ),
      ),
      fields: list(
        properties.map(({ field, key, type }, index) => {
          const { fallback } = nominal.init!.params[index]!;
          return list([
            ...texts(key, fieldName(field)),
            of(type, args),
            ...(fallback ? [signatures.fallback(fallback, 0)] : []),
          ]);
        }),
      ),
    }),
  );
}

/** @param parts The converters of the type's arguments. */
export function libraryConverter(
  blocking: Blocking,
  signatures: Signatures,
  counterpart: Exclude<Counterpart, 'record'>,
  { nominal, args }: ObjectType,
  parts: readonly ir.Expr[],
): ir.Expr {
  if (counterpart === 'bytes' || counterpart === 'instant')
    return ir.primitive(`${counterpart}Type`, [
      lambda('content', (content) => signatures.construct(nominal, [content])),
    ]);
  const atOnce = (callee: Callable, call: (form: Form) => ir.Expr): ir.Expr =>
    blocking.formsOf(callee).includes('plain') ? call('plain') : ir.primitive('runNow', [call('blocking')]);
  const [fromArray, toArray] = [nominal.statics.get('from_array')!, nominal.methods.get('to_array')!];
  const evidence = knownEvidence(allTypeParams(fromArray), args);
  return ir.primitive(`${counterpart}Type`, [
    list(parts),
    lambda('items', (items) =>
      atOnce(fromArray, (form) => ir.call(globalFunction(fromArray, form), [items, ...evidence])),
    ),
    lambda('collection', (self) => atOnce(toArray, (form) => ir.call(ir.member(self, methodName(toArray, form)), []))),
  ]);
}
