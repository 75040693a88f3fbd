// Which threads hold a future or a stream, and the order between a new holder and its outcome.
#pragma once

#include "world.h"

// The caller waits in TypeScript, where it can keep its inbox from filling. The orderings are those of `lock`.
bool EXPORT(tryLockCells)(World *world, uint32_t me) {
  return atomic_load_explicit(&world->cellLock, memory_order_relaxed) == 0 && compareAndSwap(&world->cellLock, 0, me + 1);
}

void EXPORT(unlockCells)(World *world) { unlock(&world->cellLock); }

// Starts a new use of a slot as a cell, and gives its version. Relaxed: others learn of it from a record, which `push`
// publishes, and a holder from an earlier use finds only that the version is not its own.
uint32_t EXPORT(openCell)(World *world, uint32_t index, uint32_t holders, uint32_t home) {
  Cell *cell = &world->cells[index];
  uint32_t version = atomic_load_explicit(&cell->state, memory_order_relaxed) >> VERSION_SHIFT;
  atomic_store_explicit(&cell->holders, holders, memory_order_relaxed);
  atomic_store_explicit(&cell->state, version << VERSION_SHIFT | home, memory_order_relaxed);
  return version;
}

// For a thread that has `cellLock`. If the version is still its own, no outcome can be sent until it unlocks, so it may
// add a holder and send that a pending copy. This and `sealCell` are compare-and-swaps of one word, so one comes first.
bool EXPORT(shareCell)(World *world, uint32_t index, uint32_t version) {
  Word *state = &world->cells[index].state;
  for (uint32_t seen; (seen = *state) >> VERSION_SHIFT == version;)
    if (compareAndSwap(state, seen, seen | SHARED)) return true;
  return false;
}

// For the home, before it sends an outcome. Without `cellLock` it fails if the cell is shared. So when it succeeds, the
// holders that were read before it are all that there are.
bool EXPORT(sealCell)(World *world, uint32_t index, bool hasLock) {
  Word *state = &world->cells[index].state;
  uint32_t seen = *state;
  return (hasLock || !(seen & SHARED)) && compareAndSwap(state, seen, seen + (1u << VERSION_SHIFT));
}

// The holders change only under `cellLock`, after `shareCell`, which orders them. The flag is a hint until `sealCell`.
bool EXPORT(isCellShared)(World *world, uint32_t index) { return world->cells[index].state & SHARED; }
uint32_t EXPORT(holdersOf)(World *world, uint32_t index) { return world->cells[index].holders; }
void EXPORT(setHolders)(World *world, uint32_t index, uint32_t holders) { world->cells[index].holders = holders; }
uint32_t EXPORT(homeOf)(World *world, uint32_t index) { return world->cells[index].state & HOME_BITS; }

// Only the home changes these bits. It adds rather than stores, to keep a flag that is set meanwhile.
void EXPORT(setHome)(World *world, uint32_t index, uint32_t home) {
  world->cells[index].state += home - (world->cells[index].state & HOME_BITS);
}

// The increment releases the `push` to every holder, and the load acquires them. So whatever a holder sends once it has
// seen the count move on is behind the outcome in every inbox.
void EXPORT(endMulticast)(World *world) { world->multicasts += 1; }
uint32_t EXPORT(multicasts)(World *world) { return world->multicasts; }
