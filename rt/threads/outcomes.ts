/** Sends the outcome of a channel to all of its holders, in what is one step to every other thread. */
import { State } from '../actors/future.ts';
import { Core } from '../core/threads.ts';
import { normaliseError } from '../faults.ts';
import { type Channel, type Outcome, Stale } from './channels.ts';
import type { Router } from './router.ts';

/** Seals the cell only once the first message is packed, so that nothing can hold up an outcome which others count on. */
function trySending(router: Router, channel: Channel, { state, value }: Outcome, isShared: boolean): boolean {
  const { core, me } = router;
  const holders = core.holdersOf(Core.World, channel.cell);
  const multicast = isShared ? core.multicasts(Core.World) : undefined;
  let left = holders & ~(1 << me);
  let isSealed = false;
  do {
    const to = left === 0 ? undefined : 31 - Math.clz32(left);
    try {
      if (to !== undefined) router.packOutcome(to, channel.id, holders, multicast, state, value);
    } catch (error) {
      router.cancel();
      if (error instanceof Stale) throw error;
      [state, value] = [State.Failed, normaliseError(error)];
      continue;
    }
    isSealed ||= core.sealCell(Core.World, channel.cell, isShared) !== 0;
    if (!isSealed) router.cancel();
    if (!isSealed) return false;
    if (to === undefined) break;
    router.send(to);
    left &= ~(1 << to);
  } while (left !== 0);
  if (isShared) core.endMulticast(Core.World);
  router.channels.onPublished(channel, state, holders, isShared);
  return true;
}

export function publish(router: Router, channel: Channel, outcome: Outcome): void {
  const { core, cells } = router;
  try {
    if (!core.isCellShared(Core.World, channel.cell) && trySending(router, channel, outcome, false)) return;
    cells.lock();
    try {
      trySending(router, channel, outcome, true);
    } finally {
      cells.unlock();
    }
  } catch (error) {
    if (!(error instanceof Stale)) throw error;
    router.catchUp(error, () => publish(router, channel, outcome));
  }
}
