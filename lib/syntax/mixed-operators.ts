/** Languages rank the operators on bits differently, so Encore ranks them not at all: mixed with others, they need parentheses. */
import type { Details } from '../diagnostics/diagnostic.ts';
import { type Edit, insertAt } from '../diagnostics/fix.ts';
import { cover, type Span } from '../diagnostics/source.ts';
import { type Expr, type ExprOf, isBitOperator } from './tree.ts';

/** The operators that may stand beside the `>>` of a `Par`. Only types tell that one from a shift. */
const besideParMap = new Set(['>>', '|||', '~~>', '??', '`']);

/** From loosest to tightest, as Rust and Python have them. It is the grouping that the fix proposes. */
const conventionalOrder = [
  '|||',
  '~~>',
  '||',
  '&&',
  '== !=',
  '< <= > >=',
  '??',
  '|',
  '^',
  '&',
  '<< >>',
  '`',
  '+ -',
  '* / %',
];
const rankOf = (operator: string): number => conventionalOrder.findIndex((row) => row.split(' ').includes(operator));

/** Operands with an operator between each two, and no parentheses around any part. */
interface Run {
  readonly operands: Span[];
  readonly operators: string[];
}

function isOperation(expr: Expr): expr is ExprOf<'binary' | 'infix'> {
  return expr.kind === 'binary' || expr.kind === 'infix';
}

/** It uses a stack, since the parser puts no limit on a chain's length. */
function runOf(root: Expr): Run {
  const run: Run = { operands: [], operators: [] };
  const pending: (Expr | string)[] = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (typeof next === 'string') run.operators.push(next);
    else if (isOperation(next) && (next === root || next.span.end === next.right.span.end))
      pending.push(next.right, next.kind === 'infix' ? '`' : next.operator, next.left);
    else run.operands.push(next.span);
  }
  return run;
}

/** Groups a run by the shunting-yard algorithm, and brackets each operation that meets another where one is on bits. */
function parenthesesFor({ operands, operators }: Run): Edit[] {
  const insertions = new Map<number, string>();
  const insert = (at: number, text: string): unknown => insertions.set(at, (insertions.get(at) ?? '') + text);
  const groups: { readonly span: Span; readonly operator?: string }[] = [{ span: operands[0]! }];
  const waiting: string[] = [];
  const reduceDownTo = (rank: number): void => {
    while (waiting.length > 0 && rankOf(waiting.at(-1)!) >= rank) {
      const operator = waiting.pop()!;
      const sides = groups.splice(-2);
      for (const { span, operator: inner } of sides) {
        if (!inner || inner === operator || !(isBitOperator(inner) || isBitOperator(operator))) continue;
        insert(span.start, '(');
        insert(span.end, ')');
      }
      groups.push({ span: cover(sides[0]!.span, sides[1]!.span), operator });
    }
  };
  operators.forEach((operator, index) => {
    reduceDownTo(rankOf(operator));
    waiting.push(operator);
    groups.push({ span: operands[index + 1]! });
  });
  reduceDownTo(0);
  return [...insertions].sort(([a], [b]) => a - b).map(([at, text]) => insertAt(operands[0]!, at, text));
}

const MAX_QUOTED = 60;

/**
 * The error for an operation whose operators need parentheses, if they do.
 * @param isShift Whether a `>>` in it is known not to be that of a `Par`.
 */
export function mixedOperators(root: Expr, isShift = false): [message: string, details: Details] | undefined {
  if (!isOperation(root) || !(isOperation(root.left) || isOperation(root.right))) return undefined;
  const run = runOf(root);
  const { operands, operators } = run;
  const onBits = operators.find(isBitOperator);
  const other = onBits && operators.find((operator) => operator !== onBits);
  if (!other || (!isShift && operators.every((operator) => besideParMap.has(operator)))) return undefined;
  const edits = parenthesesFor(run);
  const { file, start, end } = cover(operands[0]!, operands.at(-1)!);
  const pieces = edits.map(
    ({ span, text }, at) => text + file.text.slice(span.start, edits[at + 1]?.span.start ?? end),
  );
  const grouped = (file.text.slice(start, edits[0]!.span.start) + pieces.join('')).replace(/\s+/g, ' ');
  return [
    `\`${onBits}\` and ${other === '`' ? 'a function in backticks' : `\`${other}\``} need parentheses to say which comes first`,
    {
      hint: grouped.length <= MAX_QUOTED ? `you may mean \`${grouped}\`` : undefined,
      fix: { title: 'Add parentheses', edits },
    },
  ];
}
