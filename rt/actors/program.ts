/** The start and the end of a whole program. */
import { shared } from '../shared.ts';
import { launch } from '../system/process.ts';
import { type Fiber, releaseAllProducers, Request, waiting } from './fiber.ts';
import { unobserved } from './future.ts';
import { type Actor, PINNED_FOREVER } from './mailbox.ts';
import { type Handler, tell } from './messages.ts';

const MAX_LISTED = 20;

export type MainClass = new () => Actor & { main?: Handler; main$blocking?: Handler };

export function setArguments(args: readonly string[]): void {
  launch.args = [...args];
}

export function startProgram(Main: MainClass, args: readonly string[]): void {
  setArguments(args);
  const actor = new Main();
  actor.$mailbox.pins = PINNED_FOREVER;
  tell(actor, (actor.main$blocking ?? actor.main)!, args);
}

export type Ending =
  | { readonly kind: 'resumed' }
  | { readonly kind: 'finished' }
  | { readonly kind: 'failed'; readonly error: unknown }
  | { readonly kind: 'deadlock'; readonly report: string };

/** One line of the report of a deadlock. An actor is its mailbox, or anything else that tells it from the others. */
export interface Wait {
  readonly actor: unknown;
  readonly kind: string;
  /** `null` if nothing is left to settle the future. */
  readonly other: unknown;
  readonly isAwait: boolean;
  readonly site: string;
}

/** The class as the source names it, even if this is a template's copy. */
export function kindOf(actor: object | null): string {
  return actor?.constructor.name.split('$of$')[0] ?? 'task';
}

export function waitOf({ mailbox, actor, awaited, asked, site }: Fiber): Wait {
  const kind = kindOf(actor);
  return { actor: mailbox, kind, other: awaited!.owner, isAwait: asked === Request.Await, site };
}

/** The fibers that wait for a future, newest first. */
export function waitingFibers(): Fiber[] {
  const fibers: Fiber[] = [];
  for (let fiber = waiting.first; fiber; fiber = fiber.nextWaiting) fibers.push(fiber);
  return fibers;
}

/** Set by rt/threads once other threads run, to decide how the program has ended. Format 1 fixes the key `finale`. */
export const terminationHook = /* @__PURE__ */ shared('finale', () => ({ end: null as (() => Ending) | null }));

/** To be called when no actor has work and no IO is pending. Each failure is given once. */
export function endProgram(): Ending {
  if (releaseAllProducers()) return { kind: 'resumed' };
  const [failed] = unobserved;
  if (failed && unobserved.delete(failed)) return { kind: 'failed', error: failed.value };
  return terminationHook.end?.() ?? endingOf(waitingFibers().reverse().map(waitOf));
}

export function endingOf(waits: readonly Wait[]): Ending {
  return waits.length > 0 ? { kind: 'deadlock', report: describeDeadlock(waits) } : { kind: 'finished' };
}

/** @param names What to call actors, where their class and a number will not do. */
export function describeDeadlock(waits: readonly Wait[], names = new Map<unknown, string>()): string {
  const counts = new Map<string, number>();
  for (const { actor, kind } of waits) {
    if (names.has(actor)) continue;
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    names.set(actor, kind === 'Main' && counts.get(kind) === 1 ? kind : `${kind} #${counts.get(kind)}`);
  }
  const lines = waits.slice(0, MAX_LISTED).map(({ actor, other, isAwait, site }) => {
    const whom = other === actor ? 'itself' : (names.get(other) ?? 'a future that nothing is left to fulfil');
    return `  ${names.get(actor)} ${isAwait ? 'awaits' : 'waits for'} ${whom} at ${site}\n`;
  });
  const more = waits.length > MAX_LISTED ? `  and ${waits.length - MAX_LISTED} more\n` : '';
  return `deadlock: no actor can go on\n${lines.join('')}${more}  hint: \`get\` keeps an actor from its other messages; \`await\` does not\n`;
}
