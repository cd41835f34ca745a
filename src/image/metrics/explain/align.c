// A coarse-to-fine search on a pyramid of edge images. It tries every alignment at the coarsest
// level, and then refines the best by hill climbing at each finer level.
#include "image/metrics/explain/align.h"

#include "base/parallel.h"
#include "image/metrics/explain/background.h"

#include <math.h>
#include <stdlib.h>

// The search starts at a level of at most COARSEST_PIXELS, and ends at the last within
// FINEST_PIXELS.
enum { COARSEST_PIXELS = 2000, FINEST_PIXELS = 100000, MAX_LEVELS = 16, MAX_STEPS = 12 };

// An edge's strength is one half at this step and then saturates, so that dim and bright pictures
// give like edges.
#define HALF_EDGE (24 * LEVEL)

typedef struct {
    int width, height;
    float *values;
} Plane;

typedef struct {
    Plane theirs[MAX_LEVELS], ours[MAX_LEVELS];
    int count;
    double centre[2], size[2];
    Alignment *alignments;
} Pyramid;

static Plane new_plane(int width, int height) {
    return (Plane){width, height, memory_zeroed((size_t)width * (size_t)height, sizeof(float))};
}

static inline float *at_clamped(Plane plane, int x, int y) {
    x = x < 0 ? 0 : x < plane.width ? x : plane.width - 1;
    y = y < 0 ? 0 : y < plane.height ? y : plane.height - 1;
    return plane.values + (size_t)y * (size_t)plane.width + (size_t)x;
}

static Plane edges_of(const Image *image) {
    const Plane edges = new_plane(image->width, image->height);
    for (int y = 1; y + 1 < image->height; y++) {
        const float *above = image_row(image, y - 1), *row = image_row(image, y),
                    *below = image_row(image, y + 1);
        for (size_t i = 4; i + 4 < 4 * (size_t)image->width; i += 4) {
            float squares = 0;
            for (size_t c = i; c < i + 3; c++)
                squares += (row[c + 4] - row[c - 4]) * (row[c + 4] - row[c - 4]) +
                           (below[c] - above[c]) * (below[c] - above[c]);
            *at_clamped(edges, (int)(i / 4), y) = squares / (squares + HALF_EDGE * HALF_EDGE);
        }
    }
    return edges;
}

// Halves the size with the binomial filter 1 3 3 1, which is centred between the two merged pixels.
static Plane halved(Plane plane) {
    static const float weights[] = {0.125F, 0.375F, 0.375F, 0.125F};
    const Plane half = new_plane((plane.width + 1) / 2, (plane.height + 1) / 2);
    for (int y = 0; y < half.height; y++)
        for (int x = 0; x < half.width; x++)
            for (int i = 0; i < 16; i++)
                *at_clamped(half, x, y) += weights[i % 4] * weights[i / 4] *
                                           *at_clamped(plane, 2 * x - 1 + i % 4, 2 * y - 1 + i / 4);
    return half;
}

// For linear interpolation along one axis: where each of the picture's pixels falls in the render,
// as a pixel and a fraction of the way to the next.
typedef struct {
    int first, end; // the range of pixels that fall inside the render
    int *pixels;
    float *fractions;
} Taps;

static Taps taps_along(const Pyramid *pyramid, int level, const Alignment *alignment, int axis) {
    const Plane plane = pyramid->ours[level];
    const int count = axis ? plane.height : plane.width;
    const double pixel = 1 << level, size = pyramid->size[axis];
    const double centre =
        alignment->flips[axis] ? size - pyramid->centre[axis] : pyramid->centre[axis];
    Taps taps = {count, 0, memory_alloc((size_t)count, sizeof(int)),
                 memory_alloc((size_t)count, sizeof(float))};
    for (int i = 0; i < count; i++) {
        const double from =
            centre + ((i + 0.5) * pixel - alignment->shift[axis] - centre) / alignment->scale;
        const double position = (alignment->flips[axis] ? size - from : from) / pixel - 0.5;
        if (!(position >= 0 && position < count - 1)) continue;
        taps.pixels[i] = (int)position;
        taps.fractions[i] = (float)(position - (int)position);
        if (i < taps.first) taps.first = i;
        taps.end = i + 1;
    }
    return taps;
}

