// Blends with the "over" operator, and has faster paths for opaque 8-bit canvases.
#include "image/draw/canvas.h"

#include "image/retouch.h"
#include "image/stb_resize.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum { BYTE_VALUES = 256 };

Image *canvas_create(int width, int height, Paint paint) {
    Image *canvas = image_create(width, height, PIXELS_8);
    canvas->opaque = paint.rgba[3] >= 1;
    uint8_t color[4], *pixels = canvas->pixels;
    for (int c = 0; c < 4; c++) color[c] = to_byte(paint.rgba[c]);
    for (size_t i = 0, size = image_bytes(canvas); i < size; i += 4) memcpy(pixels + i, color, 4);
    return canvas;
}

void canvas_blend(Image *canvas, int x, int y, Paint paint, float coverage) {
    const float alpha = paint.rgba[3] * coverage;
    if (alpha <= 0 || x < 0 || y < 0 || x >= canvas->width || y >= canvas->height) return;
    float pixel[4] = {0, 0, 0, 0};
    image_read(canvas, x, y, 1, pixel);
    const float showing = pixel[3] * (1 - alpha);
    pixel[3] = alpha + showing;
    for (int c = 0; c < 3; c++) pixel[c] = (paint.rgba[c] * alpha + pixel[c] * showing) / pixel[3];
    for (int c = 0; c < (canvas->opaque ? 3 : 4); c++) {
        if (canvas->format == PIXELS_FLOAT)
            ((float *)image_row(canvas, y))[4 * x + c] = pixel[c];
        else
            ((uint8_t *)image_row(canvas, y))[4 * x + c] = to_byte(pixel[c]);
    }
}

static Rectangle overlap(Rectangle a, Rectangle b) {
    const int x = MAX(a.x, b.x), right = MIN(a.x + a.width, b.x + b.width);
    const int y = MAX(a.y, b.y), bottom = MIN(a.y + a.height, b.y + b.height);
    return (Rectangle){x, y, right - x, right > x ? bottom - y : 0};
}

static Rectangle within(const Image *canvas, Rectangle area) {
    return overlap(area, (Rectangle){0, 0, canvas->width, canvas->height});
}

// Blending one paint onto an opaque byte has only 256 results, so a large area looks them up.
static void fill_from_table(Image *canvas, Rectangle area, Paint paint) {
    uint8_t outcomes[BYTE_VALUES][4];
    Image ramp = {
        .width = BYTE_VALUES, .height = 1, .format = PIXELS_8, .opaque = true, .pixels = outcomes};
    for (int value = 0; value < BYTE_VALUES; value++) {
        memset(outcomes[value], value, sizeof outcomes[value]);
        canvas_blend(&ramp, value, 0, paint, 1);
    }
    for (int y = area.y; y < area.y + area.height; y++) {
        uint8_t *pixel = (uint8_t *)image_row(canvas, y) + 4 * (size_t)area.x;
        for (int x = 0; x < area.width; x++, pixel += 4)
            for (int c = 0; c < 3; c++) pixel[c] = outcomes[pixel[c]][c];
    }
}

void canvas_fill(Image *canvas, Rectangle area, Paint paint) {
    area = within(canvas, area);
    if (canvas->opaque && canvas->format == PIXELS_8 && area.height > 0 &&
        area.width * area.height > 2 * BYTE_VALUES) {
        fill_from_table(canvas, area, paint);
        return;
    }
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++) canvas_blend(canvas, x, y, paint, 1);
}

void canvas_disc(Image *canvas, float x, float y, float radius, Paint paint) {
    const int side = (int)(2 * radius) + 4;
    const Rectangle area =
        within(canvas, (Rectangle){(int)(x - radius) - 1, (int)(y - radius) - 1, side, side});
    for (int row = area.y; row < area.y + area.height; row++) {
        for (int column = area.x; column < area.x + area.width; column++) {
            const float distance = hypotf((float)column + 0.5F - x, (float)row + 0.5F - y);
            canvas_blend(canvas, column, row, paint, clamp_unit(radius + 0.5F - distance));
        }
    }
}

// Both are 8-bit. Colours are weighted by alpha unless `to` is opaque.
static bool resample(const Image *from, Image *to) {
#ifdef STB_HAS_SECOND_RESIZER
    return stbir_resize(from->pixels, from->width, from->height, 0, to->pixels, to->width,
                        to->height, 0, to->opaque ? STBIR_4CHANNEL : STBIR_RGBA, STBIR_TYPE_UINT8,
                        STBIR_EDGE_CLAMP, STBIR_FILTER_TRIANGLE) != NULL;
#else
    return stbir_resize_uint8_generic(
               from->pixels, from->width, from->height, 0, to->pixels, to->width, to->height, 0, 4,
               to->opaque ? STBIR_ALPHA_CHANNEL_NONE : 3, 0, STBIR_EDGE_CLAMP,
               STBIR_FILTER_TRIANGLE, STBIR_COLORSPACE_LINEAR, NULL) != 0;
#endif
}

static Image *resized(const Image *source, int width, int height) {
    Image *bytes = image_in_8_bits(source);
    Image *result = image_create(width, height, PIXELS_8);
    result->opaque = source->opaque;
    if (!resample(bytes, result)) memory_exhausted();
    image_release(bytes);
    return result;
}

void canvas_draw(Image *canvas, const Image *source, Rectangle place, Rectangle clip) {
    const bool fits = source->width == place.width && source->height == place.height;
    Image *scaled = fits ? NULL : resized(source, place.width, place.height);
    if (scaled) source = scaled;
    const Rectangle area = within(canvas, overlap(place, clip));
    uint8_t *scratch = memory_alloc((size_t)source->width, 4);
    for (int y = area.y; y < area.y + area.height; y++) {
        const uint8_t *pixel =
            image_row_8(source, y - place.y, scratch) + 4 * (size_t)(area.x - place.x);
        if (source->opaque && canvas->opaque && canvas->format == PIXELS_8) {
            memcpy((uint8_t *)image_row(canvas, y) + 4 * (size_t)area.x, pixel,
                   4 * (size_t)area.width);
            continue;
        }
        for (int x = area.x; x < area.x + area.width; x++, pixel += 4) {
            if (!source->opaque && pixel[3] == 0) continue;
            if (pixel[3] == UINT8_MAX && canvas->opaque && canvas->format == PIXELS_8) {
                memcpy((uint8_t *)image_row(canvas, y) + 4 * (size_t)x, pixel, 3);
                continue;
            }
            const Paint paint = {
                {(float)pixel[0] / 255, (float)pixel[1] / 255, (float)pixel[2] / 255, 1}};
            canvas_blend(canvas, x, y, paint, source->opaque ? 1 : (float)pixel[3] / 255);
        }
    }
    free(scratch);
    image_release(scaled);
}
