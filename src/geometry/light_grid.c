// Builds a light's grid, by conservative rasterisation of each triangle into the cells.
#include "geometry/light_grid.h"

#include "base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SMALL_IN_CELL = 24, // a cell with more small triangles is divided
    MAX_LEVELS = 5,
    MAX_DIVISIONS = 1024,
    MAX_COPIES = 16, // the cells that a division may put a triangle in, on average
    MAX_ASPECT = 32, // a triangle counts as at most this many times as long as it is wide
};

// A triangle as the light sees it.
typedef struct {
    float low[2], high[2];
    float edges[3][3]; // the distance inwards is [0] x + [1] y + [2]
    float length, width;
} Projected;

typedef struct {
    double low[2], size;
    int level, divisions;
} Square;

typedef struct {
    int first, end;
} Range;

typedef struct {
    const Projected *triangles;
    const GridEntry *entries;
    double tolerance;
    size_t max_items, longest;
    Buffer items, cell_members;
} Builder;

static double smaller(double a, double b) {
    return a < b ? a : b;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

// A bit for each side of the unit square that the point is beyond, and one for behind the light.
static unsigned outcode(Vector v, double tolerance) {
    const double margin = tolerance * fabs(v.z);
    return (v.x < -margin) | (v.y < -margin) << 1 | (v.x > v.z + margin) << 2 |
           (v.y > v.z + margin) << 3 | (v.z <= 0) << 4;
}

static void measure(const Vector v[3], double volume, Projected *triangle) {
    Box box = EMPTY_BOX;
    for (int i = 0; i < 3; i++) box = box_including(box, vector_scale(v[i], 1 / v[i].z));
    const double length = larger(box.high.x - box.low.x, box.high.y - box.low.y);
    const double width = fabs(volume) / (v[0].z * v[1].z * v[2].z * length);
    triangle->low[0] = (float)larger(box.low.x, 0);
    triangle->low[1] = (float)larger(box.low.y, 0);
    triangle->high[0] = (float)smaller(box.high.x, 1);
    triangle->high[1] = (float)smaller(box.high.y, 1);
    triangle->length = (float)smaller(length, 1);
    triangle->width = (float)smaller(larger(width, length / MAX_ASPECT), 1);
}

LightGrid light_grid_start(size_t count, float tolerance) {
    LightGrid grid = {.tolerance = tolerance};
    buffer_reserve(&grid.triangles, count * sizeof(Projected));
    buffer_reserve(&grid.entries, count * sizeof(GridEntry));
    return grid;
}

void light_grid_add(LightGrid *grid, const Vector corners[3], GridEntry entry) {
    unsigned all = ~0U;
    for (int i = 0; i < 3; i++) all &= outcode(corners[i], grid->tolerance);
    if (all) return;
    const double volume =
        vector_dot(corners[0], triangle_area_vector(corners[0], corners[1], corners[2]));
    if (!(fabs(volume) > 0)) return;
    Projected triangle = {.high = {1, 1}, .length = 1, .width = 1};
    if (corners[0].z > 0 && corners[1].z > 0 && corners[2].z > 0)
        measure(corners, volume, &triangle);
    for (int i = 0; i < 3; i++) {
        const Vector edge = vector_cross(corners[i], vector_sub(corners[(i + 1) % 3], corners[i]));
        // An edge far outside the square has a z that would overflow.
        const double size = larger(fabs(edge.x) + fabs(edge.y), 1e-6 * fabs(edge.z));
        vector_store(vector_scale(edge, copysign(1, volume) / size), triangle.edges[i]);
    }
    *BUFFER_PUSH(grid->triangles, Projected) = triangle;
    *BUFFER_PUSH(grid->entries, GridEntry) = entry;
}

// `from` and `to` are in cells, and at least -1. The range is empty if `from` is past `to`.
static Range cells_between(double from, double to) {
    return (Range){(int)from, (int)(to + 1)};
}

// Where an edge bounds the first row of a square, in cells, and how that changes with each row.
typedef struct {
    double start, step;
} Bound;

// An edge limits a row on its left or on its right. Its limit on the other side is put infinitely
// far away, so that the loop over rows needs no branches.
typedef struct {
    Bound left[3], right[3];
} Bounds;

static Bounds bounds_in(const Projected *triangle, const Square *square, double tolerance) {
    const double step = square->size / square->divisions;
    Bounds bounds;
    for (int i = 0; i < 3; i++) {
        const float *edge = triangle->edges[i];
        const double rise = edge[1] * step;
        const double inwards = edge[0] * square->low[0] + edge[1] * square->low[1] + edge[2] +
                               (rise + fabs(rise)) / 2 + tolerance;
        const double per_cell = -1 / (copysign(fabsf(edge[0]) + 1e-12, edge[0]) * step);
        const double aside = copysign(1e60, per_cell), slope = rise * per_cell;
        bounds.left[i] = (Bound){inwards * per_cell - (aside + 1e60), slope};
        bounds.right[i] = (Bound){inwards * per_cell - (aside - 1e60), slope};
    }
    return bounds;
}

// How many cells to make along each side of a square, or 1 if dividing would gain too little.
static int divisions_for(const Builder *builder, const Square *square, const uint32_t *members,
                         size_t count) {
    if (count <= MAX_SMALL_IN_CELL || square->level == MAX_LEVELS ||
        BUFFER_COUNT(builder->items, GridItem) > builder->max_items)
        return 1;
    double small = 0, sides = 0, areas = 0;
    for (size_t i = 0; i < count; i++) {
        const Projected *triangle = &builder->triangles[members[i]];
        const double length = smaller(triangle->length / square->size, 1);
        const double width = smaller(triangle->width / square->size, 1);
        small += width < 0.5;
        sides += length + width;
        areas += length * width;
    }
    if (small <= MAX_SMALL_IN_CELL) return 1;
    int divisions = (int)smaller(smaller(ceil(sqrt(small)), MAX_DIVISIONS),
                                 square->size / builder->tolerance / 4);
    while (divisions > 2 && (sides + areas * divisions) * divisions > MAX_COPIES * (double)count)
        divisions = divisions * 3 / 4;
    return divisions > 1 ? divisions : 1;
}

static void list_entries(Builder *builder, const uint32_t *members, size_t count) {
    GridItem *items = buffer_extend(&builder->items, count * sizeof *items);
    for (size_t i = 0; i < count; i++)
        items[i].entry = (GridEntry){builder->entries[members[i]].triangle,
                                     builder->entries[members[i + 1]].nearest};
}

typedef struct {
    uint32_t member, cell;
} CellMember;

static void place_in_row(Buffer *cell_members, uint32_t member, int row_start, Range columns) {
    enum { AT_ONCE = 4 };
    const int count = columns.end > columns.first ? columns.end - columns.first : 0;
    CellMember *next = buffer_extend(cell_members, (size_t)(count + AT_ONCE) * sizeof *next);
    cell_members->size -= AT_ONCE * sizeof *next;
    // Writing a few too many costs less than the mispredicted branches of an exact loop.
    int done = 0;
    do {
        for (int i = 0; i < AT_ONCE; i++)
            next[done + i] = (CellMember){member, (uint32_t)(row_start + columns.first + done + i)};
        done += AT_ONCE;
    } while (done < count);
}

static void place_member(Builder *builder, const Square *square, uint32_t member) {
    const Projected *triangle = &builder->triangles[member];
    const int divisions = square->divisions;
    const double scale = divisions / square->size, tolerance = builder->tolerance;
    double low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        const double from = (triangle->low[axis] - tolerance - square->low[axis]) * scale;
        const double to = (triangle->high[axis] + tolerance - square->low[axis]) * scale;
        if (to < 0 || from > divisions) return;
        low[axis] = smaller(larger(from, 0), divisions - 1);
        high[axis] = smaller(to, divisions - 1);
    }
    const Range rows = cells_between(low[1], high[1]);
    if (rows.end - rows.first == 1) {
        place_in_row(&builder->cell_members, member, rows.first * divisions,
                     cells_between(low[0], high[0]));
        return;
    }
    const Bounds bounds = bounds_in(triangle, square, tolerance);
    for (int row = rows.first; row < rows.end; row++) {
        double from = low[0], to = high[0];
        for (int i = 0; i < 3; i++) {
            from = larger(from, bounds.left[i].start + row * bounds.left[i].step);
            to = smaller(to, bounds.right[i].start + row * bounds.right[i].step);
        }
        place_in_row(&builder->cell_members, member, row * divisions,
                     cells_between(smaller(from, high[0] + 1), larger(to, low[0] - 1)));
    }
}

