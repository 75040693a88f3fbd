/**
 * Each side of a `*` can get an owner of its own, so no subordinate value may be reachable from two. Code that stands
 * behind one side cannot see the other (`footprint.ts`). If code that sees both has both sides' parts in hand,
 * a split looks for common ones at run time.
 */
import { hasMethod } from '../declarations/classes.ts';
import { areConjoined } from '../members.ts';
import { Mode } from '../modes.ts';
import { type Callable, type Field, type Inclusion, isRequired, methodsOf, type Nominal } from '../symbols.ts';
import { childrenOf, type Expr, someExpr } from '../tree.ts';
import { selfType } from '../type.ts';
import { leadsToParts } from './parts.ts';
import { fullReach } from './providers.ts';

/** A use of a member of `this`, through which a part goes in or comes out. */
interface Transfer {
  readonly name: string;
  readonly isMethod: boolean;
}

/** The fields on the two sides of each `*`, if a method may link sides. */
export function linkedSides(nominal: Nominal): [Field[], Field[]][] {
  if (!mayLinkSides(nominal)) return [];
  const { inclusions, fields } = nominal;
  const fieldsOf = (side: Inclusion): Field[] =>
    [...fields.values()].filter(({ name }) => fullReach(nominal, side).has(name));
  return inclusions.flatMap((right, index) =>
    inclusions
      .slice(0, index)
      .filter((left) => areConjoined(selfType(nominal), left.type.nominal, right.type.nominal))
      .map((left): [Field[], Field[]] => [fieldsOf(left), fieldsOf(right)]),
  );
}

/** Whether a method could make two sides lead to one part. */
function mayLinkSides(nominal: Nominal): boolean {
  if (!(nominal.modes & Mode.linear)) return false;
  const { inclusions } = nominal;
  const areApart = (a: Inclusion, b: Inclusion): boolean =>
    areConjoined(selfType(nominal), a.type.nominal, b.type.nominal);
  const sides = inclusions.filter((a) => inclusions.some((b) => areApart(a, b)));
  const sidesOf = ({ name, isMethod }: Transfer): Inclusion[] =>
    sides.filter((side) => (isMethod ? hasMethod(side, name) : fullReach(nominal, side).has(name)));
  const holders = partFields(nominal).flatMap(sidesOf);
  // A trait without a mode of its own can hand out its `this` as a part.
  const givesParts = ({ type }: Inclusion): boolean => type.nominal.declaredMode !== Mode.linear;
  const canAlias = holders.some((a) => sides.some((b) => areApart(a, b) && (holders.includes(b) || givesParts(b))));
  if (!canAlias) return false;
  // A member of no side could carry a part from one method to another, and so from any side to any.
  const mayLink = (a: Transfer, b: Transfer): boolean => {
    const [left, right] = [sidesOf(a), sidesOf(b)];
    if (left.length === 0 || right.length === 0) return left.length + right.length > 0;
    return left.some((one) => right.some((other) => areApart(one, other)));
  };
  const provided = inclusions.flatMap(({ type }) =>
    [...type.nominal.methods.values()].filter((each) => !isRequired(each)),
  );
  return [...methodsOf(nominal), ...provided]
    .map(transfersOf)
    .some((transfers) => transfers.some((b, index) => transfers.slice(0, index).some((a) => mayLink(a, b))));
}

function partFields({ fields }: Nominal): Transfer[] {
  return [...fields.values()].filter(({ type }) => leadsToParts(type)).map(({ name }) => ({ name, isMethod: false }));
}

function transfersOf({ body, owner }: Callable): Transfer[] {
  // Of a compiled trait's method, only the fields that it can reach are known.
  if (!body) return partFields(owner!);
  const transfers: Transfer[] = [];
  /** @param isSealed Whether the expression around this one neither gives it an existing part nor takes one from it. */
  const visit = (expr: Expr, isSealed: boolean): void => {
    const isGiven = expr.kind === 'method' && !expr.args.every(isNew);
    const gives = leadsToParts(expr.type) && !isSealed;
    if (expr.kind === 'field' && expr.target.kind === 'this' && gives)
      transfers.push({ name: expr.field.name, isMethod: false });
    if (expr.kind === 'method' && expr.target.kind === 'this' && (gives || isGiven))
      transfers.push({ name: expr.callee.name, isMethod: true });
    // A trait's `this` counts as a part, and leads to all that the trait can reach.
    if (expr.kind === 'this' && gives) transfers.push(...partFields(owner!));
    const [first, ...rest] = childrenOf(expr);
    const isMember = expr.kind === 'field' || expr.kind === 'method' || expr.kind === 'index';
    const sealsFirst =
      expr.kind === 'assign' ? isNew(expr.value) : isMember && (first!.kind === 'this' || (!gives && !isGiven));
    if (first) visit(first, sealsFirst);
    for (const child of rest) visit(child, false);
  };
  visit(body, false);
  return transfers;
}

/** Whether a value leads to no part that was there before. */
function isNew(value: Expr): boolean {
  const isOld = (expr: Expr): boolean =>
    leadsToParts(expr.type) &&
    (expr.kind === 'variable' || expr.kind === 'this' || childrenOf(expr)[0]?.kind === 'this');
  return !leadsToParts(value.type) || !someExpr(value, isOld);
}
