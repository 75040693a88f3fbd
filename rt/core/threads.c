// What threads share: an inbox each, wake-ups, the count that tells when all work is done, and where each actor lives.
//
// Every thread instantiates this module on one memory, so they would all have the same stack. No function here may need
// a stack frame (the build checks that), and there are no globals: all state is in a `World`, which starts as zeros.
#include "core.h"

#include <stdatomic.h>

enum {
  MAX_THREADS = 32,
  // Sizes in words. A ring's is a power of two.
  RING = 1 << 18,
  PIECE = 1 << 13,
  BATCH = 2 * PIECE,
  MAX_SLOTS = 1 << 24,
  // A record is a header and at most `PIECE` words. The header has their number above this many bits of the sender's own.
  LENGTH_SHIFT = 6,
  // A route has an actor's thread in its low byte, and above that the number of messages on their way to it.
  THREAD_BITS = 0xff,
  // Added to the thread while that is sending the actor elsewhere.
  MOVING = 0x80,
  ONE_MESSAGE = 0x100,
  // An offer's state is `NO_OFFER`, the number of the open offer, or `BEGUN` for ever.
  NO_OFFER = 0,
  BEGUN = -1,
  SPINS = 200,
  NAP_NS = 100000,
};

typedef _Atomic uint32_t Word;
#define OWN_LINE _Alignas(128)
// A call could overflow the program's stack, which must not happen while a lock is held.
#define INLINE static inline __attribute__((always_inline))

// Many threads write and one reads. Writers take the lock, so all of them see one order, and that order is causal.
typedef struct {
  OWN_LINE Word lock;
  // Clear while the reader wants to be woken.
  Word isAwake;
  // Whether the reader is one of those that `busy` counts.
  uint32_t isCounted;
  // The writers' last sight of `read`.
  uint32_t knownRead;
  OWN_LINE Word written;
  OWN_LINE Word read;
  // The reader waits for another thread, and so does not read.
  OWN_LINE Word isStuck;
  Word isRoomWanted;
  // How many long turns the reader has before it, roughly.
  Word load;
  // When its running turn is expected to end, in milliseconds of a clock that wraps.
  Word due;
  // For each batch of a `>>` that the reader has handed out, its number until some thread has claimed it.
  OWN_LINE Word tickets[2 * MAX_THREADS];
  OWN_LINE uint32_t ring[RING];
  // The reader's own: the record that it is writing, and two places for those that it has taken.
  uint32_t staged[PIECE];
  uint32_t batches[2][BATCH];
} Inbox;

// An actor that several threads know.
typedef struct {
  Word route;
  // The proxies for it and the references in inboxes. In a free slot, the next free one.
  Word holds;
} Slot;

typedef struct {
  // How many threads, the first apart, have work or messages.
  OWN_LINE Word busy;
  // Sets of threads.
  OWN_LINE Word wanted;
  Word dead;
  Word offer;
  // Changes when the supervisor has something to look at.
  Word signal;
  OWN_LINE Word outputLock;
  OWN_LINE Word slotLock;
  uint32_t slotsUsed;
  uint32_t firstFree;
  Inbox inboxes[MAX_THREADS];
  Slot slots[MAX_SLOTS];
} World;

#ifdef __wasm__
_Static_assert(sizeof(World) <= (2688 - 1) * 65536, "the memory of threads.ts and build.js is too small");

INLINE void nap(Word *word, uint32_t seen) {
  __builtin_wasm_memory_atomic_wait32((int *)word, (int)seen, NAP_NS);
}

INLINE void notify(Word *word) {
  __builtin_wasm_memory_atomic_notify((int *)word, MAX_THREADS);
}
#else
// A native build supplies them.
static void nap(Word *word, uint32_t seen);
static void notify(Word *word);
#endif

INLINE bool replace(Word *word, uint32_t expected, uint32_t next) {
  return atomic_compare_exchange_strong(word, &expected, next);
}

// A lock names its holder, so that it can be taken from a thread that has died.
INLINE void lock(Word *word, uint32_t me) {
  for (int tries = 0;; tries++) {
    uint32_t holder = atomic_load_explicit(word, memory_order_relaxed);
    if (holder == 0 && replace(word, 0, me + 1)) return;
    if (holder != 0 && tries > SPINS) nap(word, holder);
  }
}

INLINE void unlock(Word *word) {
  atomic_store_explicit(word, 0, memory_order_release);
}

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
Word *EXPORT(awakeAt)(World *world, uint32_t me) { return &world->inboxes[me].isAwake; }
Word *EXPORT(loadAt)(World *world, uint32_t me) { return &world->inboxes[me].load; }
Word *EXPORT(dueAt)(World *world, uint32_t me) { return &world->inboxes[me].due; }
Word *EXPORT(signalAt)(World *world) { return &world->signal; }
uint32_t EXPORT(wantedThreads)(World *world) { return world->wanted; }
uint32_t EXPORT(unreadBy)(World *world, uint32_t thread) {
  uint32_t read = world->inboxes[thread].read;
  return world->inboxes[thread].written - read;
}
uint32_t EXPORT(deadThreads)(World *world) { return world->dead; }

