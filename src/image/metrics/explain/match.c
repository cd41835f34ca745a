// Each pixel must lie within the range of the valid renders, widened by a tolerance that grows with
// the local detail and with JPEG noise. Averaging cancels noise, so blocks of pixels are then held
// to a tighter tolerance.
#include "image/metrics/explain/match.h"

#include "base/parallel.h"
#include "image/codec/decode.h"
#include "image/codec/encode.h"
#include "image/metrics/explain/background.h"

#include <math.h>
#include <stdlib.h>

// What any pixel may be off by. Truncation costs one level, and filtering a map in fixed point
// another.
#define PIXEL_TOLERANCE (2 * LEVEL)
// What a block's mean may be off by, plus this share of its pixels' slack. The rest of the slack is
// for noise, which cancels in the mean.
#define BLOCK_TOLERANCE (1.5F * LEVEL)
#define SLACK_LEFT_IN_BLOCK 0.3F
// A wide antialiasing filter carries this share of an edge's step one pixel further.
#define FILTER_SPILL 0.3F
// A step or second difference above this is an edge.
#define EDGE_STEP (12 * LEVEL)
// This share of the judged pixels may be scattered outliers, from thin triangles and cracks.
#define MAX_OUTLIER_SHARE 0.004
// If this share of a block's pixels lie on one side of the renders, that is bias and not noise.
#define BIASED_SHARE 0.8F

enum {
    BLOCK = 8,
    JPEG_BLOCK = 16,             // with its colour at half size
    JPEG_REACH = 3,              // how many pixels another encoder's noise may lie from ours
    MAX_SUBSAMPLED_QUALITY = 90, // above this our encoder keeps colour at full size
    FEW_PIXELS = 4,
    PIXELS_PER_OUTLIER_BLOCK = 50000
};

// The channels of `errors`.
enum { ERROR, NEAR_EDGE, IS_BACKGROUND, JUDGED };

// Each plane has a float for every pixel. An array of three has a plane for each colour channel.
typedef struct {
    const Image *picture, *render;
    size_t width, height;
    float *low[3], *high[3]; // the least and the most of the renders
    float *first[3];         // the first render
    float *curvature;        // the largest second difference of the first render
    float *noise;            // the tolerance for JPEG noise
    float *slack;            // the tolerance for detail and noise together, in the loosest channel
    float jpeg_bias;         // the part of `noise` that JPEG may add to a whole block
    Image *errors;
} MatchTest;

static float *new_plane(const MatchTest *test) {
    return memory_zeroed(test->width * test->height, sizeof(float));
}

static inline float larger(float a, float b) {
    return a > b ? a : b;
}

static inline float smaller(float a, float b) {
    return a < b ? a : b;
}

// Each value becomes the largest of its 3x3 neighbourhood.
static void dilate(const MatchTest *test, float *plane) {
    const size_t width = test->width, height = test->height;
    float *across = new_plane(test);
    for (size_t y = 0, at = 0; y < height; y++)
        for (size_t x = 0; x < width; x++, at++)
            across[at] =
                larger(plane[at], larger(plane[at - (x > 0)], plane[at + (x + 1 < width)]));
    for (size_t y = 0; y < height; y++) {
        const size_t up = y > 0 ? width : 0, down = y + 1 < height ? width : 0;
        for (size_t at = y * width; at < (y + 1) * width; at++)
            plane[at] = larger(across[at], larger(across[at - up], across[at + down]));
    }
    free(across);
}

static void widen_range(MatchTest *test, const Image *composited, bool is_first) {
    const float *rgba = composited->pixels;
    for (size_t c = 0; c < 3; c++) {
        for (size_t at = 0; at < test->width * test->height; at++) {
            const float value = rgba[4 * at + c];
            if (is_first) test->first[c][at] = value;
            test->low[c][at] = is_first ? value : smaller(test->low[c][at], value);
            test->high[c][at] = larger(test->high[c][at], value);
        }
    }
}

