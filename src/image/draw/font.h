// Measures text, and draws it on a canvas.
#pragma once
#include "image/draw/canvas.h"

typedef enum { FONT_REGULAR, FONT_BOLD, FONT_MONO, FONT_COUNT } FontFace;

// One line of UTF-8 text.
typedef struct {
    const char *text;
    size_t length;
    FontFace face;
    float size; // pixels to the em
} TextRun;

float font_measure(TextRun run);
// `x` is the left edge and `baseline` the row that the letters stand on. Returns the first
// character that no font has, or 0.
uint32_t font_draw(Image *canvas, TextRun run, float x, int baseline, Paint paint);