INLINE void signalSupervisor(World *world) {
  world->signal += 1;
  notify(&world->signal);
}

// With the inbox's lock held. The first thread is never counted: it is the one that asks whether the others are done.
INLINE void rouse(World *world, uint32_t thread) {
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
    inbox->isAwake = true;
    notify(&inbox->isAwake);
  }
}

// With the inbox's lock held.
INLINE void uncount(World *world, Inbox *inbox) {
  if (!inbox->isCounted) return;
  inbox->isCounted = false;
  if (--world->busy != 0) return;
  world->inboxes[0].isAwake = true;
  notify(&world->inboxes[0].isAwake);
}

// Adds the staged record to an inbox, and tells whether there was room. What is sent to a dead thread is dropped.
bool EXPORT(push)(World *world, uint32_t me, uint32_t to, uint32_t header) {
  Inbox *inbox = &world->inboxes[to];
  const uint32_t *words = world->inboxes[me].staged;
  uint32_t length = header >> LENGTH_SHIFT;
  lock(&inbox->lock, me);
  uint32_t written = atomic_load_explicit(&inbox->written, memory_order_relaxed);
  if (written - inbox->knownRead + length >= RING) inbox->knownRead = inbox->read;
  bool fits = written - inbox->knownRead + length < RING;
  bool isDead = world->dead >> to & 1;
  if (fits && !isDead) {
    inbox->ring[written % RING] = header;
    uint32_t start = (written + 1) % RING, first = least(length, RING - start);
    copy(inbox->ring + start, words, first);
    copy(inbox->ring, words + first, length - first);
    inbox->written = written + 1 + length;
    rouse(world, to);
  }
  unlock(&inbox->lock);
  return fits || isDead;
}

// Moves whole records from the caller's inbox to one of its batches, and gives their size in words.
uint32_t EXPORT(take)(World *world, uint32_t me, uint32_t which) {
  Inbox *inbox = &world->inboxes[me];
  uint32_t read = atomic_load_explicit(&inbox->read, memory_order_relaxed), size = inbox->written - read;
  if (size == 0) return 0;
  if (size > BATCH) {
    size = 0;
    for (uint32_t next; (next = size + 1 + (inbox->ring[(read + size) % RING] >> LENGTH_SHIFT)) <= BATCH;) size = next;
  }
  uint32_t start = read % RING, first = least(size, RING - start);
  copy(inbox->batches[which], inbox->ring + start, first);
  copy(inbox->batches[which] + first, inbox->ring, size - first);
  inbox->read = read + size;
  if (inbox->isRoomWanted && atomic_exchange(&inbox->isRoomWanted, false)) notify(&inbox->read);
  return size;
}

// Waits a little for a thread to read. If that one waits too, they may be waiting for each other: then this gives true,
// and the caller must empty its own inbox.
bool EXPORT(waitFor)(World *world, uint32_t me, uint32_t other) {
  Inbox *inbox = &world->inboxes[other];
  world->inboxes[me].isStuck = true;
  uint32_t read = inbox->read;
  inbox->isRoomWanted = true;
  nap(&inbox->read, read);
  return inbox->isStuck;
}

void EXPORT(stopWaiting)(World *world, uint32_t me) {
  world->inboxes[me].isStuck = false;
}

// Watches the inbox for a moment, since an answer often comes sooner than a sleeping thread could be woken.
bool EXPORT(expectMail)(World *world, uint32_t me, uint32_t spins) {
  Inbox *inbox = &world->inboxes[me];
  uint32_t read = atomic_load_explicit(&inbox->read, memory_order_relaxed);
  while (spins-- > 0)
    if (inbox->written != read) return true;
  return false;
}

// Asks to be woken by the next record, unless there is one already, or a death that the caller does not know of.
// `isDone`: nothing but a record can bring it more work.
bool EXPORT(fallAsleep)(World *world, uint32_t me, bool isDone, uint32_t knownDead) {
  Inbox *inbox = &world->inboxes[me];
  lock(&inbox->lock, me);
  bool isEmpty = inbox->written == inbox->read && world->dead == knownDead;
  if (isEmpty) inbox->isAwake = false;
  if (isEmpty && isDone) uncount(world, inbox);
  unlock(&inbox->lock);
  return isEmpty;
}

// For the first thread, once it is asleep. A thread's last record comes before it stops being counted, so the order of
// the two reads matters.
bool EXPORT(areOthersDone)(World *world) {
  return world->busy == 0 && world->inboxes[0].written == world->inboxes[0].read;
}

