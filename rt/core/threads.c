// What threads share: an inbox each, wake-ups, the count that tells when all work is done, and where each actor lives.
//
// Every thread instantiates this module on one memory, so they would all have the same stack. No function here may need
// a stack frame (the build checks that), and there are no globals: all state is in a `World`, which starts as zeros.
//
// Memory ordering. A plain read, assignment or `+=` of a `Word` is a sequentially consistent (seq_cst) atomic
// operation. WebAssembly has no weaker kind, so the explicit orderings matter only natively, under ThreadSanitizer.
// Each comment names the least that an operation needs and what it pairs with. "Store, then load" marks the pattern of
// Dekker's algorithm: two threads each write one word and read the other's, and only seq_cst keeps both from reading
// the old value.
//
// The supervisor is the thread that starts the others and sees them die (rt/node/pool.ts).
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
// An estimate. `read` is loaded first, with acquire, so that it cannot be ahead of `written` and make the difference
// wrap.
uint32_t EXPORT(unreadBy)(World *world, uint32_t thread) {
  uint32_t read = world->inboxes[thread].read;
  return world->inboxes[thread].written - read;
}
uint32_t EXPORT(deadThreads)(World *world) { return world->dead; }

// The increment releases the change to `offer` or `wanted` before it. It pairs with `Atomics.load` in `Pool.watch`,
// which reads `signal` before those words: so the supervisor either sees the change, or finds that `signal` has moved
// on.
INLINE void signalSupervisor(World *world) {
  world->signal += 1;
  notify(&world->signal);
}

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

void EXPORT(lockOutput)(World *world, uint32_t me) { lock(&world->outputLock, me); }
void EXPORT(unlockOutput)(World *world) { unlock(&world->outputLock); }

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
