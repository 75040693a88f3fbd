/** Estimates, from above, the stack that a call takes. V8's interpreter has the largest frames: a word for each value. */
import type * as ir from '../ir/ir.ts';
import { contentsOf, declaredBy, mapParts } from '../ir/traverse.ts';

const WORD = 8;
/** The return address, the receiver, the context and the like. */
const FIXED_WORDS = 12;
/** What embedded JavaScript is taken to need. */
const FOREIGN_WORDS = 16;

/** The most values that are held at once while an expression is evaluated. */
function temporaries(expr: ir.Expr): number {
  const isCall = expr.kind === 'call' || expr.kind === 'new';
  let parts = 0;
  let deepest = 0;
  mapParts(expr, (part) => {
    parts += 1;
    deepest = Math.max(deepest, temporaries(part));
    return part;
  });
  const isChoice = expr.kind === 'conditional' || expr.kind === 'sequence';
  return deepest + (expr.kind === 'foreign' ? FOREIGN_WORDS : isCall ? parts : isChoice ? 0 : Math.min(parts, 1));
}

export interface Frame {
  readonly bytes: number;
  readonly hasTry: boolean;
}

export function frameOf({ params, body }: ir.Code): Frame {
  let locals = 0;
  let deepest = 0;
  let hasTry = false;
  const visit = (statement: ir.Stmt): void => {
    const [exprs, bodies] = contentsOf(statement);
    hasTry ||= statement.kind === 'try';
    locals += declaredBy(statement).length + (statement.kind === 'try' ? 3 : 0);
    for (const expr of exprs) deepest = Math.max(deepest, temporaries(expr));
    for (const inner of bodies) inner.forEach(visit);
  };
  body.forEach(visit);
  return { bytes: WORD * (FIXED_WORDS + params.length + locals + deepest), hasTry };
}
