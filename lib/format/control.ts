/** Blocks, and the constructs that have them. */
import type { Clause, Expr, ExprOf, Param, Type } from '../syntax/tree.ts';
import { cat, type Doc, flat, group, hardLine, indent, line, reluctant, sequence } from './doc.ts';
import { type Place, printBindings, printExpr, printOperands, printValue } from './expressions.ts';
import { list, nothingElse } from './lists.ts';
import { closesWithEnd, isThrow, wasParenthesised } from './precedence.ts';
import type { Source } from './source.ts';
import { printAnnotation, printPattern, printTypeParams } from './types.ts';

type Control = ExprOf<
  | 'borrow'
  | 'closure'
  | 'async'
  | 'let'
  | 'block'
  | 'if'
  | 'unless'
  | 'match'
  | 'while'
  | 'repeat'
  | 'for'
  | 'try'
  | 'defer'
>;

const statementsOf = (body: Expr): readonly Expr[] => (body.kind === 'block' ? body.body : [body]);

/** Where a body's last statement ends, or `otherwise` if it has none. */
export const endOf = (body: Expr, otherwise: number): number => statementsOf(body).at(-1)?.span.end ?? otherwise;

export const givesNothing = (result: Type | undefined): boolean =>
  result?.kind === 'named' && result.path.name.text === 'unit';

/** @param place The position of the last statement in the code around it. */
function printStatements(source: Source, body: Expr, place: Place, separator = hardLine): Doc {
  const statements = statementsOf(body);
  const parts = statements.flatMap((statement, index) => [
    source.gap(statement.span.start, separator, index === 0 ? 'none' : 'kept'),
    printExpr(source, statement, index === statements.length - 1 ? place : { ...place, isStatement: true }),
  ]);
  return sequence(parts);
}

const spacingAfter = (body: Expr): 'kept' | 'none' => (statementsOf(body).length > 0 ? 'kept' : 'none');

/** An indented block, and the `end` of the construct that ends at `end`. */
export function printToEnd(source: Source, body: Expr, end: number, place: Place, separator = hardLine): Doc {
  const statements = printStatements(source, body, place, separator);
  return cat(
    indent(statements, source.closing(separator === hardLine ? source.endOfBlock(end) : end, spacingAfter(body))),
    separator,
    'end',
  );
}

/** An indented block, up to the word at `keyword`, which goes on with the construct. */
export function printUpTo(source: Source, body: Expr, keyword: number, place: Place, separator = hardLine): Doc {
  const statements = printStatements(source, body, place, separator);
  return cat(indent(statements, source.closingBefore(keyword, spacingAfter(body))), source.gap(keyword, separator));
}

/** `if condition then` and its like. After operators that needed several lines, the last word gets a line too. */
function printHead(source: Source, opener: Doc, expr: Expr, ender: Doc): Doc {
  if (expr.kind !== 'binary') return cat(opener, printExpr(source, expr), ' ', ender);
  const operands = source.around(expr.span, () => printOperands(source, expr));
  return group(opener, operands, line, ender);
}

export function printControl(source: Source, expr: Control, { isStatement = false, isInDo }: Place): Doc {
  const { end } = expr.span;
  const toEnd = (body: Expr): Doc => printToEnd(source, body, end, { isStatement });
  const loop = (body: Expr): Doc => printToEnd(source, body, end, { isStatement: true });
  switch (expr.kind) {
    case 'block':
      return cat('do', printToEnd(source, expr, end, { isStatement, isInDo: true }));
    case 'async':
      return cat('async', printToEnd(source, expr.body, end, {}));
    case 'defer': {
      if (expr.body.kind === 'block') return cat('defer', loop(expr.body));
      return cat('defer ', printExpr(source, expr.body, { isStatement: true }));
    }
    case 'borrow':
      return cat('borrow ', printExpr(source, expr.value), ' as ', source.name(expr.name), ' in', toEnd(expr.body));
    case 'closure':
      return printClosure(source, expr);
    case 'let':
      return cat(printLetHead(source, expr), toEnd(expr.body));
    case 'if':
      return printIf(source, expr, isStatement);
    case 'unless':
      return cat(printHead(source, 'unless ', expr.condition, 'then'), loop(expr.body));
    case 'match': {
      const head = printHead(source, 'match ', expr.subject, 'with');
      let from = expr.subject.span.end;
      const clauses = expr.clauses.map((clause, index) => {
        const start = source.find('case', from, clause.pattern.span.start);
        const gap = source.gap(start, hardLine, index === 0 ? 'none' : 'kept');
        from = endOf(clause.body, (clause.guard ?? clause.pattern).span.end);
        const next = expr.clauses[index + 1]?.pattern.span.start ?? end;
        return cat(gap, printClause(source, clause, isStatement, source.find('end', from, next), next));
      });
      return cat(head, indent(sequence(clauses), source.closing(source.endOfBlock(end), 'kept')), hardLine, 'end');
    }
    case 'while': {
      if (!expr.testsFirst) {
        const keyword = source.find('while', endOf(expr.body, expr.span.start), expr.condition.span.start);
        const body = printUpTo(source, expr.body, keyword, { isStatement: true, isInDo: true });
        const condition = printExpr(source, expr.condition);
        // Outside brackets, a `do` in the condition would make this `while` the start of a loop.
        const { start, end: stop } = expr.condition.span;
        const hidesDo = wasParenthesised(expr.condition) && source.find('do', start, stop) < stop;
        return cat('do', body, 'while ', hidesDo ? cat('(', condition, ')') : condition);
      }
      // The parser tells a `while` loop from the end of a `do … while` by finding its `do` before the next unindented
      // line.
      if (isInDo) return cat('while ', indent(indent(printExpr(source, expr.condition))), ' do', loop(expr.body));
      return cat(printHead(source, 'while ', expr.condition, 'do'), loop(expr.body));
    }
    case 'repeat':
      return cat(printHead(source, cat('repeat ', source.name(expr.name), ' <- '), expr.times, 'do'), loop(expr.body));
    case 'for': {
      const opener = cat(
        'for ',
        expr.pattern ? reluctant(printPattern(source, expr.pattern)) : source.name(expr.name),
        ' <- ',
      );
      const head = expr.step
        ? printHead(source, cat(opener, printExpr(source, expr.source), ' by '), expr.step, 'do')
        : printHead(source, opener, expr.source, 'do');
      return cat(head, loop(expr.body));
    }
    case 'try':
      return printTry(source, expr, isStatement);
  }
}

