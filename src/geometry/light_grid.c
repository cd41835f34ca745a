#include "geometry/light_grid.h"

#include "base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    CROWD = 24, // small triangles in a cell, above which it is cut
    MOST_LEVELS = 5,
    MOST_CUTS = 1024,
    MOST_COPIES = 16, // of a triangle, on average, that one cutting may make
    SLIVER = 32,      // a triangle counts as at most this many times as long as it is wide
};

// A triangle as the light sees it.
typedef struct {
    float low[2], high[2];
    float edges[3][3]; // the distance inwards is [0] x + [1] y + [2]
    float length, width;
} Outline;

typedef struct {
    double low[2], size;
    int level, cuts;
} Square;

typedef struct {
    int first, end;
} Range;

typedef struct {
    const Outline *outlines;
    const GridEntry *entries;
    double slack;
    size_t most_items, longest;
    Buffer items, placings;
} Builder;

static double smaller(double a, double b) {
    return a < b ? a : b;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

static unsigned sides_passed(Vector v, double slack) {
    const double margin = slack * fabs(v.z);
    return (v.x < -margin) | (v.y < -margin) << 1 | (v.x > v.z + margin) << 2 |
           (v.y > v.z + margin) << 3 | (v.z <= 0) << 4;
}

static void measure(const Vector v[3], double volume, Outline *outline) {
    Box box = EMPTY_BOX;
    for (int i = 0; i < 3; i++) box = box_including(box, vector_scale(v[i], 1 / v[i].z));
    const double length = larger(box.high.x - box.low.x, box.high.y - box.low.y);
    const double width = fabs(volume) / (v[0].z * v[1].z * v[2].z * length);
    outline->low[0] = (float)larger(box.low.x, 0);
    outline->low[1] = (float)larger(box.low.y, 0);
    outline->high[0] = (float)smaller(box.high.x, 1);
    outline->high[1] = (float)smaller(box.high.y, 1);
    outline->length = (float)smaller(length, 1);
    outline->width = (float)smaller(larger(width, length / SLIVER), 1);
}

LightGrid light_grid_start(size_t count, float slack) {
    LightGrid grid = {.slack = slack};
    buffer_reserve(&grid.outlines, count * sizeof(Outline));
    buffer_reserve(&grid.entries, count * sizeof(GridEntry));
    return grid;
}

void light_grid_add(LightGrid *grid, const Vector corners[3], GridEntry entry) {
    unsigned all = ~0U;
    for (int i = 0; i < 3; i++) all &= sides_passed(corners[i], grid->slack);
    if (all) return;
    const double volume =
        vector_dot(corners[0], triangle_area_vector(corners[0], corners[1], corners[2]));
    if (!(fabs(volume) > 0)) return;
    Outline outline = {.high = {1, 1}, .length = 1, .width = 1};
    if (corners[0].z > 0 && corners[1].z > 0 && corners[2].z > 0)
        measure(corners, volume, &outline);
    for (int i = 0; i < 3; i++) {
        const Vector edge = vector_cross(corners[i], vector_sub(corners[(i + 1) % 3], corners[i]));
        // An edge far outside the square has a z that would overflow.
        const double size = larger(fabs(edge.x) + fabs(edge.y), 1e-6 * fabs(edge.z));
        vector_store(vector_scale(edge, copysign(1, volume) / size), outline.edges[i]);
    }
    *BUFFER_PUSH(grid->outlines, Outline) = outline;
    *BUFFER_PUSH(grid->entries, GridEntry) = entry;
}

// The ends count in cells, and lie from -1 up. The range is empty if they cross.
static Range cells_between(double from, double to) {
    return (Range){(int)from, (int)(to + 1)};
}

// Where an edge bounds the first row of a square, in cells, and how that changes with each row.
typedef struct {
    double start, step;
} Bound;

// Each edge is a bound on one side, and infinitely far off on the other, so rows need no branches.
typedef struct {
    Bound left[3], right[3];
} Bounds;

static Bounds bounds_in(const Outline *outline, const Square *square, double slack) {
    const double step = square->size / square->cuts;
    Bounds bounds;
    for (int i = 0; i < 3; i++) {
        const float *edge = outline->edges[i];
        const double rise = edge[1] * step;
        const double inwards = edge[0] * square->low[0] + edge[1] * square->low[1] + edge[2] +
                               (rise + fabs(rise)) / 2 + slack;
        const double per_cell = -1 / (copysign(fabsf(edge[0]) + 1e-12, edge[0]) * step);
        const double aside = copysign(1e60, per_cell), slope = rise * per_cell;
        bounds.left[i] = (Bound){inwards * per_cell - (aside + 1e60), slope};
        bounds.right[i] = (Bound){inwards * per_cell - (aside - 1e60), slope};
    }
    return bounds;
}

// How many cells along each side, or 1 if cutting would gain too little.
static int cuts_for(const Builder *builder, const Square *square, const uint32_t *members,
                    size_t count) {
    if (count <= CROWD || square->level == MOST_LEVELS ||
        BUFFER_COUNT(builder->items, GridItem) > builder->most_items)
        return 1;
    double small = 0, sides = 0, areas = 0;
    for (size_t i = 0; i < count; i++) {
        const Outline *outline = &builder->outlines[members[i]];
        const double length = smaller(outline->length / square->size, 1);
        const double width = smaller(outline->width / square->size, 1);
        small += width < 0.5;
        sides += length + width;
        areas += length * width;
    }
    if (small <= CROWD) return 1;
    int cuts =
        (int)smaller(smaller(ceil(sqrt(small)), MOST_CUTS), square->size / builder->slack / 4);
    while (cuts > 2 && (sides + areas * cuts) * cuts > MOST_COPIES * (double)count)
        cuts = cuts * 3 / 4;
    return cuts > 1 ? cuts : 1;
}

static void list_entries(Builder *builder, const uint32_t *members, size_t count) {
    GridItem *items = buffer_extend(&builder->items, count * sizeof *items);
    for (size_t i = 0; i < count; i++)
        items[i].entry = (GridEntry){builder->entries[members[i]].triangle,
                                     builder->entries[members[i + 1]].nearest};
}

typedef struct {
    uint32_t member, cell;
} Placing;

static void place_in_row(Buffer *placings, uint32_t member, int row_start, Range columns) {
    enum { AT_ONCE = 4 };
    const int count = columns.end > columns.first ? columns.end - columns.first : 0;
    Placing *next = buffer_extend(placings, (size_t)(count + AT_ONCE) * sizeof *next);
    placings->size -= AT_ONCE * sizeof *next;
    // Writing a few too many costs less than a loop whose length cannot be foreseen.
    int done = 0;
    do {
        for (int i = 0; i < AT_ONCE; i++)
            next[done + i] = (Placing){member, (uint32_t)(row_start + columns.first + done + i)};
        done += AT_ONCE;
    } while (done < count);
}

static void place_member(Builder *builder, const Square *square, uint32_t member) {
    const Outline *outline = &builder->outlines[member];
    const int cuts = square->cuts;
    const double scale = cuts / square->size, slack = builder->slack;
    double low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        const double from = (outline->low[axis] - slack - square->low[axis]) * scale;
        const double to = (outline->high[axis] + slack - square->low[axis]) * scale;
        if (to < 0 || from > cuts) return;
        low[axis] = smaller(larger(from, 0), cuts - 1);
        high[axis] = smaller(to, cuts - 1);
    }
    const Range rows = cells_between(low[1], high[1]);
    if (rows.end - rows.first == 1) {
        place_in_row(&builder->placings, member, rows.first * cuts, cells_between(low[0], high[0]));
        return;
    }
    const Bounds bounds = bounds_in(outline, square, slack);
    for (int row = rows.first; row < rows.end; row++) {
        double from = low[0], to = high[0];
        for (int i = 0; i < 3; i++) {
            from = larger(from, bounds.left[i].start + row * bounds.left[i].step);
            to = smaller(to, bounds.right[i].start + row * bounds.right[i].step);
        }
        place_in_row(&builder->placings, member, row * cuts,
                     cells_between(smaller(from, high[0] + 1), larger(to, low[0] - 1)));
    }
}

