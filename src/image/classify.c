// Decides from the statistics of a grid of sampled pixels.
#include "image/classify.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SAMPLES_PER_SIDE = 384 };

// The samples that are clear, or those that are solid. A pair is a sample and its neighbour, if
// both are in the region.
typedef struct {
    int count, pairs, unlike_pairs;
    double sums[3], squares;
} Region;

typedef struct {
    float least[3], most[3];
    int count, grey;
    Region clear, solid;
} Statistics;

static bool is_clear(const float rgba[4]) {
    return rgba[3] < 0.02F;
}

static bool is_solid(const float rgba[4]) {
    return rgba[3] > 0.94F;
}

static void add_sample(Region *region, const float color[4], const float *neighbour) {
    float step = 0;
    for (int channel = 0; channel < 3; channel++) {
        region->sums[channel] += color[channel];
        region->squares += color[channel] * color[channel];
        if (neighbour) step += fabsf(color[channel] - neighbour[channel]);
    }
    region->count++;
    region->pairs += neighbour != NULL;
    region->unlike_pairs += step > 0.005F;
}

// The share of a region's pixels that differ from their neighbours.
static double detail_of(const Region *region) {
    return region->pairs ? (double)region->unlike_pairs / region->pairs : 0;
}

static bool is_one_color(const Region *region) {
    double variance = region->squares / region->count;
    for (int channel = 0; channel < 3; channel++)
        variance -= pow(region->sums[channel] / region->count, 2);
    return variance < 1e-4;
}

static Statistics statistics_of(const Image *image) {
    const int columns = image->width < MAX_SAMPLES_PER_SIDE ? image->width : MAX_SAMPLES_PER_SIDE;
    const int rows = image->height < MAX_SAMPLES_PER_SIDE ? image->height : MAX_SAMPLES_PER_SIDE;
    Statistics stats = {.least = {1, 1, 1}, .count = columns * rows};
    for (int i = 0; i < stats.count; i++) {
        // The grid is staggered, so that it does not alias with a regular pattern such as a fence.
        const int column = i % columns, row = i / columns;
        const int x = (column * image->width + row * 149 % image->width) / columns;
        const int y = (row * image->height + column * 149 % image->height) / rows;
        float c[4] = {0, 0, 0, 0}, next[4] = {0, 0, 0, 0};
        image_read(image, x, y, 1, c);
        image_read(image, (x + 1) % image->width, (y + 1) % image->height, 1, next);
        for (int channel = 0; channel < 3; channel++) {
            stats.least[channel] = fminf(stats.least[channel], c[channel]);
            stats.most[channel] = fmaxf(stats.most[channel], c[channel]);
        }
        if (is_clear(c)) add_sample(&stats.clear, c, is_clear(next) ? next : NULL);
        if (is_solid(c)) add_sample(&stats.solid, c, is_solid(next) ? next : NULL);
        stats.grey += fabsf(c[0] - c[1]) + fabsf(c[1] - c[2]) < 0.1F;
    }
    return stats;
}

bool image_alpha_is_cut_out(const Image *image) {
    if (image->opaque) return false;
    const Statistics stats = statistics_of(image);
    const int clear = stats.clear.count, solid = stats.solid.count;
    const int between = stats.count - clear - solid;
    if (!clear || !solid || between * 3 >= stats.count || between >= 4 * solid) return false;
    // Nobody paints what will be cut away, so a cut-out hides a plain colour or a smear. A shape
    // of one colour, such as lettering, has no detail to compare with, so its limit has a floor.
    const double limit = fmax(0.6 * detail_of(&stats.solid), is_one_color(&stats.solid) ? 0.25 : 0);
    return is_one_color(&stats.clear) || detail_of(&stats.clear) < limit;
}

// The alpha that every pixel has, in eight bits, or -1.
static int uniform_alpha(const Image *image) {
    uint8_t *scratch = memory_alloc((size_t)image->width, 4);
    int alpha = image_row_8(image, 0, scratch)[3];
    for (int y = 0; alpha >= 0 && y < image->height; y++) {
        const uint8_t *row = image_row_8(image, y, scratch);
        for (size_t x = 0; x < (size_t)image->width; x++)
            if (row[4 * x + 3] != alpha) alpha = -1;
    }
    free(scratch);
    return alpha;
}

MaskChannel image_mask_channel(const Image *image) {
    const int alpha = image->opaque ? 255 : uniform_alpha(image);
    if (alpha != 0 && alpha != 255) return MASK_IN_ALPHA;
    const Statistics stats = statistics_of(image);
    int varied = 0, last = 0, flat = 0;
    for (int channel = 0; channel < 3; channel++) {
        const float range = stats.most[channel] - stats.least[channel];
        flat += range < 0.02F;
        if (range < 0.5F) continue;
        varied++;
        last = channel;
    }
    if (varied == 1 && flat == 2) return (MaskChannel)last;
    const bool grey_pattern = flat == 0 && stats.grey * 20 >= stats.count * 19;
    return image->opaque || grey_pattern ? MASK_IN_BRIGHTNESS : MASK_IN_ALPHA;
}
