// Which threads have work: waking and sleeping, the detection of the end of all work, and the death of a thread.
#pragma once

#include "world.h"

Word *EXPORT(awakeAt)(World *world, uint32_t me) { return &world->inboxes[me].isAwake; }
uint32_t EXPORT(deadThreads)(World *world) { return world->dead; }

// Counts an inbox's reader as busy, and has it started or woken. The caller holds the inbox's lock, which orders this
// against `prepareToSleep`. The first thread is never counted: it is the one that asks whether the others are done.
//
// This is termination detection by a shared counter. The sender counts the receiver while it is still counted itself,
// so `busy` cannot touch zero while a record is unread. That needs only the order of changes to the one word.
INLINE void wakeReader(World *world, uint32_t thread) {
  Inbox *inbox = &world->inboxes[thread];
  if (thread != 0 && !inbox->isCounted) {
    inbox->isCounted = true;
    world->busy += 1;
    if (!(world->wanted >> thread & 1)) {
      world->wanted |= 1u << thread;
      signalSupervisor(world);
    }
  }
  if (!inbox->isAwake) {
    // The store comes before the notification, so a reader that has not begun to wait yet finds the word changed.
    inbox->isAwake = true;
    notify(&inbox->isAwake);
  }
}

// Stops counting an inbox's reader as busy, and wakes the first thread if it was the last. The caller holds the lock of
// this inbox, but not that of the first thread's.
//
// The decrement releases this thread's last records to `areOthersDone`. It and the store to `isAwake` are also seq_cst,
// against the first thread's store, then load: it clears `isAwake` and then reads `busy`. If it read a stale count and
// its clearing still landed last, it would sleep for ever.
INLINE void uncount(World *world, Inbox *inbox) {
  if (!inbox->isCounted) return;
  inbox->isCounted = false;
  if (--world->busy != 0) return;
  world->inboxes[0].isAwake = true;
  notify(&world->inboxes[0].isAwake);
}

// Asks to be woken by the next record. Gives false if there is one already, or a death that the caller does not know
// of. `isDone` says that nothing but a record can bring the caller more work.
//
// The lock makes the test and the clearing of `isAwake` one step, as a condition variable's mutex does. Without it,
// `push` or `markDead` could come between the two, find the reader awake, and not wake it.
bool EXPORT(prepareToSleep)(World *world, uint32_t me, bool isDone, uint32_t knownDead) {
  Inbox *inbox = &world->inboxes[me];
  lock(&inbox->lock, me);
  bool isEmpty = inbox->written == inbox->read && world->dead == knownDead;
  if (isEmpty) inbox->isAwake = false;
  if (isEmpty && isDone) uncount(world, inbox);
  unlock(&inbox->lock);
  return isEmpty;
}

// Whether all work is done; for the first thread, after `prepareToSleep`. A thread pushes its last record before it is
// uncounted, so `busy` is read first, with an acquire that pairs with `uncount`. The other way round, a record pushed
// between the two reads would be missed, and the program would end early.
bool EXPORT(areOthersDone)(World *world) {
  return world->busy == 0 && world->inboxes[0].written == world->inboxes[0].read;
}

// For the supervisor, when a thread has died: frees its locks, and wakes the others to learn of the death.
//
// The dead thread's exit is what orders its writes before this. A record that it left half written is not seen, since
// `written` is stored last. `dead` is set before each lock is taken, so a thread in `prepareToSleep` either sees the
// bit or is woken here. The bit is also a release: whoever sees it then finds all that the thread sent (`exchange` in
// thread.ts).
void EXPORT(markDead)(World *world, uint32_t thread) {
  compareAndSwap(&world->outputLock, thread + 1, 0);
  compareAndSwap(&world->slotLock, thread + 1, 0);
  compareAndSwap(&world->cellLock, thread + 1, 0);
  for (uint32_t each = 0; each < MAX_THREADS; each++) compareAndSwap(&world->inboxes[each].lock, thread + 1, 0);
  world->dead |= 1u << thread;
  for (uint32_t each = 0; each < MAX_THREADS; each++) {
    if ((each != 0 && !(world->wanted >> each & 1)) || world->dead >> each & 1) continue;
    lock(&world->inboxes[each].lock, MAX_THREADS);
    wakeReader(world, each);
    unlock(&world->inboxes[each].lock);
  }
  lock(&world->inboxes[thread].lock, MAX_THREADS);
  uncount(world, &world->inboxes[thread]);
  unlock(&world->inboxes[thread].lock);
}