// Returns a new array of the members by cell, in the order given, and one spare. `ends` starts as
// zeros, and gets where each cell's end.
static uint32_t *sort_into_cells(Builder *builder, const Square *square, const uint32_t *members,
                                 size_t count, uint32_t *ends) {
    builder->placings.size = 0;
    for (size_t i = 0; i < count; i++) place_member(builder, square, members[i]);
    const Placing *list = builder->placings.data;
    const size_t total = BUFFER_COUNT(builder->placings, Placing);
    for (size_t i = 0; i < total; i++) ends[list[i].cell]++;
    uint32_t start = 0;
    for (int cell = 0; cell < square->cuts * square->cuts; cell++) {
        start += ends[cell];
        ends[cell] = start - ends[cell];
    }
    uint32_t *sorted = memory_alloc(total + 1, sizeof *sorted);
    for (size_t i = 0; i < total; i++) sorted[ends[list[i].cell]++] = list[i].member;
    sorted[total] = 0;
    // Smaller squares share the room, and need far less than the whole did.
    if (square->level == 0) buffer_free(&builder->placings);
    return sorted;
}

static void set_cell(Builder *builder, size_t place, size_t first, int32_t count) {
    ((GridItem *)builder->items.data)[place].cell = (GridCell){(int32_t)(first - place), count};
    if (count > 0 && (size_t)count > builder->longest) builder->longest = (size_t)count;
}

