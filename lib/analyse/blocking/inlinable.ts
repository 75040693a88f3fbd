/**
 * *Inlinable* code takes a short time, never waits and does no IO, so a one-way message to it may be a call. A module states
 * the size and the callees of each callable that might be, beside its facts about blocking, and so interface files have them.
 */
import { does } from '../../types/operations.ts';
import type { Callable } from '../../types/symbols.ts';
import { type Expr, someExpr } from '../../types/tree.ts';
import { directCallee, isVirtual } from '../dispatch.ts';
import { functionName } from '../mangle.ts';

/** The greatest size of an inlinable callable, in nodes of the typed tree, including those of its callees. */
const MAX_INLINABLE = 400;
const TOO_LARGE = MAX_INLINABLE + 1;
const SIZE = 'size ';

export function idOf(callable: Callable): string {
  return `${callable.module.id} ${functionName(callable, 'plain')}`;
}

export const isAboutSize = (fact: string): boolean => fact.startsWith(SIZE);

/** The lines `size 12 ID` and the id of each callee, unless the callable's own body keeps it from being inlinable. */
export function sizeFact(callable: Callable): string | undefined {
  const { body, syntax } = callable;
  if (!body || syntax.isStream || (syntax.isConstant && body.kind !== 'constant')) return undefined;
  const callees: Callable[] = [];
  let size = 0;
  const isLong = someExpr(body, (expr) => {
    const callee = directCallee(expr);
    if (callee) callees.push(callee);
    return !isBrief(expr) || ++size > MAX_INLINABLE;
  });
  return isLong ? undefined : [`${SIZE}${size} ${idOf(callable)}`, ...callees.map(idOf)].join('\n');
}

/** The sizes that the modules of a program have stated. */
export class Sizes {
  private readonly stated = new Map<string, { readonly size: number; readonly callees: readonly string[] }>();

  add(implications: readonly (readonly [cause: string, effect: string])[]): void {
    for (const [, fact] of implications) {
      if (!isAboutSize(fact)) continue;
      const [head, ...callees] = fact.slice(SIZE.length).split('\n') as [string, ...string[]];
      this.stated.set(head.slice(head.indexOf(' ') + 1), { size: parseInt(head), callees });
    }
  }

  isInlinable(callable: Callable): boolean {
    return this.of(idOf(callable)) <= MAX_INLINABLE;
  }

  /** The size with that of the callees. All that is not inlinable, such as a recursion, has the same. */
  of(id: string): number {
    let total = 0;
    const pending = [id];
    for (const each of pending) {
      const own = this.stated.get(each);
      total += own?.size ?? TOO_LARGE;
      if (!own || total > MAX_INLINABLE) return TOO_LARGE;
      pending.push(...own.callees);
    }
    return total;
  }

  /** The callables outside some modules, with their sizes, on which it depends whether the `roots` are inlinable. */
  beyond(modules: readonly { readonly id: string }[], roots: readonly Callable[]): [id: string, size: number][] {
    const isInside = (id: string): boolean => modules.some((module) => id.startsWith(`${module.id} `));
    const reached = new Set(roots.map(idOf));
    for (const id of reached) if (isInside(id)) this.stated.get(id)?.callees.forEach((callee) => reached.add(callee));
    return [...reached].filter((id) => !isInside(id)).map((id) => [id, this.of(id)]);
  }
}

/** Whether an expression, apart from its children and its callee, is one short step. */
function isBrief(expr: Expr): boolean {
  switch (expr.kind) {
    case 'operation':
      return does(expr, 'isTrivial');
    case 'method':
      return !isVirtual(expr);
    // The size of these says nothing of how long they take, or of what they do.
    case 'format':
    case 'invoke':
    case 'closure':
    case 'while':
    case 'repeat':
    case 'for':
    case 'embed':
    case 'embedC':
    case 'script':
      return false;
    case 'call':
    case 'new':
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'field':
    case 'index':
    case 'item':
    case 'binary':
    case 'convert':
    case 'send':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
    case 'block':
    case 'if':
    case 'match':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'error':
      return true;
  }
}
