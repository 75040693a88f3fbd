// The core's queues, natively and under ThreadSanitizer. thread-sanitizer.test.js compiles and runs this.
//
// Tokens hop at random between threads, and to an actor that keeps moving. Each carries a matrix clock, against which its
// receiver checks that nothing has been lost, repeated or overtaken. The run ends only by the core's own detection.
#define _POSIX_C_SOURCE 200809L
#include "../../rt/core/threads.c"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), abort()))

enum { MOST_THREADS = 8, HOPS = 24000, BALLAST = PIECE / 2 };
typedef enum { HOP, MESSAGE, MOVE } Kind;

typedef struct {
  uint32_t kind, left, serial, ballast;
  uint32_t sent[MOST_THREADS][MOST_THREADS];
} Token;

// Records that were taken from a full inbox only to make room.
typedef struct Batch {
  struct Batch *next;
  uint32_t size, words[];
} Batch;

typedef struct {
  uint32_t me, serial, had[MOST_THREADS], tickets[MOST_THREADS], sent[MOST_THREADS][MOST_THREADS];
  uint64_t dice;
  bool hasActor;
  Batch *first, *last;
} Thread;

static World *world;
static uint32_t threads, tokens, slot;
static Word isOver, fullInboxes, ticketsTaken, ticketsTakenBack;
// Only the core keeps threads from racing on these.
static uint32_t hopsUnderLock, actorsMessages, actorsMoves;

static void timedWait(Word *word, uint32_t seen) {
  if (*word == seen) nanosleep(&(struct timespec){.tv_nsec = WAIT_NS}, NULL);
}

static void notify(Word *word) { (void)word; }

static uint32_t below(Thread *thread, uint32_t limit) {
  thread->dice = thread->dice * 6364136223846793005u + 1442695040888963407u;
  return (thread->dice >> 33) % limit;
}

static bool takeBatch(Thread *thread) {
  uint32_t size = take(world, thread->me, 0);
  if (size == 0) return false;
  Batch *batch = calloc(1, sizeof *batch + size * sizeof *batch->words);
  batch->size = size;
  memcpy(batch->words, batchAt(world, thread->me, 0), size * sizeof *batch->words);
  thread->last = *(thread->first ? &thread->last->next : &thread->first) = batch;
  return true;
}

static void send(Thread *thread, uint32_t to, Kind kind, uint32_t left) {
  uint32_t me = thread->me, *words = stagedAt(world, me), length = sizeof(Token) / sizeof *words;
  Token token = {kind, left, ++thread->serial, below(thread, below(thread, 3) == 0 ? BALLAST : 4), {{0}}};
  thread->sent[me][to] += 1;
  memcpy(token.sent, thread->sent, sizeof token.sent);
  memcpy(words, &token, sizeof token);
  for (uint32_t at = 0; at < token.ballast; at++) words[length++] = token.serial + at;
  ticketsTakenBack += thread->tickets[to] != 0 && claimTicket(world, me, to, thread->tickets[to]);
  issueTicket(world, me, to, thread->tickets[to] = token.serial);
  while (!push(world, me, to, length << LENGTH_SHIFT | me)) {
    fullInboxes += 1;
    if (waitFor(world, me, to)) takeBatch(thread);
  }
  stopWaiting(world, me);
}

static void passOn(Thread *thread, uint32_t left) {
  if (below(thread, 5) != 0) {
    send(thread, below(thread, threads), HOP, left);
    return;
  }
  uint32_t to;
  while ((to = acquireRoute(world, slot)) >= MOVING) {
    waitFor(world, thread->me, thread->me);
    stopWaiting(world, thread->me);
    takeBatch(thread);
  }
  send(thread, to, MESSAGE, left);
}

