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
import { contains, ERROR, type ObjectType, paramType, partsOf, substitute, type Type, UNIT } from '../type.ts';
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

/** A linear field of a shared case, or an item of a tuple in one, with the pattern that is matched against it. */
interface Held {
  readonly field: Field;
  readonly place: Expr;
  readonly item: Pattern;
}

/**
 * The case goes on holding a linear field that a pattern names, since other references can match it again. If the value
 * `canBeGuarded`, the runtime follows who uses it. Otherwise the clause borrows the field, or, if it may give the value
 * away, moves it out of the case and puts back what is left.
 */
export function holdSharedFields(clause: Clause): Clause {
  const hasExtractors = extractorCalls(clause.pattern).length > 0;
  const held: Held[] = [];
  const hold = (place: Expr, item: Pattern, field: Field): void => {
    const { type } = place;
    if (!isLinear(type)) return;
    if (item.kind === 'tuple' && type.kind === 'tuple')
      item.items.forEach((part, index) =>
        hold({ kind: 'item', tuple: place, index, type: type.items[index] ?? ERROR, span: part.span }, part, field),
      );
    else if (hasExtractors ? item.kind !== 'wildcard' : owners(item).length > 0) held.push({ place, item, field });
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
          // No program can write a case's field, but a clause can empty this one.
          const field = { ...fields[index]!, mutable: true };
          if (isShared(nominal) && (hasExtractors || !isKept(nominal, field)))
            hold({ kind: 'field', target, field, type: itemTypes[index]!, span: item.span }, item, field);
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
  const named = held.filter(({ field, item }) => !isKept(field.owner, field) && owners(item).length > 0);
  const taken = named.filter(({ item }) => owners(item).some((variable) => mayGiveAway(clause.body, variable)));
  // Two patterns may have matched one object. So a field is lent from the start until it is itself moved out.
  const moved = taken.reduce((code, each, index) => taking(code, each, taken.slice(0, index)), clause.body);
  return {
    pattern,
    guard: clause.guard && named.reduce(borrowing, clause.guard),
    body: outsideTail(named.filter((each) => !taken.includes(each)).reduce(borrowing, moved), kept),
  };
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

/** @param later The fields that are moved out after this one. */
function taking(body: Expr, { field, place, item }: Held, later: readonly Held[]): Expr {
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
    item.kind === 'bind' && !leavesInClosure(body, item.variable)
      ? { kind: 'try', body, handlers: [], cleanup: move(place, variableUse(item.variable, span)), ...whole }
      : body;
  const rivals = later.filter((each) => each.field.syntax === field.syntax);
  return { kind: 'block', body: [rivals.reduce(borrowing, moveOut), rest], ...whole };
}
