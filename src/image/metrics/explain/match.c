#include "image/metrics/explain/match.h"

#include "base/lists.h"
#include "base/parallel.h"
#include "image/codec/decode.h"
#include "image/codec/encode.h"
#include "image/metrics/explain/background.h"

#include <math.h>
#include <stdlib.h>

// Truncating costs one level, and filtering a map in fixed point another.
#define PIXEL_TOLERANCE (2 * LEVEL)
// The noise of sampling and of JPEG cancels in the mean of a block, but for this share.
#define BLOCK_TOLERANCE (1.5F * LEVEL)
#define SLACK_LEFT_IN_BLOCK 0.3F
// Of a step between pixels, what a wide filter carries a pixel further.
#define SPILL 0.3F
#define EDGE_STEP (12 * LEVEL)
// Slivers and cracks, as a share of what is covered.
#define STRAYS 0.004
// Of a block's pixels, so many on one side of ours are no noise.
#define ONE_SIDED 0.8F

enum {
    BLOCK = 8,
    JPEG_BLOCK = 16,
    JPEG_REACH = 3,
    FINEST_HALVED_QUALITY = 90,
    FEW = 4,
    COVERED_TO_A_STRAY_BLOCK = 50000
};

// Each plane has a float for every pixel, and each of the three in a group has a channel.
typedef struct {
    const Image *picture, *render;
    size_t width, height;
    float *low[3], *high[3]; // the least and the most of the renders
    float *first[3];
    float *bend;  // the largest second difference of the first render
    float *noise; // allowed in every channel, whatever lies near
    float *slack; // the most that any channel was allowed beyond the renders
    float cast;   // what a JPEG's rounding may add to a whole block, which is part of the noise
    Image *errors;
} Judge;

static float *new_plane(const Judge *judge) {
    return memory_zeroed(judge->width * judge->height, sizeof(float));
}

static inline float larger(float a, float b) {
    return a > b ? a : b;
}

static inline float smaller(float a, float b) {
    return a < b ? a : b;
}

