// An image in memory: its size, its pixel format and its pixels.
#pragma once
#include "base/error.h"
#include "base/memory.h"
#include "image/bands.h"

#include <stdatomic.h>
#include <stdint.h>

enum { IMAGE_MAX_SIDE = 32768, IMAGE_MAX_PIXELS = 16384 * 16384 };

typedef enum {
    PIXELS_8,     // RGBA
    PIXELS_16,    // RGBA
    PIXELS_FLOAT, // RGBA
    PIXELS_HEAT,  // one byte, shown through the heat palette
} PixelFormat;

// The pixels of a render for which the lighting gave NaN or infinity, and the first of them.
typedef struct {
    size_t count;
    int x, y;
} Faults;

// Such a pixel is magenta in eight bits, since black or white would look like an answer.
extern const uint8_t fault_color[4];

// Rows run from the top. Alpha is not premultiplied. Shared by counting references.
typedef struct {
    atomic_uint references;
    int width, height;
    PixelFormat format;
    bool opaque;   // alpha reads as 1, whatever is stored
    bool rendered; // the stored alpha is above 0 just where something was drawn
    bool encoded;  // floats that hold sRGB, where other floats are linear
    int quality;   // from 1 to 100, as for a JPEG, if its file was lossy; else 0
    Faults faults;
    void *pixels; // NULL for a large JPEG, which has bands instead; image_row serves both
    Bands *bands;
    Attachment gpu;
} Image;

bool image_check_size(int64_t width, int64_t height, Error *error);
// The pixels are left unset.
Image *image_create(int width, int height, PixelFormat format);
// Takes over pixels that came from malloc.
Image *image_adopt(int width, int height, PixelFormat format, void *pixels);
Image *image_retain(Image *image);
void image_release(Image *image);
size_t image_bytes(const Image *image);
void *image_row(const Image *image, int y);

// Reads `count` pixels from (x, y) rightwards as RGBA, where 1 is white.
void image_read(const Image *image, int x, int y, int count, float *rgba);
// A row as 8-bit RGBA, either in place or in `scratch`. Ignore its alpha if the image is opaque.
const uint8_t *image_row_8(const Image *image, int y, uint8_t *scratch);
bool image_covers(const Image *image, int x, int y);
// Whether a render drew nothing at all.
bool image_is_blank(const Image *image);
// Whether alpha is 0 at every pixel.
bool image_is_clear(const Image *image);
// Whether every pixel has the same red, green and blue.
bool image_is_one_color(const Image *image);
// A new image with the same colours, which is opaque.
Image *image_opaque_copy(const Image *image);
// Whether the pixels look like tangent-space normals, as opposed to heights.
bool image_holds_normals(const Image *image);

static inline bool image_is_linear(const Image *image) {
    return image->format == PIXELS_FLOAT && !image->encoded;
}

// Also maps NaN to 0.
static inline float clamp_unit(float value) {
    return value > 0 ? (value < 1 ? value : 1) : 0;
}

static inline uint8_t to_byte(float value) {
    const float rounded_up_at_half = clamp_unit(value) * 255 + 0.5F;
    return (uint8_t)rounded_up_at_half;
}
