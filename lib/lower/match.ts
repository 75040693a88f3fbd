/**
 * A match is a `switch` on the outermost case or constant, where that helps, and tests in order below it. Unlike a full
 * decision tree, that never repeats a clause's code, and it runs extractors and guards in the order that they are written.
 */
import { evidenceOf } from '../analyse/evidence.ts';
import { borrowsSubject, isLentByPattern } from '../analyse/loans.ts';
import { evidenceName, fieldName, TAG } from '../analyse/mangle.ts';
import type { Span } from '../diagnostics/source.ts';
import { unreachable } from '../diagnostics/unreachable.ts';
import * as ir from '../ir/ir.ts';
import { isShared } from '../types/expressions/cases.ts';
import type { Nominal, Variable } from '../types/symbols.ts';
import { boundVariables, type Clause, type Constant, type Expr, type ExprOf, type Pattern } from '../types/tree.ts';
import { partsOf, type Type } from '../types/type.ts';
import type { Builder, Destination } from './builder.ts';
import { holding, type Kept, keptIn, lookInto } from './cases.ts';
import { type Alternative, choose, inSequence } from './control.ts';
import { into, value } from './expressions.ts';
import { type Borrower, endLoans, readLent } from './loans.ts';
import { singletonOf } from './singletons.ts';
import { lowerTest } from './type-tests.ts';
import { fromJust } from './values.ts';

const MIN_SWITCH = 3;
/** Keeps the expression for a very wide pattern shallow. */
const MAX_JOINED = 64;

export function lowerMatch(builder: Builder, expr: ExprOf<'match'>, destination: Destination): void {
  const { span, isExhaustive } = expr;
  const subject = builder.stable(value(builder, expr.subject), 'subject');
  const firstCatchAll = expr.clauses.findIndex(
    ({ pattern, guard }) => !guard && (pattern.kind === 'bind' || pattern.kind === 'wildcard'),
  );
  const clauses = firstCatchAll < 0 ? expr.clauses : expr.clauses.slice(0, firstCatchAll + 1);
  const isKeyed = ({ pattern }: Clause): boolean =>
    pattern.kind === clauses[0]!.pattern.kind && (pattern.kind === 'case' || pattern.kind === 'constant');
  const unkeyed = clauses.findIndex((clause) => !isKeyed(clause));
  const keyed = unkeyed < 0 ? clauses.length : unkeyed;
  const switched = keyed >= MIN_SWITCH ? clauses.slice(0, keyed) : [];
  const key = switched[0]?.pattern.kind === 'case' ? ir.member(builder.nullChecked(subject, span), TAG) : subject;

  const borrower = builder.borrowers.find((each) => each.expr === expr);
  const lowered = clauses.map((clause, index) =>
    lowerClause(builder, clause, subject, destination, index < switched.length, borrower),
  );
  const rest = lowered.slice(switched.length);
  const last = rest.at(-1);
  const cannotFail =
    last &&
    (last.tests.length === 0 || (isExhaustive && last.tests.length === 1 && !last.mayFault && !clauses.at(-1)!.guard));
  const otherwise: readonly ir.Stmt[] = cannotFail
    ? [...(last.tests[0]?.before ?? []), ...last.body]
    : [
        {
          kind: destination === 'return' ? 'return' : 'run',
          value: ir.primitive('noMatch', [builder.site(span)], span),
        },
      ];
  const tail = choose(cannotFail ? rest.slice(0, -1) : rest, otherwise);
  if (switched.length === 0) return builder.pushAll(tail);

  const label = { hint: 'match' };
  const groups = new Map<Constant, Alternative[]>();
  switched.forEach(({ pattern }, index) => {
    const head = keyOf(pattern);
    if (!groups.get(head)?.push(lowered[index]!)) groups.set(head, [lowered[index]!]);
  });
  const cases = [...groups].map(([head, alternatives]) => ({ value: head, body: inSequence(alternatives, label) }));
  builder.push({ kind: 'block', label, body: [{ kind: 'switch', subject: key, cases }, ...tail] });
}

