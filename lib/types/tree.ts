/** The typed tree: names are symbols, every change of type is a node, and sugar is gone. */
import type { Expression } from 'estree';
import type { Span } from '../diagnostics/source.ts';
import type { ArithmeticOperator, OrderOperator } from '../syntax/tree.ts';
import type { CCode } from './c.ts';
import type { ScriptNode } from './javascript/code.ts';
import type { Callable, Field, Nominal, Variable } from './symbols.ts';
import type { Type } from './type.ts';

interface Node {
  readonly type: Type;
  readonly span: Span;
}

/** An integer is a `bigint`; `()` is `undefined`. */
export type Constant = bigint | number | string | boolean | null | undefined;

/** Operations of the language that take plain operands. */
export type Operation =
  | 'get'
  | 'await'
  | 'suspend'
  | 'forward'
  | 'chain'
  | 'async'
  | 'yield'
  | 'endStream'
  | 'eos'
  | 'getNext'
  | 'parMerge'
  | 'parMap'
  | 'print'
  | 'perror'
  | 'exit'
  | 'abort'
  | 'assertionFailed'
  | 'throw'
  | 'not'
  | 'negate'
  | 'length'
  | 'newArray'
  | 'range'
  | 'concatenate'
  /** The layouts of `f"…"`. All operands but the first are constants. */
  | 'layOutNumber'
  | 'pad'
  | 'startReading'
  | 'stopReading'
  /** A call of the sanitizer's runtime, whose name is the last operand. Only lib/sanitize/ makes one. */
  | 'sanitize'
  /** The descriptor of its operand's type. */
  | 'describe';

/** Embedded JavaScript. Each `#{…}` is an identifier, named in `holes`. */
export interface ForeignCode {
  readonly expression: Expression;
  readonly holes: readonly string[];
  /** The identifiers in it, which no name of ours may hide. */
  readonly names: ReadonlySet<string>;
}

/** A test at run time of whether a value has a narrower type. */
export interface TypeTest {
  readonly subject: Type;
  readonly target: Type;
  /**
   * `member`: it picks among the members of a union. `view`: it asks an object for more than its reference shows, which
   * the object may refuse. `descriptor`: it compares a type parameter with a type.
   */
  readonly by: 'member' | 'view' | 'descriptor';
  /** The members of the subject's type that always pass. */
  readonly covered: readonly Type[];
}

export type Pattern = { readonly span: Span } & (
  | { readonly kind: 'wildcard' }
  | { readonly kind: 'bind'; readonly variable: Variable }
  | { readonly kind: 'constant'; readonly value: Constant }
  | { readonly kind: 'nothing' }
  | { readonly kind: 'just'; readonly item: Pattern; readonly itemType: Type }
  | { readonly kind: 'tuple'; readonly items: readonly Pattern[] }
  | {
      readonly kind: 'case';
      readonly nominal: Nominal;
      /** The case with its type arguments. */
      readonly type: Type;
      readonly items: readonly Pattern[];
      readonly itemTypes: readonly Type[];
    }
  /** The first alternative that fits. All bind the same variables, none of which is linear, borrowed or subordinate. */
  | { readonly kind: 'either'; readonly alternatives: readonly Pattern[] }
  | { readonly kind: 'test'; readonly test: TypeTest; readonly item: Pattern }
  /** Binds the value to `subject`, evaluates `call`, and matches its result. */
  | { readonly kind: 'extractor'; readonly subject: Variable; readonly call: Expr; readonly result: Pattern }
);

export interface Clause {
  readonly pattern: Pattern;
  readonly guard: Expr | undefined;
  readonly body: Expr;
}

export interface Branch {
  readonly condition: Expr;
  readonly body: Expr;
}

/** It catches what has the variable's type. */
export interface Handler {
  readonly variable: Variable;
  readonly body: Expr;
}

export interface Application {
  readonly callee: Callable;
  /** One for each of `allTypeParams(callee)`. */
  readonly typeArgs: readonly Type[];
  readonly args: readonly Expr[];
}

interface ClosureArguments {
  /** Set where a generic closure is called or is given a plain function type: one for each of its type parameters. */
  readonly closureTypeArgs?: readonly Type[];
}

