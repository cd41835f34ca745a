// Strokes: the segments, arrows and texts that the marks of a description are drawn with.
#pragma once
#include "render/description.h"

// One segment, arrow or text, as marks.vert takes it. Positions are relative to the eye.
typedef struct {
    float from[4], to[4], before[4], paint[4]; // marks.vert says what each holds
    const Mark *mark;
    double depth;
    size_t order;
} Stroke;

// The strokes of a description's marks, in the order in which they are drawn.
Buffer strokes_create(const Description *description);
