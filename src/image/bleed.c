// Push-pull: sums the visible colours into a pyramid, and fills each hidden texel from the smallest
// block around it that has any.
#include "image/bleed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LEVELS = 16 };
#define MIN_OPACITY 0.02F
// The mean change of a hidden texel below which no fringe would show.
#define MIN_CHANGE 0.1

typedef struct {
    float rgb[3], weight;
} Sum;

// Level n holds the sums of the visible colours over blocks of 2^(n + 1) texels a side.
typedef struct {
    Sum *levels[MAX_LEVELS];
    size_t widths[MAX_LEVELS];
    int count;
} Pyramid;

// Texels of the mask along one axis. They may lie one past either edge, where the mask repeats.
typedef struct {
    int first, last;
} TexelRange;

typedef struct {
    const Image *colors, *mask;
    PixelReading reading;
    float *rgba, *opacities, *mask_rgba; // of one row
    const TexelRange *across;            // for each column of the colours
} Rows;

// The texels of the mask through which a texel of the colours is seen.
static TexelRange mask_range(int texel, int side, int mask_side) {
    // Filtering fades a much coarser mask out over many texels, which all show.
    if (2 * mask_side < side) {
        const int before = (int)floor((texel + 0.5) * mask_side / side - 0.5);
        return (TexelRange){before, before + 1};
    }
    return (TexelRange){texel * mask_side / side, ((texel + 1) * mask_side - 1) / side};
}

static void read_row(const Rows *rows, int y) {
    const Image *colors = rows->colors, *mask = rows->mask;
    image_read(colors, 0, y, colors->width, rows->rgba);
    memset(rows->opacities, 0, (size_t)colors->width * sizeof *rows->opacities);
    const TexelRange down = mask_range(y, colors->height, mask->height);
    for (int row = down.first; row <= down.last; row++) {
        image_read(mask, 0, (row + mask->height) % mask->height, mask->width, rows->mask_rgba);
        for (int x = 0; x < colors->width; x++) {
            for (int column = rows->across[x].first; column <= rows->across[x].last; column++) {
                const int wrapped = column < 0             ? mask->width - 1
                                    : column < mask->width ? column
                                                           : 0;
                const float opacity =
                    pixel_read(rows->reading, rows->mask_rgba + 4 * (size_t)wrapped);
                if (opacity >= MIN_OPACITY && opacity > rows->opacities[x])
                    rows->opacities[x] = opacity;
            }
        }
    }
}

static Sum *block_at(const Pyramid *pyramid, int level, size_t x, size_t y) {
    return pyramid->levels[level] + (y >> (level + 1)) * pyramid->widths[level] +
           (x >> (level + 1));
}

static void add_to(Sum *sum, const float *rgb, float factor, float weight) {
    for (int c = 0; c < 3; c++) sum->rgb[c] += factor * rgb[c];
    sum->weight += weight;
}

static Pyramid pyramid_of(const Rows *rows) {
    const size_t width = (size_t)rows->colors->width, height = (size_t)rows->colors->height;
    Pyramid pyramid = {0};
    for (size_t blocks = 2; blocks > 1; pyramid.count++) {
        pyramid.widths[pyramid.count] = ((width - 1) >> (pyramid.count + 1)) + 1;
        blocks = pyramid.widths[pyramid.count] * (((height - 1) >> (pyramid.count + 1)) + 1);
        pyramid.levels[pyramid.count] = memory_zeroed(blocks, sizeof(Sum));
    }
    for (size_t y = 0; y < height; y++) {
        read_row(rows, (int)y);
        for (size_t x = 0; x < width; x++)
            if (rows->opacities[x] > 0)
                add_to(block_at(&pyramid, 0, x, y), rows->rgba + 4 * x, rows->opacities[x],
                       rows->opacities[x]);
    }
    for (int level = 1; level < pyramid.count; level++) {
        for (size_t y = 0; y < height; y += (size_t)1 << level) {
            for (size_t x = 0; x < width; x += (size_t)1 << level) {
                const Sum *part = block_at(&pyramid, level - 1, x, y);
                add_to(block_at(&pyramid, level, x, y), part->rgb, 1, part->weight);
            }
        }
    }
    return pyramid;
}

// Returns the largest change to a channel.
static float fill_in(const Pyramid *pyramid, size_t x, size_t y, float *rgb) {
    for (int level = 0; level < pyramid->count; level++) {
        const Sum *sum = block_at(pyramid, level, x, y);
        if (sum->weight == 0) continue;
        float change = 0;
        for (int c = 0; c < 3; c++) {
            change = fmaxf(change, fabsf(sum->rgb[c] / sum->weight - rgb[c]));
            rgb[c] = sum->rgb[c] / sum->weight;
        }
        return change;
    }
    return 0;
}

static void write_row(Image *image, int y, const float *rgba) {
    void *row = image_row(image, y);
    for (size_t i = 0; i < 4 * (size_t)image->width; i++) {
        if (image->format == PIXELS_FLOAT)
            ((float *)row)[i] = rgba[i];
        else if (image->format == PIXELS_16)
            ((uint16_t *)row)[i] = (uint16_t)lroundf(clamp_unit(rgba[i]) * UINT16_MAX);
        else
            ((uint8_t *)row)[i] = to_byte(rgba[i]);
    }
}

Image *image_bled(const Image *colors, const Image *mask, PixelReading reading) {
    const size_t width = (size_t)colors->width;
    TexelRange *across = memory_alloc(width, sizeof *across);
    for (int x = 0; x < colors->width; x++) across[x] = mask_range(x, colors->width, mask->width);
    const Rows rows = {colors,
                       mask,
                       reading,
                       memory_alloc(width, sizeof(float[4])),
                       memory_alloc(width, sizeof(float)),
                       memory_alloc((size_t)mask->width, sizeof(float[4])),
                       across};
    const Pyramid pyramid = pyramid_of(&rows);
    Image *bled = image_create(colors->width, colors->height,
                               colors->format == PIXELS_HEAT ? PIXELS_8 : colors->format);
    bled->opaque = colors->opaque;
    bled->encoded = colors->encoded;
    double change = 0, hidden = 0;
    for (int y = 0; y < colors->height; y++) {
        read_row(&rows, y);
        for (size_t x = 0; x < width; x++) {
            if (rows.opacities[x] > 0) continue;
            change += fill_in(&pyramid, x, (size_t)y, rows.rgba + 4 * x);
            hidden++;
        }
        write_row(bled, y, rows.rgba);
    }
    for (int level = 0; level < pyramid.count; level++) free(pyramid.levels[level]);
    free(rows.rgba);
    free(rows.opacities);
    free(rows.mask_rgba);
    free(across);
    if (change > MIN_CHANGE * hidden) return bled;
    image_release(bled);
    return NULL;
}
