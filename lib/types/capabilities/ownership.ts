/** A linear value has one owner, and a borrowed one does not outlive its loan. */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import { unreachable } from '../../diagnostics/unreachable.ts';
import { addConsume } from '../../syntax/fixes.ts';
import { forgetsLinear, isLinear, Mode, modesOf } from '../modes.ts';
import { does } from '../operations.ts';
import { quoted } from '../show.ts';
import type { Variable } from '../symbols.ts';
import {
  boundVariables,
  childrenOf,
  type Expr,
  type ExprOf,
  extractorCalls,
  someExpr,
  withoutConversion,
} from '../tree.ts';
import type { Type } from '../type.ts';
import { Captures } from './captures.ts';
import { aliasedStep, lentPaths, resultsOf, type Root, rootOf, wholeOf } from './paths.ts';

/**
 * What becomes of an expression's value: it is only looked at, it is held while other operands run, it gets a new owner, or
 * it is lent for a while.
 */
type Use = 'read' | 'hold' | 'keep' | 'lend';

interface Loan {
  readonly root: Root;
  readonly span: Span;
  /** Whether the owner is out of reach during the loan, as in a `borrow` block. If not, it can be read but not consumed. */
  readonly buries: boolean;
}

/** @param captures What closures have taken before the body begins. It is kept up to date. */
export function checkOwnership(
  reporter: Reporter,
  params: readonly Variable[],
  body: Expr,
  captures = new Captures(),
): void {
  new Ownership(reporter, params, captures).visit(body, 'keep');
}

/** A default value may not borrow from another argument, since the call may consume that argument or borrow it too. */
export function checkDefault(reporter: Reporter, value: Expr): void {
  const lent = isBorrowed(value.type) && resultsOf(value).find(({ type }) => isBorrowed(type));
  if (lent)
    reporter.report('capability/bad-borrow', lent.span, 'a default value cannot be borrowed from another argument', {
      hint: 'pass it at the call',
    });
}

function isBorrowed(type: Type): boolean {
  return (modesOf(type) & Mode.borrowed) !== 0;
}

function nameOf(root: Root): string {
  return root === 'this' ? root : root.name;
}

class Ownership {
  private readonly loans: Loan[] = [];
  /** How many loans, closures and loops were open at each variable's declaration. */
  private readonly declaredIn = new Map<Variable, { region: number; loops: number }>();
  private region = 0;
  private loops = 0;

  constructor(
    private readonly reporter: Reporter,
    params: readonly Variable[],
    private readonly captures: Captures,
  ) {
    this.declare(params);
  }

  private declare(variables: readonly Variable[]): void {
    for (const variable of variables) this.declaredIn.set(variable, { region: this.region, loops: this.loops });
  }