// Each value becomes the largest of its 3x3 neighbourhood.
static void dilate(const Judge *judge, float *plane) {
    const size_t width = judge->width, height = judge->height;
    float *across = new_plane(judge);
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

static void take_render(Judge *judge, const Image *laid, bool is_first) {
    const float *rgba = laid->pixels;
    for (size_t c = 0; c < 3; c++) {
        for (size_t at = 0; at < judge->width * judge->height; at++) {
            const float value = rgba[4 * at + c];
            if (is_first) judge->first[c][at] = value;
            judge->low[c][at] = is_first ? value : smaller(judge->low[c][at], value);
            judge->high[c][at] = larger(judge->high[c][at], value);
        }
    }
}

// An edge rings through the whole of its block, which on a plain background is all that shows.
static void spread_over_background(const Judge *judge, size_t left, size_t top) {
    const float *ours = judge->render->pixels;
    float most = 0;
    for (int round = 0; round < 2; round++)
        for (size_t y = top; y < top + JPEG_BLOCK && y < judge->height; y++)
            for (size_t x = left; x < left + JPEG_BLOCK && x < judge->width; x++) {
                const size_t at = y * judge->width + x;
                most = larger(most, judge->noise[at] / 2);
                if (!(ours[4 * at + 3] > 0)) judge->noise[at] = larger(judge->noise[at], most);
            }
}

// What a JPEG of the picture's quality does to our own render shows how much to allow, and where.
static void allow_for_jpeg(Judge *judge, const Image *laid) {
    const int quality = judge->picture->quality;
    Buffer file = {0};
    Error warning, error;
    image_encode_jpeg(laid, quality < FINEST_HALVED_QUALITY ? quality : FINEST_HALVED_QUALITY,
                      &file);
    Image *lossy = image_decode(file.data, file.size, "a JPEG", &warning, &error);
    buffer_free(&file);
    if (!lossy) return;
    const uint8_t *bytes = image_row(lossy, 0);
    for (size_t c = 0; c < 3; c++)
        for (size_t at = 0; at < judge->width * judge->height; at++)
            judge->noise[at] =
                larger(judge->noise[at],
                       1.5F * fabsf((float)bytes[4 * at + c] * LEVEL - judge->first[c][at]));
    image_release(lossy);
    for (int i = 0; i < JPEG_REACH; i++) dilate(judge, judge->noise);
    for (size_t top = 0; top < judge->height; top += JPEG_BLOCK)
        for (size_t left = 0; left < judge->width; left += JPEG_BLOCK)
            spread_over_background(judge, left, top);
    // Another encoder rounds other coefficients.
    judge->cast = (float)(100 - quality) / 12 * LEVEL;
    for (size_t at = 0; at < judge->width * judge->height; at++) judge->noise[at] += judge->cast;
}

// The places of a pixel's neighbours, which past the border are its own.
typedef struct {
    size_t columns[3], rows[3];
} Around;

static inline Around around(const Judge *judge, size_t x, size_t y) {
    return (Around){{x - (x > 0), x, x + (x + 1 < judge->width)},
                    {(y - (y > 0)) * judge->width, y * judge->width,
                     (y + (y + 1 < judge->height)) * judge->width}};
}

static inline float value_at(const float *plane, const Around *near, int column, int row) {
    return plane[near->rows[row] + near->columns[column]];
}

static inline float bend_of(const float *plane, const Around *near) {
    const float twice = 2 * value_at(plane, near, 1, 1);
    float bend = fabsf(value_at(plane, near, 0, 1) - twice + value_at(plane, near, 2, 1));
    for (int i = 0; i < 3; i++)
        bend = larger(bend,
                      fabsf(value_at(plane, near, i, 0) - twice + value_at(plane, near, 2 - i, 2)));
    return bend;
}

static void find_bends(void *shared, size_t y) {
    const Judge *judge = shared;
    for (size_t x = 0; x < judge->width; x++) {
        const Around near = around(judge, x, y);
        float *bend = &judge->bend[y * judge->width + x];
        for (size_t c = 0; c < 3; c++) *bend = larger(*bend, bend_of(judge->first[c], &near));
    }
}

// A right renderer may take a pixel's colour from anywhere within it, and at an edge from either
// side.
static void judge_row(void *shared, size_t y) {
    const Judge *judge = shared;
    const float *theirs = image_row(judge->picture, (int)y),
                *ours = image_row(judge->render, (int)y);
    float *found = image_row(judge->errors, (int)y);
    for (size_t x = 0, at = y * judge->width; x < judge->width; x++, at++, found += 4) {
        const Around near = around(judge, x, y);
        const float anyway = SPILL * judge->bend[at] + judge->noise[at];
        found[0] = 0;
        for (size_t c = 0; c < 3; c++) {
            const float *first = judge->first[c], value = theirs[4 * x + c];
            const float slope = fabsf(value_at(first, &near, 2, 1) - value_at(first, &near, 0, 1)) +
                                fabsf(value_at(first, &near, 1, 2) - value_at(first, &near, 1, 0));
            const float reach = slope / 4 + bend_of(first, &near);
            float least = 1, most = 0;
            for (int i = 0; i < 9; i++) {
                least = smaller(least, value_at(judge->low[c], &near, i % 3, i / 3));
                most = larger(most, value_at(judge->high[c], &near, i % 3, i / 3));
            }
            const float past = larger(larger(least, judge->low[c][at] - reach) - value,
                                      value - smaller(most, judge->high[c][at] + reach));
            found[0] = larger(found[0], past - anyway - PIXEL_TOLERANCE);
            judge->slack[at] = larger(judge->slack[at], reach + anyway);
        }
        // At the picture's border an edge may lie just out of sight.
        if (x == 0 || y == 0 || x + 1 == judge->width || y + 1 == judge->height) found[0] = 0;
        found[1] = judge->bend[at] > EDGE_STEP ? 1.0F : 0.0F;
        found[2] = ours[4 * x + 3] > 0 ? 0.0F : 1.0F;
        found[3] = 1;
    }
}

static float apart(const float *a, const float *b) {
    return larger(fabsf(a[0] - b[0]), larger(fabsf(a[1] - b[1]), fabsf(a[2] - b[2])));
}

// Whether the picture has an edge just left of a pixel, or just above it.
static bool has_step(const Judge *judge, size_t at) {
    const float *here = (const float *)judge->picture->pixels + 4 * at;
    const float least = EDGE_STEP + 2 * judge->noise[at];
    return (at % judge->width >= 2 && apart(here, here - 8) > least) ||
           (at >= 2 * judge->width && apart(here, here - 8 * judge->width) > least);
}

// A thing that the scene lacks has an outline, and leaves the background plain. A sky has none.
static bool background_is_plain(const Judge *judge, const float background[3]) {
    const float *theirs = judge->picture->pixels, *found = judge->errors->pixels;
    size_t total = 0, even = 0, wrong = 0, steps = 0;
    for (size_t at = 0; at < judge->width * judge->height; at++) {
        if (!found[4 * at + 2] || found[4 * at + 1]) continue;
        total++;
        even += apart(theirs + 4 * at, background) <= PIXEL_TOLERANCE + judge->noise[at];
        wrong += found[4 * at] > 0;
        steps += found[4 * at] > 0 && has_step(judge, at);
    }
    return 2 * even >= total && (wrong <= (size_t)BLOCK * BLOCK || steps > FEW);
}

// Leaves out whatever the background may show in.
static void leave_out_background(const Judge *judge) {
    const float *ours = judge->render->pixels;
    float *found = judge->errors->pixels, *open = new_plane(judge);
    for (size_t at = 0; at < judge->width * judge->height; at++)
        open[at] = ours[4 * at + 3] >= 1 ? 0.0F : 1.0F;
    for (int i = 0; i < (judge->picture->quality ? 2 * JPEG_REACH : 2); i++) dilate(judge, open);
    for (size_t at = 0; at < judge->width * judge->height; at++)
        if (open[at]) found[4 * at] = found[4 * at + 3] = 0;
    free(open);
}

// A wrong pixel among right ones is a stray. One with wrong ones on all sides but one is not.
static bool only_strays(const Judge *judge, size_t covered) {
    const float *found = judge->errors->pixels;
    size_t wrong = 0, clustered = 0;
    for (size_t at = 0; at < judge->width * judge->height; at++) {
        if (!(found[4 * at] > 0)) continue;
        const Around near = around(judge, at % judge->width, at / judge->width);
        int count = 0;
        for (int i = 0; i < 9; i++)
            count += found[4 * (near.rows[i / 3] + near.columns[i % 3])] > 0;
        wrong++;
        clustered += count >= 6;
    }
    return clustered <= FEW && (double)wrong <= FEW + STRAYS * (double)covered;
}

// Lists a block's judged pixels, or none if they are under half of it.
static size_t judged_in(const Judge *judge, size_t left, size_t top, size_t side, size_t *places) {
    const float *found = judge->errors->pixels;
    size_t count = 0;
    for (size_t y = top; y < top + side && y < judge->height; y++)
        for (size_t x = left; x < left + side && x < judge->width; x++)
            if (found[4 * (y * judge->width + x) + 3]) places[count++] = y * judge->width + x;
    return 2 * count < side * side ? 0 : count;
}

// Raises the errors of a block to that of its mean, and returns whether it has any.
static bool block_is_wrong(const Judge *judge, size_t left, size_t top) {
    const float *theirs = judge->picture->pixels;
    float *found = judge->errors->pixels, sums[3] = {0, 0, 0}, slack = 0;
    size_t places[BLOCK * BLOCK];
    const size_t count = judged_in(judge, left, top, BLOCK, places);
    if (!count) return false;
    for (size_t i = 0; i < count; i++) {
        const size_t at = places[i];
        // So that one stray does not tip it.
        const float limit = judge->slack[at] + 3 * PIXEL_TOLERANCE;
        slack += judge->slack[at];
        for (size_t c = 0; c < 3; c++) {
            const float value = theirs[4 * at + c];
            const float past =
                value - larger(judge->low[c][at], smaller(value, judge->high[c][at]));
            sums[c] += larger(-limit, smaller(past, limit));
        }
    }
    const float most = larger(fabsf(sums[0]), larger(fabsf(sums[1]), fabsf(sums[2])));
    const float past = (most - SLACK_LEFT_IN_BLOCK * slack) / (float)count - BLOCK_TOLERANCE -
                       (1 - SLACK_LEFT_IN_BLOCK) * judge->cast;
    for (size_t i = 0; i < count; i++) found[4 * places[i]] = larger(found[4 * places[i]], past);
    return past > 0;
}

// How far a channel's mean lies from ours, if nearly all the pixels lie that way. Fine detail
// earns each pixel a wide allowance, but cannot hide this.
static float lean_of(const Judge *judge, const size_t *places, size_t count, size_t c) {
    const float *theirs = judge->picture->pixels, *first = judge->first[c];
    float over = 0, under = 0, across = 0, down = 0;
    size_t above = 0, below = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t at = places[i];
        const float value = theirs[4 * at + c];
        const Around near = around(judge, at % judge->width, at / judge->width);
        over += value - judge->high[c][at];
        under += judge->low[c][at] - value;
        above += value > judge->high[c][at] + BLOCK_TOLERANCE;
        below += value < judge->low[c][at] - BLOCK_TOLERANCE;
        across += value_at(first, &near, 2, 1) - value_at(first, &near, 0, 1);
        down += value_at(first, &near, 1, 2) - value_at(first, &near, 1, 0);
    }
    if ((float)(above > below ? above : below) < ONE_SIDED * (float)count) return 0;
    const float half_a_pixel = (fabsf(across) + fabsf(down)) / 4;
    return ((above > below ? over : under) - half_a_pixel) / (float)count - PIXEL_TOLERANCE -
           judge->cast;
}

