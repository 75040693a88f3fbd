/**
 * The arrays that a kernel makes. They are stacked up behind its inputs, and freed by regions: the end of an iteration or
 * of a call drops what was made since its start, apart from the few arrays that its variables still hold, which slide down.
 */
import * as k from '../../ir/kernel.ts';
import type { Expr } from '../../types/tree.ts';
import { Gain, load, refuse, Scope, type Unit, work } from './scope.ts';

const { op, i32, i64, read, set } = k;

const MAX_LENGTH = 100_000_000n;
const MAX_BYTES = 2 ** 30;
/** So much garbage is left alone, so that freeing is rare and memory stays in the cache. */
const SLACK = 32_768;
/** What the header of a new array has in place of its number among JavaScript's. */
const UNNUMBERED = -1;

/** A local that holds an array which has to outlive a region. */
export interface Survivor {
  readonly local: k.Local;
  readonly shape: number;
}

const word = (address: k.Expr, offset: number, region?: k.Region): k.Place => ({ address, offset, size: 4, region });
const cell = ({ heap }: Unit, name: keyof typeof k.Heap): k.Place => word(i32(0), k.Heap[name], heap);
const store = (place: k.Place, value: k.Expr): k.Stmt => ({ kind: 'store', ...place, value });
const bulk = (operator: 'memory.fill' | 'memory.copy', ...args: k.Expr[]): k.Stmt => ({ kind: 'bulk', operator, args });
const itemsAt = (array: k.Expr): k.Expr => op('i32.add', array, i32(k.WORD));

export const heapAt = (unit: Unit, name: keyof typeof k.Heap): k.Expr => load(cell(unit, name), 'char');

/** Of an array with its header, rounded up to a word. */
function bytesOf(length: k.Expr, size: k.Expr): k.Expr {
  return op('i32.and', op('i32.add', op('i32.mul', length, size), i32(2 * k.WORD - 1)), i32(-k.WORD));
}

/** The function that makes an array of zeros, given its length and the size of an item. */
function allocatorOf(unit: Unit): k.Func {
  if (unit.allocator) return unit.allocator;
  const [length, size] = [{ type: 'i64', changes: false } as const, { type: 'i32', changes: false } as const];
  const scope = new Scope(unit);
  scope.require(op('i64.le_u', read(length), i64(MAX_LENGTH)));
  const array = scope.local(heapAt(unit, 'top'), false);
  const bytes = scope.stable(bytesOf(op('i32.wrap_i64', read(length)), read(size)));
  const top = scope.stable(op('i32.add', read(array), bytes));
  scope.require(op('i32.le_u', top, i32(MAX_BYTES)));
  const [pages, needed] = [op('memory.size'), op('i32.add', op('i32.shr_u', top, i32(16)), i32(1))];
  const growth = op('memory.grow', op('i32.sub', op('i32.shl', needed, i32(1)), pages));
  scope.push(
    k.when(op('i32.gt_u', needed, pages), [{ kind: 'require', value: op('i32.ne', growth, i32(-1)) }]),
    bulk('memory.fill', read(array), i32(0), bytes),
    store(word(read(array), 0), op('i32.wrap_i64', read(length))),
    store(word(read(array), 4), i32(UNNUMBERED)),
    store(cell(unit, 'top'), top),
  );
  unit.allocator = { params: [length, size], results: [array], body: scope.out };
  unit.functions.push(unit.allocator);
  return unit.allocator;
}

function callAllocator(scope: Scope, length: k.Expr, size: number): k.Expr {
  const array = { type: 'i32', changes: false } as const;
  scope.push({ kind: 'call', callee: allocatorOf(scope.unit), args: [length, i32(size)], results: [array] });
  return read(array);
}

/** @param length It is stable. */
export function allocate(scope: Scope, length: k.Expr, { shape }: k.Region): k.Expr {
  scope.unit.allocations++;
  scope.gain += Gain.array;
  scope.push(work(Gain.newItem, length));
  return callAllocator(scope, length, k.sizeOf(shape));
}

/** A new array of some of another's items. All operands are stable, and within bounds. */
export function copyOf(scope: Scope, array: k.Expr, from: k.Expr, count: k.Expr, region: k.Region): k.Expr {
  const copy = allocate(scope, count, region);
  const bytes = (items: k.Expr): k.Expr => op('i32.mul', op('i32.wrap_i64', items), i32(k.sizeOf(region.shape)));
  scope.push(bulk('memory.copy', itemsAt(copy), op('i32.add', itemsAt(array), bytes(from)), bytes(count)));
  return copy;
}

