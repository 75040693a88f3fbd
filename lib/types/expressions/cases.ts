/** What a pattern learns of a data type's case, and what it may do with the case's fields. */
import type { Span } from '../../diagnostics/source.ts';
import { lentPaths, rootOf } from '../capabilities/paths.ts';
import { caseBindings } from '../members.ts';
import { isLinear, Mode, modesOf } from '../modes.ts';
import { type Field, newVariable, type Nominal, type TypeParam, type Variable } from '../symbols.ts';
import {
  boundVariables,
  childrenOf,
  type Clause,
  type Expr,
  extractorCalls,
  type Pattern,
  someExpr,
  withoutConversion,
} from '../tree.ts';
import { contains, ERROR, type ObjectType, paramType, substitute, type Type } from '../type.ts';
import { type Body, unitValue, variableUse } from './body.ts';

/**
 * The type of a value that has matched a case. A type parameter that the matched type does not settle may be another type
 * in each value, so each pattern gets a new one: it opens an existential type.
 */
export function openCase({ checker }: Body, nominal: Nominal, subject: Type, span: Span): ObjectType {
  const bindings = caseBindings(nominal, subject);
  const opened = nominal.typeParams
    .filter((param) => !bindings.has(param))
    .map((declared): [TypeParam, TypeParam] => {
      const erased = { retention: undefined, isShown: false, needsZero: false, home: undefined };
      const fresh = { ...declared, ...erased, variance: 0, hiddenAt: {}, openedAt: span } as const;
      bindings.set(declared, paramType(fresh));
      return [declared, fresh];
    });
  for (const [declared, fresh] of opened) {
    fresh.bound &&= substitute(fresh.bound, bindings);
    fresh.lowerBound &&= substitute(fresh.lowerBound, bindings);
    // What this code does with the values, those who make the case have to allow for.
    checker.instantiations.push({ param: fresh, arg: paramType(declared), bindings: undefined, span });
  }
  return { kind: 'object', nominal, args: nominal.typeParams.map((param) => bindings.get(param)!), given: 0 };
}

/** Code that runs many times opens a case anew each time, so its value cannot have a type that was opened in it. */
export function requireClosed(body: Body, type: Type, code: Span, what: string): void {
  let opened: TypeParam | undefined;
  const isOpenedHere = ({ openedAt: at }: TypeParam): boolean =>
    at?.file === code.file && at.start >= code.start && at.end <= code.end;
  contains(type, (part) => part.kind === 'param' && isOpenedHere(part.param) && Boolean((opened = part.param)));
  if (opened)
    body.report(
      'pattern/hidden-type-escapes',
      code,
      `the value of this ${what} has the hidden type \`${opened.name}\``,
      {
        notes: [{ span: opened.openedAt!, text: `\`${opened.name}\` may be another type each time this matches` }],
      },
    );
}

/** Whether a value of the case may have other references, through which its fields can be reached again. */
export function isShared({ modes }: Nominal): boolean {
  return !(modes & Mode.linear);
}

/** Whether a case keeps a linear field even after a clause has given the value away. */
export function isKept(nominal: Nominal, { type }: Field): boolean {
  return isShared(nominal) && isLinear(type);
}

/** A linear field of a shared case, or an item of a tuple in one, with the pattern that is matched against it. */
interface Held {
  readonly place: Expr;
  readonly item: Pattern;
}

/**
 * The case goes on holding a linear field that a pattern names, since other references can match it again. This notes
 * what the clause does with each such value, so that the runtime can follow who uses it (`rt/values/cases.ts`).
 */
