import type { Code } from '../../diagnostics/codes.ts';
import type { Details } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Scope } from '../../resolve/scope.ts';
import type * as Syntax from '../../syntax/tree.ts';
import type { TypeScope } from '../declarations/annotations.ts';
import type { Checker } from '../environment.ts';
import { CONTAGIOUS, Mode, type Modes, modesOf } from '../modes.ts';
import { type Callable, newVariable, type Variable, visibleTypeParams } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { ERROR, NEVER, selfType, type Type, UNIT } from '../type.ts';

/** What the context knows about an expression's type. */
export interface Hint {
  /** The expected type, with `error` for its unknown parts. */
  readonly type: Type;
  /** Why the type is required. A hint without a reason only guides inference. */
  readonly why?: Reason;
  /** Whether the type's unknown parts may be due to an error that has been reported. */
  readonly isCascading?: boolean;
}

export type Requirement = Hint & { readonly why: Reason };

export interface Reason {
  /** Completes "expected T …": `for argument 2 of f`. */
  readonly text: string;
  /** The place that makes the type required, such as an annotation. */
  readonly span?: Span;
}

/** The hint for an expression whose value nothing uses. */
export const DISCARDED: Hint = { type: UNIT };

/** The hint for what is printed, assigned to or consumed, which is never meant to be a method. */
export const NO_METHOD: Hint = { type: ERROR };

/** The function or closure whose code is being checked. */
export interface Frame {
  readonly outer: Frame | undefined;
  /** The required result. For a closure it is unknown unless it is declared or expected. */
  result: Requirement | undefined;
  /** The innermost loop around the code. */
  loop: { isContinued: boolean } | undefined;
  /** How many `try`s are around the code, and `defer`s before it. */
  tries: number;
  isDeferred: boolean;
  readonly captures: Set<Variable>;
  capturedModes: Modes;
}

interface Binding {
  readonly variable: Variable;
  readonly frame: Frame;
  readonly isClosureParam: boolean;
  readonly shadowed: Binding | undefined;
}

/** The state of checking one function's body. */
export class Body {
  readonly names: Scope;
  /** The scope for written types, which a generic closure extends with its type parameters. */
  types: TypeScope;
  readonly thisType: Type | undefined;
  frame: Frame;
  /** Variables that hold a new object which nothing else has seen yet. */
  readonly fresh = new Set<Variable>();
  /** The arguments of new actors, where `consume` can hand over a JavaScript object. */
  readonly actorArguments = new Set<Syntax.Expr>();
  private readonly bindings = new Map<string, Binding>();
  private readonly declared: string[] = [];

  constructor(
    readonly checker: Checker,
    readonly callable: Callable,
  ) {
    const { module, owner } = callable;
    this.names = checker.environment.scopeOf(module);
    this.types = {
      checker,
      module,
      typeParams: visibleTypeParams(callable),
      onParam: (param) => this.checkTypeName(param.name),
    };
    // The object behind a read or modeless trait may have any mode, so such a trait's `this` must not be kept.
    const guarded = owner?.syntax.kind === 'trait' && (owner.declaredMode || Mode.read) === Mode.read;
    this.thisType = owner && selfType(owner, guarded ? Mode.subord : 0);
    this.frame = newFrame(undefined);
  }

  get stringType(): Type {
    return this.checker.environment.stringType;
  }

  get inClosure(): boolean {
    return this.frame.outer !== undefined;
  }

  report(code: Code, span: Span, message: string, details?: Details): void {
    this.checker.reporter.report(code, span, message, details);
  }

  /** Reports an error, and gives the placeholder with which checking goes on. */
  fail(code: Code, span: Span, message: string, details?: Details): Expr {
    this.report(code, span, message, details);
    return failed(span);
  }

  scoped<T>(check: () => T): T {
    const mark = this.declared.length;
    const result = check();
    while (this.declared.length > mark) {
      const name = this.declared.pop()!;
      const { shadowed } = this.bindings.get(name)!;
      if (shadowed) this.bindings.set(name, shadowed);
      else this.bindings.delete(name);
    }
    return result;
  }

  inNewFrame<T>(check: (frame: Frame) => T): T {
    const outer = this.frame;
    this.frame = newFrame(outer);
    const result = this.scoped(() => check(this.frame));
    this.frame = outer;
    return result;
  }

  declare(name: Syntax.Name, type: Type, mutable: boolean, valSpan?: Span): Variable {
    return this.add(newVariable(name, type, mutable, valSpan));
  }

  add(variable: Variable, isClosureParam = false): Variable {
    const { name } = variable;
    this.bindings.set(name, { variable, frame: this.frame, isClosureParam, shadowed: this.bindings.get(name) });
    this.declared.push(name);
    this.checker.environment.observer?.variable(variable);
    return variable;
  }

  has(name: string): boolean {
    return this.bindings.has(name);
  }

  /** Finds a variable without capturing it. */
  peek(name: string): Variable | undefined {
    return this.bindings.get(name)?.variable;
  }

  isMutable(name: string): boolean {
    return this.bindings.get(name)?.variable.mutable ?? false;
  }

  /** Finds a variable, and has every closure between here and its declaration capture it. */
  use(name: string): Variable | undefined {
    const binding = this.bindings.get(name);
    if (!binding) return undefined;
    const { variable } = binding;
    for (let frame = this.frame; frame !== binding.frame; frame = frame.outer!) {
      frame.captures.add(variable);
      frame.capturedModes |= modesOf(variable.type) & CONTAGIOUS;
    }
    return variable;
  }

  isCaptured(variable: Variable): boolean {
    return this.frame.captures.has(variable);
  }

  /** Has every enclosing closure capture state of these modes. */
  capture(modes: Modes): void {
    for (let frame = this.frame; frame.outer; frame = frame.outer) frame.capturedModes |= modes;
  }

  variableNames(): Iterable<string> {
    return this.bindings.keys();
  }

  findHelper(name: string): Callable | undefined {
    for (let callable: Callable | undefined = this.callable; callable; callable = callable.parent) {
      const helper = callable.helpers.get(name);
      if (helper) return helper;
    }
    return undefined;
  }

  private checkTypeName(name: string): void {
    const binding = this.bindings.get(name);
    if (!binding?.isClosureParam) return;
    this.report(
      'name/duplicate',
      binding.variable.span,
      `\`${name}\` is both this parameter and a type parameter that the closure uses`,
    );
  }
}

function newFrame(outer: Frame | undefined): Frame {
  return {
    outer,
    result: undefined,
    loop: undefined,
    tries: 0,
    isDeferred: false,
    captures: new Set(),
    capturedModes: 0,
  };
}

/**
 * The placeholder for a faulty expression. It also stands, unreported, for an operation that is never reached because
 * one of its operands gives no value.
 */
export function failed(span: Span, args: readonly Expr[] = []): Expr {
  return { kind: 'error', args, type: args.some(({ type }) => type.kind === 'never') ? NEVER : ERROR, span };
}

export function unitValue(span: Span): Expr {
  return { kind: 'constant', value: undefined, type: UNIT, span };
}

export function variableUse(variable: Variable, span: Span): Expr {
  return { kind: 'variable', variable, type: variable.type, span };
}