// JPEG's ringing from an edge fills the edge's whole block, and shows on a plain background.
static void spread_over_background(const MatchTest *test, size_t left, size_t top) {
    const float *ours = test->render->pixels;
    float most = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t y = top; y < top + JPEG_BLOCK && y < test->height; y++)
            for (size_t x = left; x < left + JPEG_BLOCK && x < test->width; x++) {
                const size_t at = y * test->width + x;
                most = larger(most, test->noise[at] / 2);
                if (!(ours[4 * at + 3] > 0)) test->noise[at] = larger(test->noise[at], most);
            }
}

// Compresses our render at the picture's quality, to see how much noise to allow, and where.
static void allow_for_jpeg(MatchTest *test, const Image *composited) {
    const int quality = test->picture->quality;
    Buffer file = {0};
    Error warning, error;
    image_encode_jpeg(composited,
                      quality < MAX_SUBSAMPLED_QUALITY ? quality : MAX_SUBSAMPLED_QUALITY, &file);
    Image *lossy = image_decode(file.data, file.size, "a JPEG", &warning, &error);
    buffer_free(&file);
    if (!lossy) return;
    const uint8_t *bytes = image_row(lossy, 0);
    for (size_t c = 0; c < 3; c++)
        for (size_t at = 0; at < test->width * test->height; at++)
            test->noise[at] =
                larger(test->noise[at],
                       1.5F * fabsf((float)bytes[4 * at + c] * LEVEL - test->first[c][at]));
    image_release(lossy);
    for (int i = 0; i < JPEG_REACH; i++) dilate(test, test->noise);
    for (size_t top = 0; top < test->height; top += JPEG_BLOCK)
        for (size_t left = 0; left < test->width; left += JPEG_BLOCK)
            spread_over_background(test, left, top);
    // Another encoder rounds the coefficients differently.
    test->jpeg_bias = (float)(100 - quality) / 12 * LEVEL;
    for (size_t at = 0; at < test->width * test->height; at++) test->noise[at] += test->jpeg_bias;
}

// The offsets of a pixel's 3x3 neighbourhood, clamped at the image's border.
typedef struct {
    size_t columns[3], rows[3];
} Neighbours;

static inline Neighbours neighbours_of(const MatchTest *test, size_t x, size_t y) {
    return (Neighbours){
        {x - (x > 0), x, x + (x + 1 < test->width)},
        {(y - (y > 0)) * test->width, y * test->width, (y + (y + 1 < test->height)) * test->width}};
}

static inline float value_at(const float *plane, const Neighbours *near, int column, int row) {
    return plane[near->rows[row] + near->columns[column]];
}

static inline float second_difference(const float *plane, const Neighbours *near) {
    const float twice = 2 * value_at(plane, near, 1, 1);
    float curvature = fabsf(value_at(plane, near, 0, 1) - twice + value_at(plane, near, 2, 1));
    for (int i = 0; i < 3; i++)
        curvature = larger(curvature, fabsf(value_at(plane, near, i, 0) - twice +
                                            value_at(plane, near, 2 - i, 2)));
    return curvature;
}

static void find_curvatures(void *shared, size_t y) {
    const MatchTest *test = shared;
    for (size_t x = 0; x < test->width; x++) {
        const Neighbours near = neighbours_of(test, x, y);
        float *curvature = &test->curvature[y * test->width + x];
        for (size_t c = 0; c < 3; c++)
            *curvature = larger(*curvature, second_difference(test->first[c], &near));
    }
}

