/**
 * The IR of kernels: typed, and with WebAssembly's meaning. A kernel works on copies, and whatever would be a fault is a
 * trap, after which the copies are dropped and JavaScript does the work again. So traps have no order and no identity, and
 * one that comes too early costs only time. `rt/kernels/layout.ts` has the same layout of memory.
 */

export type Type = 'i32' | 'i64' | 'f64' | 'v128';
export type Scalar = 'int' | 'uint' | 'real' | 'bool' | 'char';
/** What a value is to JavaScript: a scalar, or a reference whose layout has this index. */
export type Shape = Scalar | number;

/** Where the entry leaves the count of its work. All memory below is zero, so `null` has no items and blank fields. */
export const WORK = 1024;
/** The words that describe the arrays which a kernel makes: see `lower/kernels/heap.ts`. */
export const Heap = { base: 1032, top: 1036, lowestHolder: 1040, highestHeld: 1044 } as const;
/** The slots of the result and of the inputs. */
export const FRAME = 1048;
/** The bytes of a slot of the frame, of a field, and of the header of an array or an object. */
export const WORD = 8;
/** What a kernel's entry gives. A `return` from the function around a loop gives one of the last two. */
export const Status = { paused: 0, done: 1, returned: 2, returnedNothing: 3 } as const;

/** Places that may be the same in memory: the items of one type of array, or one field of a class. */
export interface Region {
  readonly shape: Shape;
  /** Whether the kernel may write it in any array or object, rather than only in an input that is marked. */
  isWritten: boolean;
}

export type Layout =
  | { readonly kind: 'array'; readonly items: Region }
  /** Only the fields that the kernel uses, in the order of their slots. */
  | { readonly kind: 'object'; readonly fields: Map<string, Region> };

export interface Local {
  readonly type: Type;
  /** Unless it is set, one statement assigns the local, and does so before any use. */
  readonly changes: boolean;
}

export interface Label {
  readonly hint: string;
}

export type Expr = { readonly type: Type } & (
  | { readonly kind: 'constant'; readonly value: bigint | number }
  | { readonly kind: 'local'; readonly local: Local }
  /** An instruction by its name, or a function of the host's: `Math.sin`. */
  | { readonly kind: 'operation'; readonly operator: string; readonly args: readonly Expr[] }
  | { readonly kind: 'conditional'; readonly test: Expr; readonly then: Expr; readonly otherwise: Expr }
  | ({ readonly kind: 'load' } & Place)
  /** The address of an array's item, less the header. It traps if the index is out of bounds. */
  | {
      readonly kind: 'item';
      readonly array: Expr;
      readonly length: Expr;
      readonly index: Expr;
      readonly size: number;
    }
  /** The same for an item that is known to be there: `base + size * counter`. */
  | { readonly kind: 'cursor'; readonly base: Local; readonly counter: Local; readonly size: number }
);

export interface Place {
  readonly address: Expr;
  readonly offset: number;
  readonly size: number;
  /** Absent for what stays as it is while the kernel runs. */
  readonly region: Region | undefined;
}

export type Stmt =
  | { readonly kind: 'set'; readonly local: Local; readonly value: Expr }
  | ({ readonly kind: 'store'; readonly value: Expr } & Place)
  | { readonly kind: 'drop'; readonly value: Expr }
  /** It writes only memory to which nothing refers yet. */
  | { readonly kind: 'bulk'; readonly operator: 'memory.fill' | 'memory.copy'; readonly args: readonly Expr[] }
  /** It traps unless the value holds. */
  | { readonly kind: 'require'; readonly value: Expr }
  /** Counts work that JavaScript was spared, so that the runtime can tell whether the call has paid. */
  | { readonly kind: 'work'; readonly value: Expr }
  | { readonly kind: 'if'; readonly test: Expr; readonly then: readonly Stmt[]; readonly otherwise: readonly Stmt[] }
  | { readonly kind: 'block'; readonly label: Label; readonly body: readonly Stmt[] }
  /** Goes to the end of a block. */
  | { readonly kind: 'leave'; readonly label: Label }
  | Loop
  | {
      readonly kind: 'call';
      readonly callee: Func;
      readonly args: readonly Expr[];
      readonly results: readonly Local[];
    };

/** Its body runs at least once: again while a test holds, or until a counter has stepped to an end. */
export interface Loop {
  readonly kind: 'loop';
  readonly body: readonly Stmt[];
  readonly until:
    | { readonly kind: 'fails'; readonly test: Expr }
    | { readonly kind: 'counted'; readonly counter: Local; readonly end: Expr; readonly step: bigint };
}

export interface Func {
  /** Set if it is exported. */
  readonly name?: string;
  readonly isRecursive?: boolean;
  readonly params: readonly Local[];
  readonly results: readonly Local[];
  body: readonly Stmt[];
}

