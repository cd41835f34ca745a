// Projects a draw's bounding box as the GPU will, with margins for its rounding.
#include "render/footprint.h"

// Many times the relative error of a float.
#define ROUNDING 4e-6
// Many steps of a 24-bit depth buffer.
#define DEPTH_STEPS 1e-6
// A margin for wireframes, whose lines are wider than the edges that they follow.
enum { MARGIN_PIXELS = 2 };

Projection projection_of(const Description *description) {
    const Camera *camera = &description->camera;
    const Vector ahead = camera->forward, up = camera->up, right = vector_cross(ahead, up);
    const double width = description->options.size.width, height = description->options.size.height;
    const double aspect = camera->aspect > 0 ? camera->aspect : width / height;
    const double tall =
        camera->ortho > 0 ? camera->ortho : 2 * tan(camera->fov / 2 * RADIANS_PER_DEGREE);
    return (Projection){
        .camera = camera,
        .to_view = {.x = {right.x, -up.x, ahead.x},
                    .y = {right.y, -up.y, ahead.y},
                    .z = {right.z, -up.z, ahead.z}},
        .scale = {width / (tall * aspect), height / tall, 0},
        .axis = {(1 + camera->axis_x) * width / 2, (1 - camera->axis_y) * height / 2, 0}};
}

// A bound on the numbers that the GPU adds up to place a vertex.
static double magnitude(const Transform *placed, const Box *box) {
    const double reach = vector_l1_norm(box->low) + vector_l1_norm(box->high);
    return vector_l1_norm(placed->origin) +
           reach *
               (vector_l1_norm(placed->x) + vector_l1_norm(placed->y) + vector_l1_norm(placed->z)) /
               2;
}

// How far apart two surfaces must be, at this depth, for the depth buffer to tell them apart.
static double depth_margin(const Camera *camera, double depth) {
    return DEPTH_STEPS *
           (camera->ortho > 0 ? camera->far - camera->near : depth * depth / camera->near);
}

// The least and the most of x / z and y / z in a box that lies ahead of the eye.
static Box slopes_of(Box box) {
    const Vector low = box.low, high = box.high;
    return (Box){
        {low.x / (low.x < 0 ? low.z : high.z), low.y / (low.y < 0 ? low.z : high.z), 0},
        {high.x / (high.x > 0 ? low.z : high.z), high.y / (high.y > 0 ? low.z : high.z), 0}};
}

// The same range for the vertices themselves, each of which may be off by `error`.
static Box slopes_of_vertices(const Mesh *mesh, const Transform *to_view, double error,
                              Box in_view) {
    Box slopes = EMPTY_BOX;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const Vector p = transform_point(to_view, vector_of(mesh->positions + 3 * i));
        slopes = box_including(slopes, vector_scale(p, 1 / p.z));
    }
    const double steepest = vector_l1_norm(slopes.low) + vector_l1_norm(slopes.high);
    return box_grown(slopes, error * steepest / in_view.low.z);
}

Footprint footprint_of(const Projection *projection, const Draw *draw, bool by_vertices) {
    const Camera *camera = projection->camera;
    const Box *box = &draw->mesh->bounds;
    Transform from_eye = draw->transform;
    from_eye.origin = vector_sub(from_eye.origin, camera->eye);
    const Transform to_view = transform_multiply(&projection->to_view, &from_eye);
    const double error = ROUNDING * magnitude(&from_eye, box);
    const Box in_view = box_grown(transform_box(&to_view, *box), error);
    const double margin = depth_margin(camera, in_view.high.z);
    const bool ahead_of_near = in_view.low.z > camera->near + depth_margin(camera, camera->near);
    Footprint footprint = {.in_world = box_grown(draw_bounds(draw), error + margin),
                           .in_view = box_grown(in_view, margin),
                           .in_picture = {{-INFINITY, -INFINITY, 0}, {INFINITY, INFINITY, 0}},
                           .clipped = !ahead_of_near};
    if (!ahead_of_near) return footprint;
    const Box flat = camera->ortho > 0 ? in_view
                     : by_vertices     ? slopes_of_vertices(draw->mesh, &to_view, error, in_view)
                                       : slopes_of(in_view);
    const Vector scale = projection->scale, axis = projection->axis;
    footprint.in_picture =
        (Box){{axis.x + scale.x * flat.low.x, axis.y + scale.y * flat.low.y, 0},
              {axis.x + scale.x * flat.high.x, axis.y + scale.y * flat.high.y, 0}};
    return footprint;
}

Footprint footprint_union(const Footprint *a, const Footprint *b) {
    return (Footprint){box_union(a->in_world, b->in_world), box_union(a->in_view, b->in_view),
                       box_union(a->in_picture, b->in_picture), a->clipped || b->clipped};
}

static int clamp_pixel(double pixel, int limit) {
    return pixel > 0 ? (pixel < limit ? (int)pixel : limit) : 0;
}

Area footprint_area(const Footprint *footprint, Size size) {
    const Box box = box_grown(footprint->in_picture, MARGIN_PIXELS);
    const int left = clamp_pixel(box.low.x, size.width),
              right = clamp_pixel(box.high.x + 1, size.width);
    const int top = clamp_pixel(box.low.y, size.height),
              bottom = clamp_pixel(box.high.y + 1, size.height);
    return left < right && top < bottom ? (Area){left, top, right - left, bottom - top} : (Area){0};
}

bool footprints_are_apart(const Footprint *a, const Footprint *b) {
    return !boxes_meet(&a->in_view, &b->in_view) || !boxes_meet(&a->in_world, &b->in_world);
}
