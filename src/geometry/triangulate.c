// Ear clipping, with a shortcut for convex quads. Only a reflex corner can lie inside an ear, so a
// grid of the reflex corners keeps each test local.
#include "geometry/triangulate.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#define NONE UINT32_MAX
enum { WORK_PER_CORNER = 4000 };

typedef struct {
    double x, y;
    uint32_t previous, next, next_in_cell;
    bool removed;
} Node;

// The corners that remain, as a circular linked list.
typedef struct {
    Node *nodes;
    uint32_t remaining, side, *cells;
    double low_x, low_y, cells_per_x, cells_per_y;
    int64_t work_left;
} Polygon;

static void emit(Buffer *triangles, uint32_t a, uint32_t b, uint32_t c) {
    const uint32_t triangle[3] = {a, b, c};
    memcpy(buffer_extend(triangles, sizeof triangle), triangle, sizeof triangle);
}

static bool comes_before(Vector a, Vector b) {
    return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
}

static Vector earlier(Vector a, Vector b) {
    return comes_before(a, b) ? a : b;
}

// A non-planar quad's diagonal depends only on its shape, so that a copy with reversed winding gets
// the same surface.
static bool prefers_second_diagonal(const Vector *p, Vector normal) {
    const Vector first = vector_sub(p[2], p[0]), second = vector_sub(p[3], p[1]);
    const double first_size = vector_dot(first, first), second_size = vector_dot(second, second);
    const double bend = vector_dot(vector_sub(p[1], p[0]), normal);
    if (bend * bend <= 1e-10 * first_size * vector_dot(normal, normal)) return false;
    if (fabs(first_size - second_size) > 1e-4 * first_size) return second_size < first_size;
    return comes_before(earlier(p[1], p[3]), earlier(p[0], p[2]));
}

static bool split_convex_quad(const Vector *p, Buffer *triangles) {
    const Vector normal = vector_cross(vector_sub(p[2], p[0]), vector_sub(p[3], p[1]));
    for (int i = 0; i < 4; i++)
        if (vector_dot(triangle_area_vector(p[i], p[(i + 1) % 4], p[(i + 2) % 4]), normal) <= 0)
            return false;
    const uint32_t start = prefers_second_diagonal(p, normal);
    emit(triangles, start, start + 1, start + 2);
    emit(triangles, start, start + 2, (start + 3) % 4);
    return true;
}

// Projects to 2D by dropping the normal's largest axis, so that the polygon runs counter-clockwise.
static Node *flatten(const Vector *points, uint32_t count) {
    Vector normal = {0, 0, 0};
    for (uint32_t i = 2; i < count; i++)
        normal = vector_add(normal, triangle_area_vector(points[0], points[i - 1], points[i]));
    const double nx = fabs(normal.x), ny = fabs(normal.y), nz = fabs(normal.z);
    Node *nodes = memory_zeroed(count, sizeof *nodes);
    for (uint32_t i = 0; i < count; i++) {
        const Vector p = points[i];
        if (nz >= nx && nz >= ny)
            nodes[i] = (Node){.x = p.x, .y = normal.z < 0 ? -p.y : p.y};
        else if (nx >= ny)
            nodes[i] = (Node){.x = p.y, .y = normal.x < 0 ? -p.z : p.z};
        else
            nodes[i] = (Node){.x = p.z, .y = normal.y < 0 ? -p.x : p.x};
        nodes[i].previous = (i + count - 1) % count;
        nodes[i].next = (i + 1) % count;
    }
    return nodes;
}

