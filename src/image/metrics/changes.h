#pragma once
#include "image/image.h"
#include "image/metrics/span.h"

// Where two images of one size may differ. Further from there than its filters reach, a metric has
// the value for equal images, and need not be worked out.
typedef struct {
    int width, height;
    Span *rows;
} Changes;

Changes changes_find(const Image *reference, const Image *test);
// Holds every pixel of row y that has a change at most `reach` away, both across and down.
Span changes_near(const Changes *changes, int y, int reach);
void changes_free(Changes *changes);
