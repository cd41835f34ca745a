// Finds a fallback font for a character that the embedded fonts lack.
#pragma once
#include <stb_truetype.h>
#include <stddef.h>
#include <stdint.h>

// One of the system's fonts that has the character, or NULL. Nothing is loaded until the first
// call.
const stbtt_fontinfo *system_font_with(uint32_t character);

typedef struct {
    const void *bytes;
    size_t size;
    int index; // of the font, in a collection
} FontFile;

// The same font's file. Its bytes are NULL if there is none.
FontFile system_font_file_with(uint32_t character);