static double turn(const Node *a, const Node *b, const Node *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static double turn_at(const Node *nodes, uint32_t at) {
    return turn(&nodes[nodes[at].previous], &nodes[at], &nodes[nodes[at].next]);
}

static bool coincide(const Node *a, const Node *b) {
    return a->x == b->x && a->y == b->y;
}

// A repeated corner, or the tip of a spike with no width.
static bool is_degenerate(const Node *nodes, uint32_t at) {
    const Node *a = &nodes[nodes[at].previous], *b = &nodes[at], *c = &nodes[b->next];
    return turn(a, b, c) == 0 && (a->x - b->x) * (c->x - b->x) + (a->y - b->y) * (c->y - b->y) >= 0;
}

static void unlink_node(Polygon *polygon, uint32_t at) {
    Node *nodes = polygon->nodes;
    nodes[nodes[at].previous].next = nodes[at].next;
    nodes[nodes[at].next].previous = nodes[at].previous;
    nodes[at].removed = true;
    polygon->remaining--;
}

// Removes degenerate corners from `at` on, until `run` in a row are good. Returns a remaining
// corner.
static uint32_t remove_degenerate(Polygon *polygon, uint32_t at, uint32_t run) {
    while (run && polygon->remaining > 2) {
        if (is_degenerate(polygon->nodes, at)) {
            unlink_node(polygon, at);
            at = polygon->nodes[at].previous;
            run = run < 2 ? 2 : run + 1;
        } else {
            at = polygon->nodes[at].next;
            run--;
        }
    }
    return at;
}

static uint32_t cell_along(const Polygon *polygon, double offset, double cells_per_unit) {
    const double cell = offset * cells_per_unit;
    return cell < polygon->side ? (uint32_t)cell : polygon->side - 1;
}

// Returns the number of reflex corners.
static uint32_t build_grid(Polygon *polygon, uint32_t count) {
    Node *nodes = polygon->nodes;
    Box box = EMPTY_BOX;
    uint32_t reflex = 0;
    for (uint32_t i = 0; i < count; i++) {
        box = box_including(box, (Vector){nodes[i].x, nodes[i].y, 0});
        reflex += !nodes[i].removed && turn_at(nodes, i) <= 0;
    }
    const uint32_t side = polygon->side = (uint32_t)sqrt(reflex) + 1;
    polygon->low_x = box.low.x;
    polygon->low_y = box.low.y;
    polygon->cells_per_x = box.high.x > box.low.x ? side / (box.high.x - box.low.x) : 0;
    polygon->cells_per_y = box.high.y > box.low.y ? side / (box.high.y - box.low.y) : 0;
    polygon->cells = memory_alloc((size_t)side * side, sizeof(uint32_t));
    memset(polygon->cells, 0xFF, (size_t)side * side * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++) {
        if (nodes[i].removed || turn_at(nodes, i) > 0) continue;
        const uint32_t column = cell_along(polygon, nodes[i].x - box.low.x, polygon->cells_per_x);
        const uint32_t row = cell_along(polygon, nodes[i].y - box.low.y, polygon->cells_per_y);
        nodes[i].next_in_cell = polygon->cells[row * side + column];
        polygon->cells[row * side + column] = i;
    }
    return reflex;
}

static bool cell_blocks_ear(Polygon *polygon, uint32_t *link, const Node *a, const Node *b,
                            const Node *c) {
    for (polygon->work_left--; *link != NONE; polygon->work_left--) {
        Node *p = &polygon->nodes[*link];
        if (p->removed) {
            *link = p->next_in_cell;
            continue;
        }
        if (turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0 && !coincide(p, a) &&
            !coincide(p, b) && !coincide(p, c))
            return true;
        link = &p->next_in_cell;
    }
    return false;
}

static bool is_ear(Polygon *polygon, uint32_t at) {
    const Node *b = &polygon->nodes[at];
    const Node *a = &polygon->nodes[b->previous], *c = &polygon->nodes[b->next];
    if (turn(a, b, c) <= 0) return false;
    const double x = polygon->low_x, y = polygon->low_y;
    const double per_x = polygon->cells_per_x, per_y = polygon->cells_per_y;
    const uint32_t left = cell_along(polygon, fmin(a->x, fmin(b->x, c->x)) - x, per_x);
    const uint32_t right = cell_along(polygon, fmax(a->x, fmax(b->x, c->x)) - x, per_x);
    const uint32_t bottom = cell_along(polygon, fmin(a->y, fmin(b->y, c->y)) - y, per_y);
    const uint32_t top = cell_along(polygon, fmax(a->y, fmax(b->y, c->y)) - y, per_y);
    for (uint32_t row = bottom; row <= top; row++)
        for (uint32_t column = left; column <= right; column++)
            if (cell_blocks_ear(polygon, &polygon->cells[row * polygon->side + column], a, b, c))
                return false;
    return true;
}

static void clip_ears(Polygon *polygon, uint32_t at, Buffer *triangles) {
    const Node *nodes = polygon->nodes;
    for (uint32_t misses = 0; polygon->remaining > 2 && polygon->work_left-- > 0;) {
        // A polygon that crosses itself may have no ear. After one lap without an ear any convex
        // corner is clipped, and after two laps any corner.
        const uint32_t laps = misses / polygon->remaining;
        if (laps == 0 ? is_ear(polygon, at) : laps > 1 || turn_at(nodes, at) > 0) {
            emit(triangles, nodes[at].previous, at, nodes[at].next);
            unlink_node(polygon, at);
            at = remove_degenerate(polygon, nodes[at].previous, 2);
            misses = 0;
        } else {
            at = nodes[at].next;
            misses++;
        }
    }
}

bool triangulate(const Vector *points, uint32_t count, Buffer *triangles) {
    if (count < 3 || (count == 4 && split_convex_quad(points, triangles))) return true;
    Polygon polygon = {.nodes = flatten(points, count),
                       .remaining = count,
                       .work_left = (int64_t)WORK_PER_CORNER * count};
    const uint32_t start = remove_degenerate(&polygon, 0, count);
    if (build_grid(&polygon, count) == 0 && polygon.remaining == count) {
        for (uint32_t i = 2; i < count; i++) emit(triangles, 0, i - 1, i);
    } else {
        clip_ears(&polygon, start, triangles);
    }
    free(polygon.nodes);
    free(polygon.cells);
    return polygon.work_left >= 0;
}
