/**
 * An engine first compiles a function quickly and badly, and moves to better code only at its next call. So where a kernel
 * is one call that may last long, each outermost loop becomes a function, which is called for more and more iterations.
 */
import * as k from '../../ir/kernel.ts';

const { op, i32, i64, read, set } = k;

const [PAUSED, DONE] = [0, 1];
/** The iterations of the first call of a loop that holds no other loop and no call. */
const FLAT_QUOTA = 4096n;

/** Outlines the loops of a function, and of those that it calls outside its loops. Gives the new functions. */
export function outlineLoops(root: k.Func): k.Func[] {
  const added: k.Func[] = [];
  const pending = new Set([root]);
  const visit = (each: k.Stmt): void =>
    void (each.kind === 'call' && !each.callee.isRecursive && pending.add(each.callee));
  for (const func of pending) func.body = k.replaceLoops(func.body, (loop) => outline(loop, added), visit);
  return added;
}

function expressionsOf(statement: k.Stmt): readonly k.Expr[] {
  switch (statement.kind) {
    case 'set':
    case 'drop':
    case 'require':
    case 'work':
      return [statement.value];
    case 'store':
      return [statement.address, statement.value];
    case 'if':
      return [statement.test];
    case 'call':
    case 'bulk':
      return statement.args;
    case 'loop':
      return statement.until.kind === 'fails'
        ? [statement.until.test]
        : [read(statement.until.counter), statement.until.end];
    case 'block':
    case 'leave':
      return [];
  }
}

function outline(loop: k.Loop, added: k.Func[]): k.Stmt[] {
  const [used, assigned] = [new Set<k.Local>(), new Set<k.Local>()];
  const note = (expr: k.Expr): void =>
    expr.kind === 'local' ? void used.add(expr.local) : k.partsOf(expr).forEach(note);
  let isFlat = true;
  k.forEachStatement([loop], (each) => {
    expressionsOf(each).forEach(note);
    if (each.kind === 'set') assigned.add(each.local);
    if (each.kind === 'call') for (const local of each.results) assigned.add(local);
    if (each.kind === 'loop' && each.until.kind === 'counted') assigned.add(each.until.counter);
    isFlat &&= each === loop || (each.kind !== 'loop' && each.kind !== 'call');
  });
  const changed = [...assigned].filter(({ changes }) => changes);
  const params = [...[...used].filter((local) => !assigned.has(local)), ...changed];
  const [quota, status] = [{ type: 'i64', changes: true } as const, { type: 'i32', changes: true } as const];
  const { until } = loop;
  const slice: k.Stmt[] = [];
  const finish = { hint: 'finish' };
  if (until.kind === 'counted') {
    const [end, counter] = [{ type: 'i64', changes: false } as const, read(until.counter)];
    const isLast = op('i64.lt_u', op('i64.sub', op('i64.sub', until.end, counter), i64(1n)), read(quota));
    slice.push(
      set(end, k.conditional(isLast, until.end, op('i64.add', counter, read(quota)))),
      { ...loop, until: { ...until, end: read(end) } },
      set(status, op('i64.eq', counter, until.end)),
    );
  } else {
    const ending = k.when(k.not(until.test), [set(status, i32(DONE)), { kind: 'leave', label: finish }]);
    const body = [...loop.body, ending, set(quota, op('i64.sub', read(quota), i64(1n)))];
    slice.push({ kind: 'loop', body, until: { kind: 'fails', test: op('i64.ne', read(quota), i64(0n)) } });
  }
  // A jump out of the loop finds a block of the same label here, which tells the caller to make the jump.
  const exits = [...k.jumpsOf(loop.body)];
  const body = exits.reduce<k.Stmt[]>(
    (inner, label, index) => [
      { kind: 'block', label, body: [...inner, { kind: 'leave', label: finish }] },
      set(status, i32(DONE + 1 + index)),
    ],
    slice,
  );
  const callee = {
    params: [quota, ...params],
    results: [status, ...changed],
    body: [{ kind: 'block', label: finish, body } as const],
  };
  added.push(callee);
  const call: k.Stmt = { kind: 'call', callee, args: callee.params.map(read), results: callee.results };
  const doubled = op('i64.or', op('i64.shl', read(quota), i64(1n)), i64(1n));
  return [
    set(quota, i64(isFlat ? FLAT_QUOTA : 1n)),
    {
      kind: 'loop',
      body: [call, set(quota, doubled)],
      until: { kind: 'fails', test: op('i32.eq', read(status), i32(PAUSED)) },
    },
    ...exits.map((label, index) =>
      k.when(op('i32.eq', read(status), i32(DONE + 1 + index)), [{ kind: 'leave', label }]),
    ),
  ];
}
