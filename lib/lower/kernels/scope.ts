/** The state of lowering one kernel: what all its functions share, and the statements that are being built. */
import type { Span } from '../../diagnostics/source.ts';
import * as k from '../../ir/kernel.ts';
import { showType } from '../../types/show.ts';
import type { Callable, Variable } from '../../types/symbols.ts';
import type { Expr } from '../../types/tree.ts';
import { sameType, substitute, type Substitution, type Type, unborrowed } from '../../types/type.ts';
import type { Callees } from './callees.ts';

/** Why some code cannot be part of a kernel. Most loops end in one, so it is no `Error`, whose stack would cost time. */
export class Refusal {
  constructor(
    /** It follows "it": `prints`. Only `--verbose` asks. */
    readonly reason: () => string,
    readonly span: Span,
  ) {}
}

export function refuse(reason: string | (() => string), { span }: { readonly span: Span }): never {
  throw new Refusal(typeof reason === 'string' ? () => reason : reason, span) as unknown;
}

/** The machine values of an Encore value: none for `()`, and those of its items for a tuple. */
export type Value = readonly k.Expr[];

/** What JavaScript puts into a slot of the frame. */
export interface Input {
  readonly source: Variable | Callable | 'this' | 'index' | 'start' | 'limit' | 'step' | 'items';
  readonly shape: k.Shape;
  /** Whether the kernel writes the items of this very array. */
  isWritten: boolean;
}

const MAX_FIELDS = k.WORK / k.WORD - 1;

export class Unit {
  readonly functions: k.Func[] = [];
  readonly layouts: k.Layout[] = [];
  readonly inputs: Input[] = [];
  /** The locals that hold an input for as long as the kernel runs. */
  readonly inputLocals = new Map<k.Local, Input>();
  readonly instances = new Map<Callable, { readonly typeArgs: readonly Type[]; readonly func: k.Func }[]>();
  /** The loops that it contains, in its callees too, but for those that are known to be short. */
  readonly loops = new Set<Expr>();
  /** The gain of an iteration of each loop. */
  readonly loopGains = new Map<Expr, number>();
  /** The gain of one call of each function that is not inlined, without its loops and its calls of others. */
  readonly gains = new Map<k.Func, number>();
  /** How many nodes have been lowered. */
  size = 0;
  /** Whether it calls a recursive function. */
  recurses = false;
  /** Whether it has shown a sign of integers beyond 2^53, for which JavaScript needs bigints. */
  isWide = false;
  /** How many places that make an array have been lowered, and the function that they call. */
  allocations = 0;
  allocator: k.Func | undefined;
  /** The functions that may make arrays. */
  readonly allocating = new Set<k.Func>();
  /** The state of the heap, and the regions in which references are stored. */
  readonly heap: k.Region = { shape: 'char', isWritten: true };
  readonly linked = new Set<k.Region>();
  private readonly types: Type[] = [];

  constructor(readonly callees: Callees) {}

  shapeOf(given: Type, at: Pick<Expr, 'span'>): k.Shape {
    const type = unborrowed(given);
    const { kind } = type;
    if (kind === 'int' || kind === 'uint' || kind === 'real' || kind === 'bool' || kind === 'char') return kind;
    const isPlainClass =
      kind === 'object' && type.nominal.kind === 'class' && !type.nominal.builtin && !type.nominal.script;
    if (kind !== 'array' && !isPlainClass) refuse(() => `uses a value of type \`${showType(type)}\``, at);
    const known = this.types.findIndex((each) => each === type || sameType(each, type));
    if (known >= 0) return known;
    this.layouts.push(
      kind === 'array'
        ? { kind, items: { shape: this.shapeOf(type.item, at), isWritten: false } }
        : { kind: 'object', fields: new Map() },
    );
    return this.types.push(type) - 1;
  }

  itemsOf(shape: k.Shape, at: Expr): k.Region {
    const layout = this.layouts[shape as number];
    return layout?.kind === 'array' ? layout.items : refuse('indexes something other than an array', at);
  }

  fieldOf(object: k.Shape, name: string, shape: k.Shape, at: Expr): { region: k.Region; offset: number } {
    const layout = this.layouts[object as number];
    if (layout?.kind !== 'object') refuse('uses a field of something other than an object', at);
    const { fields } = layout;
    if (!fields.has(name)) {
      if (this.reaches(shape, object)) refuse('follows links between objects of one class', at);
      if (fields.size === MAX_FIELDS) refuse('uses too many fields', at);
      fields.set(name, { shape, isWritten: false });
    }
    return { region: fields.get(name)!, offset: k.WORD * ([...fields.keys()].indexOf(name) + 1) };
  }

  private reaches(from: k.Shape, to: k.Shape): boolean {
    if (typeof from !== 'number' || from === to) return from === to;
    const layout = this.layouts[from]!;
    const regions = layout.kind === 'array' ? [layout.items] : [...layout.fields.values()];
    return regions.some(({ shape }) => this.reaches(shape, to));
  }