export interface Kernel {
  /** The first is the entry. It takes the most iterations that it may run, and gives a `Status`. */
  readonly functions: readonly Func[];

  /** Whether the entry is one call of a function, which may take long and cannot pause. */
  readonly isOneCall: boolean;
}

export function typeOf(shape: Shape): Type {
  return shape === 'int' || shape === 'uint' ? 'i64' : shape === 'real' ? 'f64' : 'i32';
}

export function sizeOf(shape: Shape): number {
  return shape === 'bool' ? 1 : typeOf(shape) === 'i32' ? 4 : 8;
}

export const i32 = (value: number): Expr => ({ kind: 'constant', type: 'i32', value });
export const i64 = (value: bigint): Expr => ({ kind: 'constant', type: 'i64', value: BigInt.asIntN(64, value) });
export const f64 = (value: number): Expr => ({ kind: 'constant', type: 'f64', value });
export const read = (local: Local): Expr => ({ kind: 'local', type: local.type, local });
export const set = (local: Local, value: Expr): Stmt => ({ kind: 'set', local, value });
export const TRAP: Stmt = { kind: 'require', value: i32(0) };

export function when(test: Expr, then: readonly Stmt[], otherwise: readonly Stmt[] = []): Stmt {
  return { kind: 'if', test, then, otherwise };
}

export function conditional(test: Expr, then: Expr, otherwise: Expr): Expr {
  return { kind: 'conditional', type: then.type, test, then, otherwise };
}

const COMPARISON = /\.(eqz?|ne|[lg][te](_[su])?)$/;

const resultTypes = new Map<string, Type>();

export function op(operator: string, ...args: Expr[]): Expr {
  let type = resultTypes.get(operator);
  if (!type) {
    const isWord = COMPARISON.test(operator) || operator.startsWith('memory.');
    type = isWord ? 'i32' : operator.startsWith('Math.') ? 'f64' : (operator.slice(0, 3) as Type);
    resultTypes.set(operator, type);
  }
  return { kind: 'operation', type, operator, args };
}

export const not = (test: Expr): Expr => op('i32.eqz', test);

/** Whether an expression has the same value wherever it is in scope, and costs nothing. */
export function isStable(expr: Expr): boolean {
  return expr.kind === 'constant' || (expr.kind === 'local' && !expr.local.changes);
}

const NO_PARTS: readonly Expr[] = [];

export function partsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'constant':
    case 'local':
      return NO_PARTS;
    case 'cursor':
      return [read(expr.base), read(expr.counter)];
    case 'operation':
      return expr.args;
    case 'conditional':
      return [expr.test, expr.then, expr.otherwise];
    case 'load':
      return [expr.address];
    case 'item':
      return [expr.array, expr.length, expr.index];
  }
}

const TRAPPING = new Set(['i64.div_s', 'i64.div_u', 'i64.rem_s', 'i64.rem_u', 'i64.trunc_f64_s']);

export function mayTrap(expr: Expr): boolean {
  if (expr.kind === 'item') return true;
  if (expr.kind === 'operation' && TRAPPING.has(expr.operator)) {
    const divisor = expr.args[1];
    if (divisor?.kind !== 'constant' || divisor.value <= 0) return true;
  }
  return partsOf(expr).some(mayTrap);
}

/** Visits each statement, and then those inside it. */
export function forEachStatement(body: readonly Stmt[], visit: (statement: Stmt) => void): void {
  for (const statement of body) {
    visit(statement);
    if (statement.kind === 'if') {
      forEachStatement(statement.then, visit);
      forEachStatement(statement.otherwise, visit);
    } else if (statement.kind === 'block' || statement.kind === 'loop') forEachStatement(statement.body, visit);
  }
}

/** The labels outside some statements that they may go to. */
export function jumpsOf(body: readonly Stmt[]): Set<Label> {
  const [inner, jumps] = [new Set<Label>(), new Set<Label>()];
  forEachStatement(body, (each) => {
    if (each.kind === 'block') inner.add(each.label);
    else if (each.kind === 'leave' && !inner.has(each.label)) jumps.add(each.label);
  });
  return jumps;
}

/** A copy in which each outermost loop is replaced. `visit` sees the other statements outside those. */
export function replaceLoops(
  body: readonly Stmt[],
  replace: (loop: Loop) => readonly Stmt[],
  visit?: (statement: Stmt) => void,
): Stmt[] {
  const copy: Stmt[] = [];
  for (const each of body) {
    if (each.kind === 'loop') copy.push(...replace(each));
    else if (each.kind === 'if')
      copy.push(when(each.test, replaceLoops(each.then, replace, visit), replaceLoops(each.otherwise, replace, visit)));
    else if (each.kind === 'block')
      copy.push({ kind: 'block', label: each.label, body: replaceLoops(each.body, replace, visit) });
    else {
      visit?.(each);
      copy.push(each);
    }
  }
  return copy;
}