// NOLINTNEXTLINE(misc-no-recursion): to a depth of MOST_LEVELS.
static void cut(Builder *builder, size_t place, const Square *square, const uint32_t *members,
                size_t count) {
    const size_t first = BUFFER_COUNT(builder->items, GridItem);
    const int cuts = square->cuts;
    const size_t cell_count = (size_t)cuts * (size_t)cuts;
    set_cell(builder, place, first, -cuts);
    buffer_extend(&builder->items, cell_count * sizeof(GridItem));
    uint32_t *ends = memory_zeroed(cell_count, sizeof *ends);
    uint32_t *sorted = sort_into_cells(builder, square, members, count, ends);
    const double size = square->size / cuts;
    // The entries of a run of whole cells are listed together, once the run ends.
    uint32_t start = 0, listed = 0;
    for (size_t cell = 0; cell < cell_count; start = ends[cell++]) {
        const uint32_t inside = ends[cell] - start;
        Square part = {.size = size, .level = square->level + 1};
        part.cuts = cuts_for(builder, &part, sorted + start, inside);
        if (part.cuts == 1) {
            set_cell(builder, first + cell, BUFFER_COUNT(builder->items, GridItem) + start - listed,
                     (int32_t)inside);
            continue;
        }
        list_entries(builder, sorted + listed, start - listed);
        listed = ends[cell];
        const int row = (int)cell / cuts, column = (int)cell % cuts;
        part.low[0] = square->low[0] + column * size;
        part.low[1] = square->low[1] + row * size;
        cut(builder, first + cell, &part, sorted + start, inside);
    }
    list_entries(builder, sorted + listed, start - listed);
    free(sorted);
    free(ends);
}

// Whole numbers that run in the order of the floats.
static uint32_t depth_key(GridEntry entry) {
    uint32_t bits = 0;
    memcpy(&bits, &entry.nearest, sizeof bits);
    return bits ^ (bits >> 31 ? UINT32_MAX : 1U << 31);
}

// Returns a new array of the entries' indices from near to far, and one spare. Cutting keeps this
// order, so no cell needs sorting.
static uint32_t *sort_by_depth(const GridEntry *entries, size_t count) {
    enum { BITS = 11, DIGITS = 1 << BITS };
    uint32_t *order = memory_zeroed(count + 1, sizeof *order);
    uint32_t *next = memory_zeroed(count + 1, sizeof *next);
    for (size_t i = 0; i < count; i++) order[i] = (uint32_t)i;
    for (int shift = 0; count > 1 && shift < 32; shift += BITS) {
        uint32_t starts[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++) starts[(depth_key(entries[i]) >> shift) % DIGITS + 1]++;
        for (int digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++)
            next[starts[(depth_key(entries[order[i]]) >> shift) % DIGITS]++] = order[i];
        uint32_t *const spent = order;
        order = next;
        next = spent;
    }
    free(next);
    return order;
}

Buffer light_grid_finish(LightGrid *grid) {
    const size_t count = BUFFER_COUNT(grid->outlines, Outline);
    Builder builder = {.outlines = grid->outlines.data,
                       .entries = grid->entries.data,
                       .slack = grid->slack,
                       .most_items = count * 2 * MOST_COPIES + (1 << 20)};
    uint32_t *members = sort_by_depth(builder.entries, count);
    buffer_extend(&builder.items, sizeof(GridItem));
    Square whole = {.size = 1};
    whole.cuts = cuts_for(&builder, &whole, members, count);
    if (whole.cuts > 1) {
        cut(&builder, 0, &whole, members, count);
    } else {
        set_cell(&builder, 0, 1, (int32_t)count);
        list_entries(&builder, members, count);
    }
    free(members);
    grid->longest = builder.longest;
    buffer_free(&builder.placings);
    buffer_free(&grid->outlines);
    buffer_free(&grid->entries);
    return builder.items;
}
