/** Finds the fields whose reads need no check for `null`. */
import { writtenPlace } from '../types/expression-kinds.ts';
import { fieldsSetFirst } from '../types/requirements.ts';
import type { CheckedModule, Field } from '../types/symbols.ts';
import { type Expr, walk, withoutConversion } from '../types/tree.ts';

/** The `val` fields that `init` sets first, and only ever to something new. */
export function findNonNullFields({ nominals }: CheckedModule): Set<Field> {
  const nonNull = new Set(
    nominals.flatMap((nominal) => [...fieldsSetFirst(nominal)]).filter(({ mutable }) => !mutable),
  );
  for (const { init } of nominals) {
    if (!init?.body) continue;
    walk(init.body, (expr) => {
      const place = writtenPlace(expr);
      if (place?.kind !== 'field') return true;
      if (expr.kind !== 'assign' || !isAllocation(withoutConversion(expr.value))) nonNull.delete(place.field);
      return true;
    });
  }
  return nonNull;
}

function isAllocation(value: Expr): boolean {
  return (
    value.kind === 'new' || value.kind === 'array' || (value.kind === 'operation' && value.operation === 'newArray')
  );
}
