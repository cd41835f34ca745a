// Tests of the proof that a mesh hides its own back faces.
#include "geometry/closed.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum { AROUND = 12, ACROSS = 8, VERTICES = AROUND * ACROSS, TRIANGLES = 2 * VERTICES };

static unsigned short seed[3] = {4, 5, 6};

static Vector random_vector(double reach) {
    return vector_scale((Vector){erand48(seed) - 0.5, erand48(seed) - 0.5, erand48(seed) - 0.5},
                        2 * reach);
}

static void write_ring(Mesh *mesh, uint32_t number, double size, double height, bool inside_out) {
    for (uint32_t i = 0; i < VERTICES; i++) {
        const uint32_t column = i % AROUND, row = i / AROUND, first = number * VERTICES;
        const double a = 2 * M_PI * column / AROUND, b = 2 * M_PI * row / ACROSS,
                     out = 1 + 0.4 * cos(b);
        vector_store(
            (Vector){size * out * cos(a), size * out * sin(a), height + size * 0.4 * sin(b)},
            mesh->positions + (size_t)3 * (first + i));
        const uint32_t right = row * AROUND + (column + 1) % AROUND;
        const uint32_t quad[6] = {i,
                                  right,
                                  (right + AROUND) % VERTICES,
                                  i,
                                  (right + AROUND) % VERTICES,
                                  (i + AROUND) % VERTICES};
        for (uint32_t k = 0; k < 6; k++)
            mesh->indices[(size_t)6 * (first + i) + k] = first + quad[inside_out ? 5 - k : k];
    }
}

static Mesh *rings(uint32_t count) {
    Mesh *mesh = mesh_create(count * VERTICES, count * TRIANGLES, false, false);
    for (uint32_t i = 0; i < count; i++) write_ring(mesh, i, 1, 3.0 * i, false);
    return mesh;
}

static bool hides(Mesh *mesh) {
    mesh_measure(mesh);
    const bool answer = mesh_hides_its_backs(mesh);
    mesh_release(mesh);
    return answer;
}

static void rings_hide_their_backs(void **state) {
    (void)state;
    assert_true(hides(rings(1)));
    assert_true(hides(rings(2)));
    Mesh *linked = rings(2);
    write_ring(linked, 1, 0.9, 0.1, false);
    assert_true(hides(linked));
}

static void a_hole_or_a_piece_inside_out_shows_them(void **state) {
    (void)state;
    Mesh *holed = rings(1);
    holed->triangle_count--;
    assert_false(hides(holed));
    Mesh *mixed = rings(2);
    write_ring(mixed, 1, 0.1, 3, true);
    assert_false(hides(mixed));
}

// By Moller and Trumbore's test of every triangle.
static bool meets_a_back_first(const Mesh *mesh, Vector from, Vector along) {
    double nearest = INFINITY;
    bool back = false;
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        const Vector a = mesh_corner(mesh, 3 * t), offset = vector_sub(from, a);
        const Vector ab = vector_sub(mesh_corner(mesh, 3 * t + 1), a),
                     ac = vector_sub(mesh_corner(mesh, 3 * t + 2), a);
        const Vector p = vector_cross(along, ac), q = vector_cross(offset, ab);
        const double facing = vector_dot(ab, p), u = vector_dot(offset, p) / facing;
        const double v = vector_dot(along, q) / facing, distance = vector_dot(ac, q) / facing;
        if (u < 0 || v < 0 || u + v > 1 || distance <= 0 || distance >= nearest) continue;
        nearest = distance;
        back = facing < 0;
    }
    return back;
}

static void no_ray_meets_a_back_of_a_dented_ring_that_is_said_to_hide_them(void **state) {
    (void)state;
    int said_hidden = 0, seen = 0;
    for (int round = 0; round < 300; round++) {
        Mesh *mesh = rings(1);
        float *moved = mesh->positions + (size_t)3 * (size_t)(erand48(seed) * VERTICES);
        const Vector tip = vector_add(vector_of(moved), random_vector(1));
        vector_store(tip, moved);
        bool shows = false;
        for (int ray = 0; ray < 200 && !shows; ray++) {
            const Vector from = vector_scale(vector_unit(random_vector(1)), 9);
            shows = meets_a_back_first(mesh, from,
                                       vector_sub(vector_add(tip, random_vector(0.1)), from));
        }
        const bool hidden = hides(mesh);
        assert_false(hidden && shows);
        said_hidden += hidden;
        seen += shows;
    }
    assert_true(said_hidden > 50 && seen > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rings_hide_their_backs),
        cmocka_unit_test(a_hole_or_a_piece_inside_out_shows_them),
        cmocka_unit_test(no_ray_meets_a_back_of_a_dented_ring_that_is_said_to_hide_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
