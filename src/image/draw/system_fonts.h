#pragma once
#include <stb_truetype.h>
#include <stdint.h>

// One of the system's fonts that has the character, or NULL. Nothing is loaded until the first
// call.
const stbtt_fontinfo *system_font_with(uint32_t character);