// A counting sort. Returns a new array of the members, grouped by cell, with one spare element at
// its end. `ends` must start as zeros, and gets the index at which each cell's members end.
static uint32_t *sort_into_cells(Builder *builder, const Square *square, const uint32_t *members,
                                 size_t count, uint32_t *ends) {
    builder->cell_members.size = 0;
    for (size_t i = 0; i < count; i++) place_member(builder, square, members[i]);
    const CellMember *list = builder->cell_members.data;
    const size_t total = BUFFER_COUNT(builder->cell_members, CellMember);
    for (size_t i = 0; i < total; i++) ends[list[i].cell]++;
    uint32_t start = 0;
    for (int cell = 0; cell < square->divisions * square->divisions; cell++) {
        start += ends[cell];
        ends[cell] = start - ends[cell];
    }
    uint32_t *sorted = memory_alloc(total + 1, sizeof *sorted);
    for (size_t i = 0; i < total; i++) sorted[ends[list[i].cell]++] = list[i].member;
    sorted[total] = 0;
    // The smaller squares reuse this buffer, and need far less of it than the whole square did.
    if (square->level == 0) buffer_free(&builder->cell_members);
    return sorted;
}

static void set_cell(Builder *builder, size_t place, size_t first, int32_t count) {
    ((GridItem *)builder->items.data)[place].cell = (GridCell){(int32_t)(first - place), count};
    if (count > 0 && (size_t)count > builder->longest) builder->longest = (size_t)count;
}

