/** Another actor must not see an object while an `init` is still writing its fields. */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { ACTOR, isActor, Mode, modesOf } from '../modes.ts';
import { does } from '../operations.ts';
import type { Callable, Nominal, Variable } from '../symbols.ts';
import { childrenOf, type Expr, someExpr, statementsOf, walk } from '../tree.ts';
import { contains, isString, partsOf, selfType, type Type } from '../type.ts';
import { writtenField } from './paths.ts';
import type { CallGraph, Reach } from './reach.ts';

/** The object that the `init` belongs to, or one that it has just made. */
type Subject = Variable | 'this';

/** The operands that an expression hands to another actor. */
function sentBy(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'send':
      return expr.args;
    case 'new':
      return isActor(expr.type) ? expr.args : [];
    case 'operation':
      return does(expr, 'spawns') ? expr.args : [];
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'field':
    case 'index':
    case 'item':
    case 'binary':
    case 'convert':
    case 'call':
    case 'method':
    case 'invoke':
    case 'closure':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
    case 'block':
    case 'if':
    case 'match':
    case 'while':
    case 'repeat':
    case 'for':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return [];
  }
}

function mayHoldObject(type: Type): boolean {
  return (
    !isActor(type) &&
    contains(
      type,
      (part) =>
        ['object', 'composite', 'union', 'param', 'function'].includes(part.kind) && !isString(part) && !isActor(part),
    )
  );
}

/** Whether a value of a type may lead to an object of a class. What a trait or a closure holds is not known. */
function mayLeadTo(nominal: Nominal, start: Type): boolean {
  const seen = new Set<Nominal>();
  const isUnknown = (part: Type): boolean => part.kind === 'param' && !nominal.typeParams.includes(part.param);
  if (contains(start, isUnknown)) return true;
  const pending = [start];
  for (const type of pending) {
    if (isActor(type) || isString(type)) continue;
    if (type.kind === 'function') return true;
    pending.push(...partsOf(type));
    if (type.kind !== 'object' || seen.has(type.nominal)) continue;
    seen.add(type.nominal);
    const { kind, cases, fields } = type.nominal;
    if (type.nominal === nominal || (kind === 'trait' && cases.length === 0)) return true;
    for (const each of cases) pending.push(selfType(each));
    for (const field of fields.values()) pending.push(field.type);
  }
  return false;
}

const subjectOf = (expr: Expr | undefined): Subject | undefined =>
  expr?.kind === 'this' ? 'this' : expr?.kind === 'variable' ? expr.variable : undefined;

/** Whether an object is used in some other way than to reach one of its fields, so that other values may come to refer to it. */
function escapes(expr: Expr, subject: Subject): boolean {
  if (expr.kind === 'field' && subjectOf(expr.target) === subject) return false;
  if (expr.kind === 'closure') return someExpr(expr, (inner) => subjectOf(inner) === subject);
  return subjectOf(expr) === subject || childrenOf(expr).some((child) => escapes(child, subject));
}

export function checkInits(reporter: Reporter, callables: readonly Callable[], calls: CallGraph): void {
  const inits = new Inits(reporter, calls);
  for (const callable of callables) {
    const { owner, body } = callable;
    if (!body || owner?.init !== callable) continue;
    if (!(owner.modes & ACTOR)) inits.check(body, 'this', owner);
    const made = new Map<Variable, Nominal>();
    walk(body, (expr) => {
      const { target, field } = writtenField(expr) ?? {};
      if (target?.kind === 'variable' && field?.owner.modes === Mode.read) made.set(target.variable, field.owner);
      return true;
    });
    for (const [variable, nominal] of made) inits.check(body, variable, nominal);
  }
}

class Inits {
  private sends: Reach | undefined;

  constructor(
    private readonly reporter: Reporter,
    private readonly calls: CallGraph,
  ) {}

  check(init: Expr, subject: Subject, nominal: Nominal): void {
    // Other modes keep the object from being sent at all, or say that it is not protected.
    if (modesOf(selfType(nominal)) & ~Mode.open & ~Mode.read && nominal.modes !== Mode.unsafe) return;
    const writes = (expr: Expr): boolean => subjectOf(writtenField(expr)?.target) === subject;
    const statements = statementsOf(init);
    const last = statements.findLastIndex((statement) => someExpr(statement, writes));
    let hasEscaped = false;
    for (const statement of statements.slice(0, last + 1)) {
      hasEscaped ||= escapes(statement, subject);
      const sent =
        (hasEscaped && this.findSend(statement, subject, nominal)) ||
        this.findSentWhenMade(statement, subject, nominal);
      if (!sent) continue;
      const name = subject === 'this' ? subject : subject.name;
      return this.reporter.report(
        'capability/read-mutation',
        sent.span,
        `\`${name}\` may go to another actor before \`init\` has set all its fields`,
        { notes: [{ span: statements[last]!.span, text: 'a field is set here' }], hint: 'set the fields first' },
      );
    }
  }

  /** The object's own `init` may have sent it. */
  private findSentWhenMade(statement: Expr, subject: Subject, nominal: Nominal): Expr | undefined {
    const own = nominal.init?.body;
    if (subject === 'this' || !own || !escapes(own, 'this') || !this.findSend(own, 'this', nominal)) return undefined;
    return find(statement, (expr) => (expr.kind === 'declare' && expr.variables.includes(subject) ? expr : undefined));
  }

  private findSend(code: Expr, subject: Subject, nominal: Nominal): Expr | undefined {
    const leads = (operand: Expr): boolean =>
      operand.kind === 'closure'
        ? escapes(operand, subject) || operand.captures.some(({ type }) => mayLeadTo(nominal, type))
        : mayLeadTo(nominal, operand.type);
    return find(code, (expr) => {
      const isCall = ['call', 'method', 'invoke', 'new'].includes(expr.kind) && nominal.modes === Mode.read;
      return (
        sentBy(expr).find(leads) ?? (isCall && childrenOf(expr).some(leads) && this.maySend(expr) ? expr : undefined)
      );
    });
  }

  /** Code that cannot be seen from here may do anything with the objects that it is given. */
  private maySend(call: Expr): boolean {
    const isUnseen = (expr: Expr): boolean =>
      expr.kind === 'invoke' ||
      (expr.kind === 'method' && expr.target.kind !== 'this' && expr.callee.owner?.kind === 'trait') ||
      ((expr.kind === 'call' || expr.kind === 'method') && expr.callee.module.compiled?.package !== undefined);
    this.sends ??= this.calls.reaching((expr) =>
      (isUnseen(expr) && 'args' in expr ? expr.args : sentBy(expr)).some(({ type }) => mayHoldObject(type)),
    );
    return this.sends(call);
  }
}

function find(code: Expr, pick: (expr: Expr) => Expr | undefined): Expr | undefined {
  let found: Expr | undefined;
  walk(code, (expr) => !(found ??= pick(expr)));
  return found;
}