// A correct renderer may sample anywhere within a pixel, and at an edge may hit either side. So a
// value may be off by `reach`, how far the render varies within the pixel, provided that it stays
// within the range of its neighbours.
static void test_row(void *shared, size_t y) {
    const MatchTest *test = shared;
    const float *theirs = image_row(test->picture, (int)y), *ours = image_row(test->render, (int)y);
    float *errors = image_row(test->errors, (int)y);
    for (size_t x = 0, at = y * test->width; x < test->width; x++, at++, errors += 4) {
        const Neighbours near = neighbours_of(test, x, y);
        const float allowance = FILTER_SPILL * test->curvature[at] + test->noise[at];
        errors[ERROR] = 0;
        for (size_t c = 0; c < 3; c++) {
            const float *first = test->first[c], value = theirs[4 * x + c];
            const float slope = fabsf(value_at(first, &near, 2, 1) - value_at(first, &near, 0, 1)) +
                                fabsf(value_at(first, &near, 1, 2) - value_at(first, &near, 1, 0));
            const float reach = slope / 4 + second_difference(first, &near);
            float least = 1, most = 0;
            for (int i = 0; i < 9; i++) {
                least = smaller(least, value_at(test->low[c], &near, i % 3, i / 3));
                most = larger(most, value_at(test->high[c], &near, i % 3, i / 3));
            }
            const float excess = larger(larger(least, test->low[c][at] - reach) - value,
                                        value - smaller(most, test->high[c][at] + reach));
            errors[ERROR] = larger(errors[ERROR], excess - allowance - PIXEL_TOLERANCE);
            test->slack[at] = larger(test->slack[at], reach + allowance);
        }
        // At the picture's border an edge may lie just out of sight.
        if (x == 0 || y == 0 || x + 1 == test->width || y + 1 == test->height) errors[ERROR] = 0;
        errors[NEAR_EDGE] = test->curvature[at] > EDGE_STEP ? 1.0F : 0.0F;
        errors[IS_BACKGROUND] = ours[4 * x + 3] > 0 ? 0.0F : 1.0F;
        errors[JUDGED] = 1;
    }
}

static float max_difference(const float *a, const float *b) {
    return larger(fabsf(a[0] - b[0]), larger(fabsf(a[1] - b[1]), fabsf(a[2] - b[2])));
}

// Whether the picture has an edge just left of a pixel, or just above it.
static bool has_step(const MatchTest *test, size_t at) {
    const float *here = (const float *)test->picture->pixels + 4 * at;
    const float least = EDGE_STEP + 2 * test->noise[at];
    return (at % test->width >= 2 && max_difference(here, here - 8) > least) ||
           (at >= 2 * test->width && max_difference(here, here - 8 * test->width) > least);
}

// Tells a plain background from a sky or gradient. An extra object on a plain background also makes
// wrong pixels, but those have a sharp outline.
static bool background_is_plain(const MatchTest *test, const float background[3]) {
    const float *theirs = test->picture->pixels, *errors = test->errors->pixels;
    size_t total = 0, even = 0, wrong = 0, steps = 0;
    for (size_t at = 0; at < test->width * test->height; at++) {
        if (!errors[4 * at + IS_BACKGROUND] || errors[4 * at + NEAR_EDGE]) continue;
        total++;
        even += max_difference(theirs + 4 * at, background) <= PIXEL_TOLERANCE + test->noise[at];
        wrong += errors[4 * at + ERROR] > 0;
        steps += errors[4 * at + ERROR] > 0 && has_step(test, at);
    }
    return 2 * even >= total && (wrong <= (size_t)BLOCK * BLOCK || steps > FEW_PIXELS);
}

// Stops judging every pixel that the background may show in, with a margin.
static void leave_out_background(const MatchTest *test) {
    const float *ours = test->render->pixels;
    float *errors = test->errors->pixels, *see_through = new_plane(test);
    for (size_t at = 0; at < test->width * test->height; at++)
        see_through[at] = ours[4 * at + 3] >= 1 ? 0.0F : 1.0F;
    for (int i = 0; i < (test->picture->quality ? 2 * JPEG_REACH : 2); i++)
        dilate(test, see_through);
    for (size_t at = 0; at < test->width * test->height; at++)
        if (see_through[at]) errors[4 * at + ERROR] = errors[4 * at + JUDGED] = 0;
    free(see_through);
}

