// Draws a plot's text with Cairo.
#pragma once
#include "image/draw/cairo_library.h"
#include "image/draw/font.h"

// Draws one line at the origin, with the fonts and positions that font_draw would use, so that
// font_measure is right for it. Use `as_outlines` for an image, where Cairo would otherwise snap
// each letter to a whole pixel.
void cairo_text_draw(const Cairo *lib, cairo_t *context, TextRun run, bool as_outlines);