function keyOf(pattern: Pattern): Constant {
  if (pattern.kind === 'case') return pattern.nominal.name;
  const constant = constantOf(pattern);
  return constant.kind === 'constant' ? constant.value : undefined;
}

function constantOf(pattern: Pattern): ir.Expr {
  const constant = pattern.kind === 'constant' ? pattern.value : undefined;
  return typeof constant === 'bigint' ? ir.integer(constant) : ir.constant(constant);
}

/**
 * @param isSelected Whether a `switch` has already tested the outermost pattern.
 * @param borrower Set if the subject is marked as lent.
 */
function lowerClause(
  builder: Builder,
  clause: Clause,
  subject: ir.Expr,
  destination: Destination,
  isSelected: boolean,
  borrower: Borrower | undefined,
): Alternative & { mayFault: boolean } {
  const tests = new Tests(builder, borrower);
  const { evidence } = builder;
  const { body, result } = builder.apart(() => {
    tests.match(clause.pattern, subject, isSelected);
    const kept = tests.declareVariables();
    if (clause.guard) tests.require(lowerGuard(builder, keptIn(kept, clause.guard), clause.guard));
    if (borrower && !borrowsSubject(clause)) endLoans(builder, borrower);
    holding(builder, keptIn(kept, clause.body), () => into(builder, clause.body, destination));
    return tests.list;
  });
  builder.evidence = evidence;
  return { tests: result, body, mayFault: tests.mayFault };
}

function lowerGuard(builder: Builder, kept: Kept, guard: Expr): ir.Expr {
  if (kept.length === 0) return value(builder, guard);
  const target = builder.temporary('holds');
  holding(builder, kept, () => into(builder, guard, { target }));
  return target;
}

/** The tests of one clause. Each takes the statements built since the last, or joins that test if there are none. */
class Tests {
  readonly list: { before: readonly ir.Stmt[]; test: ir.Expr }[] = [];
  /** Whether a test also guards against `null`, and so cannot be left out. */
  mayFault = false;
  private readonly bound: [Variable, part: ir.Expr, holder: ir.Expr | undefined][] = [];
  /** The innermost shared case that the pattern at hand is in. */
  private holder: ir.Expr | undefined;
  private joined = 0;

  constructor(
    private readonly builder: Builder,
    private readonly borrower: Borrower | undefined,
  ) {}

  require(test: ir.Expr): void {
    const before = this.builder.out.splice(0);
    const last = this.list.at(-1);
    if (last && before.length === 0 && ++this.joined % MAX_JOINED !== 0) last.test = ir.binary('&&', last.test, test);
    else this.list.push({ before, test });
  }

  declareVariables(): Kept {
    const { builder, bound } = this;
    for (const [variable, part] of bound) builder.declare(variable, part);
    return bound.flatMap(([variable, , holder]) =>
      variable.keptByCase ? [[variable, builder.stable(holder!, 'holder')] as const] : [],
    );
  }

  match(pattern: Pattern, subject: ir.Expr, isSelected = false): void {
    const { builder, borrower } = this;
    switch (pattern.kind) {
      case 'wildcard':
        return;
      case 'bind':
        return void this.bound.push([pattern.variable, subject, this.holder]);
      case 'constant':
        return isSelected ? undefined : this.require(ir.binary('===', subject, constantOf(pattern)));
      case 'nothing':
        return this.require(ir.binary('===', subject, ir.UNDEFINED));
      case 'just':
        this.require(ir.binary('!==', subject, ir.UNDEFINED));
        return this.match(pattern.item, fromJust(pattern.itemType, subject));
      case 'tuple':
        return pattern.items.forEach((item, index) =>
          this.match(item, { kind: 'index', object: subject, index: ir.constant(index) }),
        );
      case 'case': {
        if (!isSelected) this.require(this.isCase(subject, pattern.nominal, pattern.span));
        this.open(pattern.nominal, partsOf(pattern.type), subject);
        const fields = [...pattern.nominal.fields.values()];
        const outer = this.holder;
        if (isShared(pattern.nominal)) this.holder = subject;
        else if (outer) lookInto(builder, outer, subject, pattern);
        pattern.items.forEach((item, index) => {
          const part = ir.member(subject, fieldName(fields[index]!));
          const isLent = borrower && isLentByPattern(fields[index]!, item);
          this.match(item, isLent ? readLent(builder, borrower, part, '', item.span) : part);
        });
        this.holder = outer;
        return;
      }
      case 'test':
        // `null` passes no test, so even the last one of an exhaustive match can fail.
        this.mayFault = true;
        this.require(lowerTest(builder, pattern.test, subject));
        return this.match(pattern.item, subject);
      case 'either':
        return this.either(pattern.alternatives, builder.stable(subject, 'subject'));
      case 'extractor':
        builder.alias(pattern.subject, builder.stable(subject, 'subject'));
        return this.match(pattern.result, builder.stable(value(builder, pattern.call), 'extracted'));
    }
    unreachable(pattern);
  }

