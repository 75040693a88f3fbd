import type { Expr, ExprOf } from '../syntax/tree.ts';
import { printControl } from './control.ts';
import {
  anchor,
  cat,
  choice,
  type Doc,
  flat,
  group,
  indent,
  leadOf,
  line,
  reluctant,
  sequence,
  softLine,
  verbatim,
  widthOf,
} from './doc.ts';
import { list, spanOf } from './lists.ts';
import { printObject } from './objects.ts';
import {
  ASCRIPTION,
  ATOM,
  closesWithEnd,
  firstPart,
  INFIX,
  isNumber,
  isThrow,
  leftmost,
  levelOf,
  NOT,
  operandNeedsParentheses,
  operatorLevels,
  PREFIX,
  receiverNeedsParentheses,
  wasParenthesised,
} from './precedence.ts';
import type { Source } from './source.ts';
import { isLongText, printText } from './text.ts';
import {
  printAnnotation,
  printLiteral,
  printPath,
  printPattern,
  printSimpleType,
  printType,
  printTypeArgs,
  unparsed,
} from './types.ts';

export interface Place {
  /** Whether the expression's value is discarded. */
  readonly isStatement?: boolean;
  /** Whether the expression is directly in a `do` block, where a `while` could be taken for that block's end. */
  readonly isInDo?: boolean;
  /** Whether an operator follows the expression. */
  readonly isFollowed?: boolean;
}

export function printExpr(source: Source, expr: Expr, place: Place = {}): Doc {
  return source.around(expr.span, () => bareExpr(source, expr, place));
}

function bareExpr(source: Source, expr: Expr, place: Place): Doc {
  const isLast = !place.isFollowed;
  switch (expr.kind) {
    case 'literal':
      return printLiteral(source, expr.literal);
    case 'interpolation':
      source.copies(expr.span.start, expr.span.end);
      return printText(expr.span);
    case 'name':
      return cat(printPath(expr.path), printTypeArgs(source, expr.typeArgs));
    case 'this':
    case 'break':
    case 'continue':
      return expr.kind;
    case 'nothing':
      return 'Nothing';
    case 'just':
      return cat('Just', printArguments(source, [expr.item], expr));
    case 'tuple':
      return printItems(source, '()', expr.items, expr, undefined);
    case 'array':
      return printItems(source, '[]', expr.items, expr, expr.items.every(isShort) ? 'filled' : undefined);
    case 'object':
      return printObject(source, expr);
    case 'range': {
      const dots = levelOf(expr.start) < PREFIX || levelOf(expr.stop) < PREFIX ? ' .. ' : '..';
      const bounds = cat(printExpr(source, expr.start), dots, printExpr(source, expr.stop));
      return cat('[', bounds, expr.step ? cat(' by ', printExpr(source, expr.step)) : '', ']');
    }
    case 'length': {
      // A length inside a length needs parentheses, since two bars in a row would be read as `||`.
      const isBare = levelOf(expr.array) === ATOM && leftmost(expr.array).kind !== 'length';
      return cat('|', printInParentheses(source, expr.array, !isBare), '|');
    }
    case 'new': {
      const type = printSimpleType(source, expr.type);
      return cat('new ', type, expr.args.length > 0 ? printArguments(source, expr.args, expr) : '');
    }
    case 'call':
    case 'field':
    case 'item':
    case 'method':
    case 'reference':
      if (expr.kind === 'call' && isThrow(expr)) return cat('throw ', printExpr(source, expr.args[0]!));
      return printSelections(source, expr);
    case 'unary':
      if (expr.operator === 'not') return cat('not ', printOperand(source, expr.operand, NOT, isLast));
      if (expr.operator === '~') return cat('~', printOperand(source, expr.operand, PREFIX, isLast));
      return cat('-', printNegated(source, expr.operand, isLast));
    case 'consume':
      return cat('consume ', printOperand(source, expr.place, PREFIX, isLast));
    case 'binary':
      return printOperation(source, expr, isLast);
    case 'ascription':
      return cat(printOperand(source, expr.value, ASCRIPTION, false), printAnnotation(source, expr.type));
    case 'cast':
      return cat(printOperand(source, expr.value, ASCRIPTION, false), ' as ', printType(source, expr.type));
    case 'infix': {
      const left = printOperand(source, expr.left, INFIX, false);
      const gap = source.gap(expr.right.span.start, line);
      return group(
        left,
        indent(gap, `\`${printPath(expr.path)}\` `, printOperand(source, expr.right, INFIX + 0.5, isLast)),
      );
    }
    case 'spread':
      return cat(printExpr(source, expr.value), '...');
    case 'assign':
      return cat(
        printOperand(source, expr.target, 1, false),
        printValue(source, `${expr.operator ?? ''}=`, expr.value),
      );
    case 'declare':
    case 'destructure':
      return cat(expr.mutable ? 'var ' : 'val ', printBindings(source, expr));
    case 'return':
      return expr.value ? cat('return ', printExpr(source, expr.value)) : 'return';
    case 'embed':
      return printEmbed(source, expr);
    case 'error':
      return unparsed();
    default:
      return anchor(printControl(source, expr, place));
  }
}

