// Blurs both images as the eye does, in an opponent colour space, and measures their distance in
// CIELAB. Differences in edges and points then raise that error.
#include "image/metrics/flip.h"

#include "image/srgb.h"

#include <math.h>
#include <string.h>

#define PIXELS_PER_DEGREE 67.0206
#define WHITE_X 0.950428545F
#define WHITE_Z 1.088900371F

// The opponent channels, without their constant factors, which commute with a blur.
enum { PLANE_Y, PLANE_X_LESS_Y, PLANE_Y_LESS_Z, PLANES_PER_SIDE };
enum { BLURRED_Y, BLURRED_X_LESS_Y, BLURRED_Y_LESS_Z, EDGE, POINT, RESULTS_PER_SIDE };
enum { SPARE_WORK = 1, SPARE_RESULTS, SPARE_COUNT = SPARE_RESULTS + 2 * RESULTS_PER_SIDE };

#define INLINE static inline __attribute__((always_inline))

typedef struct {
    float a, b, c;
} Triple;

// powf stops a loop from being vectorised. This agrees with it to about one part in a million.
INLINE float power(float base, float exponent) {
    int32_t bits = 0;
    memcpy(&bits, &base, sizeof bits);
    const int32_t octave = (bits - 0x3F3504F3) >> 23; // leaves a mantissa within sqrt 2 of 1
    bits -= octave * (1 << 23);
    float mantissa = 0;
    memcpy(&mantissa, &bits, sizeof mantissa);
    const float t = (mantissa - 1) / (mantissa + 1), t2 = t * t;
    const float series =
        t * (2.88539008F + t2 * (0.96179669F + t2 * (0.57707802F + t2 * 0.41219858F)));
    const float scaled = exponent * ((float)octave + series);
    const int32_t biased = (int32_t)(scaled + 127.5F);
    const float f = (scaled - (float)(biased - 127)) * 0.69314718F;
    const float fraction =
        1 + f * (1 + f * (0.5F +
                          f * (1.0F / 6 + f * (1.0F / 24 + f * (1.0F / 120 + f * (1.0F / 720))))));
    bits = biased * (1 << 23);
    float whole = 0;
    memcpy(&whole, &bits, sizeof whole);
    return base > 1e-30F ? whole * fraction : 0;
}

// Divided by the white point.
INLINE Triple xyz_of(Triple rgb) {
    const float to_x = 1 / (24577794.0F * WHITE_X), to_y = 1 / 12288897.0F;
    const float to_z = 1 / (73733382.0F * WHITE_Z);
    return (Triple){(10135552.0F * rgb.a + 8788810.0F * rgb.b + 4435075.0F * rgb.c) * to_x,
                    (2613072.0F * rgb.a + 8788810.0F * rgb.b + 887015.0F * rgb.c) * to_y,
                    (1425312.0F * rgb.a + 8788810.0F * rgb.b + 70074185.0F * rgb.c) * to_z};
}

INLINE Triple clamped_rgb_of(Triple xyz) {
    const float x = xyz.a * WHITE_X, y = xyz.b, z = xyz.c * WHITE_Z;
    return (Triple){clamp_unit(3.241003233F * x - 1.537398969F * y - 0.498615882F * z),
                    clamp_unit(-0.969224252F * x + 1.875929984F * y + 0.041554226F * z),
                    clamp_unit(0.055639420F * x - 0.204011206F * y + 1.057148977F * z)};
}

INLINE float lab_curve(float t) {
    const float root = power(t, 1.0F / 3), line = t * (841.0F / 108) + 4.0F / 29;
    return t > 216.0F / 24389 ? root : line;
}

// CIELAB, with the chroma scaled by lightness (the Hunt effect).
INLINE Triple lab_of(Triple rgb) {
    const Triple xyz = xyz_of(rgb);
    const float x = lab_curve(xyz.a), y = lab_curve(xyz.b), z = lab_curve(xyz.c);
    const float lightness = 116 * y - 16;
    return (Triple){lightness, 5 * (x - y) * lightness, 2 * (y - z) * lightness};
}

