// Handing work to other threads: the hints for balancing, the first offer, and the tickets of `>>`.
#pragma once

#include "world.h"

Word *EXPORT(loadAt)(World *world, uint32_t me) { return &world->inboxes[me].load; }
Word *EXPORT(dueAt)(World *world, uint32_t me) { return &world->inboxes[me].due; }
Word *EXPORT(signalAt)(World *world) { return &world->signal; }
uint32_t EXPORT(wantedThreads)(World *world) { return world->wanted; }

// Until the other threads have begun, what the first puts in their inboxes is an offer, which it may withdraw.
//
// The supervisor's acceptance and the first thread's withdrawal are compare-and-swaps of one word, so exactly one wins.
// Each offer has a new number, so a late timer cannot accept a later offer (the ABA problem). Opening is a release and
// accepting an acquire; with less, the supervisor could read a stale `wanted` and leave a thread unstarted.
uint32_t EXPORT(currentOffer)(World *world) { return world->offer; }

void EXPORT(openOffer)(World *world, uint32_t number) {
  world->offer = number;
  signalSupervisor(world);
}

bool EXPORT(acceptOffer)(World *world, uint32_t number) {
  if (!compareAndSwap(&world->offer, number, (uint32_t)BEGUN)) return false;
  signalSupervisor(world);
  return true;
}

bool EXPORT(withdrawOffer)(World *world, uint32_t number) {
  if (!compareAndSwap(&world->offer, number, NO_OFFER)) return false;
  // No other thread has started, and none can before the next offer, so the inboxes are reset without their locks.
  for (uint32_t each = 1; each < MAX_THREADS; each++) {
    if (!(world->wanted >> each & 1)) continue;
    Inbox *inbox = &world->inboxes[each];
    inbox->written = inbox->isAwake = inbox->load = inbox->isCounted = 0;
  }
  world->wanted = world->busy = 0;
  return true;
}

// A ticket decides whether a batch's sender or its helper runs it. Relaxed would do for both functions: the `push` of
// the batch publishes the ticket, and the compare-and-swap only has to have one winner, since results travel in
// records.
void EXPORT(issueTicket)(World *world, uint32_t me, uint32_t lane, uint32_t serial) {
  world->inboxes[me].tickets[lane] = serial;
}

bool EXPORT(claimTicket)(World *world, uint32_t owner, uint32_t lane, uint32_t serial) {
  return compareAndSwap(&world->inboxes[owner].tickets[lane], serial, 0);
}
