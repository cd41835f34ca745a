// Finds a fallback font for a character that the embedded fonts lack.
#pragma once
#include <stb_truetype.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const void *bytes;
    size_t size;
    int index; // of the font, in a collection
} FontFile;

typedef struct {
    stbtt_fontinfo info;
    FontFile file;
} SystemFont;

// One of the system's fonts that has the character, or NULL. Nothing is loaded until the first
// call.
const SystemFont *system_font_with(uint32_t character);