export type Expr = Node &
  (
    | { readonly kind: 'constant'; readonly value: Constant }
    | { readonly kind: 'variable'; readonly variable: Variable }
    | { readonly kind: 'this' }
    | { readonly kind: 'nothing' }
    | { readonly kind: 'just'; readonly item: Expr }
    | { readonly kind: 'tuple'; readonly items: readonly Expr[] }
    | { readonly kind: 'array'; readonly items: readonly Expr[] }
    /** The pieces of a printed text. `byContent` shows them as `f"…"` does, rather than as `print` does. */
    | { readonly kind: 'format'; readonly items: readonly Expr[]; readonly byContent?: true }
    | { readonly kind: 'field'; readonly target: Expr; readonly field: Field }
    | { readonly kind: 'index'; readonly array: Expr; readonly index: Expr }
    | { readonly kind: 'item'; readonly tuple: Expr; readonly index: number }
    | { readonly kind: 'operation'; readonly operation: Operation; readonly args: readonly Expr[] }
    | {
        readonly kind: 'binary';
        readonly left: Expr;
        readonly right: Expr;
        readonly operator: ArithmeticOperator | OrderOperator | '==' | '!=' | '&&' | '||';
        /** Set for an `==` on a type parameter if a linear operand may be given away before the two are compared. */
        movesOperand?: boolean;
      }
    /** A change of number type, an upcast, a loan, or dropping a value for `()`. With a test, a cast that may fail. */
    | ({ readonly kind: 'convert'; readonly value: Expr; readonly test?: TypeTest } & ClosureArguments)
    | ({ readonly kind: 'call' } & Application)
    /** With `isSuper`, the trait's own method runs, although the class overrides it. */
    | ({ readonly kind: 'method'; readonly target: Expr; readonly isSuper?: true } & Application)
    | ({ readonly kind: 'send'; readonly target: Expr } & Application)
    | ({ readonly kind: 'invoke'; readonly closure: Expr; readonly args: readonly Expr[] } & ClosureArguments)
    | {
        readonly kind: 'new';
        readonly nominal: Nominal;
        readonly typeArgs: readonly Type[];
        readonly args: readonly Expr[];
      }
    | {
        readonly kind: 'closure';
        readonly params: readonly Variable[];
        readonly body: Expr;
        readonly captures: readonly Variable[];
        /** The linear variables that it takes for good, directly or through closures that it captures. */
        takes?: readonly Variable[];
        /** `inferred`: its result type came from its body. `reference`: it stands for a named function, and only calls that. */
        readonly origin: 'declared' | 'inferred' | 'reference';
      }
    | { readonly kind: 'declare'; readonly variables: readonly Variable[]; readonly value: Expr }
    | {
        readonly kind: 'assign';
        readonly target: Expr;
        readonly operator: ArithmeticOperator | undefined;
        readonly value: Expr;
      }
    | { readonly kind: 'consume'; readonly place: Expr }
    | { readonly kind: 'borrow'; readonly variable: Variable; readonly value: Expr; readonly body: Expr }
    | { readonly kind: 'block'; readonly body: readonly Expr[] }
    | { readonly kind: 'if'; readonly branches: readonly Branch[]; readonly otherwise: Expr }
    | {
        readonly kind: 'match';
        readonly subject: Expr;
        readonly clauses: readonly Clause[];
        readonly isExhaustive: boolean;
      }
    | { readonly kind: 'while'; readonly condition: Expr; readonly body: Expr; readonly testsFirst: boolean }
    | { readonly kind: 'repeat'; readonly variable: Variable; readonly times: Expr; readonly body: Expr }
    | {
        readonly kind: 'for';
        readonly variable: Variable;
        readonly source: Expr;
        readonly step: Expr | undefined;
        readonly body: Expr;
      }
    | {
        readonly kind: 'try';
        readonly body: Expr;
        readonly handlers: readonly Handler[];
        readonly cleanup: Expr | undefined;
      }
    | { readonly kind: 'break' | 'continue' }
    | { readonly kind: 'return'; readonly value: Expr }
    | { readonly kind: 'embed'; readonly code: ForeignCode; readonly args: readonly Expr[] }
    | { readonly kind: 'embedC'; readonly code: CCode; readonly args: readonly Expr[] }
    | ScriptNode
    /** It stands where checking failed, and keeps what could be checked. */
    | { readonly kind: 'error'; readonly args: readonly Expr[] }
  );