  visit(expr: Expr, use: Use): void {
    const part = (child: Expr): void => this.visit(child, use);
    switch (expr.kind) {
      case 'variable':
      case 'this':
      case 'field':
      case 'index':
        return this.place(expr, use);
      case 'item':
        return this.part(expr, expr.tuple, use);
      case 'just':
        return part(expr.item);
      case 'tuple':
        return expr.items.forEach(part);
      case 'array':
        if (isBorrowed(expr.type))
          this.reporter.report('capability/borrow-escapes', expr.span, 'an array cannot hold a borrowed value');
        return expr.items.forEach((item) => this.visit(item, 'keep'));
      case 'convert': {
        // Forgetting that a value is linear is as good as keeping it.
        const forgets = forgetsLinear(expr.value.type, expr.type);
        return this.visit(expr.value, expr.type.kind === 'unit' ? 'read' : forgets ? 'keep' : use);
      }
      case 'block':
        return expr.body.forEach((statement, index) =>
          this.visit(statement, index === expr.body.length - 1 ? this.through(expr, use) : 'read'),
        );
      case 'if':
        return this.captures.choice((alternative) => {
          for (const { condition, body } of expr.branches) {
            this.visit(condition, 'read');
            alternative(() => this.visit(body, this.through(expr, use)));
          }
          alternative(() => this.visit(expr.otherwise, this.through(expr, use)));
        });
      case 'binary':
        this.visit(expr.left, 'read');
        return this.captures.perhaps(() => this.visit(expr.right, 'read'));
      case 'match':
        return this.match(expr, this.through(expr, use));
      case 'try':
        this.declare(expr.handlers.map(({ variable }) => variable));
        for (const { body } of [expr, ...expr.handlers])
          this.captures.perhaps(() => this.visit(body, this.through(expr, use)));
        return expr.cleanup && this.visit(expr.cleanup, 'read');
      case 'borrow':
        return this.lending([expr.value], true, () => {
          this.declare([expr.variable]);
          this.visit(expr.body, this.through(expr, use));
          if (use !== 'read' && isBorrowed(expr.type))
            this.reporter.report(
              'capability/borrow-escapes',
              expr.span,
              'a borrowed value cannot leave its `borrow` block',
            );
        });
      case 'while':
      case 'repeat':
      case 'for':
        return this.loop(expr);
      case 'declare':
        if (expr.value.kind === 'closure')
          this.closure(
            expr.value,
            expr.variables.every((variable) => !variable.mutable),
            expr.variables[0],
          );
        else this.visit(expr.value, 'keep');
        return this.declare(expr.variables);
      case 'assign':
        return this.assign(expr);
      case 'consume':
        return this.take(expr.place);
      case 'return':
        return this.visit(expr.value, 'keep');
      case 'closure':
        return this.closure(expr, use !== 'keep');
      case 'call':
      case 'new':
        return this.call(undefined, expr.args);
      case 'method':
      case 'send':
        return this.call(expr.target, expr.args);
      case 'invoke':
        return this.call(expr.closure, expr.args);
      case 'operation': {
        const whole = wholeOf(expr);
        if (whole) return this.part(expr, whole, use);
        return expr.args.forEach((arg) => this.visit(arg, does(expr, 'keepsArguments') ? 'keep' : 'read'));
      }
      case 'constant':
      case 'nothing':
      case 'break':
      case 'continue':
        return;
      // Foreign code is trusted with what it is given, and printing only looks.
      case 'format':
      case 'embed':
      case 'embedC':
      case 'script':
      case 'error':
        return childrenOf(expr).forEach((child) => this.visit(child, 'read'));
    }
    unreachable(expr);
  }

  /** A linear value that comes out of a block or a branch is no longer a path whose root can be watched. */
  private through(expr: Expr, use: Use): Use {
    return isLinear(expr.type) ? 'keep' : use;
  }

  /** To keep a linear part of a value is to keep the whole. */
  private part(expr: Expr, whole: Expr, use: Use): void {
    if (use === 'keep' && isLinear(expr.type)) this.requireOwned(expr, whole);
    // An item of a tuple that is built on the spot is no path whose root can be watched.
    const isBuilt = withoutConversion(whole).kind === 'tuple';
    this.visit(whole, isLinear(expr.type) ? (isBuilt ? 'keep' : use) : 'read');
  }

  private requireOwned({ span }: Expr, whole: Expr): void {
    if (whole.type.kind !== 'borrowed') return;
    this.reporter.report(
      'capability/borrow-escapes',
      span,
      `\`${excerpt(whole.span)}\` is borrowed, so its linear parts cannot be kept`,
      {
        hint: 'lend the part, or take the whole with `consume`',
      },
    );
  }

