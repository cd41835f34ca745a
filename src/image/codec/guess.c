// Keeps the choice that --strict makes, for every decoder.
#include "image/codec/guess.h"

static bool forbidden;

void guess_forbid(void) {
    forbidden = true;
}

bool guess_is_allowed(void) {
    return !forbidden;
}
