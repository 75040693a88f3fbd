/** Going through the IR. */
import type * as ir from './ir.ts';

/** A copy in which each direct part is replaced, in the order in which they run. The code of a function is no part. */
export function mapParts(expr: ir.Expr, map: (part: ir.Expr) => ir.Expr): ir.Expr {
  switch (expr.kind) {
    case 'constant':
    case 'local':
    case 'this':
    case 'global':
    case 'function':
      return expr;
    case 'member':
      return { ...expr, object: map(expr.object) };
    case 'index':
      return { ...expr, object: map(expr.object), index: map(expr.index) };
    case 'call':
    case 'new':
      return { ...expr, callee: map(expr.callee), args: expr.args.map(map) };
    case 'foreign':
      return { ...expr, args: expr.args.map(map) };
    case 'array':
    case 'sequence':
      return { ...expr, items: expr.items.map(map) };
    case 'object':
      return { ...expr, entries: expr.entries.map(([key, value]) => [key, map(value)]) };
    case 'template':
      return { ...expr, parts: expr.parts.map(map) };
    case 'unary':
      return { ...expr, operand: map(expr.operand) };
    case 'binary':
      return { ...expr, left: map(expr.left), right: map(expr.right) };
    case 'conditional':
      return { ...expr, test: map(expr.test), then: map(expr.then), otherwise: map(expr.otherwise) };
    case 'assign':
      return { ...expr, target: map(expr.target), value: map(expr.value) };
    case 'yield':
      return { ...expr, value: map(expr.value) };
  }
}

/** The expressions and the lists of statements that are directly in a statement. */
export function contentsOf(statement: ir.Stmt): [readonly ir.Expr[], readonly (readonly ir.Stmt[])[]] {
  switch (statement.kind) {
    case 'declare':
    case 'run':
    case 'throw':
    case 'return':
      return [statement.value ? [statement.value] : [], []];
    case 'try':
      return [[], [statement.body, statement.handler?.body ?? [], statement.cleanup ?? []]];
    case 'if':
      return [[statement.test], [statement.then, statement.otherwise]];
    case 'switch':
      return [[statement.subject], statement.cases.map(({ body }) => body)];
    case 'block':
      return [[], [statement.body]];
    case 'loop': {
      const { counter, test, body } = statement;
      return [counter ? [counter.start, test, counter.next] : [test], [body]];
    }
    case 'break':
    case 'continue':
      return [[], []];
  }
}

/** A copy in which what `contentsOf` gives is replaced. */
export function mapStatement(
  statement: ir.Stmt,
  map: (expr: ir.Expr) => ir.Expr,
  mapBody: (body: readonly ir.Stmt[]) => readonly ir.Stmt[],
): ir.Stmt {
  switch (statement.kind) {
    case 'declare':
    case 'run':
    case 'throw':
    case 'return':
      return statement.value ? { ...statement, value: map(statement.value) } : statement;
    case 'try': {
      const { body, handler, cleanup } = statement;
      return {
        ...statement,
        body: mapBody(body),
        handler: handler && { ...handler, body: mapBody(handler.body) },
        cleanup: cleanup && mapBody(cleanup),
      };
    }
    case 'if': {
      const { test, then, otherwise } = statement;
      return { ...statement, test: map(test), then: mapBody(then), otherwise: mapBody(otherwise) };
    }
    case 'switch': {
      const cases = statement.cases.map(({ value, body }) => ({ value, body: mapBody(body) }));
      return { ...statement, subject: map(statement.subject), cases };
    }
    case 'block':
      return { ...statement, body: mapBody(statement.body) };
    case 'loop': {
      const { counter, test, body } = statement;
      return {
        ...statement,
        counter: counter && { ...counter, start: map(counter.start), next: map(counter.next) },
        test: map(test),
        body: mapBody(body),
      };
    }
    case 'break':
    case 'continue':
      return statement;
  }
}

/** The locals that a node itself brings into scope. */
export function declaredBy(node: ir.Expr | ir.Stmt): readonly ir.Local[] {
  switch (node.kind) {
    case 'declare':
      return [node.local];
    case 'try':
      return node.handler ? [node.handler.local] : [];
    case 'loop':
      return node.counter ? [node.counter.local] : [];
    case 'function':
      return node.code.params;
    case 'run':
    case 'throw':
    case 'return':
    case 'if':
    case 'switch':
    case 'block':
    case 'break':
    case 'continue':
    case 'constant':
    case 'local':
    case 'this':
    case 'global':
    case 'member':
    case 'index':
    case 'call':
    case 'new':
    case 'array':
    case 'sequence':
    case 'object':
    case 'template':
    case 'unary':
    case 'binary':
    case 'conditional':
    case 'assign':
    case 'yield':
    case 'foreign':
      return [];
  }
}

/** The locals that an expression itself may assign. Embedded JavaScript may assign any mutable one that it is given. */
export function assignedBy(expr: ir.Expr): readonly ir.Local[] {
  switch (expr.kind) {
    case 'assign':
      return expr.target.kind === 'local' ? [expr.target.local] : [];
    case 'foreign':
      return expr.args.flatMap((arg) => (arg.kind === 'local' && arg.changes ? [arg.local] : []));
    case 'constant':
    case 'local':
    case 'this':
    case 'global':
    case 'member':
    case 'index':
    case 'call':
    case 'new':
    case 'array':
    case 'sequence':
    case 'object':
    case 'template':
    case 'unary':
    case 'binary':
    case 'conditional':
    case 'yield':
    case 'function':
      return [];
  }
}

/** The name of the runtime's function, if the expression calls one. */
export function primitiveOf(expr: ir.Expr): string | undefined {
  const callee = expr.kind === 'call' ? expr.callee : undefined;
  return callee?.kind === 'global' && callee.home.kind === 'runtime' ? callee.name : undefined;
}