/** Notes that an array or an object is given a reference, so that no region which lies between the two is freed. */
export function noteLink(scope: Scope, holder: k.Expr, held: k.Expr): void {
  const { unit } = scope;
  scope.push(
    k.when(op('i32.lt_u', holder, heapAt(unit, 'lowestHolder')), [store(cell(unit, 'lowestHolder'), holder)]),
    k.when(op('i32.gt_u', held, heapAt(unit, 'highestHeld')), [store(cell(unit, 'highestHeld'), held)]),
  );
}

/** Whether an array of this shape can be moved by copying its bytes. Objects are never made here, and so never move. */
export function canSlide({ layouts }: Unit, shape: number): boolean {
  const layout = layouts[shape]!;
  return (
    layout.kind === 'object' || typeof layout.items.shape !== 'number' || layouts[layout.items.shape]!.kind === 'object'
  );
}

/** Frees what has been made since `mark`, if that is mostly garbage. */
export function release(scope: Scope, mark: k.Expr, held: readonly Survivor[], at: Expr): void {
  const { unit } = scope;
  if (!held.every(({ shape }) => canSlide(unit, shape))) refuse('replaces an array of arrays', at);
  const survivors = held.flatMap(({ local, shape }) => {
    const layout = unit.layouts[shape]!;
    return layout.kind === 'array' ? [{ local, size: k.sizeOf(layout.items.shape) }] : [];
  });
  const lengthOf = (local: k.Local): k.Expr => load(word(read(local), 0, unit.heap), 'char');
  const isFrom = (start: k.Expr, local: k.Local): k.Expr => op('i32.ge_u', read(local), start);
  const top = scope.stable(heapAt(unit, 'top'));
  const garbage = survivors.reduce(
    (left, { local, size }) =>
      op(
        'i32.sub',
        left,
        k.conditional(isFrom(mark, local), op('i32.shl', bytesOf(lengthOf(local), i32(size)), i32(1)), i32(0)),
      ),
    op('i32.sub', top, mark),
  );
  const isLinked = op(
    'i32.and',
    op('i32.lt_u', heapAt(unit, 'lowestHolder'), mark),
    op('i32.ge_u', heapAt(unit, 'highestHeld'), mark),
  );
  const freeing = scope.block(() => {
    for (const { local, size } of survivors) {
      const evacuation = scope.block(() => {
        const old = scope.stable(read(local));
        const copy = callAllocator(scope, op('i64.extend_i32_u', lengthOf(local)), size);
        scope.push(bulk('memory.copy', copy, old, bytesOf(lengthOf(local), i32(size))));
        for (const alias of survivors)
          scope.push(k.when(op('i32.eq', read(alias.local), old), [set(alias.local, copy)]));
      });
      scope.push(k.when(op('i32.and', isFrom(mark, local), k.not(isFrom(top, local))), evacuation));
    }
    const live = scope.stable(op('i32.sub', heapAt(unit, 'top'), top));
    for (const { local } of survivors)
      scope.push(k.when(isFrom(top, local), [set(local, op('i32.sub', read(local), op('i32.sub', top, mark)))]));
    scope.push(
      bulk('memory.copy', mark, top, live),
      store(cell(unit, 'top'), op('i32.add', mark, live)),
      k.when(op('i32.ge_u', heapAt(unit, 'highestHeld'), mark), [
        store(cell(unit, 'highestHeld'), op('i32.sub', mark, i32(1))),
      ]),
    );
  });
  scope.push(k.when(k.conditional(op('i32.gt_s', garbage, i32(SLACK)), k.not(isLinked), i32(0)), freeing));
}

/**
 * An input that was given new arrays would keep them all until the kernel ends, since nothing tells which have been
 * replaced.
 */
export function checkEscapes(unit: Unit, at: Expr): void {
  if (unit.allocations === 0) return;
  const reached = new Set(unit.inputs.map(({ shape }) => shape));
  for (const shape of reached) {
    const layout = unit.layouts[shape as number];
    for (const region of !layout ? [] : layout.kind === 'array' ? [layout.items] : layout.fields.values()) {
      if (unit.linked.has(region) && unit.layouts[region.shape as number]!.kind === 'array')
        refuse('makes arrays, and stores arrays in data that is older than it', at);
      reached.add(region.shape);
    }
  }
}

/** The function by which the runtime turns the floats from one word up to another into integers. */
export function widener(): k.Func {
  const [first, end] = [{ type: 'i32', changes: true } as const, { type: 'i32', changes: false } as const];
  const place = { address: read(first), offset: 0, size: k.WORD, region: { shape: 'int', isWritten: true } } as const;
  const body = [
    store(place, op('i64.trunc_f64_s', load(place, 'real'))),
    set(first, op('i32.add', read(first), i32(k.WORD))),
  ];
  const test = op('i32.lt_u', read(first), read(end));
  return {
    name: 'widen',
    params: [first, end],
    results: [],
    body: [{ kind: 'loop', body, until: { kind: 'fails', test } }],
  };
}