// Whether the wrong pixels are few and scattered. A pixel is in a cluster if at least 6 of its 3x3
// neighbourhood are wrong.
static bool has_only_outliers(const MatchTest *test, size_t covered) {
    const float *errors = test->errors->pixels;
    size_t wrong = 0, clustered = 0;
    for (size_t at = 0; at < test->width * test->height; at++) {
        if (!(errors[4 * at + ERROR] > 0)) continue;
        const Neighbours near = neighbours_of(test, at % test->width, at / test->width);
        int count = 0;
        for (int i = 0; i < 9; i++)
            count += errors[4 * (near.rows[i / 3] + near.columns[i % 3])] > 0;
        wrong++;
        clustered += count >= 6;
    }
    return clustered <= FEW_PIXELS &&
           (double)wrong <= FEW_PIXELS + MAX_OUTLIER_SHARE * (double)covered;
}

// Lists a block's judged pixels, or none if they are under half of it.
static size_t judged_in(const MatchTest *test, size_t left, size_t top, size_t side,
                        size_t *pixels) {
    const float *errors = test->errors->pixels;
    size_t count = 0;
    for (size_t y = top; y < top + side && y < test->height; y++)
        for (size_t x = left; x < left + side && x < test->width; x++)
            if (errors[4 * (y * test->width + x) + JUDGED]) pixels[count++] = y * test->width + x;
    return 2 * count < side * side ? 0 : count;
}

// Tests a block's mean. If that is wrong, each pixel's error is raised to the mean's.
static bool block_is_wrong(const MatchTest *test, size_t left, size_t top) {
    const float *theirs = test->picture->pixels;
    float *errors = test->errors->pixels, sums[3] = {0, 0, 0}, slack = 0;
    size_t pixels[BLOCK * BLOCK];
    const size_t count = judged_in(test, left, top, BLOCK, pixels);
    if (!count) return false;
    for (size_t i = 0; i < count; i++) {
        const size_t at = pixels[i];
        // Each pixel's part is limited, so that a single outlier cannot fail the block.
        const float limit = test->slack[at] + 3 * PIXEL_TOLERANCE;
        slack += test->slack[at];
        for (size_t c = 0; c < 3; c++) {
            const float value = theirs[4 * at + c];
            const float excess =
                value - larger(test->low[c][at], smaller(value, test->high[c][at]));
            sums[c] += larger(-limit, smaller(excess, limit));
        }
    }
    const float most = larger(fabsf(sums[0]), larger(fabsf(sums[1]), fabsf(sums[2])));
    const float excess = (most - SLACK_LEFT_IN_BLOCK * slack) / (float)count - BLOCK_TOLERANCE -
                         (1 - SLACK_LEFT_IN_BLOCK) * test->jpeg_bias;
    for (size_t i = 0; i < count; i++)
        errors[4 * pixels[i] + ERROR] = larger(errors[4 * pixels[i] + ERROR], excess);
    return excess > 0;
}

// How far a channel's mean exceeds the tolerance, if nearly all the pixels are off in the same
// direction. Fine detail gives each pixel a wide tolerance, but cannot hide such a bias.
static float bias_of(const MatchTest *test, const size_t *pixels, size_t count, size_t c) {
    const float *theirs = test->picture->pixels, *first = test->first[c];
    float over = 0, under = 0, across = 0, down = 0;
    size_t above = 0, below = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t at = pixels[i];
        const float value = theirs[4 * at + c];
        const Neighbours near = neighbours_of(test, at % test->width, at / test->width);
        over += value - test->high[c][at];
        under += test->low[c][at] - value;
        above += value > test->high[c][at] + BLOCK_TOLERANCE;
        below += value < test->low[c][at] - BLOCK_TOLERANCE;
        across += value_at(first, &near, 2, 1) - value_at(first, &near, 0, 1);
        down += value_at(first, &near, 1, 2) - value_at(first, &near, 1, 0);
    }
    if ((float)(above > below ? above : below) < BIASED_SHARE * (float)count) return 0;
    const float half_a_pixel = (fabsf(across) + fabsf(down)) / 4;
    return ((above > below ? over : under) - half_a_pixel) / (float)count - PIXEL_TOLERANCE -
           test->jpeg_bias;
}

