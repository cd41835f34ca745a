// Tests of triangulating polygons, transforming normals and parsing numbers.
#include "geometry/transform.h"
#include "geometry/triangulate.h"
#include "import/obj/number.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

static unsigned short seed[3] = {1, 2, 3};

static double between(double low, double high) {
    return low + (high - low) * erand48(seed);
}

static Vector random_vector(double low, double high) {
    return (Vector){between(low, high), between(low, high), between(low, high)};
}

// The outline lies in the XY plane. It is turned at random, and perhaps reversed, before the test.
// If no triangle is flipped and the areas add up, the triangles lie inside the outline.
static void assert_keeps_area(const Vector *outline, uint32_t count, bool turned) {
    double twice_area = 0;
    for (uint32_t i = 0; i < count; i++) {
        const Vector a = outline[i], b = outline[(i + 1) % count];
        twice_area += a.x * b.y - b.x * a.y;
    }
    const Transform turn = transform_compose(
        (Vector){0, 0, 0}, turned ? random_vector(0, 360) : (Vector){90, 0, 0}, (Vector){1, 1, 1});
    const bool reversed = between(0, 1) < 0.5;
    const uint32_t start = (uint32_t)between(0, count);
    Vector *points = calloc(count, sizeof *points);
    for (uint32_t i = 0; i < count; i++)
        points[reversed ? count - 1 - i : i] = transform_point(&turn, outline[(start + i) % count]);
    const Vector normal = vector_scale(turn.z, (twice_area < 0) != reversed ? -1 : 1);

    Buffer triangles = {0};
    assert_true(triangulate(points, count, &triangles));
    const uint32_t *at = triangles.data;
    double covered = 0;
    for (size_t i = 0; i < BUFFER_COUNT(triangles, uint32_t); i += 3) {
        const double area = vector_dot(
            triangle_area_vector(points[at[i]], points[at[i + 1]], points[at[i + 2]]), normal);
        assert_true(area > -1e-9);
        covered += area;
    }
    assert_true(fabs(covered - fabs(twice_area)) <= 1e-9 * fabs(twice_area));
    buffer_free(&triangles);
    free(points);
}

static void random_stars_keep_their_area(void **state) {
    (void)state;
    Vector outline[200];
    for (int round = 0; round < 2000; round++) {
        const uint32_t count = 4 + (uint32_t)round % (round < 1500 ? 8 : 90);
        uint32_t size = 0;
        for (uint32_t i = 0; i < count; i++) {
            const double angle = 2 * M_PI * (i + between(0, 0.9)) / count, radius = between(0.1, 1);
            outline[size++] = (Vector){radius * cos(angle), radius * sin(angle), 0};
            if (round % 3 == 0 && between(0, 1) < 0.2) outline[size] = outline[size - 1], size++;
        }
        assert_keeps_area(outline, size, true);
    }
}

// Columns of whole heights: full of corners that lie on each other's edges and diagonals.
static void random_skylines_keep_their_area(void **state) {
    (void)state;
    Vector outline[64];
    for (int round = 0; round < 3000; round++) {
        const int columns = 1 + round % 14;
        uint32_t size = 0;
        for (int side = -1; side <= 1; side += 2) {
            for (int i = 0; i < columns; i++) {
                const double y = side * floor(between(1, 4)), x = side < 0 ? i : columns - i;
                outline[size++] = (Vector){x, y, 0};
                outline[size++] = (Vector){x - side, y, 0};
            }
        }
        assert_keeps_area(outline, size, false);
    }
}

static void a_keyhole_keeps_its_hole(void **state) {
    (void)state;
    const Vector outline[] = {{0, 0, 0}, {4, 0, 0}, {4, 4, 0}, {0, 4, 0}, {0, 0, 0},
                              {1, 1, 0}, {1, 3, 0}, {3, 3, 0}, {3, 1, 0}, {1, 1, 0}};
    for (int round = 0; round < 200; round++) assert_keeps_area(outline, 10, round % 2);
}

static void large_outlines_are_within_the_work_limit(void **state) {
    (void)state;
    enum { COUNT = 200000 };
    Vector *outline = calloc(COUNT, sizeof *outline);
    for (int shape = 0; shape < 2; shape++) {
        for (int i = 0; i < COUNT; i++) {
            // A circle as six decimals leave it, and a cog.
            const double angle = 2 * M_PI * i / COUNT, radius = shape && i % 4 < 2 ? 0.99 : 1;
            outline[i] = (Vector){round(radius * cos(angle) * 1e6) / 1e6,
                                  round(radius * sin(angle) * 1e6) / 1e6, 0};
        }
        assert_keeps_area(outline, COUNT, false);
    }
    free(outline);
}

static void numbers_parse_as_strtod_does(void **state) {
    (void)state;
    for (int round = 0; round < 100000; round++) {
        char text[64];
        const double original = between(-1, 1) * pow(10, between(-7, 7));
        snprintf(text, sizeof text, round % 3 ? "%.6f" : round % 2 ? "%.8E" : "%.25f", original);
        double parsed = 0;
        const char *end = parse_number(text, &parsed);
        assert_true(end && !*end);
        const double expected = strtod(text, NULL);
        assert_true(fabs(parsed - expected) <= (round % 6 ? 0 : 1e-15 * fabs(expected)));
    }
}

static void normals_stay_at_right_angles_to_their_surface(void **state) {
    (void)state;
    for (int round = 0; round < 1000; round++) {
        const Transform t =
            transform_compose(random_vector(-9, 9), random_vector(0, 360), random_vector(-3, 3));
        const Transform for_normals = transform_for_normals(&t);
        const Vector normal = random_vector(-1, 1);
        const Vector along = vector_cross(normal, random_vector(-1, 1));
        const Vector moved = transform_direction(&for_normals, normal);
        assert_true(fabs(vector_dot(moved, transform_direction(&t, along))) < 1e-12);
        assert_true(vector_dot(moved, transform_direction(&t, normal)) > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_stars_keep_their_area),
        cmocka_unit_test(random_skylines_keep_their_area),
        cmocka_unit_test(a_keyhole_keeps_its_hole),
        cmocka_unit_test(large_outlines_are_within_the_work_limit),
        cmocka_unit_test(numbers_parse_as_strtod_does),
        cmocka_unit_test(normals_stay_at_right_angles_to_their_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
