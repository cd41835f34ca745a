// Finds the backdrops among the casters, and which of them a light may ignore.
#include "render/shadows/backdrops.h"

// A scene may reach this far through a backdrop, as a fraction of the size of the backdrop's
// coordinates. It allows for the rounding of its corners to floats.
#define TOLERANCE 2.5e-7

typedef struct {
    uint32_t texel;
    Vector corner, normal; // the normal points to the scene's side
} Backdrop;

static bool has_box_in_front(Backdrop plane, const Box *box) {
    const Vector n = plane.normal, corner = plane.corner;
    const Vector lowest = {n.x > 0 ? box->low.x : box->high.x, n.y > 0 ? box->low.y : box->high.y,
                           n.z > 0 ? box->low.z : box->high.z};
    const double size = fabs(n.x * corner.x) + fabs(n.y * corner.y) + fabs(n.z * corner.z);
    return vector_dot(n, vector_sub(lowest, corner)) >= -TOLERANCE * size;
}

void backdrops_update(Backdrops *backdrops, const Casters *casters, Box scene) {
    if (backdrops->searched && vectors_equal(scene.low, backdrops->scene.low) &&
        vectors_equal(scene.high, backdrops->scene.high))
        return;
    backdrops_free(backdrops);
    *backdrops = (Backdrops){.searched = true, .scene = scene};
    const Box box = {vector_sub(scene.low, casters->anchor),
                     vector_sub(scene.high, casters->anchor)};
    const Texel *texels = casters->texels.data;
    for (size_t at = casters->draw_starts[0]; at < BUFFER_COUNT(casters->texels, Texel);
         at += casters->stride) {
        const Texel *triangle = &texels[at];
        const Vector normal = {triangle[0].real[3], triangle[1].real[3], triangle[2].real[3]};
        // A flat scene is on both sides.
        for (int side = -1; side <= 1; side += 2) {
            const Backdrop plane = {(uint32_t)at, vector_of(triangle->real),
                                    vector_scale(normal, side)};
            if (has_box_in_front(plane, &box)) *BUFFER_PUSH(backdrops->list, Backdrop) = plane;
        }
    }
}

Buffer backdrops_to_skip(const Backdrops *backdrops, const Casters *casters, const Camera *camera,
                         Vector source, bool distant) {
    const Vector eye = vector_sub(camera->eye, casters->anchor);
    const Backdrop *list = backdrops->list.data;
    Buffer skipped = {0};
    for (size_t i = 0; i < BUFFER_COUNT(backdrops->list, Backdrop); i++) {
        const Vector to_light = distant ? source : vector_sub(source, list[i].corner);
        const Vector to_eye =
            camera->ortho > 0 ? vector_scale(camera->forward, -1) : vector_sub(eye, list[i].corner);
        if (vector_dot(list[i].normal, to_light) > 0 && vector_dot(list[i].normal, to_eye) > 0)
            *BUFFER_PUSH(skipped, uint32_t) = list[i].texel;
    }
    return skipped;
}

void backdrops_free(Backdrops *backdrops) {
    buffer_free(&backdrops->list);
    *backdrops = (Backdrops){0};
}