// Pearson's correlation over the overlap, reduced if that is small, since small parts agree by
// chance.
static double correlate(const Pyramid *pyramid, int level, const Alignment *alignment) {
    const Plane theirs = pyramid->theirs[level], ours = pyramid->ours[level];
    const Taps across = taps_along(pyramid, level, alignment, 0),
               down = taps_along(pyramid, level, alignment, 1);
    double a = 0, b = 0, aa = 0, bb = 0, ab = 0, count = 0;
    for (int y = down.first; y < down.end && across.first < across.end; y++) {
        const float *row = at_clamped(theirs, 0, y), *above = at_clamped(ours, 0, down.pixels[y]),
                    *below = above + ours.width;
        float sums[5] = {0};
        for (int x = across.first; x < across.end; x++) {
            const int at = across.pixels[x];
            const float left = above[at] + down.fractions[y] * (below[at] - above[at]);
            const float right = above[at + 1] + down.fractions[y] * (below[at + 1] - above[at + 1]);
            const float value = left + across.fractions[x] * (right - left);
            sums[0] += row[x];
            sums[1] += value;
            sums[2] += row[x] * row[x];
            sums[3] += value * value;
            sums[4] += row[x] * value;
        }
        a += sums[0];
        b += sums[1];
        aa += sums[2];
        bb += sums[3];
        ab += sums[4];
        count += across.end - across.first;
    }
    free(across.pixels);
    free(across.fractions);
    free(down.pixels);
    free(down.fractions);
    const double variances = (count * aa - a * a) * (count * bb - b * b);
    const double overlap = count / ((double)theirs.width * theirs.height *
                                    fmax(alignment->scale * alignment->scale, 1));
    return variances > 1e-9 ? (count * ab - a * b) / sqrt(variances) * pow(overlap, 0.125) : 0;
}

static bool try_alignment(const Pyramid *pyramid, int level, Alignment *best, double scale,
                          double right, double down) {
    Alignment tried = *best;
    tried.scale = scale;
    tried.shift[0] = right;
    tried.shift[1] = down;
    tried.correlation = correlate(pyramid, level, &tried);
    if (tried.correlation <= best->correlation) return false;
    *best = tried;
    return true;
}

static void search_exhaustively(const Pyramid *pyramid, Alignment *best) {
    const int level = pyramid->count - 1, both = best->scales && best->shifts;
    const Plane plane = pyramid->theirs[level];
    const int scales = !best->scales ? 0 : both ? 8 : 40, part = both ? 6 : 2;
    const int columns = best->shifts ? plane.width / part : 0,
              rows = best->shifts ? plane.height / part : 0;
    for (int i = -scales; i <= scales; i++)
        for (int y = -rows; y <= rows; y++)
            for (int x = -columns; x <= columns; x++)
                try_alignment(pyramid, level, best, pow(both ? 1.07 : 1.04, i), x * (1 << level),
                              y * (1 << level));
}

static void hill_climb(const Pyramid *pyramid, int level, double step, Alignment *best) {
    const double factor = 1 + 3 * step / (pyramid->size[0] + pyramid->size[1]) * 2;
    const struct {
        double x, y, scale;
    } moves[] = {{step, 0, 1},  {-step, 0, 1},  {0, step, 1},
                 {0, -step, 1}, {0, 0, factor}, {0, 0, 1 / factor}};
    bool moved = true;
    for (int i = 0; moved && i < MAX_STEPS; i++) {
        moved = false;
        for (int move = best->shifts ? 0 : 4; move < (best->scales ? 6 : 4); move++)
            moved |= try_alignment(pyramid, level, best, best->scale * moves[move].scale,
                                   best->shift[0] + moves[move].x, best->shift[1] + moves[move].y);
    }
}

static void find_alignment(void *shared, size_t index) {
    const Pyramid *pyramid = shared;
    Alignment *best = &pyramid->alignments[index];
    *best = (Alignment){.flips = {index & 1, index & 2},
                        .scales = index / 4 > 0,
                        .shifts = index / 4 != 1,
                        .scale = 1};
    best->correlation = correlate(pyramid, pyramid->count - 1, best);
    search_exhaustively(pyramid, best);
    int level = pyramid->count;
    do {
        best->correlation = correlate(pyramid, --level, best);
        hill_climb(pyramid, level, 0.5 * (1 << level), best);
    } while (level > 0 &&
             pyramid->ours[level - 1].width * pyramid->ours[level - 1].height <= FINEST_PIXELS);
    hill_climb(pyramid, level, 0.25 * (1 << level), best);
}

void align_edges(const Image *picture, const Image *render, const double centre[2],
                 Alignment alignments[ALIGNMENT_COUNT]) {
    Pyramid pyramid = {.theirs = {edges_of(picture)},
                       .ours = {edges_of(render)},
                       .count = 1,
                       .centre = {centre[0], centre[1]},
                       .size = {picture->width, picture->height},
                       .alignments = alignments};
    for (int last = 0; pyramid.ours[last].width * pyramid.ours[last].height > COARSEST_PIXELS;
         last++) {
        pyramid.theirs[last + 1] = halved(pyramid.theirs[last]);
        pyramid.ours[last + 1] = halved(pyramid.ours[last]);
        pyramid.count++;
    }
    parallel_for(ALIGNMENT_COUNT, find_alignment, &pyramid);
    for (int i = 0; i < pyramid.count; i++) {
        free(pyramid.theirs[i].values);
        free(pyramid.ours[i].values);
    }
}
