// The memory that threads share, and the locks and waits that all parts of threads.c use.
#pragma once

#include "core.h"

#include <stdatomic.h>

enum {
  MAX_THREADS = 32,
  // Sizes in words. A ring's is a power of two.
  RING = 1 << 18,
  PIECE = 1 << 13,
  BATCH = 2 * PIECE,
  MAX_SLOTS = 1 << 24,
  // A record is a header and at most `PIECE` words. The header is its length, shifted left by this, with the sender's
  // number and flags in the low bits.
  LENGTH_SHIFT = 6,
  // A route has an actor's thread in its low byte, and above that the number of messages on their way to it.
  THREAD_BITS = 0xff,
  // Added to a route's thread while that thread is sending the actor elsewhere.
  MOVING = 0x80,
  ONE_MESSAGE = 0x100,
  // An offer's state is `NO_OFFER`, the number of the open offer, or `BEGUN` for ever.
  NO_OFFER = 0,
  BEGUN = -1,
  // A cell's state has its home in the low bits, then a flag, then its version.
  HOME_BITS = 31,
  SHARED = 32,
  VERSION_SHIFT = 6,
  SPINS = 200,
  WAIT_NS = 100000,
};

typedef _Atomic uint32_t Word;
// Starts a cache line, against false sharing between words that different threads write.
#define OWN_LINE _Alignas(128)
// A call could overflow the program's stack, which must not happen while a lock is held.
#define INLINE static inline __attribute__((always_inline))

// A multi-producer, single-consumer queue: Lamport's ring buffer, with a lock that makes the writers one producer. The
// lock also puts all records for one reader in a single order, and that order is causal. The reader takes no lock to
// read.
typedef struct {
  OWN_LINE Word lock;
  // Clear while the reader wants to be woken.
  Word isAwake;
  // Whether the reader is one of those that `busy` counts.
  uint32_t isCounted;
  // The writers' cached copy of `read`, which spares them the reader's cache line until the ring seems full. The lock
  // guards this and `isCounted`.
  uint32_t knownRead;
  // How many words have ever been written and read, modulo 2^32.
  OWN_LINE Word written;
  OWN_LINE Word read;
  // Set while the reader waits for another thread, and so does not read.
  OWN_LINE Word isWaiting;
  // Set by a writer that waits on `read`, to ask for a notification.
  Word isRoomWanted;
  // Roughly how many long turns the reader has queued. This and `due` are hints for balancing, which TypeScript reads
  // and writes without atomics: they publish nothing, and a stale value only gives a worse choice of thread.
  Word load;
  // When its running turn is expected to end, in milliseconds of a clock that wraps.
  Word due;
  // For each batch of a `>>` that the reader has handed out, its number until some thread has claimed it.
  OWN_LINE Word tickets[2 * MAX_THREADS];
  OWN_LINE uint32_t ring[RING];
  // Private to the inbox's thread, so they need no ordering: the record that it is about to send, and two buffers for
  // those that it has taken.
  uint32_t staged[PIECE];
  uint32_t batches[2][BATCH];
} Inbox;

// An actor that several threads know.
typedef struct {
  Word route;
  // Counts the actor's proxies and the references to it in inboxes. In a free slot, it is the index of the next free
  // one.
  Word refCount;
} Slot;

// A future or stream that several threads know (rt/threads/channels.ts). Its version counts the outcomes that have been
// sent. It is `SHARED` once a thread has been added to its first holders, and is then sealed only under `cellLock`.
typedef struct {
  // The threads that have a copy, as bits.
  Word holders;
  Word state;
} Cell;

typedef struct {
  // How many threads, the first apart, have work or messages.
  OWN_LINE Word busy;
  // Sets of threads, as bits: those that have been sent something and so have to be started, and those that have died.
  OWN_LINE Word wanted;
  Word dead;
  Word offer;
  // An event count, which goes up when the supervisor has something to look at.
  Word signal;
  OWN_LINE Word outputLock;
  OWN_LINE Word cellLock;
  // How many outcomes of shared cells have reached all their holders.
  Word multicasts;
  OWN_LINE Word slotLock;
  uint32_t slotsUsed;
  uint32_t firstFree;
  Inbox inboxes[MAX_THREADS];
  union {
    Slot slots[MAX_SLOTS];
    Cell cells[MAX_SLOTS];
  };
} World;

#ifdef __wasm__
_Static_assert(sizeof(World) <= (2688 - 1) * 65536, "the memory of threads.ts and build.js is too small");

// A futex wait that ends after `WAIT_NS` at the latest, so a missed notification is a delay and never a hang.
INLINE void timedWait(Word *word, uint32_t seen) {
  __builtin_wasm_memory_atomic_wait32((int *)word, (int)seen, WAIT_NS);
}

INLINE void notify(Word *word) {
  __builtin_wasm_memory_atomic_notify((int *)word, MAX_THREADS);
}
#else
// A native build supplies them.
static void timedWait(Word *word, uint32_t seen);
static void notify(Word *word);
#endif

INLINE bool compareAndSwap(Word *word, uint32_t expected, uint32_t next) {
  return atomic_compare_exchange_strong(word, &expected, next);
}

// A test-and-test-and-set spin lock (Rudolph and Segall), which sleeps between tries after a while. The word names the
// holder, so that the lock can be taken from a thread that has died.
INLINE void lock(Word *word, uint32_t me) {
  for (int tries = 0;; tries++) {
    // Relaxed: this load only decides whether to try. The compare-and-swap is the acquire that pairs with `unlock`.
    uint32_t holder = atomic_load_explicit(word, memory_order_relaxed);
    if (holder == 0 && compareAndSwap(word, 0, me + 1)) return;
    if (holder != 0 && tries > SPINS) timedWait(word, holder);
  }
}

// Release, so that the next holder sees all that this one wrote. With less, two writers could fill the same part of a
// ring.
INLINE void unlock(Word *word) {
  atomic_store_explicit(word, 0, memory_order_release);
}

// The increment releases the change to `offer` or `wanted` before it. It pairs with `Atomics.load` in `Pool.watch`,
// which reads `signal` before those words: so the supervisor either sees the change, or finds that `signal` has moved
// on.
INLINE void signalSupervisor(World *world) {
  world->signal += 1;
  notify(&world->signal);
}
