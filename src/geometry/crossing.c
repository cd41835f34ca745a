// Builds a bounding volume hierarchy over the triangles, and tests it against itself.
#include "geometry/crossing.h"

#include <stdlib.h>

// A smooth surface takes about a tenth of these steps. A fan of slivers could take any number.
enum { LEAF_SIZE = 4, MAX_STEPS_PER_TRIANGLE = 400 };

typedef struct {
    float low[3], high[3];
} Bounds;

typedef struct {
    Bounds bounds;
    uint32_t triangle;
} Item;

// A range of the items. Unless it is a leaf, its halves are the next node and the node `second`.
typedef struct {
    Bounds bounds;
    uint32_t first, count, second;
} Node;

typedef struct {
    const Mesh *mesh;
    const uint32_t *corners, *pieces;
    Item *items;
    Node *nodes;
    uint32_t node_count;
    int64_t steps_left;
} Search;

static Bounds bounds_union(Bounds a, const Bounds *b) {
    for (int axis = 0; axis < 3; axis++) {
        a.low[axis] = b->low[axis] < a.low[axis] ? b->low[axis] : a.low[axis];
        a.high[axis] = b->high[axis] > a.high[axis] ? b->high[axis] : a.high[axis];
    }
    return a;
}

static bool bounds_meet(const Bounds *a, const Bounds *b) {
    bool meet = true;
    for (int axis = 0; axis < 3; axis++) {
        meet &= a->low[axis] <= b->high[axis];
        meet &= b->low[axis] <= a->high[axis];
    }
    return meet;
}

// Splits at the middle of the longest axis, and returns the size of the first part. If the parts
// are very unequal it splits the count in half instead, which keeps the tree shallow.
static uint32_t partition(Item *items, uint32_t count, const Bounds *bounds) {
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (bounds->high[other] - bounds->low[other] > bounds->high[axis] - bounds->low[axis])
            axis = other;
    const float twice_middle = bounds->low[axis] + bounds->high[axis];
    uint32_t before = 0;
    for (uint32_t i = 0; i < count; i++) {
        const Item item = items[i];
        if (item.bounds.low[axis] + item.bounds.high[axis] >= twice_middle) continue;
        items[i] = items[before];
        items[before++] = item;
    }
    return before > count / 32 && count - before > count / 32 ? before : count / 2;
}

static void build(Search *search, uint32_t first, uint32_t count) {
    Node *node = &search->nodes[search->node_count++];
    Bounds bounds = search->items[first].bounds;
    for (uint32_t i = first + 1; i < first + count; i++)
        bounds = bounds_union(bounds, &search->items[i].bounds);
    *node = (Node){bounds, first, count, 0};
    if (count <= LEAF_SIZE) return;
    const uint32_t before = partition(search->items + first, count, &bounds);
    build(search, first, before);
    node->second = search->node_count;
    build(search, first + before, count - before);
}

// Whether an edge passes through a triangle. An edge in the triangle's own plane does not count:
// where a coplanar patch ends, another edge leaves the plane and is found.
static bool edge_meets(Vector from, Vector to, const Vector triangle[3]) {
    const Vector normal = triangle_area_vector(triangle[0], triangle[1], triangle[2]);
    const double start = vector_dot(normal, vector_sub(from, triangle[0]));
    const double end = vector_dot(normal, vector_sub(to, triangle[0]));
    if ((start > 0) - (start < 0) == (end > 0) - (end < 0)) return false;
    bool passes_left = false, passes_right = false;
    for (int i = 0; i < 3; i++) {
        const double turn = vector_dot(
            vector_sub(to, from), triangle_area_vector(from, triangle[i], triangle[(i + 1) % 3]));
        passes_left |= turn > 0;
        passes_right |= turn < 0;
    }
    return !(passes_left && passes_right);
}

// `shared` has a bit for each corner of `edged` that `other` has too.
static bool free_edge_meets(const Mesh *mesh, size_t edged, unsigned shared, size_t other) {
    const Vector triangle[3] = {mesh_corner(mesh, 3 * other), mesh_corner(mesh, 3 * other + 1),
                                mesh_corner(mesh, 3 * other + 2)};
    for (unsigned from = 0; from < 3; from++) {
        const unsigned to = (from + 1) % 3;
        if (!(shared & (1U << from | 1U << to)) &&
            edge_meets(mesh_corner(mesh, 3 * edged + from), mesh_corner(mesh, 3 * edged + to),
                       triangle))
            return true;
    }
    return false;
}

static bool triangles_meet(const Search *search, size_t a, size_t b) {
    if (search->pieces[a] != search->pieces[b]) return false;
    unsigned of_a = 0, of_b = 0;
    for (unsigned i = 0; i < 3; i++)
        for (unsigned j = 0; j < 3; j++) {
            const unsigned same = search->corners[3 * a + i] == search->corners[3 * b + j];
            of_a |= same << i;
            of_b |= same << j;
        }
    const bool share_an_edge = of_a & (of_a - 1);
    return !share_an_edge &&
           (free_edge_meets(search->mesh, a, of_a, b) || free_edge_meets(search->mesh, b, of_b, a));
}

static bool leaves_meet(Search *search, const Node *a, const Node *b) {
    const Item *items = search->items;
    search->steps_left -= (int64_t)a->count * b->count;
    for (uint32_t i = a->first; i < a->first + a->count; i++)
        for (uint32_t j = a == b ? i + 1 : b->first; j < b->first + b->count; j++)
            if (bounds_meet(&items[i].bounds, &items[j].bounds) &&
                triangles_meet(search, items[i].triangle, items[j].triangle))
                return true;
    return false;
}

static bool nodes_meet(Search *search, const Node *a, const Node *b) {
    if (--search->steps_left < 0) return true;
    if (!bounds_meet(&a->bounds, &b->bounds)) return false;
    if (a->count < b->count) return nodes_meet(search, b, a);
    if (a->count <= LEAF_SIZE) return leaves_meet(search, a, b);
    const Node *first = a + 1, *second = &search->nodes[a->second];
    if (a != b) return nodes_meet(search, first, b) || nodes_meet(search, second, b);
    return nodes_meet(search, first, second) || nodes_meet(search, first, first) ||
           nodes_meet(search, second, second);
}

bool mesh_may_cross_itself(const Mesh *mesh, const uint32_t *corners, const uint32_t *pieces) {
    const uint32_t count = mesh->triangle_count;
    if (!count) return false;
    Search search = {.mesh = mesh,
                     .corners = corners,
                     .pieces = pieces,
                     .items = memory_alloc(count, sizeof(Item)),
                     .nodes = memory_alloc(count, sizeof(Node[2])),
                     .steps_left = (int64_t)count * MAX_STEPS_PER_TRIANGLE};
    for (uint32_t t = 0; t < count; t++) {
        Box box = EMPTY_BOX;
        for (size_t i = 0; i < 3; i++)
            box = box_including(box, mesh_corner(mesh, (size_t)3 * t + i));
        search.items[t].triangle = t;
        vector_store(box.low, search.items[t].bounds.low);
        vector_store(box.high, search.items[t].bounds.high);
    }
    build(&search, 0, count);
    const bool crosses = nodes_meet(&search, search.nodes, search.nodes);
    free(search.items);
    free(search.nodes);
    return crosses;
}
