/** A small imperative language with JavaScript's meaning. Its variables are symbols, which `emit` gives their names. */
import type { Bounds } from '../analyse/counters.ts';
import type { Tracking } from '../analyse/recursion.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Constant, ForeignCode } from '../types/tree.ts';

export type { Bounds };

/** The bounds of the length of an array or a string. */
export const LENGTH: Bounds = { min: 0, max: 2 ** 32 };

export interface Local {
  readonly hint: string;
}

export interface Label {
  readonly hint: string;
}

/** Where a name outside the current function lives. */
export type Home =
  | { readonly kind: 'module'; readonly id: string }
  /** A definition of the module being emitted, whichever that is. */
  | { readonly kind: 'here' }
  | { readonly kind: 'runtime' }
  | { readonly kind: 'foreign'; readonly specifier: string };

export type BinaryOperator =
  | '+'
  | '-'
  | '*'
  | '**'
  | '/'
  | '%'
  | '&'
  | '|'
  | '^'
  | '<<'
  | '>>'
  | '>>>'
  | '<'
  | '<='
  | '>'
  | '>='
  | '==='
  | '!=='
  | '&&'
  | '||'
  | '??';

interface Facts {
  readonly span?: Span;
  readonly bounds?: Bounds;
  /** Proved not to be `null`. */
  readonly nonNull?: boolean;
}

/** The mark of a call that may be a step of a recursion. */
export interface RecursiveCall {
  /** How a stack trace shows the call. Empty for one that the program's author has not written. */
  readonly frame: string;
  /** Set if caller and callee are on a cycle of direct calls: its name. */
  readonly cycle?: string;
}

export type Expr = Facts &
  (
    | { readonly kind: 'constant'; readonly value: Constant }
    | { readonly kind: 'local'; readonly local: Local; readonly changes: boolean }
    | { readonly kind: 'this' }
    | { readonly kind: 'global'; readonly home: Home; readonly name: string }
    /** `isOwn` marks a method of the very class that the code is in, whichever object it is called on. */
    | { readonly kind: 'member'; readonly object: Expr; readonly name: string; readonly isOwn?: boolean }
    | { readonly kind: 'index'; readonly object: Expr; readonly index: Expr }
    | {
        readonly kind: 'call' | 'new';
        readonly callee: Expr;
        readonly args: readonly Expr[];
        readonly recursive?: RecursiveCall;
      }
    | { readonly kind: 'array' | 'sequence'; readonly items: readonly Expr[] }
    | { readonly kind: 'object'; readonly entries: readonly (readonly [string, Expr])[] }
    | { readonly kind: 'template'; readonly parts: readonly Expr[] }
    | { readonly kind: 'unary'; readonly operator: '!' | '+' | '-' | 'typeof'; readonly operand: Expr }
    | {
        readonly kind: 'binary';
        readonly operator: BinaryOperator;
        readonly left: Expr;
        readonly right: Expr;
        readonly comparesIntegers?: boolean;
      }
    | { readonly kind: 'conditional'; readonly test: Expr; readonly then: Expr; readonly otherwise: Expr }
    | { readonly kind: 'assign'; readonly target: Expr; readonly value: Expr }
    | { readonly kind: 'yield'; readonly value: Expr; readonly delegates?: boolean }
    /** An arrow function, which sees the enclosing `this`, unless it has `hasThis` or is a generator. */
    | { readonly kind: 'function'; readonly code: Code; readonly hasThis?: boolean }
    | { readonly kind: 'foreign'; readonly code: ForeignCode; readonly args: readonly Expr[] }
  );

export type Stmt =
  | { readonly kind: 'declare'; readonly local: Local; readonly value: Expr | undefined; readonly changes: boolean }
  | { readonly kind: 'run'; readonly value: Expr }
  | { readonly kind: 'throw'; readonly value: Expr }
  | {
      readonly kind: 'try';
      readonly body: readonly Stmt[];
      readonly handler?: { readonly local: Local; readonly body: readonly Stmt[] };
      readonly cleanup?: readonly Stmt[];
    }
  | { readonly kind: 'return'; readonly value: Expr | undefined }
  | { readonly kind: 'if'; readonly test: Expr; readonly then: readonly Stmt[]; readonly otherwise: readonly Stmt[] }
  | {
      readonly kind: 'switch';
      readonly subject: Expr;
      readonly cases: readonly { value: Constant; body: readonly Stmt[] }[];
    }
  | { readonly kind: 'block'; readonly label: Label; readonly body: readonly Stmt[] }
  | {
      readonly kind: 'loop';
      readonly label: Label;
      readonly test: Expr;
      readonly testsFirst: boolean;
      readonly body: readonly Stmt[];
      readonly counter?: { readonly local: Local; readonly start: Expr; readonly next: Expr };
    }
  | { readonly kind: 'break' | 'continue'; readonly label: Label };

