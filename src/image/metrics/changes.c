// Trims the equal pixels from both ends of each row.
#include "image/metrics/changes.h"

#include <math.h>
#include <string.h>

// An opaque render stores its coverage as alpha, which is no part of the picture.
static inline uint32_t pixel_at(const uint8_t *row, int x, bool opaque) {
    const uint8_t *stored = row + 4 * (size_t)x, solid[4] = {0, 0, 0, opaque ? 255 : 0};
    uint32_t pixel = 0, mask = 0;
    memcpy(&pixel, stored, sizeof pixel);
    memcpy(&mask, solid, sizeof mask);
    return pixel | mask;
}

static Span changes_in_row(const Image *a, const Image *b, int y) {
    Span span = {0, a->width};
    if (a->format != PIXELS_8 || b->format != PIXELS_8) return span;
    const uint8_t *one = image_row(a, y), *other = image_row(b, y);
    if (a->opaque == b->opaque && memcmp(one, other, 4 * span_size(span)) == 0) return (Span){0, 0};
    while (span.first < span.end &&
           pixel_at(one, span.first, a->opaque) == pixel_at(other, span.first, b->opaque))
        span.first++;
    while (span.first < span.end &&
           pixel_at(one, span.end - 1, a->opaque) == pixel_at(other, span.end - 1, b->opaque))
        span.end--;
    return span;
}

Changes changes_find(const Image *reference, const Image *test) {
    const Changes changes = {reference->width, reference->height,
                             memory_alloc((size_t)reference->height, sizeof(Span))};
    for (int y = 0; y < changes.height; y++) changes.rows[y] = changes_in_row(reference, test, y);
    return changes;
}

Span changes_near(const Changes *changes, int y, int reach) {
    Span near = {changes->width, 0};
    for (int row = y > reach ? y - reach : 0; row <= y + reach && row < changes->height; row++) {
        const Span span = changes->rows[row];
        if (!span_size(span)) continue;
        if (span.first - reach < near.first) near.first = span.first - reach;
        if (span.end + reach > near.end) near.end = span.end + reach;
    }
    return span_within(near, 0, changes->width);
}

static float distance(const float *a, const float *b) {
    float sum = 0;
    for (int c = 0; c < 3; c++) sum += fabsf(a[c] * a[3] - b[c] * b[3]);
    return sum;
}

bool changes_suggest_upside_down(const Image *reference, const Image *test) {
    enum { GRID = 64 };
    float upright = 0, turned = 0;
    for (int i = 0; i < GRID * GRID; i++) {
        const int x = (2 * (i % GRID) + 1) * test->width / (2 * GRID);
        const int y = (2 * (i / GRID) + 1) * test->height / (2 * GRID);
        float wanted[4] = {0}, here[4] = {0}, opposite[4] = {0};
        image_read(reference, x, y, 1, wanted);
        image_read(test, x, y, 1, here);
        image_read(test, x, test->height - 1 - y, 1, opposite);
        upright += distance(wanted, here);
        turned += distance(wanted, opposite);
    }
    return turned < upright / 4;
}
