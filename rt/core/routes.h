// Where each actor that several threads know lives, and how many references it has.
#pragma once

#include "world.h"

// Gives a slot for an actor of this thread, or 0 if there are none left. `slotLock` guards the free list. The last two
// stores could be relaxed: other threads learn of the slot only from a record, which `push` publishes.
uint32_t EXPORT(newSlot)(World *world, uint32_t me) {
  lock(&world->slotLock, me);
  uint32_t slot = world->firstFree;
  if (slot != 0) world->firstFree = world->slots[slot].refCount;
  else if (world->slotsUsed < MAX_SLOTS - 1) slot = ++world->slotsUsed;
  unlock(&world->slotLock);
  world->slots[slot].route = me;
  world->slots[slot].refCount = 0;
  return slot;
}

// Atomic reference counting. The increment could be relaxed, since the caller has the actor or a counted reference to
// it.
void EXPORT(retain)(World *world, uint32_t slot) {
  world->slots[slot].refCount += 1;
}

// Drops a reference, for a thread that does not have the actor. The last one is not dropped, but has to be sent to the
// thread that has the actor, which alone may free the slot. The decrement is a release that pairs with `freeIfUnused`.
bool EXPORT(releaseUnlessLast)(World *world, uint32_t slot) {
  for (uint32_t refCount; (refCount = world->slots[slot].refCount) > 1;)
    if (compareAndSwap(&world->slots[slot].refCount, refCount, refCount - 1)) return true;
  return false;
}

// Drops a reference, where the caller has the actor or keeps another reference. It is a release, as above.
void EXPORT(release)(World *world, uint32_t slot) {
  world->slots[slot].refCount -= 1;
}

// For the thread that has the actor. A sender counts its message into `route` before it drops its reference, so
// `refCount` is read first, with acquire. The other way round, both could read as unused with a message on its way to
// the slot.
bool EXPORT(freeIfUnused)(World *world, uint32_t me, uint32_t slot) {
  if (world->slots[slot].refCount != 0 || world->slots[slot].route != me) return false;
  lock(&world->slotLock, me);
  world->slots[slot].refCount = world->firstFree;
  world->firstFree = slot;
  unlock(&world->slotLock);
  return true;
}

// Gives the thread to which a message for an actor must go, and keeps the actor there until `releaseRoute`. So no
// message is ever forwarded, and none overtakes another. While the actor is moving, the result is `MOVING` or more,
// nothing is kept, and the caller has to try again.
//
// The route works as a readers-writer lock in one word, with senders as readers and a move as the writer. The addition
// is an acquire that pairs with `endMove`: with less, a message could enter the new thread's inbox ahead of the actor.
uint32_t EXPORT(acquireRoute)(World *world, uint32_t slot) {
  uint32_t thread = atomic_fetch_add(&world->slots[slot].route, ONE_MESSAGE) & THREAD_BITS;
  if (thread >= MOVING) world->slots[slot].route -= ONE_MESSAGE;
  return thread;
}

// Relaxed would do for the actor's thread, since only that thread acts on a count of zero (`beginMove`,
// `freeIfUnused`), and for a sender that gives up, since it has published nothing.
void EXPORT(releaseRoute)(World *world, uint32_t slot, uint32_t count) {
  world->slots[slot].route -= count * ONE_MESSAGE;
}

// Fails if a message is on its way to the actor. The count and the thread share a word, so this and `acquireRoute`
// cannot both succeed, whatever their ordering.
bool EXPORT(beginMove)(World *world, uint32_t me, uint32_t slot) {
  return compareAndSwap(&world->slots[slot].route, me, MOVING + me);
}

// Called after the actor has been pushed to `thread`, which the addition releases to `acquireRoute`. It adds rather
// than stores, to keep the counts of senders that are about to back out. Only the caller can change the low byte
// meanwhile, so the load and the addition need not be one step.
void EXPORT(endMove)(World *world, uint32_t slot, uint32_t thread) {
  world->slots[slot].route += thread - (world->slots[slot].route & THREAD_BITS);
}