  private place(expr: Expr, use: Use): void {
    const root = expr.kind === 'variable' || expr.kind === 'this' ? rootOf(expr) : undefined;
    if (root) this.touch(root, expr.span, false);
    for (const child of childrenOf(expr)) this.visit(child, 'hold');
    if (use === 'read' || use === 'hold' || !isLinear(expr.type)) return;
    const written = excerpt(expr.span);
    if (use === 'keep') {
      const declared =
        expr.kind === 'variable' ? expr.variable.span : expr.kind === 'field' ? expr.field.syntax.name.span : undefined;
      const hint =
        expr.kind === 'this'
          ? 'a method can only lend its own object: pass it to a `borrowed` parameter'
          : `${expr.kind === 'variable' && !expr.variable.mutable ? 'make it a `var` and ' : ''}move it with \`consume ${written}\`, or lend it with \`borrow ${written} as x in … end\``;
      return this.reporter.report('capability/aliased-linear', expr.span, `\`${written}\` would have two owners`, {
        label: 'copied here',
        hint,
        fix:
          expr.kind === 'this'
            ? undefined
            : addConsume(
                expr.span,
                written,
                expr.kind === 'variable' && !expr.variable.mutable ? expr.variable : undefined,
              ),
        notes: declared && [{ span: declared, text: `${quoted(expr.type)} is linear, so it has one owner at a time` }],
      });
    }
    const step = aliasedStep(expr);
    if (!step || (step.kind === 'variable' && step.variable.isMatchedCase)) return;
    this.reporter.report(
      'capability/bad-borrow',
      expr.span,
      `\`${written}\` cannot be lent, because \`${excerpt(step.span)}\` is ${step.type.kind === 'borrowed' ? 'only borrowed, and may have other references' : 'not linear'}`,
      {
        label: 'another reference could take it away during the loan',
        hint: `move it out first with \`consume ${written}\`, and put it back afterwards`,
      },
    );
  }

  /** Checks a use of a variable against the loans and closures that hold it. */
  private touch(root: Root, span: Span, takes: boolean): void {
    const loan = this.loans.find((each) => each.root === root && each.buries !== takes);
    if (loan) {
      this.reporter.report(
        'capability/bad-borrow',
        span,
        `\`${nameOf(root)}\` cannot be ${takes ? 'consumed' : 'used'} while it is lent`,
        {
          notes: [{ span: loan.span, text: 'lent here' }],
          hint: 'use the borrowed name, or wait until the loan has ended',
        },
      );
    }
    const capture = root === 'this' ? undefined : this.captures.of(root);
    if (capture && capture.stays === takes) {
      this.reporter.report('capability/aliased-linear', span, `\`${nameOf(root)}\` would have two owners`, {
        notes: [{ span: capture.span, text: 'this closure has captured it' }],
        hint: 'pass it to the closure as a `borrowed` parameter',
      });
    }
  }

  private take(place: Expr): void {
    this.visit(place, 'read');
    // Consuming an item makes a new tuple, so the owner of a borrowed one would still have the item.
    for (let part = place; part.kind === 'item' && isLinear(place.type); part = part.tuple)
      this.requireOwned(place, part.tuple);
    const root = rootOf(place);
    if (root && isLinear(place.type)) this.touch(root, place.span, true);
  }

  private assign({ target, value }: ExprOf<'assign'>): void {
    this.visit(value, 'keep');
    if (target.kind === 'variable') this.captures.replace(target.variable);
    this.visit(target, 'read');
    const root = rootOf(target);
    if (isBorrowed(value.type) && root && root !== 'this' && this.declaredIn.get(root)?.region !== this.region) {
      this.reporter.report(
        'capability/borrow-escapes',
        value.span,
        `\`${root.name}\` outlives this loan, so it cannot hold the borrowed value`,
        {
          notes: [{ span: root.span, text: 'declared outside the loan' }],
        },
      );
    }
  }

  private lending(values: readonly Expr[], buries: boolean, run: () => void): void {
    const mark = this.loans.length;
    for (const value of values) this.visit(value, 'lend');
    for (const value of values.flatMap(lentPaths)) {
      const root = rootOf(value);
      // The program has no name for a matched case, and the loans of its fields are marked at run time.
      if (root && (root === 'this' || !root.isMatchedCase)) this.loans.push({ root, span: value.span, buries });
    }
    this.region += 1;
    run();
    this.region -= 1;
    this.loans.length = mark;
  }