function isShort(expr: Expr): boolean {
  return expr.kind === 'literal' && expr.literal.kind !== 'string';
}

function printItems(
  source: Source,
  brackets: '()' | '[]',
  items: readonly Expr[],
  whole: Pick<Expr, 'span'>,
  layout: 'filled' | 'hugged' | undefined,
): Doc {
  const print = (item: Expr): Doc => printExpr(source, item);
  return list(source, brackets, items, { print, extent: spanOf, end: whole.span.end, layout });
}

export function printArguments(source: Source, args: readonly Expr[], call: Pick<Expr, 'span'>): Doc {
  const last = args.at(-1);
  const isWrapped =
    last && args.length === 1 && endsInBracket(last) && (last.kind !== 'method' || last.args.some(opensBlock));
  const hugs = last && (opensBlock(last) || last.kind === 'array' || last.kind === 'object' || isWrapped);
  return printItems(source, '()', args, call, hugs ? 'hugged' : undefined);
}

/**
 * Whether an expression reads well when it starts at the end of another line, with its `end` below that line's start.
 */
function opensBlock(expr: Expr): boolean {
  if (expr.kind === 'closure' && expr.body.kind !== 'block') return opensBlock(expr.body);
  if (expr.kind === 'literal' || expr.kind === 'interpolation') return isLongText(expr.span);
  return expr.kind === 'embed' || (closesWithEnd(expr) && !['if', 'let', 'try'].includes(expr.kind));
}

function endsInBracket(expr: Expr): boolean {
  return ['call', 'method', 'new', 'just', 'tuple', 'array', 'object'].includes(expr.kind);
}

function printInParentheses(source: Source, expr: Expr, isNeeded: boolean, place?: Place): Doc {
  return isNeeded ? cat('(', printExpr(source, expr), ')') : printExpr(source, expr, place);
}

function printOperand(source: Source, operand: Expr, floor: number, isLast: boolean): Doc {
  return printInParentheses(source, operand, operandNeedsParentheses(operand, floor, isLast), { isFollowed: !isLast });
}

/** `--` would start a comment, and a sign directly before a number would be part of it. */
function printNegated(source: Source, operand: Expr, isLast: boolean): Doc {
  const { file, start } = operand.span;
  const clashes = isNumber(operand) ? wasParenthesised(operand) || file.text[start] === '-' : operand.kind === 'unary';
  return clashes ? printInParentheses(source, operand, true) : printOperand(source, operand, PREFIX, isLast);
}

interface Operation {
  readonly first: Doc;
  /** Each further operand with its operator, and the gap before that. */
  readonly steps: readonly { readonly gap: Doc; readonly doc: Doc }[];
}

/**
 * Flattens a chain of operators of one precedence. It uses a loop, since the parser puts no limit on a chain's length.
 */
function operationOf(source: Source, expr: ExprOf<'binary'>, isLast: boolean): Operation {
  const level = operatorLevels[expr.operator];
  const spine = [expr];
  for (let { left } = expr; left.kind === 'binary' && levelOf(left) === level && !wasParenthesised(left);) {
    spine.push(left);
    left = left.left;
  }
  const first = printOperand(source, spine.at(-1)!.left, level, false);
  const steps = spine.reverse().map((node) => ({
    gap: source.gap(node.right.span.start, line),
    doc: cat(`${node.operator} `, printOperand(source, node.right, Math.floor(level) + 1, isLast && node === expr)),
  }));
  return { first, steps };
}

const stepsOf = ({ steps }: Operation): Doc => sequence(steps.flatMap(({ gap, doc }) => [gap, doc]));

/** Prints an operator chain without a group of its own, so that it breaks with the caller's group. */
export function printOperands(source: Source, expr: ExprOf<'binary'>): Doc {
  const operation = operationOf(source, expr, true);
  return cat(operation.first, indent(stepsOf(operation)));
}

function printOperation(source: Source, expr: ExprOf<'binary'>, isLast: boolean): Doc {
  const operation = operationOf(source, expr, isLast);
  const spread = group(operation.first, indent(stepsOf(operation)));
  const [{ gap, doc }, second] = operation.steps as [Operation['steps'][0], unknown];
  if (second || gap !== line || !opensBlock(expr.right)) return spread;
  const needs = widthOf(operation.first) + 1 + leadOf(doc);
  return choice(cat(operation.first, ' ', doc), spread, { needs, unless: widthOf(doc) });
}

