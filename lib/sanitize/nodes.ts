/** Builds and rebuilds nodes of the typed tree. */
import type { Span } from '../diagnostics/source.ts';
import type { Variable } from '../types/symbols.ts';
import type { Constant, Expr } from '../types/tree.ts';
import { INT, type Type, UNIT } from '../types/type.ts';

/** Lowering takes a constant's value as it is, whatever its type. */
export function constant(value: Constant, span: Span): Expr {
  return { kind: 'constant', value, type: INT, span };
}

/** A call of a function of rt/sanitize/index.ts. Lowering adds the place as the last argument. */
export function hook(name: string, type: Type, span: Span, ...args: readonly (Expr | string)[]): Expr {
  const operands = [...args, name].map((arg) => (typeof arg === 'string' ? constant(arg, span) : arg));
  return { kind: 'operation', operation: 'sanitize', args: operands, type, span };
}

/** A hook that gives back its first argument. */
export function through(name: string, value: Expr, span: Span, ...args: readonly (Expr | string)[]): Expr {
  return hook(name, value.type, span, value, ...args);
}

/** The last expression gives the value. */
export function sequence(first: readonly Expr[], last: Expr): Expr {
  return first.length === 0 ? last : { kind: 'block', body: [...first, last], type: last.type, span: last.span };
}

export function use(variable: Variable, span = variable.span): Expr {
  return { kind: 'variable', variable, type: variable.type, span };
}

export function declare(variable: Variable, value: Expr): Expr {
  return { kind: 'declare', variables: [variable], value, type: UNIT, span: value.span };
}

export function temporary(name: string, { type, span }: Pick<Expr, 'type' | 'span'>): Variable {
  return { name, span, type, mutable: false, changes: false };
}

/** The variables in which one function keeps values for its hooks. */
export class Temporaries {
  /** They go at the start of the function, since lowering puts an expression that lends a place in a scope of its own. */
  readonly declarations: Expr[] = [];

  /** Evaluates an expression, and gives a second one that stands for its value from there on. */
  keep(name: string, value: Expr): [first: Expr, again: Expr] {
    if (value.kind === 'this' || (value.kind === 'variable' && !value.variable.changes)) return [value, value];
    const variable = { ...temporary(name, value), mutable: true, changes: true };
    this.declarations.push(declare(variable, constant(null, value.span)));
    // Lowering makes an assignment of this hook.
    return [through('keep', value, value.span, use(variable)), use(variable)];
  }
}

/** Unlike a hook around the body, it leaves unused a value that was unused, which matters to a send. */
export function withCleanup(body: Expr, cleanup: Expr): Expr {
  return { kind: 'try', body, handlers: [], cleanup, type: body.type, span: body.span };
}

/** A copy of an expression with other children. Patterns are left as they are. */
export function mapChildren(expr: Expr, map: (child: Expr) => Expr): Expr {
  const each = (children: readonly Expr[]): Expr[] => children.map((child) => map(child));
  switch (expr.kind) {
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'break':
    case 'continue':
      return expr;
    case 'just':
      return { ...expr, item: map(expr.item) };
    case 'tuple':
    case 'array':
    case 'format':
      return { ...expr, items: each(expr.items) };
    case 'field':
      return { ...expr, target: map(expr.target) };
    case 'index':
      return { ...expr, array: map(expr.array), index: map(expr.index) };
    case 'item':
      return { ...expr, tuple: map(expr.tuple) };
    case 'operation':
    case 'call':
    case 'new':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return { ...expr, args: each(expr.args) };
    case 'binary':
      return { ...expr, left: map(expr.left), right: map(expr.right) };
    case 'convert':
    case 'declare':
    case 'return':
      return { ...expr, value: map(expr.value) };
    case 'method':
    case 'send':
      return { ...expr, target: map(expr.target), args: each(expr.args) };
    case 'invoke':
      return { ...expr, closure: map(expr.closure), args: each(expr.args) };
    case 'closure':
      return { ...expr, body: map(expr.body) };
    case 'assign':
      return { ...expr, target: map(expr.target), value: map(expr.value) };
    case 'consume':
      return { ...expr, place: map(expr.place) };
    case 'borrow':
      return { ...expr, value: map(expr.value), body: map(expr.body) };
    case 'block':
      return { ...expr, body: each(expr.body) };
    case 'if':
      return {
        ...expr,
        branches: expr.branches.map(({ condition, body }) => ({ condition: map(condition), body: map(body) })),
        otherwise: map(expr.otherwise),
      };
    case 'match':
      return {
        ...expr,
        subject: map(expr.subject),
        clauses: expr.clauses.map((each) => ({ ...each, guard: each.guard && map(each.guard), body: map(each.body) })),
      };
    case 'while':
      return { ...expr, condition: map(expr.condition), body: map(expr.body) };
    case 'repeat':
      return { ...expr, times: map(expr.times), body: map(expr.body) };
    case 'for':
      return { ...expr, source: map(expr.source), step: expr.step && map(expr.step), body: map(expr.body) };
    case 'try':
      return {
        ...expr,
        body: map(expr.body),
        handlers: expr.handlers.map((each) => ({ ...each, body: map(each.body) })),
        cleanup: expr.cleanup && map(expr.cleanup),
      };
  }
}
