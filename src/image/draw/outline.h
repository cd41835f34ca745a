// Fills antialiased polygons, and strokes polylines, on a canvas.
#pragma once
#include "image/draw/canvas.h"

typedef struct {
    float x, y;
} CanvasPoint;

// Fills the closed outline, by the even-odd rule.
void outline_fill(Image *canvas, const CanvasPoint *points, size_t count, Paint paint);
// Draws the open line, with round joins and ends. No pixel is painted twice.
void outline_stroke(Image *canvas, const CanvasPoint *points, size_t count, float width,
                    Paint paint);
