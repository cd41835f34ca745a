// Draws the same shapes onto each kind of Cairo surface.
#include "image/draw/drawing.h"

#include "image/draw/cairo_text.h"

#include <math.h>
#include <string.h>

// Cairo's time to turn one line into pixels grows with the square of its points where the line
// crosses itself, so a line of more than LONG_LINE points is drawn PIECE segments at a time.
enum { LONG_LINE = 1024, PIECE = 64 };
// Each piece starts this far back along the piece before, so that their corner is round.
static const double PIECE_OVERLAP = 0.25;

static void stroke_in_pieces(const Cairo *lib, cairo_t *context, const Shape *shape) {
    const double *points = shape->points.values;
    const size_t count = shape->points.count / 2;
    // An odd number of dashes repeats only after two rounds.
    double period = 0, travelled = 0;
    for (size_t i = 0; i < shape->dashes.count; i++) period += 2 * shape->dashes.values[i];
    lib->cairo_set_dash(context, shape->dashes.values, (int)shape->dashes.count, 0);
    lib->cairo_line_to(context, points[0], points[1]);
    for (size_t i = 1; i < count; i++) {
        const double x = points[2 * i], y = points[2 * i + 1];
        const double dx = x - points[2 * i - 2], dy = y - points[2 * i - 1], length = hypot(dx, dy);
        lib->cairo_line_to(context, x, y);
        travelled += length;
        if (i % PIECE != 0 || i + 1 == count) continue;
        lib->cairo_stroke(context);
        const double back = length > PIECE_OVERLAP ? PIECE_OVERLAP / length : 1;
        const double phase = period > 0 ? fmod(travelled - back * length, period) : 0;
        lib->cairo_set_dash(context, shape->dashes.values, (int)shape->dashes.count, phase);
        lib->cairo_line_to(context, x - back * dx, y - back * dy);
        lib->cairo_line_to(context, x, y);
    }
    lib->cairo_stroke(context);
}

static void draw_mark(const Cairo *lib, cairo_t *context, const Shape *shape, bool to_pixels) {
    const double *points = shape->points.values, *color = shape->color.values;
    lib->cairo_save(context);
    lib->cairo_set_source_rgb(context, color[0], color[1], color[2]);
    lib->cairo_set_line_width(context, shape->width);
    if (shape->text.text) {
        lib->cairo_translate(context, points[0], points[1]);
        if (shape->upwards) lib->cairo_rotate(context, -M_PI / 2);
        cairo_text_draw(lib, context, shape->text, to_pixels);
    } else if (to_pixels && shape->width > 0 && shape->points.count / 2 > LONG_LINE) {
        stroke_in_pieces(lib, context, shape);
    } else {
        for (size_t i = 0; i + 1 < shape->points.count; i += 2)
            lib->cairo_line_to(context, points[i], points[i + 1]);
        lib->cairo_set_dash(context, shape->dashes.values, (int)shape->dashes.count, 0);
        (shape->width > 0 ? lib->cairo_stroke : lib->cairo_fill)(context);
    }
    lib->cairo_restore(context);
}

// Draws the shapes, and then finishes and destroys the surface.
static bool draw(const Cairo *lib, cairo_surface_t *surface, const Drawing *drawing, bool to_pixels,
                 Error *error) {
    cairo_t *context = lib->cairo_create(surface);
    cairo_font_options_t *options = lib->cairo_font_options_create();
    lib->cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    lib->cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    lib->cairo_set_font_options(context, options);
    lib->cairo_font_options_destroy(options);
    lib->cairo_set_source_rgb(context, 1, 1, 1);
    lib->cairo_paint(context);
    lib->cairo_scale(context, drawing->scale, drawing->scale);
    lib->cairo_set_line_join(context, CAIRO_LINE_JOIN_ROUND);
    for (size_t i = 0; i < drawing->count; i++)
        draw_mark(lib, context, &drawing->shapes[i], to_pixels);
    cairo_status_t status = lib->cairo_status(context);
    lib->cairo_destroy(context);
    lib->cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS) status = lib->cairo_surface_status(surface);
    lib->cairo_surface_destroy(surface);
    return status == CAIRO_STATUS_SUCCESS ||
           FAIL(error, "cannot draw the plot: %s", lib->cairo_status_to_string(status));
}

Image *drawing_to_image(const Drawing *drawing, Error *error) {
    const Cairo *lib = cairo_library(error);
    if (!lib || !image_check_size(drawing->width, drawing->height, error)) return NULL;
    Image *image = image_create(drawing->width, drawing->height, PIXELS_8);
    uint8_t *pixels = image->pixels;
    cairo_surface_t *surface = lib->cairo_image_surface_create_for_data(
        pixels, CAIRO_FORMAT_RGB24, image->width, image->height, 4 * image->width);
    if (!draw(lib, surface, drawing, true, error)) {
        image_release(image);
        return NULL;
    }
    for (size_t at = 0, size = image_bytes(image); at < size; at += 4) {
        uint32_t word = 0;
        memcpy(&word, pixels + at, sizeof word);
        const uint8_t rgba[4] = {(uint8_t)(word >> 16), (uint8_t)(word >> 8), (uint8_t)word, 255};
        memcpy(pixels + at, rgba, sizeof rgba);
    }
    image->opaque = true;
    return image;
}

static cairo_status_t append(void *file, const unsigned char *bytes, unsigned int count) {
    buffer_append(file, bytes, count);
    return CAIRO_STATUS_SUCCESS;
}

bool drawing_encode(const Drawing *drawing, DrawingFormat format, Buffer *file, Error *error) {
    const Cairo *lib = cairo_library(error);
    if (!lib) return false;
    cairo_surface_t *surface = (format == DRAWING_PDF ? lib->cairo_pdf_surface_create_for_stream
                                                      : lib->cairo_svg_surface_create_for_stream)(
        append, file, drawing->width, drawing->height);
    // An empty date leaves out the time of writing.
    if (format == DRAWING_PDF)
        lib->cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    else
        lib->cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
    return draw(lib, surface, drawing, false, error);
}