  /** Plain tests are joined by `||`. Otherwise the alternative that fits stores what it binds. */
  private either(patterns: readonly Pattern[], subject: ir.Expr): void {
    const { builder } = this;
    const variables = boundVariables(patterns[0]!);
    const slots = variables.map(({ name }) => builder.temporary(name));
    // Only some of the alternatives may find a variable's value in a shared case.
    const holders = variables.map(({ keptByCase }) => keptByCase && builder.temporary('holder', ir.NULL));
    const { evidence } = builder;
    const tried = patterns.map((pattern) => {
      const tests = new Tests(builder, this.borrower);
      tests.holder = this.holder;
      const { body } = builder.apart(() => {
        tests.match(pattern, subject);
        for (const [variable, part, holder] of tests.bound) {
          const index = variables.indexOf(variable);
          builder.push(ir.assign(slots[index]!, part));
          if (holder && holders[index]) builder.push(ir.assign(holders[index], holder));
        }
      });
      builder.evidence = evidence;
      this.mayFault ||= tests.mayFault;
      return { tests: tests.list, body };
    });
    variables.forEach((variable, index) => this.bound.push([variable, slots[index]!, holders[index]]));
    const isPlain = ({ tests, body }: Alternative): boolean =>
      body.length === 0 && tests.length === 1 && tests[0]!.before.length === 0;
    if (tried.length <= MAX_JOINED && tried.every(isPlain))
      return this.require(tried.map(({ tests }) => tests[0]!.test).reduce((a, b) => ir.binary('||', a, b)));
    const fits = builder.temporary('fits', ir.constant(false));
    const label = { hint: 'either' };
    const alternatives = tried.map(({ tests, body }) => ({ tests, body: [...body, ir.assign(fits, ir.TRUE)] }));
    builder.push({ kind: 'block', label, body: inSequence(alternatives, label) });
    this.require(fits);
  }

  /** The rest of the clause gets the evidence about the types that a case hides from the matched object. */
  private open(nominal: Nominal, args: readonly Type[], subject: ir.Expr): void {
    const { builder } = this;
    for (const { param, kind, index } of evidenceOf(nominal.typeParams)) {
      const arg = args[index]!;
      if (arg.kind !== 'param' || !arg.param.openedAt) continue;
      const held = builder.stable(ir.member(subject, evidenceName(param, kind)), evidenceName(param, kind));
      const outer = builder.evidence;
      builder.evidence = (asked, what, self) =>
        asked === arg.param && what === kind ? held : outer(asked, what, self);
    }
  }

  private isCase(subject: ir.Expr, nominal: Nominal, span: Span): ir.Expr {
    const object = this.builder.nullChecked(subject, span);
    this.mayFault ||= object.kind === 'binary';
    const hasTag = ir.binary('===', ir.member(object, TAG), ir.constant(nominal.name));
    const only = singletonOf(this.builder.context, nominal);
    return only ? ir.binary('||', ir.binary('===', subject, only), hasTag) : hasTag;
  }
}
