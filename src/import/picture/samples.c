// Converts the samples of image files to floats, and stores floats as pixels.
#include "import/picture/samples.h"

#include <math.h>
#include <string.h>

float samples_float(uint32_t bits, size_t size) {
    float value = 0;
    if (size == sizeof value) {
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    const int exponent = (int)(bits >> 10 & 31);
    const float fraction = (float)(bits & 1023);
    if (exponent == 31)
        value = bits & 1023 ? NAN : INFINITY;
    else
        value = exponent ? ldexpf(fraction + 1024, exponent - 25) : ldexpf(fraction, -24);
    return bits & 0x8000 ? -value : value;
}

void samples_unpremultiply(float *rgba) {
    for (int c = 0; c < 3 && rgba[3] > 0; c++) rgba[c] /= rgba[3];
}

void samples_store(Image *image, size_t x, size_t y, const float *rgba) {
    const size_t first = 4 * (y * (size_t)image->width + x);
    for (size_t c = 0; c < 4; c++) {
        if (image->format == PIXELS_FLOAT)
            ((float *)image->pixels)[first + c] = rgba[c];
        else if (image->format == PIXELS_8)
            ((uint8_t *)image->pixels)[first + c] = to_byte(rgba[c]);
        else
            ((uint16_t *)image->pixels)[first + c] = (uint16_t)lrintf(clamp_unit(rgba[c]) * 65535);
    }
}

static bool is_full(const Image *image, size_t index) {
    if (image->format == PIXELS_FLOAT) return ((const float *)image->pixels)[index] == 1;
    if (image->format == PIXELS_8) return ((const uint8_t *)image->pixels)[index] == UINT8_MAX;
    return ((const uint16_t *)image->pixels)[index] == UINT16_MAX;
}

Image *samples_finish(Image *image) {
    const size_t count = (size_t)image->width * (size_t)image->height;
    size_t solid = 0;
    while (solid < count && is_full(image, 4 * solid + 3)) solid++;
    image->opaque = solid == count;
    return image;
}