// Likewise for a lean. A JPEG keeps its colours in blocks of twice the size.
static bool block_leans(const Judge *judge, size_t left, size_t top, size_t side) {
    float *found = judge->errors->pixels, past = 0;
    size_t places[JPEG_BLOCK * JPEG_BLOCK];
    const size_t count = judged_in(judge, left, top, side, places);
    for (size_t c = 0; c < 3 && count; c++) past = larger(past, lean_of(judge, places, count, c));
    for (size_t i = 0; i < count; i++) found[4 * places[i]] = larger(found[4 * places[i]], past);
    return past > 0;
}

static bool blocks_agree(const Judge *judge, size_t covered) {
    const size_t side = judge->picture->quality ? JPEG_BLOCK : BLOCK;
    size_t wrong = 0, leaning = 0;
    for (size_t top = 0; top < judge->height; top += BLOCK)
        for (size_t left = 0; left < judge->width; left += BLOCK) {
            wrong += block_is_wrong(judge, left, top);
            leaning += left % side == 0 && top % side == 0 && block_leans(judge, left, top, side);
        }
    return (wrong > leaning ? wrong : leaning) <= 1 + covered / COVERED_TO_A_STRAY_BLOCK;
}

static void sum_up(const Judge *judge, Likeness *likeness) {
    const float *found = judge->errors->pixels;
    const size_t count = judge->width * judge->height;
    for (size_t at = 0; at < count; at++) {
        likeness->covered += !found[4 * at + 2];
        likeness->judged += !found[4 * at + 2] && found[4 * at + 3];
    }
    likeness->alike = only_strays(judge, likeness->judged);
    likeness->alike &= blocks_agree(judge, likeness->judged);
    float worst = 0;
    for (size_t at = 0; at < count; at++) {
        likeness->error += found[4 * at];
        // A pixel at an edge may show another surface than ours, and its working would not help.
        const float weighed = found[4 * at] * (found[4 * at + 1] ? 0.01F : 1);
        if (weighed <= worst) continue;
        worst = weighed;
        likeness->worst_x = (int)(at % judge->width);
        likeness->worst_y = (int)(at / judge->width);
    }
}