export interface Code {
  readonly params: readonly Local[];
  readonly body: readonly Stmt[];
  readonly isGenerator: boolean;
  /** Set if a recursion may pass through the function, and must not depend on the engine's stack. */
  readonly tracking?: Tracking;
}

export interface Method {
  readonly kind: 'constructor' | 'method' | 'get';
  readonly name: string;
  readonly code: Code;
  readonly span?: Span;
}

export type Definition = {
  readonly name: string;
  readonly isExported: boolean;
  readonly span?: Span;
  /** For a template's copy: the module and the name of the original. */
  readonly origin?: { readonly module: string; readonly name: string };
} & (
  | { readonly kind: 'function'; readonly code: Code }
  /** Evaluating it has no effect, so a bundler may drop it. */
  | { readonly kind: 'constant'; readonly value: Expr }
  /** Evaluated when the module is loaded. */
  | { readonly kind: 'effect'; readonly value: Expr }
  /** `types` are the ids of the class and its traits, and `offered` those that a cast may find, if not all. */
  | {
      readonly kind: 'class';
      readonly methods: readonly Method[];
      readonly types?: readonly string[];
      readonly offered?: readonly string[];
    }
);

export interface Module {
  /** The id of the Encore module that this was lowered from. Absent for a facade. */
  readonly id: string | undefined;
  readonly definitions: readonly Definition[];
  /** The modules that have to be loaded with it, even if it uses nothing of theirs. */
  readonly loads?: readonly Home[];
  /** The identifiers of its embedded JavaScript. */
  readonly foreignNames: ReadonlySet<string>;
}

export const UNDEFINED: Expr = { kind: 'constant', value: undefined };
export const NULL: Expr = { kind: 'constant', value: null };
export const TRUE: Expr = { kind: 'constant', value: true };

export function constant(value: Constant): Expr {
  const isWhole = typeof value === 'number' && Number.isSafeInteger(value);
  return { kind: 'constant', value, nonNull: value !== null, bounds: isWhole ? { min: value, max: value } : undefined };
}

/** An integer in its form at run time. */
export function integer(value: bigint): Expr {
  return constant(Number.isSafeInteger(Number(value)) ? Number(value) : value);
}

export function read(local: Local, changes = false): Expr {
  return { kind: 'local', local, changes };
}

export function member(object: Expr, name: string, span?: Span): Expr {
  return { kind: 'member', object, name, span };
}

export function call(callee: Expr, args: readonly Expr[]): Expr {
  return { kind: 'call', callee, args };
}

export function runtime(name: string, span?: Span): Expr {
  return { kind: 'global', home: { kind: 'runtime' }, name, span };
}

/** A call of one of the runtime's functions. */
export function primitive(name: string, args: readonly Expr[], span?: Span): Expr {
  return call(runtime(name, span), args);
}

export function binary(operator: BinaryOperator, left: Expr, right: Expr): Expr {
  return { kind: 'binary', operator, left, right };
}

export function compareIntegers(operator: BinaryOperator, left: Expr, right: Expr): Expr {
  return { kind: 'binary', operator, left, right, comparesIntegers: true };
}

export function conditional(test: Expr, then: Expr, otherwise: Expr): Expr {
  return { kind: 'conditional', test, then, otherwise };
}

export function assignment(target: Expr, value: Expr): Expr {
  return { kind: 'assign', target, value };
}

export function assign(target: Expr, value: Expr): Stmt {
  return { kind: 'run', value: assignment(target, value) };
}

export function when(test: Expr, then: readonly Stmt[], otherwise: readonly Stmt[] = []): Stmt {
  return { kind: 'if', test, then, otherwise };
}

export function not(operand: Expr): Expr {
  if (operand.kind === 'unary' && operand.operator === '!') return operand.operand;
  if (operand.kind === 'binary' && operand.operator === '===') return { ...operand, operator: '!==' };
  if (operand.kind === 'binary' && operand.operator === '!==') return { ...operand, operator: '===' };
  return { kind: 'unary', operator: '!', operand };
}

export function arrow(params: readonly Local[], value: Expr): Expr {
  return { kind: 'function', code: { params, body: [{ kind: 'return', value }], isGenerator: false }, nonNull: true };
}

/** Whether an expression has the same value whenever it is evaluated, and no effect. */
export function isStable(expr: Expr): boolean {
  return (
    expr.kind === 'constant' ||
    expr.kind === 'this' ||
    expr.kind === 'global' ||
    (expr.kind === 'local' && !expr.changes)
  );
}

/** Whether an expression only reads, so that it may be evaluated twice in a row. */
export function isPath(expr: Expr): boolean {
  return isStable(expr) || expr.kind === 'local' || (expr.kind === 'member' && isPath(expr.object));
}

export function endsInJump(body: readonly Stmt[]): boolean {
  const last = body.at(-1);
  if (last?.kind === 'if') return endsInJump(last.then) && endsInJump(last.otherwise);
  return last?.kind === 'return' || last?.kind === 'throw' || last?.kind === 'break' || last?.kind === 'continue';
}