INLINE float color_distance(Triple one, Triple other) {
    const float a = one.b - other.b, b = one.c - other.c;
    return power(fabsf(one.a - other.a) + sqrtf(a * a + b * b), 0.7F);
}

// One Gaussian of the contrast sensitivity function, a * sqrt(pi / b) * exp(-pi^2 d^2 / b).
// `weight` receives the sum of its weights in two dimensions.
static Kernel sensitivity_kernel(double a, double b, double *weight) {
    double total = 0;
    const Kernel kernel =
        kernel_gaussian(sqrt(b / (2 * M_PI * M_PI)) * PIXELS_PER_DEGREE, FILTER_MAX_RADIUS, &total);
    *weight = a * sqrt(M_PI / b) * total * total;
    return kernel;
}

static void make_feature_kernels(Flip *flip) {
    const double sigma = 0.5 * 0.082 * PIXELS_PER_DEGREE;
    const int radius = (int)ceil(3 * sigma);
    flip->smooth = flip->edge = flip->point = kernel_gaussian(sigma, radius, NULL);
    flip->edge.odd = true;
    float *edge = flip->edge.weights, *point = flip->point.weights;
    float edge_sum = 0, point_sums[2] = {0, 0};
    for (int x = 0; x <= radius; x++) {
        edge[x] *= (float)x;
        point[x] *= (float)(x * x / (sigma * sigma) - 1);
        edge_sum += edge[x];
        point_sums[point[x] > 0] += fabsf(point[x]) * (x ? 2.0F : 1.0F);
    }
    for (int x = 0; x <= radius; x++) {
        edge[x] /= edge_sum;
        point[x] /= point_sums[point[x] > 0];
    }
}

Flip flip_create(int width, int height) {
    Flip flip = {.planes = planes_create(width, height, (size_t)2 * PLANES_PER_SIDE, SPARE_COUNT)};
    double first = 0, second = 0;
    flip.luminance = sensitivity_kernel(1, 0.0047, &first);
    flip.red_green = sensitivity_kernel(1, 0.0053, &first);
    flip.blue_yellow[0] = sensitivity_kernel(34.1, 0.04, &first);
    flip.blue_yellow[1] = sensitivity_kernel(13.5, 0.025, &second);
    flip.blue_yellow_share = (float)(first / (first + second));
    make_feature_kernels(&flip);
    flip.largest_distance = color_distance(lab_of((Triple){0, 1, 0}), lab_of((Triple){0, 0, 1}));
    for (int i = 0; i < 256; i++) flip.linear_of_byte[i] = srgb_decode((float)i / 255);
    return flip;
}

VECTORISED static void rgb_to_opponents(float *restrict r, float *restrict g, float *restrict b,
                                        Span span) {
    for (size_t x = (size_t)span.first; x < (size_t)span.end; x++) {
        const Triple xyz = xyz_of((Triple){r[x], g[x], b[x]});
        r[x] = xyz.b;
        g[x] = xyz.a - xyz.b;
        b[x] = xyz.b - xyz.c;
    }
}

static void rows_of_side(const Flip *flip, size_t side, int y, float **rows) {
    for (size_t c = 0; c < PLANES_PER_SIDE; c++)
        rows[c] = planes_row(&flip->planes, side * PLANES_PER_SIDE + c, y);
}

void flip_add_bytes(Flip *flip, size_t side, const uint8_t *rgba, int y, Span span) {
    float *rows[PLANES_PER_SIDE];
    rows_of_side(flip, side, y, rows);
    for (size_t x = (size_t)span.first; x < (size_t)span.end; x++)
        for (size_t c = 0; c < 3; c++) rows[c][x] = flip->linear_of_byte[rgba[4 * x + c]];
    rgb_to_opponents(rows[0], rows[1], rows[2], span);
}

void flip_add_floats(Flip *flip, size_t side, const float *rgba, int y, Span span) {
    float *rows[PLANES_PER_SIDE];
    rows_of_side(flip, side, y, rows);
    for (size_t x = (size_t)span.first; x < (size_t)span.end; x++)
        for (size_t c = 0; c < 3; c++) rows[c][x] = srgb_decode(clamp_unit(rgba[4 * x + c]));
    rgb_to_opponents(rows[0], rows[1], rows[2], span);
}

