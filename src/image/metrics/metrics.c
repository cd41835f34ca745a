// Computes every metric in one pass over the rows, with a horizontal strip for each thread.
#include "image/metrics/metrics.h"

#include "base/parallel.h"
#include "image/metrics/changes.h"
#include "image/metrics/coverage.h"
#include "image/metrics/flip.h"
#include "image/metrics/ssim.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Stored as floats, two bytes can be further apart than their difference over 255, by this much.
#define FLOAT_ROUNDING 1.2e-7

enum { MARK_COVERED = 1, MARK_DIFFERS = 2 };

typedef struct {
    double absolute, squared, largest, ssim, flip, covered_absolute, covered_flip, covered;
    int differing, largest_x;
} Totals;

// Totals are kept by row, so that the result does not depend on the number of threads.
typedef struct {
    Coverage sides[2];
    Changes changes;
    double tolerance;
    float backdrop; // the grey behind an image with transparency
    uint8_t *marks; // by pixel, kept from one backdrop to the next
    Image *map;
    Totals *rows;
    size_t strip_count;
} Comparison;

static uint8_t *marks_of_row(const Comparison *comparison, int y) {
    return comparison->marks + (size_t)y * (size_t)comparison->map->width;
}

static void lay_over(float backdrop, float *rgba, size_t count) {
    for (float *pixel = rgba; pixel < rgba + 4 * count; pixel += 4) {
        const float alpha = clamp_unit(pixel[3]);
        for (size_t c = 0; c < 3; c++) pixel[c] = pixel[c] * alpha + backdrop * (1 - alpha);
    }
}

// Reads the span into `rgba`, over the backdrop. Strips overlap, so only the strip that owns a row
// marks its coverage.
static void read_row(const Comparison *comparison, size_t side, int y, Span span, bool owned,
                     Flip *flip, float *rgba) {
    const Coverage *coverage = &comparison->sides[side];
    const Image *image = coverage->image;
    const Span read = owned && coverage_needs_floats(coverage) ? (Span){0, image->width} : span;
    image_read(image, read.first, y, read.end - read.first, rgba + 4 * (size_t)read.first);
    if (owned) coverage_mark_row(coverage, rgba, y, MARK_COVERED, marks_of_row(comparison, y));
    if (coverage->has_transparency)
        lay_over(comparison->backdrop, rgba + 4 * (size_t)span.first, span_size(span));
    if (image->format == PIXELS_8 && !coverage->has_transparency)
        flip_add_bytes(flip, side, image_row(image, y), y, span);
    else
        flip_add_floats(flip, side, rgba, y, span);
}

static void total_differences(const Comparison *comparison, float *const *rgba, int y) {
    Totals totals = {0};
    uint8_t *marks = marks_of_row(comparison, y);
    const float *reference = rgba[0], *test = rgba[1];
    const double tolerance = comparison->tolerance;
    const Span span = comparison->changes.rows[y];
    for (int x = span.first; x < span.end; x++) {
        double absolute = 0, squared = 0, largest = 0;
        for (int c = 4 * x; c < 4 * x + 3; c++) {
            const double difference = fabs((double)reference[c] - test[c]);
            absolute += difference;
            squared += difference * difference;
            largest = difference > largest ? difference : largest;
        }
        totals.absolute += absolute;
        totals.squared += squared;
        if (largest > totals.largest) {
            totals.largest = largest;
            totals.largest_x = x;
        }
        marks[x] |= largest > tolerance ? MARK_DIFFERS : 0;
        totals.differing += (marks[x] & MARK_DIFFERS) != 0;
        if (marks[x] & MARK_COVERED) totals.covered_absolute += absolute;
    }
    comparison->rows[y] = totals;
}

static int count_covered(const uint8_t *marks, size_t width) {
    int count = 0;
    for (size_t x = 0; x < width; x++) count += (marks[x] & MARK_COVERED) != 0;
    return count;
}

static void total_flip(const Comparison *comparison, const float *errors, int y, Span span) {
    Totals totals = comparison->rows[y];
    uint8_t *levels = image_row(comparison->map, y);
    const uint8_t *marks = marks_of_row(comparison, y);
    memset(levels, 0, (size_t)comparison->map->width);
    for (int x = span.first; x < span.end; x++) {
        levels[x] = to_byte(errors[x]);
        totals.flip += errors[x];
        if (marks[x] & MARK_COVERED) totals.covered_flip += errors[x];
    }
    totals.covered = count_covered(marks, (size_t)comparison->map->width);
    comparison->rows[y] = totals;
}

static void compare_strip(void *shared, size_t strip) {
    const Comparison *comparison = shared;
    const Changes *changes = &comparison->changes;
    const int width = comparison->map->width, height = comparison->map->height;
    const int first = (int)(strip * (size_t)height / comparison->strip_count);
    const int end = (int)((strip + 1) * (size_t)height / comparison->strip_count);
    Flip flip = flip_create(width, height);
    Ssim ssim = ssim_create(width, height);
    float *rgba[2] = {memory_zeroed((size_t)width + 1, sizeof(float[4])),
                      memory_zeroed((size_t)width + 1, sizeof(float[4]))};
    for (int y = first, ahead = first > FILTER_MAX_RADIUS ? first - FILTER_MAX_RADIUS : 0; y < end;
         y++) {
        for (; ahead <= y + FILTER_MAX_RADIUS && ahead < height; ahead++) {
            const bool owned = ahead >= first && ahead < end;
            // A change affects pixels within the filters' radius, and filtering those reads as far
            // again.
            const Span needed = changes_near(changes, ahead, 2 * FILTER_MAX_RADIUS);
            for (size_t side = 0; side < 2; side++)
                read_row(comparison, side, ahead, needed, owned, &flip, rgba[side]);
            ssim_add_rows(&ssim, rgba[0], rgba[1], ahead, needed);
            if (owned) total_differences(comparison, rgba, ahead);
        }
        comparison->rows[y].ssim = ssim_row(&ssim, y, changes_near(changes, y, SSIM_RADIUS));
        const Span affected = changes_near(changes, y, FILTER_MAX_RADIUS);
        total_flip(comparison, flip_row(&flip, y, affected), y, affected);
    }
    free(rgba[0]);
    free(rgba[1]);
    planes_free(&flip.planes);
    planes_free(&ssim.planes);
}