  private match({ subject, clauses }: ExprOf<'match'>, use: Use): void {
    const visitClauses = (): void =>
      this.captures.choice((alternative) => {
        for (const { pattern, guard, body } of clauses) {
          this.declare(boundVariables(pattern));
          for (const test of [...extractorCalls(pattern), ...(guard ? [guard] : [])])
            this.captures.perhaps(() => this.visit(test, 'read'));
          alternative(() => this.visit(body, use));
          if (use !== 'read' && lends && isBorrowed(body.type))
            this.reporter.report('capability/borrow-escapes', body.span, 'a borrowed value cannot leave its case');
        }
      });
    const lends =
      (isLinear(subject.type) || lentPaths(subject).length > 0) &&
      clauses.some(({ pattern }) => boundVariables(pattern).some(({ type }) => isBorrowed(type)));
    if (lends) return this.lending([subject], false, visitClauses);
    const takes = clauses.some(({ pattern }) => boundVariables(pattern).some(({ type }) => isLinear(type)));
    this.visit(subject, takes && lentPaths(subject).length === 0 ? 'keep' : 'hold');
    visitClauses();
  }

  private loop(expr: ExprOf<'while' | 'repeat' | 'for'>): void {
    const visitBody = (): void => {
      this.loops += 1;
      if (expr.kind === 'while') this.visit(expr.condition, 'read');
      else this.declare([expr.variable]);
      this.captures.perhaps(() => this.visit(expr.body, 'read'));
      this.loops -= 1;
    };
    if (expr.kind === 'repeat') this.visit(expr.times, 'read');
    if (expr.kind !== 'for') return visitBody();
    if (expr.step) this.visit(expr.step, 'read');
    if (isBorrowed(expr.variable.type)) return this.lending([expr.source], false, visitBody);
    this.visit(expr.source, 'read');
    visitBody();
  }

  /** A closure takes over the linear variables that it captures. */
  private closure(expr: ExprOf<'closure'>, stays: boolean, name?: Variable): void {
    if (expr.origin === 'reference') return;
    this.region += 1;
    this.declare(expr.params);
    this.visit(expr.body, 'keep');
    this.region -= 1;
    if (isBorrowed(expr.body.type))
      this.reporter.report('capability/borrow-escapes', expr.body.span, 'a result cannot hold a borrowed value');
    for (const variable of expr.captures.filter(({ type }) => isLinear(type))) {
      if (!stays) this.touch(variable, expr.span, true);
      const taken = this.captures.add(variable, { span: expr.span, stays }, name);
      if (!stays) expr.takes = [...(expr.takes ?? []), ...taken];
      // A loop or a closure around this one would hand the same value out again and again.
      const repeated =
        !stays &&
        taken.find((each) => {
          const declared = this.declaredIn.get(each)!;
          return declared.loops < this.loops || declared.region < this.region;
        });
      if (repeated) this.touch(repeated, expr.span, false);
    }
  }

  /** What a call borrows, its receiver included, must not reach it a second time through another argument. */
  private call(target: Expr | undefined, args: readonly Expr[]): void {
    if (target) this.visit(target, 'hold');
    for (const arg of args) this.visit(arg, isBorrowed(arg.type) ? 'lend' : 'keep');
    const operands = target ? [target, ...args] : args;
    const lent = operands.flatMap((operand) =>
      operand === target || isBorrowed(operand.type) ? lentPaths(operand) : [],
    );
    for (const path of lent) {
      const root = rootOf(path);
      if (!root || aliasedStep(path)) continue;
      const again = (expr: Expr): boolean =>
        (expr.kind === 'consume' && rootOf(expr.place) === root && isLinear(expr.type)) ||
        (expr.kind === 'closure' && root !== 'this' && expr.captures.includes(root));
      const rival =
        lent.find((other) => other.span.start > path.span.start && rootOf(other) === root) ??
        args.find((arg) => someExpr(arg, again));
      if (!rival) continue;
      this.reporter.report('capability/bad-borrow', rival.span, `\`${nameOf(root)}\` is already lent to this call`, {
        notes: [{ span: path.span, text: 'lent here' }],
        hint: 'pass it once, or move the other part out with `consume` before the call',
      });
    }
  }
}