Image *likeness_judge(const Image *picture, const Image *const *renders, size_t count,
                      Likeness *likeness) {
    Judge judge = {.picture = picture,
                   .render = renders[0],
                   .width = (size_t)picture->width,
                   .height = (size_t)picture->height,
                   .errors = image_create(picture->width, picture->height, PIXELS_FLOAT)};
    float **planes[] = {&judge.low[0],   &judge.low[1],  &judge.low[2],   &judge.high[0],
                        &judge.high[1],  &judge.high[2], &judge.first[0], &judge.first[1],
                        &judge.first[2], &judge.bend,    &judge.noise,    &judge.slack};
    for (size_t i = 0; i < COUNT_OF(planes); i++) *planes[i] = new_plane(&judge);
    *likeness = (Likeness){0};
    background_find(picture, renders[0], likeness->background);
    for (size_t i = 0; i < count; i++) {
        Image *laid = background_laid_under(renders[i], likeness->background);
        take_render(&judge, laid, i == 0);
        if (i == 0 && picture->quality) allow_for_jpeg(&judge, laid);
        image_release(laid);
    }
    parallel_for(judge.height, find_bends, &judge);
    dilate(&judge, judge.bend);
    parallel_for(judge.height, judge_row, &judge);
    likeness->plain_background = background_is_plain(&judge, likeness->background);
    if (!likeness->plain_background) leave_out_background(&judge);
    sum_up(&judge, likeness);
    for (size_t i = 0; i < COUNT_OF(planes); i++) free(*planes[i]);
    return judge.errors;
}