// Tests a block for bias, and raises its pixels' errors as block_is_wrong does.
static bool block_is_biased(const MatchTest *test, size_t left, size_t top, size_t side) {
    float *errors = test->errors->pixels, excess = 0;
    size_t pixels[JPEG_BLOCK * JPEG_BLOCK];
    const size_t count = judged_in(test, left, top, side, pixels);
    for (size_t c = 0; c < 3 && count; c++)
        excess = larger(excess, bias_of(test, pixels, count, c));
    for (size_t i = 0; i < count; i++)
        errors[4 * pixels[i] + ERROR] = larger(errors[4 * pixels[i] + ERROR], excess);
    return excess > 0;
}

static bool blocks_agree(const MatchTest *test, size_t covered) {
    const size_t side = test->picture->quality ? JPEG_BLOCK : BLOCK;
    size_t wrong = 0, biased = 0;
    for (size_t top = 0; top < test->height; top += BLOCK)
        for (size_t left = 0; left < test->width; left += BLOCK) {
            wrong += block_is_wrong(test, left, top);
            biased += left % side == 0 && top % side == 0 && block_is_biased(test, left, top, side);
        }
    return (wrong > biased ? wrong : biased) <= 1 + covered / PIXELS_PER_OUTLIER_BLOCK;
}

static void sum_up(const MatchTest *test, Match *match) {
    const float *errors = test->errors->pixels;
    const size_t count = test->width * test->height;
    for (size_t at = 0; at < count; at++) {
        match->covered += !errors[4 * at + IS_BACKGROUND];
        match->judged += !errors[4 * at + IS_BACKGROUND] && errors[4 * at + JUDGED];
    }
    match->matches = has_only_outliers(test, match->judged);
    match->matches &= blocks_agree(test, match->judged);
    float worst = 0;
    for (size_t at = 0; at < count; at++) {
        match->error += errors[4 * at + ERROR];
        // A pixel on an edge may show another surface than ours, so probing it would not help.
        const float weighed = errors[4 * at + ERROR] * (errors[4 * at + NEAR_EDGE] ? 0.01F : 1);
        if (weighed <= worst) continue;
        worst = weighed;
        match->worst_x = (int)(at % test->width);
        match->worst_y = (int)(at / test->width);
    }
}

Image *match_test(const Image *picture, const Image *const *renders, size_t count, Match *match) {
    MatchTest test = {.picture = picture,
                      .render = renders[0],
                      .width = (size_t)picture->width,
                      .height = (size_t)picture->height,
                      .errors = image_create(picture->width, picture->height, PIXELS_FLOAT)};
    float **planes[] = {&test.low[0],   &test.low[1],    &test.low[2],   &test.high[0],
                        &test.high[1],  &test.high[2],   &test.first[0], &test.first[1],
                        &test.first[2], &test.curvature, &test.noise,    &test.slack};
    for (size_t i = 0; i < COUNT_OF(planes); i++) *planes[i] = new_plane(&test);
    *match = (Match){0};
    background_find(picture, renders[0], match->background);
    for (size_t i = 0; i < count; i++) {
        Image *composited = background_composite(renders[i], match->background);
        widen_range(&test, composited, i == 0);
        if (i == 0 && picture->quality) allow_for_jpeg(&test, composited);
        image_release(composited);
    }
    parallel_for(test.height, find_curvatures, &test);
    dilate(&test, test.curvature);
    parallel_for(test.height, test_row, &test);
    match->plain_background = background_is_plain(&test, match->background);
    if (!match->plain_background) leave_out_background(&test);
    sum_up(&test, match);
    for (size_t i = 0; i < COUNT_OF(planes); i++) free(*planes[i]);
    return test.errors;
}
