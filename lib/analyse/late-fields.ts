/** Finds the fields that an actor's `init` sets only after it may have let messages in, by definite assignment. */
import { findMethod } from '../types/members.ts';
import { does } from '../types/operations.ts';
import type { Callable, Field, Nominal } from '../types/symbols.ts';
import { childrenOf, type Expr, type ExprOf, someExpr, walk, withoutConversion } from '../types/tree.ts';
import { selfType } from '../types/type.ts';

/** Fields are known by name, since a trait has its own symbols for those that it requires. */
type Names = Set<string>;

interface Summary {
  /** What it has set whenever it returns. */
  readonly sets: Names;
  /** What it may read before it has set it. */
  readonly reads: Names;
}

/** The methods that may read a field before they have set it, and those of them that do so on every call. */
export interface Readers {
  readonly possible: readonly Callable[];
  readonly certain: readonly Callable[];
}

const STRICT_FORMS: ReadonlySet<Expr['kind']> = new Set([
  'just',
  'tuple',
  'array',
  'format',
  'field',
  'index',
  'item',
  'operation',
  'call',
  'method',
  'send',
  'invoke',
  'new',
  'return',
]);
const MAY_SKIP_RIGHT: ReadonlySet<string> = new Set(['&&', '||']);

/** Under `--sanitize` the bodies are instrumented, and a hook gives back its first operand. */
const isHook = (expr: Expr): expr is ExprOf<'operation'> => expr.kind === 'operation' && expr.operation === 'sanitize';

function isThis(expr: Expr): boolean {
  const bare = withoutConversion(expr);
  return isHook(bare) ? isThis(bare.args[0]!) : bare.kind === 'this';
}

const ownField = (expr: Expr): string | undefined =>
  expr.kind === 'field' && isThis(expr.target) ? expr.field.name : undefined;

class FieldFlow {
  private readonly all: readonly string[];
  private readonly summaries = new Map<Callable, Summary>();

  constructor(private readonly nominal: Nominal) {
    this.all = [...nominal.fields.keys()];
  }

  private calleeOf(expr: Expr): Callable | undefined {
    if (expr.kind !== 'method' || !isThis(expr.target)) return undefined;
    return (expr.isSuper ? undefined : findMethod(selfType(this.nominal), expr.callee.name)?.method) ?? expr.callee;
  }

  /** What an expression reads by itself. Embedded code that is given the actor may read anything. */
  private readsOf(expr: Expr): readonly string[] {
    if ((expr.kind === 'embed' || expr.kind === 'embedC') && expr.args.some(isThis)) return this.all;
    const name = ownField(expr);
    return name === undefined ? [] : [name];
  }

  /** Every field that a method or its callees mention. It stands in for the summary of a method in a recursion. */
  private mentions(method: Callable): Names {
    const names: Names = new Set();
    const reached = new Set([method]);
    for (const { body } of reached) {
      if (!body) return new Set(this.all);
      walk(body, (expr) => {
        for (const name of this.readsOf(expr)) names.add(name);
        reached.add(this.calleeOf(expr) ?? method);
        return true;
      });
    }
    return names;
  }

  /** Whether every call of a method reads a field, unless it faults first. When in doubt, it does not. */
  alwaysReads(method: Callable, name: string, callers: readonly Callable[] = []): boolean {
    if (!method.body || callers.includes(method)) return false;
    let mayBeSpared = false;
    const maySet = (expr: Expr): boolean =>
      expr.kind === 'assign' ? ownField(expr.target) === name : this.calleeOf(expr) !== undefined;
    const reads = (expr: Expr): boolean => {
      if (certainOperandsOf(expr).some(reads)) return true;
      if (mayBeSpared) return false;
      const callee = this.calleeOf(expr);
      if (ownField(expr) === name || (callee && this.alwaysReads(callee, name, [...callers, method]))) return true;
      mayBeSpared = someExpr(expr, (part) => mayLeaveOrWait(part) || maySet(part));
      return false;
    };
    return this.summaryOf(method).reads.has(name) && reads(method.body);
  }

  summaryOf(method: Callable): Summary {
    const known = this.summaries.get(method);
    if (known) return known;
    const rough = { sets: new Set<string>(), reads: this.mentions(method) };
    this.summaries.set(method, rough);
    if (!method.body) return rough;
    const { sets, reads } = this.follow(method.body);
    const leavesEarly = someExpr(method.body, (expr) => expr.kind === 'return' || does(expr, 'replies'));
    const summary = { sets: leavesEarly ? rough.sets : sets, reads };
    this.summaries.set(method, summary);
    return summary;
  }

