/**
 * In `x.m(e)`, `x.f = e` and the like, `x` is found first and used after `e` has run, so `e` must not give it away. Only
 * the code at hand can empty a variable, and that is refused here. Any code might empty a field or an item, so those are
 * marked at run time (`analyse/loans.ts`), and are refused here only where `e` names the very same place.
 */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import { looksInto } from '../content.ts';
import { hasTrait } from '../members.ts';
import { isLinear } from '../modes.ts';
import { boundVariables, childrenOf, type Expr, type ExprOf, someExpr, walk, withoutConversion } from '../tree.ts';
import { contains } from '../type.ts';
import { aliasedStep, baseOf, lentPaths, type Root, rootOf, slotOf } from './paths.ts';
import { sentBy } from './unfinished.ts';

/** A path that is in use, and the later operand that gives it away. */
interface Clash {
  readonly path: Expr;
  readonly culprit: Expr;
}

export function checkHeldOperands(reporter: Reporter, body: Expr): void {
  /** A closure that is kept in a `val` shares the linear variables that it captures, so to take it is to take them. */
  const aliases = new Map<Root | undefined, Set<Root | undefined>>();
  /** @param isLoan Whether `ownership.ts` sees it as one, and so has refused what names the root itself. */
  const clashes = (value: Expr | undefined, later: readonly Expr[], isLoan = false): Clash[] =>
    (value && later.length > 0 ? lentPaths(value) : []).flatMap((path) => {
      const root = rootOf(path);
      const isChecked = isLoan && !aliasedStep(path);
      const takes = (code: Expr): boolean => {
        if (code.kind === 'consume' && !isChecked && overlap(stepsOf(code.place), stepsOf(path))) return true;
        if (code.kind !== 'closure') return !keepsClosure(code) && childrenOf(code).some(takes);
        return code.captures.some((each) =>
          each === root ? !isChecked && isLinear(each.type) : aliases.get(root)?.has(each),
        );
      };
      const culprit = later.find(takes);
      return culprit ? [{ path, culprit }] : [];
    });
  const report = ({ path, culprit }: Clash): void =>
    refuse(reporter, path.span, culprit, 'do this before that use begins, or after it');
  const hold = (...args: Parameters<typeof clashes>): void => clashes(...args).forEach(report);
  const holdInTurn = (operands: readonly Expr[], isHeld: (operand: Expr) => boolean, isLoan = false): void =>
    operands.forEach((operand, index) => isHeld(operand) && hold(operand, operands.slice(index + 1), isLoan));
  const clashesWithin = (value: Expr): Clash[] => {
    const found: Clash[] = [];
    walk(value, (part) => {
      if (part.kind === 'tuple')
        found.push(...part.items.flatMap((item, index) => clashes(item, part.items.slice(index + 1))));
    });
    return found;
  };
  const holdParts = (value: Expr): void => clashesWithin(value).forEach(report);

  walk(body, (expr) => {
    if (expr.kind === 'declare' && expr.value.kind === 'closure') {
      const linear = expr.value.captures.filter(({ type }) => isLinear(type));
      const group = new Set([...expr.variables, ...linear.flatMap((each) => [...(aliases.get(each) ?? [each])])]);
      for (const each of group) aliases.set(each, group);
    } else if (expr.kind === 'assign') hold(baseOf(slotOf(expr.target)), [expr.value]);
    else if (expr.kind === 'index') hold(expr.array, [expr.index]);
    else if (expr.kind === 'format' && expr.byContent) expr.items.forEach(holdParts);
    else if (expr.kind === 'format') {
      holdInTurn(expr.items, showsItself);
      // Within one printed tuple, a part may get a new owner in the same actor, as it always could.
      for (const items of expr.items.flatMap(tuplesIn))
        items.forEach((item, index) => showsItself(item) && hold(item, items.slice(index + 1).flatMap(handedOver)));
    } else if (expr.kind === 'binary' && [expr.left, expr.right].some(({ type }) => looksInto(type, true))) {
      const found = [...clashes(expr.left, [expr.right]), ...childrenOf(expr).flatMap(clashesWithin)];
      // Only a run can tell whether a type parameter stands for a type that is compared by content.
      if (childrenOf(expr).some(({ type }) => looksInto(type, false))) found.forEach(report);
      else if (found.length > 0) expr.movesOperand = true;
    } else if (expr.kind === 'borrow') holdParts(expr.value);
    else if (expr.kind === 'match') {
      holdParts(expr.subject);
      // If a guard fails, the next case gets the same subject, and so the same parts.
      for (const { guard } of expr.clauses) hold(expr.subject, guard ? [guard] : []);
      checkGuards(reporter, expr);
    } else if ('args' in expr) {
      const receiver = expr.kind === 'method' ? expr.target : expr.kind === 'invoke' ? expr.closure : undefined;
      holdInTurn(childrenOf(expr), (operand) => operand === receiver || operand.type.kind === 'borrowed', true);
    }
    return true;
  });
}