export type ExprOf<Kind extends Expr['kind']> = Expr & { readonly kind: Kind };

export function subpatterns(pattern: Pattern): readonly Pattern[] {
  switch (pattern.kind) {
    case 'just':
    case 'test':
      return [pattern.item];
    case 'tuple':
    case 'case':
      return pattern.items;
    case 'either':
      return pattern.alternatives;
    case 'extractor':
      return [pattern.result];
    case 'wildcard':
    case 'bind':
    case 'constant':
    case 'nothing':
      return [];
  }
}

function addExtractorCalls(pattern: Pattern, calls: Expr[]): Expr[] {
  if (pattern.kind === 'extractor') calls.push(pattern.call);
  for (const part of subpatterns(pattern)) addExtractorCalls(part, calls);
  return calls;
}

export function extractorCalls(pattern: Pattern): Expr[] {
  return addExtractorCalls(pattern, []);
}

export function boundVariables(pattern: Pattern): Variable[] {
  if (pattern.kind === 'either') return boundVariables(pattern.alternatives[0]!);
  return pattern.kind === 'bind' ? [pattern.variable] : subpatterns(pattern).flatMap(boundVariables);
}

/** The expressions directly inside one, in the order in which they run. */
export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'break':
    case 'continue':
      return [];
    case 'just':
      return [expr.item];
    case 'tuple':
    case 'array':
    case 'format':
      return expr.items;
    case 'field':
      return [expr.target];
    case 'index':
      return [expr.array, expr.index];
    case 'item':
      return [expr.tuple];
    case 'operation':
    case 'call':
    case 'new':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return expr.args;
    case 'binary':
      return [expr.left, expr.right];
    case 'convert':
    case 'declare':
    case 'return':
      return [expr.value];
    case 'method':
    case 'send':
      return [expr.target, ...expr.args];
    case 'invoke':
      return [expr.closure, ...expr.args];
    case 'closure':
      return [expr.body];
    case 'assign':
      return [expr.target, expr.value];
    case 'consume':
      return [expr.place];
    case 'borrow':
      return [expr.value, expr.body];
    case 'block':
      return expr.body;
    case 'if':
      return [...expr.branches.flatMap(({ condition, body }) => [condition, body]), expr.otherwise];
    case 'match': {
      const children = [expr.subject];
      for (const { pattern, guard, body } of expr.clauses) {
        addExtractorCalls(pattern, children);
        if (guard) children.push(guard);
        children.push(body);
      }
      return children;
    }
    case 'while':
      return expr.testsFirst ? [expr.condition, expr.body] : [expr.body, expr.condition];
    case 'try':
      return [expr.body, ...expr.handlers.map(({ body }) => body), ...(expr.cleanup ? [expr.cleanup] : [])];
    case 'repeat':
      return [expr.times, expr.body];
    case 'for':
      return [expr.source, ...(expr.step ? [expr.step] : []), expr.body];
  }
}

/** Visits an expression and all inside it. A visit that returns `false` skips what is inside. */
export function walk(expr: Expr, visit: (expr: Expr) => boolean | undefined): void {
  if (visit(expr) !== false) for (const child of childrenOf(expr)) walk(child, visit);
}

export function someExpr(expr: Expr, test: (expr: Expr) => boolean): boolean {
  return test(expr) || childrenOf(expr).some((child) => someExpr(child, test));
}

export function withoutConversion(expr: Expr): Expr {
  return expr.kind === 'convert' ? withoutConversion(expr.value) : expr;
}

/** The statements of a body, whatever blocks and conversions wrap them. */
export function statementsOf(expr: Expr): Expr[] {
  const bare = withoutConversion(expr);
  return bare.kind === 'block' ? bare.body.flatMap(statementsOf) : [bare];
}
