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
  type Pattern,
  someExpr,
  withoutConversion,
} from '../tree.ts';
import { contains, type ObjectType, paramType, partsOf, substitute, type Type, UNIT } from '../type.ts';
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

/** Whether all that can change in a value of a field's type is behind the fields of a bounded number of objects. */
function canBeGuarded(type: Type, entered: readonly Nominal[] = []): boolean {
  if (!isLinear(type)) return true;
  if (type.kind !== 'object')
    return (
      ['maybe', 'tuple', 'union', 'composite'].includes(type.kind) &&
      partsOf(type).every((part) => canBeGuarded(part, entered))
    );
  const { nominal } = type;
  const cases = nominal.syntax.kind === 'case' ? [nominal] : nominal.cases;
  return (
    !entered.includes(nominal) &&
    cases.every(({ fields }) => [...fields.values()].every((field) => canBeGuarded(field.type, [...entered, nominal])))
  );
}

/** Whether a case keeps a linear field even after a clause has given the value away. */
export function isKept(nominal: Nominal, { type }: Field): boolean {
  return isShared(nominal) && isLinear(type) && canBeGuarded(type);
}

/**
 * The case goes on holding a linear field that a pattern names, since other references can match it again. If the value
 * `canBeGuarded`, the runtime follows who uses it. Otherwise the clause borrows the field, or, if it may give the value
 * away, moves it out of the case and puts back what is left.
 */
export function holdSharedFields(clause: Clause): Clause {
  let { guard, body } = clause;
  const rewrite = (pattern: Pattern): Pattern => {
    switch (pattern.kind) {
      case 'just':
      case 'test':
        return { ...pattern, item: rewrite(pattern.item) };
      case 'tuple':
        return { ...pattern, items: pattern.items.map(rewrite) };
      case 'extractor':
        return { ...pattern, result: rewrite(pattern.result) };
      case 'case': {
        const { nominal, items, itemTypes, type, span } = pattern;
        const result = { ...pattern, items: items.map(rewrite) };
        const held = [...nominal.fields.values()].flatMap((field, index): [Field, number][] =>
          isShared(nominal) &&
          !isKept(nominal, field) &&
          isLinear(itemTypes[index]!) &&
          owners(items[index]!).length > 0
            ? [[field, index]]
            : [],
        );
        if (held.length === 0) return result;
        const subject = { ...newVariable({ text: nominal.name, span }, type, false), isMatchedCase: true } as const;
        const target = variableUse(subject, span);
        for (const [field, index] of held) {
          const item = items[index]!;
          // No program can write a case's field, but a clause can empty this one.
          const emptied = { ...field, mutable: true };
          const place: Expr = { kind: 'field', target, field: emptied, type: itemTypes[index]!, span: item.span };
          guard &&= borrowing(place, item, guard);
          body = owners(item).some((variable) => mayGiveAway(body, variable))
            ? taking(place, item, body)
            : borrowing(place, item, body);
        }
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
    if (variable.keptByCase === 'viewed' && !isHandedOn(body, variable)) variable.keptByCase = 'held';
    else if (mayGiveAway(body, variable)) variable.keptByCase = 'given';
  body = outsideTail(body, kept);
  return body === clause.body ? clause : { pattern, guard, body };
}

function owners(pattern: Pattern): Variable[] {
  return boundVariables(pattern).filter(({ type }) => modesOf(type) & (Mode.linear | Mode.borrowed));
}

/** Whether code may give a linear variable's value a new owner. */
function mayGiveAway(code: Expr, variable: Variable): boolean {
  return isLinear(variable.type) && (variable.changes || isCaptured(code, variable));
}

function isCaptured(code: Expr, variable: Variable): boolean {
  return someExpr(code, (expr) => expr.kind === 'closure' && expr.captures.includes(variable));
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
    ['call', 'method', 'invoke'].includes(expr.kind) && childrenOf(expr).some(isLent);
  return variables.length > 0 && someExpr(code, lends)
    ? { kind: 'try', body: code, handlers: [], cleanup: unitValue(span), type, span }
    : code;
}

function borrowing(place: Expr, item: Pattern, code: Expr): Expr {
  const { span } = place;
  const whole = { type: code.type, span: code.span };
  const variable = newVariable({ text: 'lent', span }, { kind: 'borrowed', item: place.type }, false);
  const body = outsideTail(code, owners(item));
  return { kind: 'borrow', variable, value: place, body, ...whole };
}

function taking(place: Expr, item: Pattern, body: Expr): Expr {
  const { span } = place;
  const whole = { type: body.type, span: body.span };
  const take = (from: Expr): Expr => ({ kind: 'consume', place: from, type: from.type, span });
  const move = (target: Expr, from: Expr): Expr => ({
    kind: 'assign',
    target,
    operator: undefined,
    value: take(from),
    type: UNIT,
    span,
  });
  // The variables were bound while the case was the owner, so they get their values again from what is moved out.
  const moves: Expr[] = [];
  const again = (pattern: Pattern): Pattern => {
    if (pattern.kind === 'just' || pattern.kind === 'test') return { ...pattern, item: again(pattern.item) };
    if (pattern.kind === 'tuple' || (pattern.kind === 'case' && !isShared(pattern.nominal)))
      return { ...pattern, items: pattern.items.map(again) };
    if (pattern.kind !== 'bind' || !isLinear(pattern.variable.type)) return { kind: 'wildcard', span };
    pattern.variable.changes = true;
    const variable = { ...pattern.variable };
    moves.push(move(variableUse(pattern.variable, span), variableUse(variable, span)));
    return { ...pattern, variable };
  };
  const clause: Clause = {
    pattern: again(item),
    guard: undefined,
    body: { kind: 'block', body: moves, type: UNIT, span },
  };
  const moveOut: Expr = {
    kind: 'match',
    subject: take(place),
    clauses: [clause],
    isExhaustive: true,
    type: UNIT,
    span,
  };
  const rest: Expr =
    item.kind === 'bind' && !isCaptured(body, item.variable)
      ? { kind: 'try', body, handlers: [], cleanup: move(place, variableUse(item.variable, span)), ...whole }
      : body;
  return { kind: 'block', body: [moveOut, rest], ...whole };
}
