// Finds which box is behind which by separating planes, then sorts that graph topologically.
#include "geometry/depth_order.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <stdlib.h>

// Past these, the boxes are ordered by their centres alone.
enum { MAX_PAIRS_TRIED = 50000000, MAX_PAIRS_OVERLAPPING = 500000 };
// Boxes that cut into each other by this share of their size still count as touching.
#define TOLERANCE 1e-5

#define NONE UINT32_MAX

typedef struct {
    uint32_t index;
    Vector centre, half_edges[3], face_normals[3];
    double depth;
    Box on_screen; // only x and y are used

    uint32_t next_edge; // the first that has not been followed
    uint32_t visit, lowest_reached, caller, under, group;
} Node;

// An edge of the graph leads to a node that must be drawn first.
typedef struct {
    uint32_t to, next;
} Edge;

static Box screen_bounds(const Node *node, const Viewer *viewer) {
    const Vector right = vector_cross(viewer->forward, viewer->up);
    Box on_screen = EMPTY_BOX;
    int behind = 0;
    for (int corner = 0; corner < 8; corner++) {
        Vector p = vector_sub(node->centre, viewer->eye);
        for (int axis = 0; axis < 3; axis++)
            p = vector_add(p, vector_scale(node->half_edges[axis], corner >> axis & 1 ? 1 : -1));
        const double depth = viewer->parallel ? 1 : vector_dot(p, viewer->forward);
        behind += depth <= 0;
        on_screen = box_including(on_screen, (Vector){vector_dot(p, right) / depth,
                                                      vector_dot(p, viewer->up) / depth, 0});
    }
    if (behind == 8) return EMPTY_BOX;
    return behind ? (Box){{-INFINITY, -INFINITY, 0}, {INFINITY, INFINITY, 0}} : on_screen;
}

static Node node_of(const OrientedBox *box, uint32_t number, const Viewer *viewer) {
    const Transform *t = box->transform, normals = transform_for_normals(t);
    const Vector half = vector_scale(vector_sub(box->box.high, box->box.low), 0.5);
    Node node = {
        .index = number,
        .centre = transform_point(t, box_centre(box->box)),
        .half_edges = {vector_scale(t->x, half.x), vector_scale(t->y, half.y),
                       vector_scale(t->z, half.z)},
        .face_normals = {vector_unit(normals.x), vector_unit(normals.y), vector_unit(normals.z)},
        .next_edge = NONE,
        .group = NONE};
    node.depth = viewer_depth(viewer, node.centre);
    node.on_screen = screen_bounds(&node, viewer);
    return node;
}

static double reach_along(const Node *node, Vector axis) {
    return fabs(vector_dot(node->half_edges[0], axis)) +
           fabs(vector_dot(node->half_edges[1], axis)) +
           fabs(vector_dot(node->half_edges[2], axis));
}

typedef enum { A_BEHIND = 1, B_BEHIND = 2, OVERLAPPING = A_BEHIND | B_BEHIND } Relation;

// A plane between two things lets only the one on the eye's side hide the other.
static Relation relation_across(const Node *a, const Node *b, Vector axis, const Viewer *viewer) {
    if (vector_dot(vector_sub(b->centre, a->centre), axis) < 0) axis = vector_scale(axis, -1);
    const double apart = vector_dot(vector_sub(b->centre, a->centre), axis);
    const double reach_a = reach_along(a, axis), reach_b = reach_along(b, axis);
    if (apart == 0 || apart < (reach_a + reach_b) * (1 - TOLERANCE)) return OVERLAPPING;
    const double end_of_a = vector_dot(a->centre, axis) + reach_a;
    const double start_of_b = vector_dot(b->centre, axis) - reach_b;
    return (viewer_side(viewer, axis, fmax(end_of_a, start_of_b)) > 0 ? A_BEHIND : 0) |
           (viewer_side(viewer, axis, fmin(end_of_a, start_of_b)) < 0 ? B_BEHIND : 0);
}

static Relation relation_of(const Node *a, const Node *b, const Viewer *viewer) {
    const Vector axes[] = {a->face_normals[0], a->face_normals[1], a->face_normals[2],
                           b->face_normals[0], b->face_normals[1], b->face_normals[2],
                           {1, 0, 0},          {0, 1, 0},          {0, 0, 1}};
    Relation relation = OVERLAPPING;
    for (size_t i = 0; relation && i < COUNT_OF(axes); i++)
        relation &= relation_across(a, b, axes[i], viewer);
    // Crossed beams are parted only by a plane along an edge of each.
    for (int i = 0; relation == OVERLAPPING && i < 9; i++) {
        const Vector axis =
            vector_cross(vector_unit(a->half_edges[i / 3]), vector_unit(b->half_edges[i % 3]));
        if (vector_length(axis) > TOLERANCE)
            relation = relation_across(a, b, vector_unit(axis), viewer);
    }
    return relation;
}