static void receive(Thread *thread, uint32_t from, const uint32_t *words) {
  uint32_t me = thread->me;
  Token token;
  memcpy(&token, words, sizeof token);
  CHECK(token.sent[from][me] == ++thread->had[from]);
  for (uint32_t a = 0; a < threads; a++) {
    CHECK(token.sent[a][me] <= thread->had[a]);
    for (uint32_t b = 0; b < threads; b++)
      if (token.sent[a][b] > thread->sent[a][b]) thread->sent[a][b] = token.sent[a][b];
  }
  for (uint32_t at = 0; at < token.ballast; at++) CHECK(words[sizeof token / sizeof *words + at] == token.serial + at);
  ticketsTaken += claimTicket(world, from, me, token.serial);
  if (token.kind == MOVE) {
    thread->hasActor = true;
    return;
  }
  if (token.kind == MESSAGE) {
    CHECK(thread->hasActor);
    actorsMessages += 1;
    releaseRoute(world, slot, 1);
    uint32_t to = below(thread, threads);
    if (to != me && beginMove(world, me, slot)) {
      actorsMoves += 1;
      thread->hasActor = false;
      send(thread, to, MOVE, 0);
      endMove(world, slot, to);
    }
  }
  uint32_t own = newSlot(world, me);
  retain(world, own);
  CHECK(own != slot && !releaseUnlessLast(world, own) && !freeIfUnused(world, me, own));
  release(world, own);
  CHECK(freeIfUnused(world, me, own));
  lockOutput(world, me);
  hopsUnderLock += 1;
  unlockOutput(world);
  if (token.left > 1) passOn(thread, token.left - 1);
}

static void *run(void *argument) {
  Thread *thread = argument;
  uint32_t me = thread->me;
  for (uint32_t token = 0; me == 0 && token < tokens; token++) passOn(thread, HOPS / tokens);
  while (!isOver) {
    if (thread->first || takeBatch(thread)) {
      Batch *batch = thread->first;
      thread->first = batch->next;
      for (uint32_t at = 0; at < batch->size; at += 1 + (batch->words[at] >> LENGTH_SHIFT))
        receive(thread, batch->words[at] % MAX_THREADS, batch->words + at + 1);
      free(batch);
    } else if (prepareToSleep(world, me, true, 0)) {
      if (me == 0 && areOthersDone(world)) isOver = true;
      // A wake-up that is lost leaves the run hanging here, until the alarm.
      while (!*awakeAt(world, me) && !isOver) timedWait(awakeAt(world, me), false);
    }
  }
  return NULL;
}

static void trial(uint32_t threadCount, uint32_t tokenCount) {
  static Thread all[MOST_THREADS];
  pthread_t handles[MOST_THREADS];
  void *memory = calloc(1, sizeof(World) + _Alignof(World));
  world = (World *)(((uintptr_t)memory / _Alignof(World) + 1) * _Alignof(World));
  threads = threadCount;
  tokens = tokenCount;
  isOver = fullInboxes = ticketsTaken = ticketsTakenBack = hopsUnderLock = actorsMessages = actorsMoves = 0;
  retain(world, slot = newSlot(world, 0));
  // Positions in a ring wrap at 32 bits, so they start just short of that.
  for (uint32_t me = 0; me < threads; me++) {
    Inbox *inbox = &world->inboxes[me];
    inbox->written = inbox->read = inbox->knownRead = -RING / 3;
    all[me] = (Thread){.me = me, .dice = (tokens + threads) * MOST_THREADS + me, .hasActor = me == 0};
  }
  for (uint32_t me = 0; me < threads; me++) CHECK(pthread_create(&handles[me], NULL, run, &all[me]) == 0);
  for (uint32_t me = 0; me < threads; me++) pthread_join(handles[me], NULL);
  CHECK(hopsUnderLock == HOPS);
  CHECK(ticketsTaken + ticketsTakenBack == HOPS + actorsMoves);
  printf("%u threads, %u tokens: %u hops, %u waits for room, %u messages to an actor that moved %u times\n", threads, tokens,
         hopsUnderLock, fullInboxes, actorsMessages, actorsMoves);
  free(memory);
}

int main(void) {
  alarm(300);
  for (uint32_t count = 2; count <= MOST_THREADS; count *= 2) {
    // With few tokens threads keep falling asleep, and with many their inboxes are full.
    trial(count, 6);
    trial(count, 3000);
  }
}
