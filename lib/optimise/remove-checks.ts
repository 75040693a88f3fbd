/**
 * Lowering checks every operation. This goes once through each function, in order, and drops or inlines the checks by what
 * it has learnt on the way. A loop forgets what it assigns, so nothing is visited twice.
 */
import { MAX_COUNT } from '../analyse/counters.ts';
import * as ir from '../ir/ir.ts';
import { mapParts, primitiveOf } from '../ir/traverse.ts';
import { isArithmetic, isNumber, optimiseArithmetic, type Site } from './arithmetic.ts';
import { type Assignments, findAssignments, type LoopAssignments } from './assignments.ts';
import { Facts } from './facts.ts';
import { ANY, isWithin, mayBeZero, type Range, SAFE, union } from './ranges.ts';
import { Scratch } from './scratch.ts';
import { optimiseStringCall, regrouped } from './strings.ts';

type Loop = ir.Stmt & { readonly kind: 'loop' };

const MATH: ir.Expr = {
  kind: 'foreign',
  code: { expression: { type: 'Identifier', name: 'Math' }, holes: [], names: new Set() },
  args: [],
};

interface Context extends Assignments {
  readonly facts: Facts;
  /** The id of the module that defines `String`. */
  readonly strings: string;
  /** The engine's globals that the module mentions. */
  readonly globals: Set<string>;
}

export function removeChecks(definition: ir.Definition, strings: string, globals: Set<string>): ir.Definition {
  const inCode = (code: ir.Code, runsOnce = false): ir.Code => {
    const found = findAssignments(code);
    return new Optimiser({ ...found, facts: new Facts(found.volatile), strings, globals }, runsOnce).code(code);
  };
  const inValue = (value: ir.Expr): ir.Expr =>
    value.kind === 'function' ? { ...value, code: inCode(value.code, true) } : mapParts(value, inValue);
  switch (definition.kind) {
    case 'function':
      return { ...definition, code: inCode(definition.code) };
    case 'class': {
      const isMain = ({ name }: ir.Method): boolean => definition.name === 'Main' && /^main(\$|$)/.test(name);
      return {
        ...definition,
        methods: definition.methods.map((each) => ({ ...each, code: inCode(each.code, isMain(each)) })),
      };
    }
    case 'constant':
    case 'effect':
      return { ...definition, value: inValue(definition.value) };
  }
}

/** Optimises one function. */
class Optimiser implements Site {
  readonly facts: Facts;
  readonly scratch = new Scratch();
  /**
   * The enclosing loops. `memos` has the variables that `memoFor` has hoisted before each, by the local that they
   * describe.
   */
  private readonly loops: (LoopAssignments & { readonly memos: Map<ir.Local, ir.Local> })[] = [];

  constructor(
    private readonly context: Context,
    private readonly runsOnce: boolean,
  ) {
    this.facts = context.facts;
  }

  get isHot(): boolean {
    return !this.runsOnce || this.loops.length > 0;
  }

  code(code: ir.Code): ir.Code {
    const body = this.facts.isolated(() => this.statements(code.body));
    return { ...code, body: [...this.scratch.declarations(), ...body] };
  }

  math(name: string): ir.Expr {
    this.context.globals.add('Math');
    return ir.member(MATH, name);
  }

  /**
   * A variable that caches something about a loop-invariant local. It is declared, as `undefined`, before the outermost
   * loop that does not assign the local. Absent if there is no such loop.
   */
  memoFor(expr: ir.Expr, hint: string): ir.Expr | undefined {
    if (!this.facts.isTracked(expr)) return undefined;
    const { local } = expr;
    const memos = this.loops.find(({ written }) => !written.has(local))?.memos;
    if (memos && !memos.has(local)) memos.set(local, { hint: `${local.hint}$${hint}` });
    return memos && ir.read(memos.get(local)!, true);
  }

  private statements(body: readonly ir.Stmt[]): ir.Stmt[] {
    return body.flatMap((statement) => this.statement(statement));
  }