static void add_edge(Buffer *edges, Node *from, uint32_t to) {
    const uint32_t number = (uint32_t)BUFFER_COUNT(*edges, Edge);
    *BUFFER_PUSH(*edges, Edge) = (Edge){to, from->next_edge};
    from->next_edge = number;
}

typedef struct {
    Box on_screen;
    uint32_t node;
} Span;

static int compare_spans(const void *left, const void *right) {
    const Span *a = left, *b = right;
    if (a->on_screen.low.x != b->on_screen.low.x)
        return a->on_screen.low.x < b->on_screen.low.x ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

// Sweeps across the screen for the pairs that overlap on it. False if there are too many.
static bool connect(Node *nodes, uint32_t count, const Viewer *viewer, Buffer *edges) {
    Span *spans = memory_alloc(count, sizeof *spans);
    for (uint32_t i = 0; i < count; i++) spans[i] = (Span){nodes[i].on_screen, i};
    qsort(spans, count, sizeof *spans, compare_spans);
    size_t tried = 0, overlapping = 0;
    bool affordable = true;
    for (const Span *a = spans; affordable && a < spans + count; a++) {
        for (const Span *b = a + 1; b < spans + count && b->on_screen.low.x < a->on_screen.high.x;
             b++, tried++) {
            if (b->on_screen.low.y >= a->on_screen.high.y ||
                a->on_screen.low.y >= b->on_screen.high.y)
                continue;
            const Relation relation = relation_of(&nodes[a->node], &nodes[b->node], viewer);
            if (relation & A_BEHIND) add_edge(edges, &nodes[b->node], a->node);
            if (relation & B_BEHIND) add_edge(edges, &nodes[a->node], b->node);
            overlapping++;
        }
        affordable = tried <= MAX_PAIRS_TRIED && overlapping <= MAX_PAIRS_OVERLAPPING;
    }
    free(spans);
    return affordable;
}

// Tarjan's search for strongly connected components, which it finds in the order of drawing. Both
// of its stacks are threaded through the nodes.
typedef struct {
    Node *nodes;
    const Edge *edges;
    uint32_t visits, groups, pending;
} Search;

static uint32_t enter(Search *search, uint32_t at, uint32_t caller) {
    Node *node = &search->nodes[at];
    node->visit = node->lowest_reached = ++search->visits;
    node->caller = caller;
    node->under = search->pending;
    search->pending = at;
    return at;
}

static uint32_t leave(Search *search, uint32_t at) {
    const Node *node = &search->nodes[at];
    if (node->lowest_reached == node->visit) {
        for (; search->pending != node->under;
             search->pending = search->nodes[search->pending].under)
            search->nodes[search->pending].group = search->groups;
        search->groups++;
    } else if (node->lowest_reached < search->nodes[node->caller].lowest_reached) {
        search->nodes[node->caller].lowest_reached = node->lowest_reached;
    }
    return node->caller;
}

static void search_from(Search *search, uint32_t root) {
    for (uint32_t at = enter(search, root, NONE); at != NONE;) {
        Node *node = &search->nodes[at];
        if (!search->edges || node->next_edge == NONE) {
            at = leave(search, at);
            continue;
        }
        const Edge edge = search->edges[node->next_edge];
        const Node *other = &search->nodes[edge.to];
        node->next_edge = edge.next;
        if (!other->visit)
            at = enter(search, edge.to, at);
        else if (other->group == NONE && other->visit < node->lowest_reached)
            node->lowest_reached = other->visit;
    }
}

static int compare_nodes(const void *left, const void *right) {
    const Node *a = left, *b = right;
    if (a->group != b->group) return a->group < b->group ? -1 : 1;
    if (a->depth != b->depth) return a->depth > b->depth ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

SortedBox *depth_order(const OrientedBox *boxes, uint32_t count, const Viewer *viewer) {
    Node *nodes = memory_alloc(count, sizeof *nodes);
    for (uint32_t i = 0; i < count; i++) nodes[i] = node_of(&boxes[i], i, viewer);
    qsort(nodes, count, sizeof *nodes, compare_nodes);
    Buffer edges = {0};
    if (!connect(nodes, count, viewer, &edges)) buffer_free(&edges);
    Search search = {.nodes = nodes, .edges = edges.data, .pending = NONE};
    for (uint32_t i = 0; i < count; i++)
        if (!nodes[i].visit) search_from(&search, i);
    qsort(nodes, count, sizeof *nodes, compare_nodes);
    SortedBox *sorted = memory_alloc(count, sizeof *sorted);
    for (uint32_t i = 0; i < count; i++) sorted[i] = (SortedBox){nodes[i].index, nodes[i].group};
    buffer_free(&edges);
    free(nodes);
    return sorted;
}
