// Bilinear interpolation in fixed point: along each row first, and then between two such rows.
#include "image/draw/enlarge.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIXED_ONE = 256 };

// The two source pixels that a new pixel lies between, and the second's weight out of FIXED_ONE.
typedef struct {
    int first, second;
    uint32_t share;
} Taps;

static Taps taps_at(int index, int count, int source_count) {
    const double at = fmax((index + 0.5) * source_count / count - 0.5, 0);
    const int first = (int)at;
    return (Taps){first, first + 1 < source_count ? first + 1 : first,
                  (uint32_t)lround((at - first) * FIXED_ONE)};
}

static void mix_bytes(uint8_t *restrict mixed, const uint8_t *first, const uint8_t *second,
                      size_t count, uint16_t share) {
    const uint16_t rest = (uint16_t)(FIXED_ONE - share);
    for (size_t i = 0; i < count; i++)
        mixed[i] =
            (uint8_t)((uint16_t)(first[i] * rest + second[i] * share + FIXED_ONE / 2) / FIXED_ONE);
}

// A pixel's four bytes, each in sixteen bits, so that one multiplication serves them all.
static uint64_t spread(const uint8_t *pixel) {
    uint32_t word = 0;
    memcpy(&word, pixel, sizeof word);
    return (word | (uint64_t)word << 24) & 0x00FF00FF00FF00FFU;
}

static void widen(uint8_t *wide, const uint8_t *row, const Taps *columns, size_t width) {
    for (size_t x = 0; x < width; x++) {
        const Taps at = columns[x];
        const uint64_t sum = spread(row + 4 * (size_t)at.first) * (FIXED_ONE - at.share) +
                             spread(row + 4 * (size_t)at.second) * at.share + 0x0080008000800080U;
        const uint64_t mixed = sum >> 8 & 0x00FF00FF00FF00FFU;
        const uint32_t word = (uint32_t)(mixed | mixed >> 24);
        memcpy(wide + 4 * x, &word, sizeof word);
    }
}

Image *image_enlarged(const Image *source, int width, int height) {
    Image *large = image_create(width, height, PIXELS_8);
    large->opaque = true;
    const size_t row_size = 4 * (size_t)width;
    Taps *columns = memory_alloc((size_t)width, sizeof *columns);
    for (int x = 0; x < width; x++) columns[x] = taps_at(x, width, source->width);
    // The last even row of the source and the last odd one, widened.
    uint8_t *wide[] = {memory_alloc(row_size, 1), memory_alloc(row_size, 1)};
    int held[] = {-1, -1};
    for (int y = 0; y < height; y++) {
        const Taps at = taps_at(y, height, source->height);
        for (int row = at.first; row <= at.second; row++) {
            if (held[row % 2] != row)
                widen(wide[row % 2], image_row(source, row), columns, (size_t)width);
            held[row % 2] = row;
        }
        mix_bytes(image_row(large, y), wide[at.first % 2], wide[at.second % 2], row_size,
                  (uint16_t)at.share);
    }
    free(wide[0]);
    free(wide[1]);
    free(columns);
    return large;
}
