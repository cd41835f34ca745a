// Whether a decoder may make a repair that guesses at what the file's writer meant.
#pragma once
#include <stdbool.h>

// Ends the warning of such a repair.
#define GUESS_ADVICE " (--strict turns this off)"

// Lasts for the rest of the process. Call it before any image is decoded.
void guess_forbid(void);
bool guess_is_allowed(void);