/** ` = value`, or another sign and what follows it. A value that fits on the next line goes there whole. */
export function printValue(source: Source, sign: string, value: Expr): Doc {
  const gap = source.gap(value.span.start, line);
  if (value.kind === 'binary' && !opensBlock(value.right)) {
    const operands = source.around(value.span, () => {
      const operation = operationOf(source, value, true);
      return group(operation.first, stepsOf(operation));
    });
    return group(` ${sign}`, indent(gap, operands));
  }
  const doc = printExpr(source, value);
  const spread = group(` ${sign}`, indent(gap, doc));
  const hugs = opensBlock(value) || (sign !== '=>' && (endsInBracket(value) || value.kind === 'binary'));
  if (gap !== line || !hugs) return spread;
  return choice(cat(` ${sign} `, doc), spread, { needs: sign.length + 2 + leadOf(doc), unless: widthOf(doc) });
}

export function printBindings(source: Source, declaration: ExprOf<'declare' | 'destructure'>): Doc {
  if (declaration.kind === 'destructure')
    return cat(reluctant(printPattern(source, declaration.pattern)), printValue(source, '=', declaration.value));
  const { bindings, value } = declaration;
  const names = bindings.map(({ name, type }, index) =>
    cat(index > 0 ? ', ' : '', source.name(name), printAnnotation(source, type)),
  );
  return cat(sequence(names), printValue(source, '=', value));
}

type Selection = ExprOf<'call' | 'field' | 'item' | 'method' | 'reference'>;

function isSelection(expr: Expr): expr is Selection {
  return ['call', 'field', 'item', 'method', 'reference'].includes(expr.kind) && !isThrow(expr);
}

function signOf(selection: Selection): string {
  if (selection.kind === 'call') return '(';
  if (selection.kind === 'item') return '.';
  if (selection.kind === 'reference') return selection.send ? '!' : '.';
  return (selection.optional ? '?' : '') + (selection.kind === 'method' && selection.send ? '!' : '.');
}

/** `a.b.c(…).d(…)`. A long run of method calls gets a line for each. */
function printSelections(source: Source, expr: Selection): Doc {
  const links = [expr];
  let receiver = firstPart(expr)!;
  while (isSelection(receiver) && !receiverNeedsParentheses(receiver, signOf(links.at(-1)!))) {
    links.push(receiver);
    receiver = firstPart(receiver)!;
  }
  links.reverse();
  const head = printInParentheses(source, receiver, receiverNeedsParentheses(receiver, signOf(links[0]!)));
  const hugged: Doc[] = [];
  const spread: Doc[] = [];
  let [calls, hasComments] = [0, false];
  for (const link of links) {
    const isSend = signOf(link).endsWith('!');
    const separator = isSend ? line : link.kind === 'method' ? softLine : '';
    const gap = 'name' in link ? source.gap(link.name.span.start, separator) : '';
    const doc = link === expr ? printLink(source, link) : source.around(link.span, () => printLink(source, link));
    hasComments ||= gap !== separator;
    if (link.kind === 'method' || (link.kind === 'call' && link === links[0])) calls += 1;
    hugged.push(isSend ? ' ' : '', doc);
    spread.push(gap, doc);
  }
  const inLine = cat(head, sequence(hugged));
  if (!hasComments && (calls < 2 || !links.some(({ kind }) => kind === 'method'))) return inLine;
  // What comes before the first place to break is part of the head, and is not indented.
  const split = spread.findIndex((doc, index) => index % 2 === 0 && doc !== '');
  const broken = group(head, sequence(spread.slice(0, split)), indent(sequence(spread.slice(split))));
  if (hasComments) return broken;
  const last = hugged.at(-1)!;
  const needs = widthOf(cat(head, sequence(hugged.slice(0, -1)))) + leadOf(last);
  return choice(inLine, broken, { needs, unless: widthOf(last) });
}

function printLink(source: Source, link: Selection): Doc {
  const sign = signOf(link).replace('!', '! ');
  switch (link.kind) {
    case 'call':
      return printArguments(source, link.args, link);
    case 'item':
      return `.${link.index}`;
    case 'field':
      return cat(sign, source.name(link.name));
    case 'reference':
      return cat(sign, source.name(link.name), printTypeArgs(source, link.typeArgs));
    case 'method':
      return cat(
        sign,
        source.name(link.name),
        printTypeArgs(source, link.typeArgs),
        printArguments(source, link.args, link),
      );
  }
}

function printEmbed(source: Source, { language, type, code, holes }: ExprOf<'embed'>): Doc {
  const head = cat(language === 'js' ? 'EMBED js (' : 'EMBED (', flat(printType(source, type)), ')');
  const [{ file, start }, { end }] = [code[0]!, code.at(-1)!];
  if (file.text.startsWith('END', end) && source.copies(start, end))
    return cat(head, verbatim(`${file.text.slice(start, end)}END`));
  // The holes are in the classic syntax, or an earlier comment has to come before theirs.
  const pieces = code.map((piece, index) => {
    const hole = holes[index];
    const text = verbatim(file.text.slice(piece.start, piece.end));
    return cat(text, hole ? cat('#{', flat(printExpr(source, hole)), '}') : 'END');
  });
  return cat(head, sequence(pieces));
}
