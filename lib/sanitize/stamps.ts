/** The checks of variables: their types when they are set, and that a linear value has not moved since (`rt/sanitize/moves.ts`). */
import { type Span } from '../diagnostics/source.ts';
import { isLinear } from '../types/modes.ts';
import type { Variable } from '../types/symbols.ts';
import { type Expr, type ExprOf } from '../types/tree.ts';
import { INT, unborrowed, UNIT } from '../types/type.ts';
import { declare, hook, temporary, use } from './nodes.ts';
import { erasure, expectation, mentionsUnsafeParam } from './shapes.ts';

export const textAt = ({ file, start, end }: Span): string => file.text.slice(start, end);

export class Stamps {
  /** For a variable that refers to something linear: the variable with the count of moves when it was set. */
  private readonly stamps = new Map<Variable, Variable>();

  of(variable: Variable): Variable | undefined {
    return this.stamps.get(variable);
  }

  /** The checks of a parameter, or of a variable that a pattern, a loop or a handler has set. */
  enter(variable: Variable, takesOver: boolean): Expr[] {
    const { type, span } = variable;
    const value = use(variable);
    return [
      ...(erasure(type) ? [hook('expect', UNIT, span, value, expectation(type), '')] : []),
      ...(variable.keptByCase ? [hook('kept', UNIT, span, value)] : []),
      ...(mentionsUnsafeParam(type) ? [hook('unprotect', UNIT, span, value)] : []),
      ...this.bind(variable, takesOver),
    ];
  }

  bind(variable: Variable, takesOver: boolean): Expr[] {
    const { name, type, span, changes } = variable;
    if (!isLinear(unborrowed(type)) || variable.storage) return [];
    const stamp = { ...temporary('since', { type: INT, span }), mutable: changes, changes };
    this.stamps.set(variable, stamp);
    // A variable that the checker has made up, as for a `defer` or a named argument, only stands for another reference.
    const owns = takesOver && type.kind !== 'borrowed' && textAt(span) === name;
    const moved = owns ? [hook('move', UNIT, span, use(variable), expectation(type))] : [];
    return [...moved, declare(stamp, hook('now', INT, span))];
  }

  checkUse({ variable, span }: ExprOf<'variable'>): Expr[] {
    const stamp = this.stamps.get(variable);
    return stamp ? [hook('use', UNIT, span, use(variable, span), use(stamp, span), expectation(variable.type))] : [];
  }
}
