// A range of columns within a row of an image.
#pragma once
#include <stddef.h>

// From `first` to before `end`. A zeroed Span is empty.
typedef struct {
    int first, end;
} Span;

static inline size_t span_size(Span span) {
    return (size_t)(span.end - span.first);
}

// The part that lies from `first` to before `end`.
static inline Span span_within(Span span, int first, int end) {
    const Span part = {span.first > first ? span.first : first, span.end < end ? span.end : end};
    return part.first < part.end ? part : (Span){0, 0};
}