function showsItself({ type }: Expr): boolean {
  return isLinear(type) && contains(type, (part) => hasTrait(part, 'Show'));
}

/** The items of each tuple that is built on the spot as a part of a value. */
function tuplesIn(value: Expr): (readonly Expr[])[] {
  const bare = withoutConversion(value);
  if (bare.kind === 'just') return tuplesIn(bare.item);
  return bare.kind === 'tuple' ? [bare.items, ...bare.items.flatMap(tuplesIn)] : [];
}

/** The `consume`s and closures in some code that go straight to another actor. */
function handedOver(code: Expr): Expr[] {
  const sent = code.kind === 'send' && code.target.kind === 'this' ? [] : sentBy(code).map(withoutConversion);
  return [
    ...sent.filter(({ kind }) => kind === 'consume' || kind === 'closure'),
    ...childrenOf(code).flatMap(handedOver),
  ];
}

/** Whether an expression only lends a closure, or puts it in a `val`, so that what it captures stays here. */
function keepsClosure(expr: Expr): boolean {
  if (expr.kind === 'convert') return expr.value.kind === 'closure' && expr.type.kind === 'borrowed';
  return expr.kind === 'declare' && expr.value.kind === 'closure' && !expr.variables.some(({ mutable }) => mutable);
}

function checkGuards(reporter: Reporter, { clauses }: ExprOf<'match'>): void {
  for (const { pattern, guard } of clauses) {
    if (!guard) continue;
    for (const variable of boundVariables(pattern).filter(({ type }) => isLinear(type))) {
      const isVariable = (expr: Expr): boolean => expr.kind === 'variable' && expr.variable === variable;
      if (someExpr(guard, (expr) => (expr.kind === 'consume' || expr.kind === 'closure') && someExpr(expr, isVariable)))
        refuse(reporter, variable.span, guard, 'do this in the body of the case');
    }
  }
}

/** The steps of a path, from its root on. */
function stepsOf(path: Expr): Expr[] {
  const base = baseOf(path);
  return base ? [...stepsOf(base), ...(path.kind === 'convert' ? [] : [path])] : [path];
}

/** A tuple is held with its items, whereas an object's own method may be given one of its fields. */
function overlap(taken: readonly Expr[], held: readonly Expr[]): boolean {
  return taken.every((step, index) => (held[index] ? isSameStep(step, held[index]) : step.kind === 'item'));
}

function isSameStep(a: Expr, b: Expr): boolean {
  if (a.kind === 'variable') return b.kind === a.kind && b.variable === a.variable;
  if (a.kind === 'field') return b.kind === a.kind && b.field.name === a.field.name;
  if (a.kind === 'item') return b.kind === a.kind && b.index === a.index;
  if (a.kind === 'index') return b.kind === a.kind && isSameStep(a.index, b.index);
  if (a.kind === 'constant') return b.kind === a.kind && b.value === a.value;
  if (a.kind === 'operation') return b.kind === a.kind && b.operation === a.operation && baseOf(a) !== undefined;
  return a.kind === 'this' && b.kind === a.kind;
}

function refuse(reporter: Reporter, held: Span, culprit: Expr, hint: string): void {
  reporter.report(
    'capability/bad-borrow',
    culprit.span,
    `\`${excerpt(held)}\` could be given away here, while it is still in use`,
    { notes: [{ span: held, text: 'in use from here' }], hint },
  );
}
