#pragma once
#include "limit.h"
int tally_add(int amount);
