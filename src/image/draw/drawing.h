// A plot as vector graphics: a list of lines, shapes and text that becomes an image, an SVG or a
// PDF.
#pragma once
#include "base/buffer.h"
#include "image/draw/font.h"

typedef struct {
    const double *values;
    size_t count;
} Doubles;

// A line through points, a filled shape, or text that starts at the first point.
typedef struct {
    Doubles points; // x, y, x, y, ... from the top left
    Doubles color;  // r, g, b
    Doubles dashes;
    double width; // of the line; 0 fills the shape
    TextRun text;
    bool upwards; // the text is rotated to read from bottom to top
} Shape;

// Shapes on white, which come out the same in every format.
typedef struct {
    int width, height; // in pixels, or a PDF's points
    double scale;      // pixels or points per unit of the shapes' coordinates
    const Shape *shapes;
    size_t count;
} Drawing;

typedef enum { DRAWING_SVG, DRAWING_PDF } DrawingFormat;

Image *drawing_to_image(const Drawing *drawing, Error *error);
// The same drawing always gives the same bytes.
bool drawing_encode(const Drawing *drawing, DrawingFormat format, Buffer *file, Error *error);
