// Writing records to an inbox, reading them, and waiting for room or for a record.
#pragma once

#include "termination.h"

INLINE void copy(uint32_t *to, const uint32_t *from, uint32_t count) {
  // A bulk copy leaves WebAssembly, which costs more than a short loop.
  if (count > 32) __builtin_memcpy(to, from, count * sizeof *to);
  else
    for (uint32_t at = 0; at < count; at++) to[at] = from[at];
}

INLINE uint32_t least(uint32_t a, uint32_t b) {
  return a < b ? a : b;
}

uint32_t EXPORT(ringSize)(void) { return RING; }
uint32_t EXPORT(pieceSize)(void) { return PIECE; }
uint32_t *EXPORT(stagedAt)(World *world, uint32_t me) { return world->inboxes[me].staged; }
uint32_t *EXPORT(batchAt)(World *world, uint32_t me, uint32_t which) { return world->inboxes[me].batches[which]; }

// An estimate. `read` is loaded first, with acquire, so that it cannot be ahead of `written` and make the difference
// wrap.
uint32_t EXPORT(unreadBy)(World *world, uint32_t thread) {
  uint32_t read = world->inboxes[thread].read;
  return world->inboxes[thread].written - read;
}

// Adds the staged record to an inbox, and tells whether there was room. What is sent to a dead thread is dropped.
bool EXPORT(push)(World *world, uint32_t me, uint32_t to, uint32_t header) {
  Inbox *inbox = &world->inboxes[to];
  const uint32_t *words = world->inboxes[me].staged;
  uint32_t length = header >> LENGTH_SHIFT;
  lock(&inbox->lock, me);
  // Relaxed: the last store to `written` was by an earlier holder of the lock, which orders it.
  uint32_t written = atomic_load_explicit(&inbox->written, memory_order_relaxed);
  // Acquire, paired with the store in `take`. With less, this record could overwrite words that are still being copied
  // out.
  if (written - inbox->knownRead + length >= RING) inbox->knownRead = inbox->read;
  bool fits = written - inbox->knownRead + length < RING;
  // `markDead` sets the bit before it takes this lock to uncount the thread, so a dead thread is never counted again.
  bool isDead = world->dead >> to & 1;
  if (fits && !isDead) {
    inbox->ring[written % RING] = header;
    uint32_t start = (written + 1) % RING, first = least(length, RING - start);
    copy(inbox->ring + start, words, first);
    copy(inbox->ring, words + first, length - first);
    // Release, paired with the load in `take`. With less, the reader could see the new position before the record.
    inbox->written = written + 1 + length;
    wakeReader(world, to);
  }
  unlock(&inbox->lock);
  return fits || isDead;
}

// Moves whole records from the caller's inbox to one of its batches, and gives their size in words.
uint32_t EXPORT(take)(World *world, uint32_t me, uint32_t which) {
  Inbox *inbox = &world->inboxes[me];
  // `read` is relaxed, since only this thread stores to it. `written` is the acquire that pairs with `push`.
  uint32_t read = atomic_load_explicit(&inbox->read, memory_order_relaxed), size = inbox->written - read;
  if (size == 0) return 0;
  if (size > BATCH) {
    size = 0;
    for (uint32_t next; (next = size + 1 + (inbox->ring[(read + size) % RING] >> LENGTH_SHIFT)) <= BATCH;) size = next;
  }
  uint32_t start = read % RING, first = least(size, RING - start);
  copy(inbox->batches[which], inbox->ring + start, first);
  copy(inbox->batches[which] + first, inbox->ring, size - first);
  // Release: it hands the space back to `push`. It is also a store, then load, against `waitFor`: either this thread
  // sees `isRoomWanted`, or the writer's wait sees the new `read`. With less, a writer could sleep out its timeout
  // beside free room.
  inbox->read = read + size;
  if (inbox->isRoomWanted && atomic_exchange(&inbox->isRoomWanted, false)) notify(&inbox->read);
  return size;
}

// Waits briefly for `other` to make room in its inbox. Gives true if `other` is waiting too: the two may then be
// waiting for each other, and the caller must empty its own inbox to break the cycle.
//
// `isWaiting` is a store, then load, so of threads that wait in a cycle at least one sees that at once. With less, they
// would only see it on a later call. `isRoomWanted` pairs with `take`.
bool EXPORT(waitFor)(World *world, uint32_t me, uint32_t other) {
  Inbox *inbox = &world->inboxes[other];
  world->inboxes[me].isWaiting = true;
  uint32_t read = inbox->read;
  inbox->isRoomWanted = true;
  timedWait(&inbox->read, read);
  return inbox->isWaiting;
}

void EXPORT(stopWaiting)(World *world, uint32_t me) {
  world->inboxes[me].isWaiting = false;
}

// Spins on the inbox for a moment, since an answer often comes sooner than a sleeping thread could be woken. Both loads
// could be relaxed: `read` is the caller's own, and `take` acquires `written` again before it touches a record.
bool EXPORT(spinForRecord)(World *world, uint32_t me, uint32_t spins) {
  Inbox *inbox = &world->inboxes[me];
  uint32_t read = atomic_load_explicit(&inbox->read, memory_order_relaxed);
  while (spins-- > 0)
    if (inbox->written != read) return true;
  return false;
}
