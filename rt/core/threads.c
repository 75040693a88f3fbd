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
#include "cells.h"
#include "inboxes.h"
#include "offers.h"
#include "routes.h"
#include "termination.h"

void EXPORT(lockOutput)(World *world, uint32_t me) { lock(&world->outputLock, me); }
void EXPORT(unlockOutput)(World *world) { unlock(&world->outputLock); }
