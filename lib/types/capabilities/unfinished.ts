/**
 * Another actor must not see an object while an `init` is still writing its fields. This refuses an `init` that itself sends
 * the object too early. Every other way for it to be seen is caught at run time (`analyse/unfinished.ts`).
 */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { isActor, Mode, modesOf } from '../modes.ts';
import { does } from '../operations.ts';
import type { Callable, Nominal, Variable } from '../symbols.ts';
import { childrenOf, type Expr, someExpr, statementsOf, walk } from '../tree.ts';
import { contains, isString, partsOf, selfType, type Type } from '../type.ts';
import { writtenField } from './paths.ts';

/** The object that the `init` belongs to, or one that it has just made. */
export type Subject = Variable | 'this';

/** The operands that an expression hands to another actor. */
export function sentBy(expr: Expr): readonly Expr[] {
  const sends = expr.kind === 'send' || (expr.kind === 'new' && isActor(expr.type)) || does(expr, 'spawns');
  return sends && 'args' in expr ? expr.args : [];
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

export const subjectOf = (expr: Expr | undefined): Subject | undefined =>
  expr?.kind === 'this' ? 'this' : expr?.kind === 'variable' ? expr.variable : undefined;

/** Whether an object is used in some other way than to reach one of its fields, so that other values may come to refer to it. */
function escapes(expr: Expr, subject: Subject): boolean {
  if (expr.kind === 'field' && subjectOf(expr.target) === subject) return false;
  if (expr.kind === 'closure') return someExpr(expr, (inner) => subjectOf(inner) === subject);
  return subjectOf(expr) === subject || childrenOf(expr).some((child) => escapes(child, subject));
}

/** Whether the objects of a class can be sent as they are. Other modes forbid that, or say that they are not protected. */
export function isShareable(nominal: Nominal): boolean {
  return !(modesOf(selfType(nominal)) & ~Mode.open & ~Mode.read);
}

export function checkInits(reporter: Reporter, callables: readonly Callable[]): void {
  for (const callable of callables) {
    const { owner, body } = callable;
    if (!body || owner?.init !== callable) continue;
    if (isShareable(owner) || owner.modes === Mode.unsafe) checkInit(reporter, body, 'this', owner);
    const made = new Map<Variable, Nominal>();
    walk(body, (expr) => {
      const { target, field } = writtenField(expr) ?? {};
      if (target?.kind === 'variable' && field?.owner.modes === Mode.read) made.set(target.variable, field.owner);
      return true;
    });
    for (const [variable, nominal] of made) checkInit(reporter, body, variable, nominal);
  }
}

function checkInit(reporter: Reporter, init: Expr, subject: Subject, nominal: Nominal): void {
  const writes = (expr: Expr): boolean => subjectOf(writtenField(expr)?.target) === subject;
  const leads = (operand: Expr): boolean =>
    operand.kind === 'closure'
      ? escapes(operand, subject) || operand.captures.some(({ type }) => mayLeadTo(nominal, type))
      : mayLeadTo(nominal, operand.type);
  const statements = statementsOf(init);
  const last = statements.findLastIndex((statement) => someExpr(statement, writes));
  const first = statements.findIndex((statement) => escapes(statement, subject));
  let sent: Expr | undefined;
  for (const statement of first < 0 ? [] : statements.slice(first, last + 1))
    walk(statement, (expr) => !(sent ??= sentBy(expr).find(leads)));
  if (!sent) return;
  reporter.report(
    'capability/read-mutation',
    sent.span,
    `\`${subject === 'this' ? subject : subject.name}\` may go to another actor before \`init\` has set all its fields`,
    { notes: [{ span: statements[last]!.span, text: 'a field is set here' }], hint: 'set the fields first' },
  );
}
