// Fills by several scanlines to each row of pixels, and strokes by the distance to each segment.
#include "image/draw/outline.h"

#include <math.h>
#include <stdlib.h>

enum { LINES_PER_ROW = 8 };

static int clamped(float value, int limit) {
    return (int)fminf(fmaxf(value, 0), (float)limit);
}

// The pixels of the canvas that are within `margin` of the points' box.
static Rectangle bounds_of(const Image *canvas, const CanvasPoint *points, size_t count,
                           float margin) {
    CanvasPoint low = points[0], high = points[0];
    for (size_t i = 1; i < count; i++) {
        low = (CanvasPoint){fminf(low.x, points[i].x), fminf(low.y, points[i].y)};
        high = (CanvasPoint){fmaxf(high.x, points[i].x), fmaxf(high.y, points[i].y)};
    }
    const int x = clamped(low.x - margin, canvas->width),
              y = clamped(low.y - margin, canvas->height);
    return (Rectangle){x, y, clamped(high.x + margin + 1, canvas->width) - x,
                       clamped(high.y + margin + 1, canvas->height) - y};
}

// Where the outline crosses a scanline, from left to right.
static size_t find_crossings(const CanvasPoint *points, size_t count, float y, float *crossings) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        const CanvasPoint a = points[i], b = points[(i + 1) % count];
        if ((a.y <= y) == (b.y <= y)) continue;
        const float x = a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x);
        size_t at = found++;
        for (; at > 0 && crossings[at - 1] > x; at--) crossings[at] = crossings[at - 1];
        crossings[at] = x;
    }
    return found;
}

// `steps` holds how much more each pixel of a row is covered than the one before it.
static void add_edge(float *steps, int width, float x, float amount) {
    const int column = clamped(x, width);
    const float past = clamp_unit(x - (float)column);
    steps[column] += amount * (1 - past);
    steps[column + 1] += amount * past;
}

void outline_fill(Image *canvas, const CanvasPoint *points, size_t count, Paint paint) {
    if (count < 3) return;
    const Rectangle area = bounds_of(canvas, points, count, 0);
    float *crossings = memory_alloc(count, sizeof *crossings);
    for (int row = area.y; row < area.y + area.height; row++) {
        float *steps = memory_zeroed((size_t)area.width + 2, sizeof *steps), coverage = 0;
        for (int line = 0; line < LINES_PER_ROW; line++) {
            const float y = (float)row + ((float)line + 0.5F) / LINES_PER_ROW;
            const size_t found = find_crossings(points, count, y, crossings);
            for (size_t i = 0; i < found; i++)
                add_edge(steps, area.width, crossings[i] - (float)area.x, i % 2 ? -1 : 1);
        }
        for (int column = 0; column < area.width; column++) {
            coverage += steps[column] / LINES_PER_ROW;
            if (coverage > 1e-3F)
                canvas_blend(canvas, area.x + column, row, paint, clamp_unit(coverage));
        }
        free(steps);
    }
    free(crossings);
}

static float distance_to_segment(CanvasPoint p, CanvasPoint a, CanvasPoint b) {
    const float dx = b.x - a.x, dy = b.y - a.y;
    const float along =
        clamp_unit(((p.x - a.x) * dx + (p.y - a.y) * dy) / fmaxf(dx * dx + dy * dy, 1e-12F));
    return hypotf(p.x - a.x - along * dx, p.y - a.y - along * dy);
}

void outline_stroke(Image *canvas, const CanvasPoint *points, size_t count, float width,
                    Paint paint) {
    if (count < 2 || !(width > 0)) return;
    const float margin = width / 2 + 0.5F;
    const Rectangle area = bounds_of(canvas, points, count, margin);
    const size_t stride = (size_t)area.width;
    float *coverage = memory_zeroed(stride * (size_t)area.height + 1, sizeof *coverage);
    for (size_t i = 0; i + 1 < count; i++) {
        const Rectangle near = bounds_of(canvas, points + i, 2, margin);
        for (int y = near.y; y < near.y + near.height; y++) {
            for (int x = near.x; x < near.x + near.width; x++) {
                const CanvasPoint centre = {(float)x + 0.5F, (float)y + 0.5F};
                float *cell = &coverage[(size_t)(y - area.y) * stride + (size_t)(x - area.x)];
                *cell = fmaxf(*cell, clamp_unit(margin - distance_to_segment(centre, points[i],
                                                                             points[i + 1])));
            }
        }
    }
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
            canvas_blend(canvas, area.x + x, area.y + y, paint,
                         coverage[(size_t)y * stride + (size_t)x]);
    free(coverage);
}
