/** Finds the fields whose reads need no check for `null`. */
import { fieldsSetFirst } from '../types/requirements.ts';
import type { CheckedModule, Field } from '../types/symbols.ts';
import { walk, withoutConversion } from '../types/tree.ts';

/** The `val` fields that `init` sets first, and only ever to something new. */
export function findPresentFields({ nominals }: CheckedModule): Set<Field> {
  const present = new Set(
    nominals.flatMap((nominal) => [...fieldsSetFirst(nominal)]).filter(({ mutable }) => !mutable),
  );
  for (const { init } of nominals) {
    if (!init?.body) continue;
    walk(init.body, (expr) => {
      if (expr.kind !== 'assign' || expr.target.kind !== 'field') return true;
      const value = withoutConversion(expr.value);
      const isNew =
        value.kind === 'new' ||
        value.kind === 'array' ||
        (value.kind === 'operation' && value.operation === 'newArray');
      if (!isNew) present.delete(expr.target.field);
      return true;
    });
  }
  return present;
}
