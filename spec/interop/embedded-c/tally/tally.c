#include "tally.h"
static int total;
int tally_add(int amount) { return total = (total + amount) % TALLY_LIMIT; }