  private conditionally(body: readonly ir.Stmt[]): ir.Stmt[] {
    return this.facts.conditionally(() => this.statements(body));
  }

  private statement(statement: ir.Stmt): ir.Stmt | ir.Stmt[] {
    switch (statement.kind) {
      case 'declare': {
        const value = statement.value && this.optimise(statement.value);
        this.facts.assign(statement.local, value);
        return { ...statement, value };
      }
      case 'run':
      case 'throw': {
        const value = this.optimise(statement.value);
        if (value.kind === 'assign' && value.target.kind === 'local')
          this.facts.assign(value.target.local, value.value);
        return statement.kind === 'run' && ir.isPath(value) ? [] : { ...statement, value };
      }
      case 'return':
        return { ...statement, value: statement.value && this.optimise(statement.value) };
      case 'try': {
        const { handler, cleanup } = statement;
        return {
          kind: 'try',
          body: this.conditionally(statement.body),
          handler: handler && { ...handler, body: this.conditionally(handler.body) },
          cleanup: cleanup && this.conditionally(cleanup),
        };
      }
      case 'if':
        return this.choice(statement);
      case 'switch': {
        const subject = this.optimise(statement.subject);
        const cases = this.facts.conditionally(() =>
          statement.cases.map((each) => ({ ...each, body: this.facts.isolated(() => this.statements(each.body)) })),
        );
        return { kind: 'switch', subject, cases };
      }
      case 'block':
        return { ...statement, body: this.conditionally(statement.body) };
      case 'loop':
        return this.loop(statement);
      case 'break':
      case 'continue':
        return statement;
    }
  }

  private choice(statement: ir.Stmt & { kind: 'if' }): ir.Stmt {
    const { facts } = this;
    const test = this.optimise(statement.test);
    const branch = (holds: boolean): ir.Stmt[] => {
      facts.assume(test, holds);
      return this.statements(holds ? statement.then : statement.otherwise);
    };
    const apart = (holds: boolean): ir.Stmt[] => facts.isolated(() => branch(holds));
    // If one branch ends in a jump, the facts of the other still hold after the `if`.
    if (ir.endsInJump(statement.then)) return ir.when(test, apart(true), branch(false));
    if (!ir.endsInJump(statement.otherwise)) return facts.conditionally(() => ir.when(test, apart(true), apart(false)));
    const otherwise = apart(false);
    return ir.when(test, branch(true), otherwise);
  }

  private loop(loop: Loop): ir.Stmt[] {
    const { facts } = this;
    const found = this.context.loops.get(loop)!;
    const start = loop.counter && this.optimise(loop.counter.start);
    const first = start && facts.rangeOf(start);
    const outer = found.isInnermost ? this.loops.at(-1) : undefined;
    const entersOuter = (local: ir.Local): boolean =>
      !found.declared.has(local) && outer?.declared.has(local) === false;
    const before = [...found.accumulators].filter(entersOuter).map(unboxing);
    for (const local of found.written) facts.set(local, undefined);
    const memos = new Map<ir.Local, ir.Local>();
    this.loops.push({ ...found, memos });
    const optimised = facts.conditionally((): Loop => {
      if (!loop.testsFirst) return { ...loop, body: this.conditionally(loop.body), test: this.optimise(loop.test) };
      const { counter } = loop;
      if (counter) facts.set(counter.local, { range: this.rangeOfCounter(first!, counter.next) });
      const test = this.optimise(loop.test);
      facts.assume(test, true);
      // The body assigns neither the counter nor its step.
      const stepping = counter && { local: counter.local, start: start!, next: this.optimise(counter.next) };
      return { ...loop, test, counter: stepping, body: this.statements(loop.body) };
    });
    this.loops.pop();
    for (const local of memos.values()) before.push({ kind: 'declare', local, value: undefined, changes: true });
    return [...before, optimised];
  }

