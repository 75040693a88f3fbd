/**
 * Finds deadlocks while other work goes on. A node is a waiting fiber or a pending future, and can go on only after one
 * of the nodes that it needs has. So a set of nodes that need only each other is stuck for good (a knot, in the OR model
 * of deadlock detection). An edge is drawn only where it is certain.
 */
import { type Fiber, Request, stalled } from './fiber.ts';
import { type Future, State } from './future.ts';
import type { InitGuard } from './initialisation.ts';
import { type Mailbox, type MailboxEntry, Status } from './mailbox.ts';
import { type Wait, waitOf } from './program.ts';

export interface WaitNode {
  /** A string names a node that another thread may have. */
  readonly needs: readonly unknown[];
  readonly wait?: Wait | undefined;
  /** Set if this would let a held message through. */
  readonly guard?: unknown;
}

export type WaitGraph = Map<unknown, WaitNode>;

/** The futures that other threads know. */
export interface Borders {
  /** For a copy, the name of its original. */
  nameOf(future: Future): string | undefined;
  readonly originals: readonly (readonly [string, Future])[];
}

function* repliesOf(entry: MailboxEntry): Generator<object> {
  const { reply, stream, caller } = entry as Partial<Fiber>;
  if (reply) yield reply;
  if (stream) yield stream;
  for (let call = caller; call; call = call.outer) if (call.reply) yield call.reply;
}

/** @param fibers Those that wait, oldest first. */
export function buildWaitGraph(fibers: readonly Fiber[], borders?: Borders): WaitGraph {
  const graph: WaitGraph = new Map();
  const owed = new Map<object, WaitNode>();
  const blockers = new Map<Mailbox, Fiber[]>();
  for (const fiber of fibers) {
    const { mailbox } = fiber;
    graph.set(fiber, { needs: [fiber.awaited], wait: waitOf(fiber) });
    for (const reply of repliesOf(fiber)) owed.set(reply, { needs: [fiber] });
    if (fiber.asked !== Request.Await) blockers.set(mailbox, [...(blockers.get(mailbox) ?? []), fiber]);
  }
  for (const guard of stalled)
    for (const reply of guard.replies())
      owed.set(reply, { needs: [guard.init], guard: guard.canRelieve() ? guard : undefined });
  // A future's `owner` may have passed the work on, so only an entry in its mailbox shows that it has to run.
  const search = (mailbox: Mailbox | null): void => {
    const needs = mailbox?.status === Status.Blocked && blockers.get(mailbox);
    if (!needs || !blockers.delete(mailbox)) return;
    for (let entry = mailbox.first; entry !== null; entry = entry.next)
      for (const reply of repliesOf(entry)) if (!owed.has(reply)) owed.set(reply, { needs });
  };
  const futures = new Set(fibers.map(({ awaited }) => awaited!));
  for (const [name, future] of borders?.originals ?? []) {
    graph.set(name, { needs: [future] });
    futures.add(future);
  }
  for (const future of futures) {
    if (future.state !== State.Pending) continue;
    const name = borders?.nameOf(future);
    const sources = future.supplier?.needs?.() ?? [];
    for (const source of sources) futures.add(source);
    if (sources.length === 0) search(future.owner);
    const node = name ? { needs: [name] } : sources.length > 0 ? { needs: sources } : owed.get(future);
    if (node) graph.set(future, node);
  }
  return graph;
}

/**
 * Removes every node that may yet go on.
 * @param isWhole Whether the graph has all threads' nodes. If not, those of other threads are taken to be stuck.
 */
export function keepStuck(graph: WaitGraph, isWhole: boolean): WaitGraph {
  const dependents = new Map<unknown, unknown[]>();
  for (const [key, { needs }] of graph)
    for (const need of needs) if (!dependents.get(need)?.push(key)) dependents.set(need, [key]);
  const live = [...dependents.keys()].filter((key) => !graph.has(key) && (isWhole || typeof key !== 'string'));
  for (const key of live) for (const other of dependents.get(key) ?? []) if (graph.delete(other)) live.push(other);
  return graph;
}

/** The waits of a graph that is stuck, each with the actor that it waits for. */
export function waitsIn(graph: WaitGraph): Wait[] {
  return [...graph.values()].flatMap(({ needs, wait }) => {
    if (!wait) return [];
    const reached = new Set(needs);
    for (const key of reached) {
      const node = graph.get(key)!;
      if (node.wait) return { ...wait, other: node.wait.actor };
      reached.add(node.needs[0]);
    }
    return { ...wait, other: null };
  });
}

export function guardsIn(graph: WaitGraph): Set<InitGuard> {
  return new Set([...graph.values()].flatMap(({ guard }) => (guard as InitGuard | undefined) ?? []));
}
