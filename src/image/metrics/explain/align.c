#include "image/metrics/explain/align.h"

#include "base/parallel.h"
#include "image/metrics/explain/background.h"

#include <math.h>
#include <stdlib.h>

// Every place is tried at the coarsest level, and the best is then followed down to the finest.
enum { COARSEST_PIXELS = 2000, FINEST_PIXELS = 100000, MOST_LEVELS = 16, MOST_STEPS = 12 };

// An edge counts in full from this step on, so that dim pictures and bright ones look alike.
#define FULL_EDGE (24 * LEVEL)

typedef struct {
    int width, height;
    float *values;
} Plane;

typedef struct {
    Plane theirs[MOST_LEVELS], ours[MOST_LEVELS];
    int count;
    double centre[2], size[2];
    Overlay *overlays;
} Pyramid;

static Plane new_plane(int width, int height) {
    return (Plane){width, height, memory_zeroed((size_t)width * (size_t)height, sizeof(float))};
}

static inline float *place_in(Plane plane, int x, int y) {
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
            *place_in(edges, (int)(i / 4), y) = squares / (squares + FULL_EDGE * FULL_EDGE);
        }
    }
    return edges;
}

// Blurs by 1 3 3 1, which is centred on the two pixels that become one.
static Plane halved(Plane plane) {
    static const float weights[] = {0.125F, 0.375F, 0.375F, 0.125F};
    const Plane half = new_plane((plane.width + 1) / 2, (plane.height + 1) / 2);
    for (int y = 0; y < half.height; y++)
        for (int x = 0; x < half.width; x++)
            for (int i = 0; i < 16; i++)
                *place_in(half, x, y) += weights[i % 4] * weights[i / 4] *
                                         *place_in(plane, 2 * x - 1 + i % 4, 2 * y - 1 + i / 4);
    return half;
}

// Where along one axis of our plane each pixel of theirs looks: the nearer pixel, and the share of
// the next.
typedef struct {
    int first, end; // those that look inside it
    int *pixels;
    float *shares;
} Looks;

static Looks looks_along(const Pyramid *pyramid, int level, const Overlay *overlay, int axis) {
    const Plane plane = pyramid->ours[level];
    const int count = axis ? plane.height : plane.width;
    const double pixel = 1 << level, size = pyramid->size[axis];
    const double centre =
        overlay->flips[axis] ? size - pyramid->centre[axis] : pyramid->centre[axis];
    Looks looks = {count, 0, memory_alloc((size_t)count, sizeof(int)),
                   memory_alloc((size_t)count, sizeof(float))};
    for (int i = 0; i < count; i++) {
        const double from =
            centre + ((i + 0.5) * pixel - overlay->shift[axis] - centre) / overlay->scale;
        const double place = (overlay->flips[axis] ? size - from : from) / pixel - 0.5;
        if (!(place >= 0 && place < count - 1)) continue;
        looks.pixels[i] = (int)place;
        looks.shares[i] = (float)(place - (int)place);
        if (i < looks.first) looks.first = i;
        looks.end = i + 1;
    }
    return looks;
}

