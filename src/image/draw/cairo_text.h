#pragma once
#include "image/draw/cairo_library.h"
#include "image/draw/font.h"

// Sets a line from the origin, in the fonts and at the places that font_draw would use, so that
// font_measure holds for it. `as_outlines` is for pixels: Cairo would move letters to whole ones.
void cairo_text_draw(const Cairo *lib, cairo_t *context, TextRun run, bool as_outlines);