  private rangeOfCounter(first: Range, next: ir.Expr): Range {
    const step = next.kind === 'call' ? this.facts.rangeOf(next.args[1]!) : ANY;
    if (step.min === 1n && step.max === 1n && first.min >= SAFE.min && first.max <= MAX_COUNT / 2)
      return { min: first.min, max: BigInt(MAX_COUNT) };
    return { min: step.min > 0n ? first.min : ANY.min, max: step.max < 0n ? first.max : ANY.max };
  }

  optimise(expr: ir.Expr): ir.Expr {
    const { facts } = this;
    const inOrder = (): ir.Expr => mapParts(expr, (part) => this.optimise(part));
    switch (expr.kind) {
      case 'function':
        return { ...expr, code: new Optimiser(this.context, false).code(expr.code) };
      case 'foreign':
        return expr;
      case 'conditional': {
        const test = this.optimise(expr.test);
        const [then, whenTrue] = this.provided(test, true, expr.then);
        const [otherwise, whenFalse] = this.provided(test, false, expr.otherwise);
        return facts.withRange({ ...expr, test, then, otherwise }, union(whenTrue, whenFalse));
      }
      case 'binary': {
        const { operator } = expr;
        if (operator !== '&&' && operator !== '||' && operator !== '??') return inOrder();
        const left = this.optimise(expr.left);
        if (operator !== '??') return { ...expr, left, right: this.provided(left, operator === '&&', expr.right)[0] };
        if (primitiveOf(expr.right) === 'nullFault') {
          if (facts.isNonNull(left)) return left;
          facts.learn(left, { nonNull: true });
        }
        return { ...expr, left, right: facts.isolated(() => this.optimise(expr.right)) };
      }
      case 'call':
        if (isArithmetic(expr)) return optimiseArithmetic(this, expr);
        return this.call(inOrder() as typeof expr);
      case 'template': {
        const parts = expr.parts.map((part) => this.optimise(part));
        return { ...expr, parts: parts.flatMap((part) => (part.kind === 'template' ? part.parts : part)) };
      }
      // These evaluate each of their parts once and in order, so what one part proves holds for the next.
      case 'constant':
      case 'local':
      case 'this':
      case 'global':
      case 'member':
      case 'index':
      case 'new':
      case 'array':
      case 'sequence':
      case 'object':
      case 'unary':
      case 'assign':
      case 'yield':
        return inOrder();
    }
  }

  /** An expression that is evaluated only after a certain outcome of a test, and its range. */
  private provided(test: ir.Expr, holds: boolean, expr: ir.Expr): [ir.Expr, Range] {
    return this.facts.isolated(() => {
      this.facts.assume(test, holds);
      const value = this.optimise(expr);
      return [value, this.facts.rangeOf(value)];
    });
  }

  /** @param call Its operands have been optimised. */
  private call(call: ir.Expr & { kind: 'call' | 'new' }): ir.Expr {
    const { facts } = this;
    const [first] = call.args as [ir.Expr];
    switch (primitiveOf(call)) {
      case undefined:
        return optimiseStringCall(this, this.context.strings, call);
      case 'joinStrings':
        return regrouped(call, primitiveOf);
      case 'toReal':
        return isWithin(facts.rangeOf(first), SAFE) ? first : call;
      case 'toSigned':
      case 'toUnsigned':
        return isWithin(facts.rangeOf(first), { min: 0n, max: 2n ** 63n - 1n }) ? first : call;
      case 'checkStep':
        return mayBeZero(facts.rangeOf(first)) ? call : first;
      default:
        return call;
    }
  }
}

/**
 * An engine that compiles a running loop knows nothing of the variables that enter it. It would then allocate each new
 * value of a sum that is no small integer. This statement changes nothing, but tells it that the sum is a number.
 */
function unboxing(local: ir.Local): ir.Stmt {
  const value = ir.read(local, true);
  const number: ir.Expr = { kind: 'unary', operator: '+', operand: value };
  return ir.assign(value, ir.conditional(isNumber(value), number, ir.primitive('handOver', [value])));
}
