// Works with the sum and the difference of the two images. That takes four filters in place of
// five, keeps single precision accurate, and gives exactly 1 where the images are equal.
#include "image/metrics/ssim.h"

// The sum is stored minus 1, so that its square stays small.
enum { SUM, DIFFERENCE, SUM_SQUARED, DIFFERENCE_SQUARED, PLANES_PER_CHANNEL };
enum { SPARE_MEANS = 1, SPARE_COUNT = SPARE_MEANS + PLANES_PER_CHANNEL };

Ssim ssim_create(int width, int height) {
    return (Ssim){planes_create(width, height, (size_t)3 * PLANES_PER_CHANNEL, SPARE_COUNT),
                  kernel_gaussian(1.5, SSIM_RADIUS, NULL)};
}

VECTORISED static void fill_channel(const float *restrict reference, const float *restrict test,
                                    float *restrict sum, float *restrict difference,
                                    float *restrict sum_squared, float *restrict difference_squared,
                                    Span span) {
    for (size_t x = (size_t)span.first; x < (size_t)span.end; x++) {
        sum[x] = reference[4 * x] + test[4 * x] - 1;
        difference[x] = reference[4 * x] - test[4 * x];
        sum_squared[x] = sum[x] * sum[x];
        difference_squared[x] = difference[x] * difference[x];
    }
}

void ssim_add_rows(Ssim *ssim, const float *reference, const float *test, int y, Span span) {
    const Planes *planes = &ssim->planes;
    for (size_t c = 0, first = 0; c < 3; c++, first += PLANES_PER_CHANNEL)
        fill_channel(reference + c, test + c, planes_row(planes, first + SUM, y),
                     planes_row(planes, first + DIFFERENCE, y),
                     planes_row(planes, first + SUM_SQUARED, y),
                     planes_row(planes, first + DIFFERENCE_SQUARED, y), span);
}

VECTORISED static void similarities(float *const *means, float *restrict out, Span span) {
    const float twice_c1 = 2 * 0.01F * 0.01F, twice_c2 = 2 * 0.03F * 0.03F;
    for (size_t x = (size_t)span.first; x < (size_t)span.end; x++) {
        const float sum = means[SUM][x], difference = means[DIFFERENCE][x];
        const float level = (sum + 1) * (sum + 1) + twice_c1, offset = difference * difference;
        const float shared = means[SUM_SQUARED][x] - sum * sum + twice_c2;
        const float unshared = means[DIFFERENCE_SQUARED][x] - offset;
        out[x] = (level - offset) * (shared - unshared) / ((level + offset) * (shared + unshared));
    }
}

double ssim_row(Ssim *ssim, int y, Span span) {
    const Planes *planes = &ssim->planes;
    if (y < SSIM_RADIUS || y >= planes->height - SSIM_RADIUS) return 0;
    const Span fitting =
        span_within((Span){0, planes->width}, SSIM_RADIUS, planes->width - SSIM_RADIUS);
    span = span_within(span, fitting.first, fitting.end);
    if (!span_size(span)) return 3 * (double)span_size(fitting);
    double total = 0;
    for (size_t c = 0; c < 3; c++) {
        float *means[PLANES_PER_CHANNEL], *values = planes_spare(planes, 0);
        for (size_t i = 0; i < PLANES_PER_CHANNEL; i++) {
            means[i] = planes_spare(planes, SPARE_MEANS + i);
            planes_filter(planes, c * PLANES_PER_CHANNEL + i, y, span, &ssim->window, &ssim->window,
                          means[i]);
        }
        similarities(means, values, span_in_steps(span));
        total += span.first - fitting.first;
        for (int x = span.first; x < span.end; x++) total += values[x];
        total += fitting.end - span.end;
    }
    return total;
}
