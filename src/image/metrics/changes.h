// Finds where two images of one size differ, so that the metrics can skip the rest.
#pragma once
#include "image/image.h"
#include "image/metrics/span.h"

// The columns of each row that may differ. Beyond its filters' radius from those, a metric has the
// value for equal images.
typedef struct {
    int width, height;
    Span *rows; // the caller frees these
} Changes;

Changes changes_find(const Image *reference, const Image *test);
// Whether a sample of the test's pixels is much nearer to the reference with its rows reversed.
bool changes_suggest_upside_down(const Image *reference, const Image *test);
// A span that holds every pixel of row y within `reach` of a change, both across and down.
Span changes_near(const Changes *changes, int y, int reach);
