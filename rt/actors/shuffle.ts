/** Another legal order of turns for each seed. Only the choice of the next actor changes; each mailbox keeps its order. */
import type { Mailbox } from './mailbox.ts';
import { scheduler } from './scheduler.ts';

/** How far from either end of the run queue an actor is picked, so that a turn's cost does not grow with the queue. */
const REACH = 32;

/** Gives a source of whole numbers below a limit: a Weyl sequence through MurmurHash3's finaliser. */
export function numbersFrom(seed: number): (limit: number) => number {
  let count = Math.imul(seed, 0x2c1b3c6d);
  return (limit) => {
    let bits = (count = (count + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % limit;
  };
}

export function shuffleTurns(seed: number): void {
  const below = numbersFrom(seed);
  // Some bugs need the turns finely mixed, and others need one actor to get far ahead. So the seed also picks how long
  // one actor tends to keep running.
  const streak = [1, 2, 4, 32][below(4)]!;
  const pick = (): Mailbox | null => {
    const [end, way] = below(2) === 0 ? (['first', 'after'] as const) : (['last', 'before'] as const);
    let chosen = scheduler.state[end];
    for (let other = chosen, seen = 1; other !== null && seen <= REACH; other = other[way], seen++)
      if (below(seen) === 0) chosen = other;
    return chosen;
  };
  scheduler.queuesAll = true;
  scheduler.steer = (mailbox, entry) => {
    const { state } = scheduler;
    const { relays } = state;
    // With no fuel and no tail sends, every message goes through its mailbox.
    state.fuel = state.relays = 0;
    entry.run(mailbox);
    state.relays = relays;
    // With no favourite, the same actor goes on if it can. With no fuel, the head of the queue runs, so none starves.
    state.favoured = below(streak + 1) > 1 && mailbox.first !== null ? null : pick();
    state.fuel = below(4 * streak) === 0 ? 0 : 1;
  };
}