  /** @param onStep Is told what has been set when an expression's operands have been evaluated. */
  follow(body: Expr, onStep?: (expr: Expr, set: Names) => void): Summary {
    const reads: Names = new Set();
    const after = (exprs: readonly (Expr | undefined)[], before: Names): Names => {
      const set = new Set(before);
      for (const expr of exprs) if (expr) visit(expr, set);
      return set;
    };
    const join = (set: Names, outcomes: readonly Names[]): void => {
      for (const name of this.all) if (outcomes.every((outcome) => outcome.has(name))) set.add(name);
    };
    const visit = (expr: Expr, set: Names): void => {
      const written = expr.kind === 'assign' && !expr.operator ? ownField(expr.target) : undefined;
      const children = childrenOf(expr);
      if (written !== undefined) {
        visit(children[1]!, set);
        set.add(written);
      } else if (expr.kind === 'if') {
        const outcomes = expr.branches.map(({ condition, body: branch }) => after([condition, branch], set));
        join(set, [...outcomes, after([expr.otherwise], set)]);
      } else if (expr.kind === 'match') {
        visit(expr.subject, set);
        const bodies = new Set(expr.clauses.map((clause) => clause.body));
        const outcomes = children.slice(1).map((child) => [child, after([child], set)] as const);
        join(
          set,
          outcomes.filter(([child]) => bodies.has(child)).map(([, outcome]) => outcome),
        );
      } else if (expr.kind === 'try') {
        after([expr.cleanup], set);
        join(
          set,
          [expr, ...expr.handlers].map((part) => after([part.body], set)),
        );
      } else if (runsInOrder(expr) || isHook(expr)) for (const child of children) visit(child, set);
      else for (const child of children) after([child], set);
      onStep?.(expr, set);
      const callee = this.calleeOf(expr);
      const summary = callee && this.summaryOf(callee);
      for (const name of summary?.reads ?? this.readsOf(expr)) if (!set.has(name)) reads.add(name);
      const throws = expr.kind === 'operation' && expr.operation === 'throw';
      for (const name of throws ? this.all : (summary?.sets ?? [])) set.add(name);
    };
    return { sets: after([body], new Set()), reads };
  }
}

/** Whether all of an expression's children are sure to run, once. Any other form is taken to set nothing. */
function runsInOrder({ kind }: Expr): boolean {
  return kind === 'block' || kind === 'convert' || kind === 'declare' || kind === 'borrow';
}

/** The operands that are evaluated whenever an expression is. */
function certainOperandsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'if') return [expr.branches[0]!.condition];
  if (expr.kind === 'match') return [expr.subject];
  if (expr.kind === 'assign') return expr.operator ? childrenOf(expr) : childrenOf(expr).slice(1);
  if (expr.kind === 'binary') return childrenOf(expr).slice(0, MAY_SKIP_RIGHT.has(expr.operator) ? 1 : 2);
  return runsInOrder(expr) || STRICT_FORMS.has(expr.kind) ? childrenOf(expr) : [];
}

function mayLeaveOrWait(expr: Expr): boolean {
  const throws = expr.kind === 'operation' && expr.operation === 'throw';
  return throws || expr.kind === 'return' || does(expr, 'replies') || does(expr, 'letsMessagesIn');
}

/**
 * Gives each such field with the methods that may read it. One that `init` itself reads first is meant to start as zero.
 * @param blocksAt Whether a call in `init` may wait.
 */
export function findLateFields(nominal: Nominal, blocksAt: (expr: Expr) => boolean): Map<Field, Readers> {
  const body = nominal.init!.body!;
  const flow = new FieldFlow(nominal);
  const late: Names = new Set();
  const { sets, reads } = flow.follow(body, (expr, set) => {
    const isPlainWait = does(expr, 'blocks') && !does(expr, 'letsMessagesIn');
    if (isPlainWait || !blocksAt(expr)) return;
    for (const name of nominal.fields.keys()) if (!set.has(name)) late.add(name);
  });
  const inherited = nominal.inclusions.flatMap(({ type }) => [...type.nominal.methods.keys()]);
  const methods = [...new Set([...nominal.methods.keys(), ...inherited])].flatMap(
    (name) => nominal.methods.get(name) ?? findMethod(selfType(nominal), name)?.method ?? [],
  );
  const fields = [...nominal.fields.values()].filter(
    ({ name }) => late.has(name) && sets.has(name) && !reads.has(name),
  );
  const readersOf = ({ name }: Field): Readers => ({
    possible: methods.filter((method) => flow.summaryOf(method).reads.has(name)),
    certain: methods.filter((method) => flow.alwaysReads(method, name)),
  });
  return new Map(fields.map((field) => [field, readersOf(field)]));
}