static Metrics summarise(const Totals *rows, int width, int height) {
    Totals all = {0};
    const Totals *worst = rows;
    for (const Totals *row = rows; row < rows + height; row++) {
        all.absolute += row->absolute;
        all.squared += row->squared;
        if (row->largest > worst->largest) worst = row;
        all.differing += row->differing;
        all.ssim += row->ssim;
        all.flip += row->flip;
        all.covered_absolute += row->covered_absolute;
        all.covered_flip += row->covered_flip;
        all.covered += row->covered;
    }
    const double pixels = (double)width * height, mean_square = all.squared / (3 * pixels);
    const double windows = fmax(width - 2 * SSIM_RADIUS, 0) * fmax(height - 2 * SSIM_RADIUS, 0);
    return (Metrics){
        .mae = all.absolute / (3 * pixels),
        .rmse = sqrt(mean_square),
        .max = worst->largest,
        .psnr = mean_square > 0 ? 0 - 10 * log10(mean_square) : INFINITY,
        .ssim = windows > 0 ? all.ssim / (3 * windows) : NAN,
        .flip = all.flip / pixels,
        .covered_mae = all.covered > 0 ? all.covered_absolute / (3 * all.covered) : NAN,
        .covered_flip = all.covered > 0 ? all.covered_flip / all.covered : NAN,
        .differing_pixels = all.differing,
        .coverage = all.covered > 0 ? all.covered / pixels : NAN,
        .worst_x = worst->largest_x,
        .worst_y = (int)(worst - rows),
    };
}

static Image *measure_over(float backdrop, Comparison *comparison, Metrics *metrics) {
    const int width = comparison->sides[0].image->width,
              height = comparison->sides[0].image->height;
    comparison->backdrop = backdrop;
    comparison->map = image_create(width, height, PIXELS_HEAT);
    comparison->map->opaque = true;
    parallel_for(comparison->strip_count, compare_strip, comparison);
    *metrics = summarise(comparison->rows, width, height);
    return comparison->map;
}

#define KEEP_WORSE(name, worse) metrics->name = worse(black.name, white.name);

static Image *measure_over_both(Comparison *comparison, Metrics *metrics) {
    Metrics black, white;
    Image *black_map = measure_over(0, comparison, &black);
    Image *white_map = measure_over(1, comparison, &white);
    *metrics = white.max > black.max ? white : black; // for the place of the worst
    METRICS(KEEP_WORSE)
    const bool shows_white = white.flip > black.flip;
    metrics->backdrop = shows_white ? "white" : "black";
    image_release(shows_white ? black_map : white_map);
    return shows_white ? white_map : black_map;
}

static bool check_finite(const Image *image, const char *role, Error *error) {
    const float *values = image->pixels;
    for (size_t i = 0; image->format == PIXELS_FLOAT && i < image_bytes(image) / sizeof *values;
         i++)
        if (!isfinite(values[i]))
            return FAIL(error, "the %s image has a value that is not finite at pixel (%zu, %zu)",
                        role, i / 4 % (size_t)image->width, i / 4 / (size_t)image->width);
    return true;
}

static void note_multiple(const Image *large, const char *role, const Image *small, Error *error) {
    const int times = large->width / small->width;
    if (times > 3 || large->width != times * small->width || large->height != times * small->height)
        return;
    error_set(error, "%s; the %s is %s the other's size (as a screenshot from a HiDPI screen is)",
              error->message, role, times == 2 ? "twice" : "three times");
}

Image *metrics_compare(const Image *reference, const Image *test, double tolerance,
                       Metrics *metrics, Error *error) {
    const int width = reference->width, height = reference->height;
    if (test->width != width || test->height != height) {
        error_set(error, "the images differ in size: the reference is %dx%d and the test is %dx%d",
                  width, height, test->width, test->height);
        note_multiple(test, "test", reference, error);
        note_multiple(reference, "reference", test, error);
        return NULL;
    }
    if (!check_finite(reference, "reference", error) || !check_finite(test, "test", error))
        return NULL;
    Comparison comparison = {.sides = {coverage_find(reference), coverage_find(test)},
                             .changes = changes_find(reference, test),
                             .tolerance = tolerance > 0 ? tolerance + FLOAT_ROUNDING : 0,
                             .marks = memory_zeroed((size_t)height, (size_t)width),
                             .rows = memory_zeroed((size_t)height, sizeof(Totals)),
                             .strip_count = height < 64 ? 1 : parallel_width()};
    Image *map = comparison.sides[0].has_transparency || comparison.sides[1].has_transparency
                     ? measure_over_both(&comparison, metrics)
                     : measure_over(0, &comparison, metrics);
    free(comparison.changes.rows);
    free(comparison.marks);
    free(comparison.rows);
    return map;
}