// NOLINTNEXTLINE(misc-no-recursion): to a depth of MAX_LEVELS.
static void subdivide(Builder *builder, size_t place, const Square *square, const uint32_t *members,
                      size_t count) {
    const size_t first = BUFFER_COUNT(builder->items, GridItem);
    const int divisions = square->divisions;
    const size_t cell_count = (size_t)divisions * (size_t)divisions;
    set_cell(builder, place, first, -divisions);
    buffer_extend(&builder->items, cell_count * sizeof(GridItem));
    uint32_t *ends = memory_zeroed(cell_count, sizeof *ends);
    uint32_t *sorted = sort_into_cells(builder, square, members, count, ends);
    const double size = square->size / divisions;
    // The entries of consecutive undivided cells are copied in one go, after the last of them.
    uint32_t start = 0, listed = 0;
    for (size_t cell = 0; cell < cell_count; start = ends[cell++]) {
        const uint32_t inside = ends[cell] - start;
        Square part = {.size = size, .level = square->level + 1};
        part.divisions = divisions_for(builder, &part, sorted + start, inside);
        if (part.divisions == 1) {
            set_cell(builder, first + cell, BUFFER_COUNT(builder->items, GridItem) + start - listed,
                     (int32_t)inside);
            continue;
        }
        list_entries(builder, sorted + listed, start - listed);
        listed = ends[cell];
        const int row = (int)cell / divisions, column = (int)cell % divisions;
        part.low[0] = square->low[0] + column * size;
        part.low[1] = square->low[1] + row * size;
        subdivide(builder, first + cell, &part, sorted + start, inside);
    }
    list_entries(builder, sorted + listed, start - listed);
    free(sorted);
    free(ends);
}

// An integer that sorts in the same order as the float, for the radix sort.
static uint32_t depth_key(GridEntry entry) {
    uint32_t bits = 0;
    memcpy(&bits, &entry.nearest, sizeof bits);
    return bits ^ (bits >> 31 ? UINT32_MAX : 1U << 31);
}

// Returns a new array of the entries' indices from near to far, and one spare. Dividing keeps this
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
    const size_t count = BUFFER_COUNT(grid->triangles, Projected);
    Builder builder = {.triangles = grid->triangles.data,
                       .entries = grid->entries.data,
                       .tolerance = grid->tolerance,
                       .max_items = count * 2 * MAX_COPIES + (1 << 20)};
    uint32_t *members = sort_by_depth(builder.entries, count);
    buffer_extend(&builder.items, sizeof(GridItem));
    Square whole = {.size = 1};
    whole.divisions = divisions_for(&builder, &whole, members, count);
    if (whole.divisions > 1) {
        subdivide(&builder, 0, &whole, members, count);
    } else {
        set_cell(&builder, 0, 1, (int32_t)count);
        list_entries(&builder, members, count);
    }
    free(members);
    grid->longest = builder.longest;
    buffer_free(&builder.cell_members);
    buffer_free(&grid->triangles);
    buffer_free(&grid->entries);
    return builder.items;
}