// Over the part that both show, and less where that is small, since small parts agree by chance.
static double correlation(const Pyramid *pyramid, int level, const Overlay *overlay) {
    const Plane theirs = pyramid->theirs[level], ours = pyramid->ours[level];
    const Looks across = looks_along(pyramid, level, overlay, 0),
                down = looks_along(pyramid, level, overlay, 1);
    double a = 0, b = 0, aa = 0, bb = 0, ab = 0, count = 0;
    for (int y = down.first; y < down.end && across.first < across.end; y++) {
        const float *row = place_in(theirs, 0, y), *above = place_in(ours, 0, down.pixels[y]),
                    *below = above + ours.width;
        float sums[5] = {0};
        for (int x = across.first; x < across.end; x++) {
            const int at = across.pixels[x];
            const float left = above[at] + down.shares[y] * (below[at] - above[at]);
            const float right = above[at + 1] + down.shares[y] * (below[at + 1] - above[at + 1]);
            const float value = left + across.shares[x] * (right - left);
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
    free(across.shares);
    free(down.pixels);
    free(down.shares);
    const double spread = (count * aa - a * a) * (count * bb - b * b);
    const double shared =
        count / ((double)theirs.width * theirs.height * fmax(overlay->scale * overlay->scale, 1));
    return spread > 1e-9 ? (count * ab - a * b) / sqrt(spread) * pow(shared, 0.125) : 0;
}

static bool try_overlay(const Pyramid *pyramid, int level, Overlay *best, double scale,
                        double right, double down) {
    Overlay tried = *best;
    tried.scale = scale;
    tried.shift[0] = right;
    tried.shift[1] = down;
    tried.likeness = correlation(pyramid, level, &tried);
    if (tried.likeness <= best->likeness) return false;
    *best = tried;
    return true;
}

static void try_everywhere(const Pyramid *pyramid, Overlay *best) {
    const int level = pyramid->count - 1, both = best->scales && best->shifts;
    const Plane plane = pyramid->theirs[level];
    const int scales = !best->scales ? 0 : both ? 8 : 40, part = both ? 6 : 2;
    const int columns = best->shifts ? plane.width / part : 0,
              rows = best->shifts ? plane.height / part : 0;
    for (int i = -scales; i <= scales; i++)
        for (int y = -rows; y <= rows; y++)
            for (int x = -columns; x <= columns; x++)
                try_overlay(pyramid, level, best, pow(both ? 1.07 : 1.04, i), x * (1 << level),
                            y * (1 << level));
}

static void descend(const Pyramid *pyramid, int level, double step, Overlay *best) {
    const double factor = 1 + 3 * step / (pyramid->size[0] + pyramid->size[1]) * 2;
    const struct {
        double x, y, scale;
    } ways[] = {{step, 0, 1},  {-step, 0, 1},  {0, step, 1},
                {0, -step, 1}, {0, 0, factor}, {0, 0, 1 / factor}};
    bool moved = true;
    for (int i = 0; moved && i < MOST_STEPS; i++) {
        moved = false;
        for (int way = best->shifts ? 0 : 4; way < (best->scales ? 6 : 4); way++)
            moved |= try_overlay(pyramid, level, best, best->scale * ways[way].scale,
                                 best->shift[0] + ways[way].x, best->shift[1] + ways[way].y);
    }
}

static void find_overlay(void *shared, size_t index) {
    const Pyramid *pyramid = shared;
    Overlay *best = &pyramid->overlays[index];
    *best = (Overlay){.flips = {index & 1, index & 2},
                      .scales = index / 4 > 0,
                      .shifts = index / 4 != 1,
                      .scale = 1};
    best->likeness = correlation(pyramid, pyramid->count - 1, best);
    try_everywhere(pyramid, best);
    int level = pyramid->count;
    do {
        best->likeness = correlation(pyramid, --level, best);
        descend(pyramid, level, 0.5 * (1 << level), best);
    } while (level > 0 &&
             pyramid->ours[level - 1].width * pyramid->ours[level - 1].height <= FINEST_PIXELS);
    descend(pyramid, level, 0.25 * (1 << level), best);
}

void outline_overlay(const Image *picture, const Image *render, const double centre[2],
                     Overlay overlays[OVERLAY_COUNT]) {
    Pyramid pyramid = {.theirs = {edges_of(picture)},
                       .ours = {edges_of(render)},
                       .count = 1,
                       .centre = {centre[0], centre[1]},
                       .size = {picture->width, picture->height},
                       .overlays = overlays};
    for (int last = 0; pyramid.ours[last].width * pyramid.ours[last].height > COARSEST_PIXELS;
         last++) {
        pyramid.theirs[last + 1] = halved(pyramid.theirs[last]);
        pyramid.ours[last + 1] = halved(pyramid.ours[last]);
        pyramid.count++;
    }
    parallel_for(OVERLAY_COUNT, find_overlay, &pyramid);
    for (int i = 0; i < pyramid.count; i++) {
        free(pyramid.theirs[i].values);
        free(pyramid.ours[i].values);
    }
}
