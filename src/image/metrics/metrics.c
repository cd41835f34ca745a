#include "image/metrics/metrics.h"

#include "base/parallel.h"
#include "image/metrics/flip.h"
#include "image/metrics/ssim.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double absolute, squared, largest, ssim, flip, covered_absolute, covered_flip, covered;
} Totals;

// Totals are kept by row, so that the result does not depend on the number of threads.
typedef struct {
    const Image *images[2];
    Image *map;
    Totals *rows;
    size_t strip_count;
} Comparison;

static bool is_covered(const Comparison *comparison, int x, int y) {
    const Image *const *images = comparison->images;
    return images[0]->rendered && images[1]->rendered &&
           (image_covers(images[0], x, y) || image_covers(images[1], x, y));
}

static void total_differences(const Comparison *comparison, float *const *rgba, int y) {
    Totals totals = {0};
    for (int x = 0; x < comparison->map->width; x++) {
        double absolute = 0, squared = 0;
        for (int c = 4 * x; c < 4 * x + 3; c++) {
            const double difference = fabs((double)rgba[0][c] - rgba[1][c]);
            absolute += difference;
            squared += difference * difference;
            if (difference > totals.largest) totals.largest = difference;
        }
        totals.absolute += absolute;
        totals.squared += squared;
        if (is_covered(comparison, x, y)) totals.covered_absolute += absolute;
    }
    comparison->rows[y] = totals;
}

static void total_flip(const Comparison *comparison, const float *errors, int y) {
    Totals totals = comparison->rows[y];
    uint8_t *levels = image_row(comparison->map, y);
    for (int x = 0; x < comparison->map->width; x++) {
        levels[x] = to_byte(errors[x]);
        totals.flip += errors[x];
        if (!is_covered(comparison, x, y)) continue;
        totals.covered_flip += errors[x];
        totals.covered++;
    }
    comparison->rows[y] = totals;
}

static void compare_strip(void *shared, size_t strip) {
    const Comparison *comparison = shared;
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
            for (size_t side = 0; side < 2; side++) {
                image_read(comparison->images[side], 0, ahead, width, rgba[side]);
                flip_add_row(&flip, side, comparison->images[side], ahead);
            }
            ssim_add_rows(&ssim, rgba[0], rgba[1], ahead);
            if (ahead >= first && ahead < end) total_differences(comparison, rgba, ahead);
        }
        comparison->rows[y].ssim = ssim_row(&ssim, y);
        total_flip(comparison, flip_row(&flip, y), y);
    }
    free(rgba[0]);
    free(rgba[1]);
    flip_free(&flip);
    ssim_free(&ssim);
}

static Metrics summarise(const Totals *rows, int width, int height) {
    Totals all = {0};
    for (const Totals *row = rows; row < rows + height; row++) {
        all.absolute += row->absolute;
        all.squared += row->squared;
        all.largest = fmax(all.largest, row->largest);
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
        .max = all.largest,
        .psnr = mean_square > 0 ? 0 - 10 * log10(mean_square) : INFINITY,
        .ssim = windows > 0 ? all.ssim / (3 * windows) : NAN,
        .flip = all.flip / pixels,
        .covered_mae = all.covered > 0 ? all.covered_absolute / (3 * all.covered) : NAN,
        .covered_flip = all.covered > 0 ? all.covered_flip / all.covered : NAN,
        .coverage = all.covered > 0 ? all.covered / pixels : NAN,
    };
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

Image *metrics_compare(const Image *reference, const Image *test, Metrics *metrics, Error *error) {
    const int width = reference->width, height = reference->height;
    if (test->width != width || test->height != height) {
        error_set(error, "the images differ in size: the reference is %dx%d and the test is %dx%d",
                  width, height, test->width, test->height);
        return NULL;
    }
    if (!check_finite(reference, "reference", error) || !check_finite(test, "test", error))
        return NULL;
    Comparison comparison = {.images = {reference, test},
                             .map = image_create(width, height, PIXELS_HEAT),
                             .rows = memory_zeroed((size_t)height, sizeof(Totals)),
                             .strip_count = height < 64 ? 1 : parallel_width()};
    comparison.map->opaque = true;
    parallel_for(comparison.strip_count, compare_strip, &comparison);
    *metrics = summarise(comparison.rows, width, height);
    free(comparison.rows);
    return comparison.map;
}