/** @param end A position between the closing parenthesis and whatever follows. */
export function printParams(source: Source, params: readonly Param[], end?: number): Doc {
  const print = ({ mutable, name, type, fallback, pattern, ...rest }: Param): Doc => {
    nothingElse(rest);
    return cat(
      pattern
        ? printPattern(source, pattern)
        : source.around(name.span, () => (mutable ? `var ${name.text}` : name.text)),
      printAnnotation(source, type),
      fallback ? printValue(source, '=', fallback) : '',
    );
  };
  return list(source, '()', params, {
    print,
    extent: ({ name, type, fallback }) => ({ start: name.span.start, end: (fallback ?? type).span.end }),
    end: params.length === 0 ? end : undefined,
  });
}

function printClosure(source: Source, closure: ExprOf<'closure'>): Doc {
  const { isUnsafe, typeParams = [], params, result, body, span } = closure;
  const header = cat(
    isUnsafe ? 'unsafe fun ' : 'fun ',
    reluctant(cat(printTypeParams(source, typeParams), printParams(source, params))),
    printAnnotation(source, result),
  );
  if (body.kind !== 'block') return cat(header, printValue(source, '=>', body));
  return cat(header, printToEnd(source, body, span.end, { isStatement: givesNothing(result) }));
}

function printLetHead(source: Source, { declarations, body, span }: ExprOf<'let'>): Doc {
  const separator = declarations.length > 1 ? hardLine : line;
  const parts = declarations.flatMap((declaration, index) => [
    source.gap(declaration.span.start, separator, index === 0 ? 'none' : 'kept'),
    declaration.kind === 'declare' || declaration.kind === 'destructure'
      ? printBindings(source, declaration)
      : printExpr(source, declaration),
  ]);
  const keyword = source.find('in', declarations.at(-1)!.span.end, statementsOf(body)[0]?.span.start ?? span.end);
  return group('let', indent(sequence(parts), source.closing(keyword, 'kept')), separator, 'in');
}

/** Whether a branch only gives a value. */
function isPlainValue(body: Expr): boolean {
  const [only, second] = statementsOf(body);
  if (!only || second || closesWithEnd(only) || isThrow(only)) return false;
  return !['declare', 'destructure', 'assign', 'return', 'break', 'continue', 'while'].includes(only.kind);
}

/** A choice between two values may stand on one line. */
function printIf(source: Source, { branches, otherwise, span }: ExprOf<'if'>, isStatement: boolean): Doc {
  const isChoice =
    !isStatement && branches.length === 1 && otherwise && [branches[0]!.body, otherwise].every(isPlainValue);
  const separator = isChoice ? line : hardLine;
  const place = { isStatement: isStatement || !otherwise };
  const parts = branches.map(({ condition, body }, index) => {
    const head = printHead(source, index === 0 ? 'if ' : 'else if ', condition, 'then');
    const next = branches[index + 1]?.condition.span.start ?? (otherwise && statementsOf(otherwise)[0]?.span.start);
    if (next === undefined && !otherwise) return cat(head, printToEnd(source, body, span.end, place));
    const keyword = source.find('else', endOf(body, condition.span.end), next ?? span.end);
    return cat(head, printUpTo(source, body, keyword, place, separator));
  });
  return group(
    sequence(parts),
    otherwise ? cat('else', printToEnd(source, otherwise, span.end, place, separator)) : '',
  );
}

/** @param closer The offset of the next `end`, which belongs to this clause if it comes before `next`. */
function printClause(source: Source, clause: Clause, isStatement: boolean, closer: number, next: number): Doc {
  const { pattern, guard, body, ...rest } = clause;
  nothingElse(rest);
  const printed = printPattern(source, pattern);
  const head = guard
    ? group(reluctant(printed), indent(indent(source.gap(guard.span.start, line), 'when ', printExpr(source, guard))))
    : printed;
  if (body.kind !== 'block')
    return cat('case ', guard ? head : flat(head), ' => ', printExpr(source, body, { isStatement }));
  const end = closer + 'end'.length < next ? closer + 'end'.length : Math.max(body.span.end, pattern.span.end);
  return cat('case ', head, ' =>', printToEnd(source, body, end, { isStatement }));
}

function printTry(source: Source, { body, handlers, cleanup, span }: ExprOf<'try'>, isStatement: boolean): Doc {
  const parts: Doc[] = ['try'];
  let [block, from] = [body, span.start];
  const upTo = (word: string, limit: number): Doc =>
    cat(printUpTo(source, block, source.find(word, endOf(block, from), limit), { isStatement }), word);
  for (const { name, type, body: handler } of handlers) {
    parts.push(upTo('catch', name.span.start), ' ', source.name(name), printAnnotation(source, type));
    [block, from] = [handler, (type ?? name).span.end];
  }
  if (cleanup) parts.push(upTo('finally', span.end));
  parts.push(printToEnd(source, cleanup ?? block, span.end, { isStatement: isStatement || cleanup !== undefined }));
  return sequence(parts);
}
