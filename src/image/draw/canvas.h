// Draws on 8-bit and float images. Drawing is clipped to the image, and does not change a render's
// coverage.
#pragma once
#include "image/image.h"

typedef struct {
    float rgba[4];
} Paint;

typedef struct {
    int x, y, width, height;
} Rectangle;

Image *canvas_create(int width, int height, Paint paint);
void canvas_blend(Image *canvas, int x, int y, Paint paint, float coverage);
void canvas_fill(Image *canvas, Rectangle area, Paint paint);
void canvas_disc(Image *canvas, float x, float y, float radius, Paint paint);
// Lays `source` over `place`, scaled to fill it, but touches only what lies within `clip`.
void canvas_draw(Image *canvas, const Image *source, Rectangle place, Rectangle clip);