  /** The slot of an input, which is added if it is new. */
  slotOf(source: Input['source'], shape: k.Shape): k.Place {
    if (!this.inputs.some((each) => each.source === source)) this.inputs.push({ source, shape, isWritten: false });
    return frameSlot(1 + this.inputs.findIndex((each) => each.source === source), shape);
  }
}

/** The first slot is that of the result, and the inputs follow. */
export function frameSlot(index: number, shape: k.Shape): k.Place {
  return { address: k.i32(0), offset: k.FRAME + k.WORD * index, size: k.sizeOf(shape), region: undefined };
}

export function load({ address, offset, size, region }: k.Place, shape: k.Shape): k.Expr {
  return { kind: 'load', type: k.typeOf(shape), address, offset, size, region };
}

/** One body of Encore code: that of the loop, of a function, or of a call that is inlined. */
export interface Frame {
  readonly variables: Map<Variable | 'this', Value>;
  readonly bindings: Substitution;
  /** How many calls that are inlined lead to it. */
  readonly depth: number;
  /** Finds what the code has not declared. */
  readonly outer?: (source: Variable | 'this', at: Expr) => Value;
  /** Lowers a `return` of this value. */
  readonly leave: (value: Expr) => void;
  /** The calls that start the function again, and how to. */
  readonly restart?: { readonly calls: ReadonlySet<Expr>; readonly with: (args: Value) => void };
  loop?: { readonly exit: k.Label; readonly next: k.Label };
}

/**
 * What a kernel saves by doing something in JavaScript's place, in units of about a quarter of a nanosecond. The runtime
 * sets that against the cost of copying, in the same units.
 */
export const Gain = {
  real: 0.5,
  integer: 1,
  product: 2,
  quotient: 4,
  item: 2,
  field: 0.5,
  call: 3,
  array: 60,
  newItem: 6,
  wide: 100,
} as const;

/** Collects the statements of one function of a kernel. */
export class Scope {
  out: k.Stmt[] = [];
  /** The gain of the code since the start of the innermost loop's body, without the loops in it that count their own. */
  gain = 0;
  frame!: Frame;

  constructor(readonly unit: Unit) {}

  push(...statements: readonly k.Stmt[]): void {
    this.out.push(...statements);
  }

  /** Builds code apart from the current statements. */
  block(build: () => void): k.Stmt[] {
    const { out } = this;
    const body = (this.out = []);
    build();
    this.out = out;
    return body;
  }

  /** Likewise for code that may not run. */
  branch(build: () => void): k.Stmt[] {
    const before = this.gain;
    const body = this.block(build);
    this.gain = (before + this.gain) / 2;
    return body;
  }

  inFrame<T>(frame: Frame, build: () => T): T {
    const outer = this.frame;
    this.frame = frame;
    const result = build();
    this.frame = outer;
    return result;
  }

  typeOf({ type }: { readonly type: Type }): Type {
    return unborrowed(this.frame.bindings.size > 0 ? substitute(type, this.frame.bindings) : type);
  }

  shapeOf(expr: Pick<Expr, 'type' | 'span'>): k.Shape {
    return this.unit.shapeOf(this.typeOf(expr), expr);
  }

  /** New locals for a value of an expression's type. */
  localsFor(expr: Pick<Expr, 'type' | 'span'>): k.Local[] {
    const type = this.typeOf(expr);
    if (type.kind === 'unit' || type.kind === 'never') return [];
    if (type.kind === 'tuple') return type.items.flatMap((item) => this.localsFor({ type: item, span: expr.span }));
    return [{ type: k.typeOf(this.shapeOf(expr)), changes: true }];
  }

  /** Evaluates an expression now, and gives one that stands for its value from here on. */
  stable(value: k.Expr): k.Expr {
    return k.isStable(value) ? value : k.read(this.local(value, false));
  }

  local(value: k.Expr, changes: boolean): k.Local {
    const local = { type: value.type, changes };
    this.push(k.set(local, value));
    return local;
  }

  bind(variable: Variable, value: Value): void {
    const held = value.map((part) => (variable.changes ? k.read(this.local(part, true)) : this.stable(part)));
    this.frame.variables.set(variable, held);
  }

  /** Code that gives no value, such as a `return`, assigns nothing. */
  assign(locals: readonly k.Local[], value: Value): void {
    const parts = value.length > 1 ? value.map((part) => this.stable(part)) : value;
    parts.forEach((part, index) => (locals[index] ? this.push(k.set(locals[index], part)) : this.drop([part])));
  }

  drop(value: Value): void {
    for (const part of value) if (k.mayTrap(part)) this.push({ kind: 'drop', value: part });
  }

  require(value: k.Expr): void {
    this.push({ kind: 'require', value });
  }
}

/** The statement that counts some gain. */
export function work(gain: number, times?: k.Expr): k.Stmt {
  const each = k.i64(BigInt(Math.max(0, Math.round(gain))));
  return { kind: 'work', value: times ? k.op('i64.mul', times, each) : each };
}