static float *result_row(const Flip *flip, size_t side, size_t result) {
    return planes_spare(&flip->planes, SPARE_RESULTS + side * RESULTS_PER_SIDE + result);
}

VECTORISED static void magnitudes(float *restrict across, const float *restrict down, Span span) {
    for (size_t x = (size_t)span.first; x < (size_t)span.end; x++)
        across[x] = sqrtf(across[x] * across[x] + down[x] * down[x]);
}

VECTORISED static void opponents_to_lab(float *restrict y, float *restrict x_less_y,
                                        float *restrict y_less_z, const float *restrict second,
                                        float share, Span span) {
    for (size_t i = (size_t)span.first; i < (size_t)span.end; i++) {
        const float blue_yellow = share * y_less_z[i] + (1 - share) * second[i];
        const Triple lab =
            lab_of(clamped_rgb_of((Triple){x_less_y[i] + y[i], y[i], y[i] - blue_yellow}));
        y[i] = lab.a;
        x_less_y[i] = lab.b;
        y_less_z[i] = lab.c;
    }
}

// Leaves the blurred colour as CIELAB in the three BLURRED rows, and the two feature strengths.
static void filter_side(const Flip *flip, size_t side, int y, Span span) {
    const Span steps = span_in_steps(span);
    const Planes *planes = &flip->planes;
    const size_t first = side * PLANES_PER_SIDE;
    float *work = planes_spare(planes, SPARE_WORK), *rows[RESULTS_PER_SIDE];
    for (size_t i = 0; i < RESULTS_PER_SIDE; i++) rows[i] = result_row(flip, side, i);

    const Kernel *blurs[] = {&flip->luminance, &flip->red_green, &flip->blue_yellow[0]};
    for (size_t c = 0; c < PLANES_PER_SIDE; c++)
        planes_filter(planes, first + c, y, span, blurs[c], blurs[c], rows[c]);
    planes_filter(planes, first + PLANE_Y_LESS_Z, y, span, &flip->blue_yellow[1],
                  &flip->blue_yellow[1], work);
    opponents_to_lab(rows[0], rows[1], rows[2], work, flip->blue_yellow_share, steps);

    for (size_t feature = EDGE; feature <= POINT; feature++) {
        const Kernel *kernel = feature == EDGE ? &flip->edge : &flip->point;
        planes_filter(planes, first + PLANE_Y, y, span, &flip->smooth, kernel, rows[feature]);
        planes_filter(planes, first + PLANE_Y, y, span, kernel, &flip->smooth, work);
        magnitudes(rows[feature], work, steps);
    }
}

VECTORISED static void combine(const Flip *flip, Span span, float *restrict out) {
    const float *p[RESULTS_PER_SIDE], *q[RESULTS_PER_SIDE];
    for (size_t i = 0; i < RESULTS_PER_SIDE; i++) {
        p[i] = result_row(flip, 0, i);
        q[i] = result_row(flip, 1, i);
    }
    const float largest = flip->largest_distance, knee = 0.4F * largest, at_knee = 0.95F;
    const float slope_below = at_knee / knee, slope_above = (1 - at_knee) / (largest - knee);
    for (size_t x = (size_t)span.first; x < (size_t)span.end; x++) {
        const float distance = color_distance((Triple){p[0][x], p[1][x], p[2][x]},
                                              (Triple){q[0][x], q[1][x], q[2][x]});
        const float color =
            distance < knee ? distance * slope_below : at_knee + (distance - knee) * slope_above;
        const float edge = fabsf(p[EDGE][x] - q[EDGE][x]), point = fabsf(p[POINT][x] - q[POINT][x]);
        const float feature = sqrtf((edge > point ? edge : point) * 0.70710678F);
        out[x] = power(color, 1 - feature);
    }
}

const float *flip_row(Flip *flip, int y, Span span) {
    float *errors = planes_spare(&flip->planes, SPARE_WORK);
    if (!span_size(span)) return errors;
    filter_side(flip, 0, y, span);
    filter_side(flip, 1, y, span);
    combine(flip, span_in_steps(span), errors);
    return errors;
}
