/** The state of lowering: what a module's code shares, and the statements of the function that is being built. */
import { type Effects, getsBlockingClosure, type ModuleEffects, OWN_PARAM } from '../analyse/blocking/effects.ts';
import type { Blocking } from '../analyse/blocking/solver.ts';
import type { InlineSends } from '../analyse/inline-sends.ts';
import { type Evidence, type Form, identifier } from '../analyse/mangle.ts';
import type { RaceChecks } from '../analyse/race-checks.ts';
import type { ModuleRecursion } from '../analyse/recursion.ts';
import type { TailCalls } from '../analyse/tail-calls.ts';
import { placeOf, type Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import type { Module } from '../resolve/module.ts';
import type { Callable, Field, Nominal, TypeParam, Variable } from '../types/symbols.ts';
import type { Expr } from '../types/tree.ts';
import type { Converters } from './boundary/converters.ts';
import type { Kernels } from './kernels/sites.ts';
import type { Borrower } from './loans.ts';
import type { Instantiation, Instantiations } from './monomorphise.ts';
import type { TailState } from './tail-calls.ts';

/** What all the code of one module shares. */
export interface LoweringContext extends RaceChecks {
  readonly module: Module;
  readonly effects: ModuleEffects;
  readonly blocking: Blocking;
  readonly converters: Converters;
  readonly stringClass: Nominal;
  /** When false, every check is made and every message goes through a mailbox. */
  readonly optimises: boolean;
  /** The module's own fields that never hold `null`. */
  readonly nonNullFields: ReadonlySet<Field>;
  readonly inlineSends: InlineSends;
  /** Set if some of the module's code is also compiled to WebAssembly. */
  readonly kernels: Kernels | undefined;
  readonly tailCalls: ReadonlyMap<Callable, TailCalls>;
  /** Set if recursion must not depend on the engine's stack. */
  readonly recursion: ModuleRecursion | undefined;
  readonly foreignNames: Set<string>;
  /**
   * The template copies of the module that is being emitted. While an imported template is lowered, that is not
   * `module`.
   */
  readonly instantiations: Instantiations;
  /** Set while a template is lowered for certain arguments. */
  readonly copy?: Instantiation;
}

/** What the value of an expression is for. */
export type Destination = 'drop' | 'return' | { readonly target: ir.Expr };

/** Collects the statements of one JavaScript function. */
export class Builder {
  out: ir.Stmt[] = [];
  self: ir.Expr = { kind: 'this', nonNull: true };
  loop: ir.Label | undefined;
  /** The value of a `return` that has none, and of the end of a body that gives `unit`. */
  unitResult: ir.Expr | undefined;
  /** How many closures around this code are emitted in both forms. */
  doubled = 0;
  /** Finds what was passed for a type parameter. That of a class or trait is reached through `self`. */
  evidence: (param: TypeParam, kind: Evidence, self?: ir.Expr) => ir.Expr | undefined = () => undefined;
  /** The bounds of the variables that only count. */
  counters: ReadonlyMap<Variable, ir.Bounds> = new Map();
  /** The last uses of variables that hold streams. Each empties its variable, so that the items can be collected. */
  lastUses: ReadonlyMap<Expr, Variable> = new Map();
  /** Whether the function passes a stream to some call. */
  passesStreams = false;
  /** The messages after which the actor's turn is over. */
  finalSends: ReadonlySet<Expr> = new Set();
  tails: TailState | undefined;
  /** The expressions around this code that mark places as lent, outermost first. */
  readonly borrowers: Borrower[] = [];
  /** In an `init` that watches fields, the variable that holds the chain of its watches. */
  watchChain: ir.Expr | undefined;
  readonly effects: Effects;
  private readonly variables = new Map<Variable, ir.Expr>();
  private scratchLocal: ir.Local | undefined;

  constructor(
    readonly context: LoweringContext,
    readonly callable: Callable,
    readonly form: Form,
  ) {
    this.effects = context.effects.bodies.get(callable)!;
  }

  /** Whether a call or wait has to be made in the way that can block. */
  blocksAt(expr: Expr): boolean {
    const { blocking, module } = this.context;
    const causes = this.form === 'blocking' ? (this.effects.causes.get(expr) ?? []) : [];
    return causes.some((cause) =>
      blocking.may(module, cause === OWN_PARAM ? getsBlockingClosure(this.callable) : cause),
    );
  }

  push(statement: ir.Stmt): void {
    this.out.push(statement);
  }

  pushAll(statements: readonly ir.Stmt[]): void {
    for (const statement of statements) this.out.push(statement);
  }

  /** Builds code that may not run, apart from the current statements. */
  apart<T>(build: () => T): { body: ir.Stmt[]; result: T } {
    const { out } = this;
    const body = (this.out = []);
    const result = build();
    this.out = out;
    return { body, result };
  }

  block(build: () => void): ir.Stmt[] {
    return this.apart(build).body;
  }

  deliver(value: ir.Expr, destination: Destination): void {
    if (value === ir.UNDEFINED && ir.endsInJump(this.out)) return;
    if (destination === 'return')
      this.push({ kind: 'return', value: value === ir.UNDEFINED ? this.unitResult : value });
    else if (destination !== 'drop') this.push(ir.assign(destination.target, value));
    else if (!ir.isPath(value)) this.push({ kind: 'run', value });
  }

  /** A variable for the value of something that takes statements to compute. */
  temporary(hint: string, value?: ir.Expr): ir.Expr {
    const local = { hint };
    this.push({ kind: 'declare', local, value, changes: true });
    return ir.read(local, value !== undefined);
  }

  /** Evaluates an expression now, and gives one that stands for its value from here on. */
  stable(value: ir.Expr, hint: string): ir.Expr {
    if (ir.isStable(value)) return value;
    const local = { hint };
    this.push({ kind: 'declare', local, value, changes: false });
    return { ...ir.read(local), bounds: value.bounds, nonNull: value.nonNull, span: value.span };
  }

  /** Like `stable`, for a value that is used again before anything else runs. */
  path(value: ir.Expr, hint: string): ir.Expr {
    return ir.isPath(value) ? value : this.stable(value, hint);
  }

  /** A variable for a value that is used again within the same expression. */
  scratch(): ir.Expr {
    return ir.read((this.scratchLocal ??= { hint: 'at' }), true);
  }

  /** Gives a variable a new local, which the caller declares. */
  introduce(variable: Variable, facts?: Pick<ir.Expr, 'bounds' | 'nonNull'>): ir.Local & { readonly changes: boolean } {
    const changes =
      variable.changes ||
      (Boolean(this.tails?.loops.size) && this.callable.params.some((param) => param === variable)) ||
      (variable.type.kind === 'stream' && [...this.lastUses.values()].includes(variable));
    const local = { hint: identifier(variable.name), changes };
    const known = changes
      ? { bounds: this.counters.get(variable) }
      : { bounds: facts?.bounds, nonNull: facts?.nonNull };
    this.variables.set(variable, { ...ir.read(local, changes), ...known });
    return local;
  }

  declare(variable: Variable, value: ir.Expr): void {
    if (variable.storage) return this.push(ir.assign(this.lookup(variable), value));
    const local = this.introduce(variable, value);
    this.push({ kind: 'declare', local, value, changes: local.changes });
  }

  alias(variable: Variable, value: ir.Expr): void {
    this.variables.set(variable, value);
  }

  has(variable: Variable): boolean {
    return this.variables.has(variable);
  }

  lookup(variable: Variable): ir.Expr {
    const known = this.variables.get(variable);
    if (known) return known;
    const { specifier, object, property } = variable.storage!;
    return ir.member({ kind: 'global', home: { kind: 'foreign', specifier }, name: object }, property);
  }

  site(span: Span): ir.Expr {
    return ir.constant(placeOf(span));
  }

  /** Wraps a reference in a check for `null`, unless it is known not to be. */
  nullChecked(value: ir.Expr, span: Span): ir.Expr {
    if (value.nonNull) return value;
    return { ...ir.binary('??', value, ir.primitive('nullFault', [this.site(span)], span)), nonNull: true };
  }

  /** Checks a reference before the operands that follow it are evaluated, and gives an expression for its value. */
  checked(value: ir.Expr, span: Span, hint: string): ir.Expr {
    if (!ir.isStable(value)) return this.stable(this.nullChecked(value, span), hint);
    this.deliver(this.nullChecked(value, span), 'drop');
    return { ...value, nonNull: true };
  }

  finish(params: readonly ir.Local[]): ir.Code {
    const last = this.out.at(-1);
    if (last?.kind === 'return' && !last.value) this.out.pop();
    if (this.scratchLocal)
      this.out.unshift({ kind: 'declare', local: this.scratchLocal, value: undefined, changes: true });
    return { params, body: this.out, isGenerator: this.form === 'blocking' };
  }
}
