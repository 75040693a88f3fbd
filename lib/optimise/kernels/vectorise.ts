/**
 * SIMD for loops that compute each item from other items. Two iterations run as one, with the same operations on each lane,
 * so results stay identical. A sum of reals would have to change its order, and so is left alone.
 */
import * as k from '../../ir/kernel.ts';

const { op, read, i64 } = k;

const LANEWISE = /^(f64\.(add|sub|mul|div|sqrt|neg|abs|min|max|floor|ceil|trunc)|i64\.(add|sub|and|or|xor))$/;
/** Each pair of a store and another access costs a test before the loop. */
const MAX_PAIRS = 24;

/** @param loop Its invariants and bounds checks have been moved out. */
export function vectorise(loop: k.Loop): k.Stmt[] {
  const { until } = loop;
  if (until.kind !== 'counted' || !loop.body.every(({ kind }) => kind === 'set' || kind === 'store')) return [loop];
  const { counter, end } = until;
  const assigned = new Set([counter]);
  for (const each of loop.body) if (each.kind === 'set') assigned.add(each.local);
  const vectors = new Map<k.Local, k.Local>();
  const splats: k.Stmt[] = [];
  const accesses: { readonly base: k.Local; readonly region: k.Place['region']; readonly writes: boolean }[] = [];

  const access = ({ address, size, region }: k.Place, writes: boolean): boolean =>
    address.kind === 'cursor' && size === 8 && accesses.push({ base: address.base, region, writes }) > 0;
  const widen = (expr: k.Expr): k.Expr | undefined => {
    if (expr.type === 'i32') return undefined;
    if (expr.kind === 'local' && assigned.has(expr.local))
      return vectors.has(expr.local) ? read(vectors.get(expr.local)!) : undefined;
    if (expr.kind === 'local' || expr.kind === 'constant') {
      const local = { type: 'v128', changes: false } as const;
      splats.push(k.set(local, { kind: 'operation', type: 'v128', operator: `${expr.type}x2.splat`, args: [expr] }));
      return read(local);
    }
    if (expr.kind === 'load') return access(expr, false) ? { ...expr, type: 'v128', size: 16 } : undefined;
    if (expr.kind !== 'operation' || !LANEWISE.test(expr.operator)) return undefined;
    const args = expr.args.flatMap((arg) => widen(arg) ?? []);
    const operator = expr.operator.replace('.', 'x2.').replace(/^i64x2(?=\.(and|or|xor))/, 'v128');
    return args.length === expr.args.length ? { kind: 'operation', type: 'v128', operator, args } : undefined;
  };

  const body: k.Stmt[] = [];
  for (const statement of loop.body) {
    if (statement.kind === 'set' && !statement.local.changes) {
      // One that cannot be widened, such as an index, is not needed unless something that is widened uses it.
      const value = widen(statement.value);
      if (!value && k.mayTrap(statement.value)) return [loop];
      if (value)
        body.push(k.set(vectors.set(statement.local, { type: 'v128', changes: false }).get(statement.local)!, value));
      continue;
    }
    const value = statement.kind === 'store' && widen(statement.value);
    if (!value || !access(statement, true)) return [loop];
    body.push({ ...statement, size: 16, value });
  }
  // Two accesses that are one item apart make an iteration depend on its neighbour. Arrays may be aliases of each other.
  const tests = accesses.flatMap((one, index) =>
    accesses
      .slice(0, index)
      .filter((other) => (one.writes || other.writes) && one.region === other.region && one.base !== other.base)
      .map((other) => {
        const distance = op('i32.sub', read(one.base), read(other.base));
        return op('i32.and', op('i32.ne', distance, k.i32(8)), op('i32.ne', distance, k.i32(-8)));
      }),
  );
  if (!accesses.some(({ writes }) => writes) || tests.length > MAX_PAIRS) return [loop];
  const pairsEnd = { type: 'i64', changes: false } as const;
  const odd = op('i64.and', op('i64.sub', end, read(counter)), i64(1n));
  const enters = tests.reduce((all, test) => op('i32.and', all, test), op('i64.ne', read(counter), read(pairsEnd)));
  return [
    k.set(pairsEnd, op('i64.sub', end, odd)),
    k.when(enters, [
      ...splats,
      { kind: 'loop', body, until: { kind: 'counted', counter, end: read(pairsEnd), step: 2n } },
    ]),
    k.when(op('i64.ne', read(counter), end), [loop]),
  ];
}
