import type * as Syntax from '../syntax/tree.ts';
import type { TypeScope } from './declarations/annotations.ts';
import type { Body } from './expressions/body.ts';
import type { Variable } from './symbols.ts';
import type { Expr } from './tree.ts';
import type { Type } from './type.ts';

/**
 * Is told of each node that the checker meets, while the names around it are in scope. The typed tree would serve an
 * editor badly: it lacks what is faulty, and much of how the rest was written.
 */
export interface Observer {
  /** Is called after the expression's parts have been checked. */
  expression(body: Body, syntax: Syntax.Expr, checked: Expr): void;
  pattern(body: Body, syntax: Syntax.Pattern, subject: Type): void;
  type(scope: TypeScope, syntax: Syntax.NamedType, resolved: Type): void;
  variable(variable: Variable): void;
}