export function holdSharedFields(clause: Clause): Clause {
  const hasExtractors = extractorCalls(clause.pattern).length > 0;
  const held: Held[] = [];
  const hold = (place: Expr, item: Pattern): void => {
    const { type } = place;
    if (!isLinear(type)) return;
    if (item.kind === 'tuple' && type.kind === 'tuple')
      item.items.forEach((part, index) =>
        hold({ kind: 'item', tuple: place, index, type: type.items[index] ?? ERROR, span: part.span }, part),
      );
    else if (item.kind !== 'wildcard') held.push({ place, item });
  };
  const rewrite = (pattern: Pattern): Pattern => {
    switch (pattern.kind) {
      case 'just':
      case 'test':
        return { ...pattern, item: rewrite(pattern.item) };
      case 'tuple':
        return { ...pattern, items: pattern.items.map(rewrite) };
      case 'either':
        return { ...pattern, alternatives: pattern.alternatives.map(rewrite) };
      // An extractor could take away a field that the pattern has already looked into.
      case 'extractor':
        return { ...pattern, call: held.reduce(borrowing, pattern.call), result: rewrite(pattern.result) };
      case 'case': {
        const { nominal, itemTypes, type, span } = pattern;
        const subject = { ...newVariable({ text: nominal.name, span }, type, false), isMatchedCase: true } as const;
        const target = variableUse(subject, span);
        const fields = [...nominal.fields.values()];
        const items = pattern.items.map((item, index) => {
          if (isShared(nominal) && hasExtractors)
            hold({ kind: 'field', target, field: fields[index]!, type: itemTypes[index]!, span: item.span }, item);
          return rewrite(item);
        });
        const result = { ...pattern, items };
        if (!held.some(({ place }) => rootOf(place) === subject)) return result;
        return { kind: 'extractor', subject, call: target, result, span };
      }
      case 'wildcard':
      case 'bind':
      case 'constant':
      case 'nothing':
        return pattern;
    }
  };
  const pattern = rewrite(clause.pattern);
  const kept = boundVariables(pattern).filter(({ keptByCase }) => keptByCase);
  for (const variable of kept)
    if (variable.keptByCase === 'viewed' && !isHandedOn(clause.body, variable)) variable.keptByCase = 'held';
    else if (mayGiveAway(clause.body, variable)) variable.keptByCase = 'given';
  if (held.length + kept.length === 0) return clause;
  return { ...clause, pattern, body: outsideTail(clause.body, kept) };
}

function owners(pattern: Pattern): Variable[] {
  return boundVariables(pattern).filter(({ type }) => modesOf(type) & (Mode.linear | Mode.borrowed));
}

/** Whether code may give a linear variable's value a new owner. */
function mayGiveAway(code: Expr, variable: Variable): boolean {
  return isLinear(variable.type) && (variable.changes || leavesInClosure(code, variable));
}

/** Whether a closure may take a variable's value out of the code. One that is only lent, or called through a `val`, does not. */
function leavesInClosure(code: Expr, variable: Variable): boolean {
  const captures = (expr: Expr): boolean => expr.kind === 'closure' && expr.captures.includes(variable);
  const leaves = (expr: Expr): boolean => {
    if ('args' in expr) return childrenOf(expr).flatMap(withoutLentClosure).some(leaves);
    if (expr.kind === 'declare' && captures(expr.value))
      return (
        childrenOf(expr.value).some(leaves) ||
        expr.variables.some((name) => name.mutable || leavesInClosure(code, name))
      );
    return captures(expr) || childrenOf(expr).some(leaves);
  };
  return leaves(code);
}

/** An operand, or for a closure that is only lent, its body. */
function withoutLentClosure(operand: Expr): readonly Expr[] {
  const isLent = operand.kind === 'convert' && operand.type.kind === 'borrowed' && operand.value.kind === 'closure';
  return isLent ? childrenOf(operand.value) : [operand];
}

/** Whether code does more with a variable than use its members or lend it. */
function isHandedOn(code: Expr, variable: Variable): boolean {
  const isIt = (expr: Expr): boolean => expr.kind === 'variable' && expr.variable === variable;
  const onlyLooks =
    code.kind === 'field' || code.kind === 'method' || (code.kind === 'convert' && code.type.kind === 'borrowed');
  if (code.kind === 'closure') return code.captures.includes(variable);
  return (
    isIt(code) ||
    childrenOf(code).some((child, index) => !(onlyLooks && index === 0 && isIt(child)) && isHandedOn(child, variable))
  );
}

/** A tail call would end a clause while its callee has the value of one of these, and a call inside `try` is never one. */
function outsideTail(code: Expr, variables: readonly Variable[]): Expr {
  const { type, span } = code;
  const isLent = (operand: Expr): boolean =>
    [withoutConversion(operand), ...lentPaths(operand)].some((path) => variables.some((each) => each === rootOf(path)));
  const lends = (expr: Expr): boolean =>
    expr.kind === 'closure'
      ? variables.some((each) => expr.captures.includes(each))
      : ['call', 'method', 'invoke'].includes(expr.kind) && childrenOf(expr).some(isLent);
  return variables.length > 0 && someExpr(code, lends)
    ? { kind: 'try', body: code, handlers: [], cleanup: unitValue(span), type, span }
    : code;
}

function borrowing(code: Expr, { place, item }: Held): Expr {
  const { span } = place;
  const whole = { type: code.type, span: code.span };
  const variable = newVariable({ text: 'lent', span }, { kind: 'borrowed', item: place.type }, false);
  const body = outsideTail(code, owners(item));
  return { kind: 'borrow', variable, value: place, body, ...whole };
}