// For the supervisor, when a thread has died. The others are woken to learn of it.
void EXPORT(bury)(World *world, uint32_t thread) {
  replace(&world->outputLock, thread + 1, 0);
  replace(&world->slotLock, thread + 1, 0);
  for (uint32_t each = 0; each < MAX_THREADS; each++) replace(&world->inboxes[each].lock, thread + 1, 0);
  world->dead |= 1u << thread;
  for (uint32_t each = 0; each < MAX_THREADS; each++) {
    if ((each != 0 && !(world->wanted >> each & 1)) || world->dead >> each & 1) continue;
    lock(&world->inboxes[each].lock, MAX_THREADS);
    rouse(world, each);
    unlock(&world->inboxes[each].lock);
  }
  lock(&world->inboxes[thread].lock, MAX_THREADS);
  uncount(world, &world->inboxes[thread]);
  unlock(&world->inboxes[thread].lock);
}

void EXPORT(lockOutput)(World *world, uint32_t me) { lock(&world->outputLock, me); }
void EXPORT(unlockOutput)(World *world) { unlock(&world->outputLock); }

// Until the other threads have begun, what the first puts in their inboxes is an offer, which it may take back.
uint32_t EXPORT(currentOffer)(World *world) { return world->offer; }

void EXPORT(openOffer)(World *world, uint32_t number) {
  world->offer = number;
  signalSupervisor(world);
}

bool EXPORT(acceptOffer)(World *world, uint32_t number) {
  if (!replace(&world->offer, number, (uint32_t)BEGUN)) return false;
  signalSupervisor(world);
  return true;
}

bool EXPORT(withdrawOffer)(World *world, uint32_t number) {
  if (!replace(&world->offer, number, NO_OFFER)) return false;
  for (uint32_t each = 1; each < MAX_THREADS; each++) {
    if (!(world->wanted >> each & 1)) continue;
    Inbox *inbox = &world->inboxes[each];
    inbox->written = inbox->isAwake = inbox->load = inbox->isCounted = 0;
  }
  world->wanted = world->busy = 0;
  return true;
}

void EXPORT(issueTicket)(World *world, uint32_t me, uint32_t lane, uint32_t serial) {
  world->inboxes[me].tickets[lane] = serial;
}

bool EXPORT(claimTicket)(World *world, uint32_t owner, uint32_t lane, uint32_t serial) {
  return replace(&world->inboxes[owner].tickets[lane], serial, 0);
}

// Gives a slot for an actor of this thread, or 0 if there are none left.
uint32_t EXPORT(newSlot)(World *world, uint32_t me) {
  lock(&world->slotLock, me);
  uint32_t slot = world->firstFree;
  if (slot != 0) world->firstFree = world->slots[slot].holds;
  else if (world->slotsUsed < MAX_SLOTS - 1) slot = ++world->slotsUsed;
  unlock(&world->slotLock);
  world->slots[slot].route = me;
  world->slots[slot].holds = 0;
  return slot;
}

void EXPORT(hold)(World *world, uint32_t slot) {
  world->slots[slot].holds += 1;
}

// For a thread that does not have the actor. The last hold is kept, and has to be sent to the thread that has.
bool EXPORT(letGoUnlessLast)(World *world, uint32_t slot) {
  for (uint32_t holds; (holds = world->slots[slot].holds) > 1;)
    if (replace(&world->slots[slot].holds, holds, holds - 1)) return true;
  return false;
}

// For the thread that has the actor, as is the next.
void EXPORT(letGo)(World *world, uint32_t slot) {
  world->slots[slot].holds -= 1;
}

// A thread sends its last message before it lets go, so the order of the two reads matters.
bool EXPORT(freeIfUnused)(World *world, uint32_t me, uint32_t slot) {
  if (world->slots[slot].holds != 0 || world->slots[slot].route != me) return false;
  lock(&world->slotLock, me);
  world->slots[slot].holds = world->firstFree;
  world->firstFree = slot;
  unlock(&world->slotLock);
  return true;
}

// Gives the thread to which a message for an actor must go, and keeps the actor there until the message is `delivered`.
// So no message is ever forwarded, and none overtakes another. While the actor is moving that is `MOVING` or more, and keeps nothing.
uint32_t EXPORT(address)(World *world, uint32_t slot) {
  uint32_t thread = atomic_fetch_add(&world->slots[slot].route, ONE_MESSAGE) & THREAD_BITS;
  if (thread >= MOVING) world->slots[slot].route -= ONE_MESSAGE;
  return thread;
}

void EXPORT(delivered)(World *world, uint32_t slot, uint32_t count) {
  world->slots[slot].route -= count * ONE_MESSAGE;
}

// It fails if a message is on its way to the actor.
bool EXPORT(beginMove)(World *world, uint32_t me, uint32_t slot) {
  return replace(&world->slots[slot].route, me, MOVING + me);
}

void EXPORT(endMove)(World *world, uint32_t slot, uint32_t thread) {
  world->slots[slot].route += thread - (world->slots[slot].route & THREAD_BITS);
}
