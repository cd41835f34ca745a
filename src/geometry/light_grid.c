#include "geometry/light_grid.h"

#include "base/memory.h"

#include <stdbool.h>
#include <stdlib.h>

enum {
    CROWD = 24, // small triangles in a cell, above which it is cut
    MOST_LEVELS = 5,
    MOST_CUTS = 1024,
    MOST_COPIES = 16, // of a triangle, on average, that one cutting may make
    SLIVER = 32,      // a triangle counts as at most this many times as long as it is wide
    FEW = 24
};

// A triangle as the light sees it.
typedef struct {
    float low[2], high[2];
    float edges[3][3]; // the distance inwards is [0] x + [1] y + [2]
    float length, width;
    GridEntry entry;
} Outline;

typedef struct {
    double low[2], size;
    int level, cuts;
} Square;

typedef struct {
    int first, last;
} Range;

typedef struct {
    const Outline *outlines;
    double slack;
    size_t most_items, longest;
    Buffer items;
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

void light_grid_add(LightGrid *grid, const Vector corners[3], GridEntry entry) {
    unsigned all = ~0U;
    for (int i = 0; i < 3; i++) all &= sides_passed(corners[i], grid->slack);
    if (all) return;
    const double volume =
        vector_dot(corners[0], triangle_area_vector(corners[0], corners[1], corners[2]));
    if (!(fabs(volume) > 0)) return;
    Outline outline = {.high = {1, 1}, .length = 1, .width = 1, .entry = entry};
    if (corners[0].z > 0 && corners[1].z > 0 && corners[2].z > 0)
        measure(corners, volume, &outline);
    for (int i = 0; i < 3; i++) {
        const Vector edge = vector_cross(corners[i], vector_sub(corners[(i + 1) % 3], corners[i]));
        // An edge far outside the square has a z that would overflow.
        const double size = larger(fabs(edge.x) + fabs(edge.y), 1e-6 * fabs(edge.z));
        vector_store(vector_scale(edge, copysign(1, volume) / size), outline.edges[i]);
    }
    *BUFFER_PUSH(grid->outlines, Outline) = outline;
}

static Range cells_between(const Square *square, int axis, double low, double high) {
    const double scale = square->cuts / square->size, last = square->cuts - 1;
    const double from = (low - square->low[axis]) * scale, to = (high - square->low[axis]) * scale;
    if (to < 0 || from > square->cuts || from > to) return (Range){0, -1};
    return (Range){(int)smaller(larger(from, 0), last), (int)smaller(to, last)};
}

static Range cells_in_row(const Outline *outline, const Square *square, int row, double slack) {
    const double step = square->size / square->cuts, top = square->low[1] + row * step;
    double low = outline->low[0] - slack, high = outline->high[0] + slack;
    for (int i = 0; i < 3; i++) {
        const float *edge = outline->edges[i];
        const double inwards = edge[1] * (edge[1] > 0 ? top + step : top) + edge[2] + slack;
        if (edge[0] > 0)
            low = larger(low, -inwards / edge[0]);
        else if (edge[0] < 0)
            high = smaller(high, -inwards / edge[0]);
        else if (inwards < 0)
            return (Range){0, -1};
    }
    return cells_between(square, 0, low, high);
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

static int by_depth(const void *a, const void *b) {
    const float first = ((const GridItem *)a)->entry.nearest,
                second = ((const GridItem *)b)->entry.nearest;
    return (first > second) - (first < second);
}

static void list_entries(Builder *builder, const uint32_t *members, size_t count) {
    if (count > builder->longest) builder->longest = count;
    GridItem *items = buffer_extend(&builder->items, count * sizeof *items);
    for (size_t i = 0; i < count; i++) {
        const GridEntry entry = builder->outlines[members[i]].entry;
        size_t at = i;
        for (; count <= FEW && at > 0 && items[at - 1].entry.nearest > entry.nearest; at--)
            items[at] = items[at - 1];
        items[at].entry = entry;
    }
    if (count > FEW) qsort(items, count, sizeof *items, by_depth);
    for (size_t i = 0; i + 1 < count; i++) items[i].entry.nearest = items[i + 1].entry.nearest;
}

// Returns a new array of the members by cell. `ends` starts as zeros, and gets where each cell's
// end.
static uint32_t *sort_into_cells(const Builder *builder, const Square *square,
                                 const uint32_t *members, size_t count, uint32_t *ends) {
    typedef struct {
        uint32_t member, cell;
    } Placing;
    Buffer placings = {0};
    buffer_reserve(&placings, 4 * count * sizeof(Placing));
    for (size_t i = 0; i < count; i++) {
        const Outline *outline = &builder->outlines[members[i]];
        const Range rows = cells_between(square, 1, outline->low[1] - builder->slack,
                                         outline->high[1] + builder->slack);
        for (int row = rows.first; row <= rows.last; row++) {
            const Range columns = cells_in_row(outline, square, row, builder->slack);
            for (int column = columns.first; column <= columns.last; column++) {
                const uint32_t cell = (uint32_t)(row * square->cuts + column);
                *BUFFER_PUSH(placings, Placing) = (Placing){members[i], cell};
                ends[cell]++;
            }
        }
    }
    uint32_t total = 0;
    for (int cell = 0; cell < square->cuts * square->cuts; cell++) {
        total += ends[cell];
        ends[cell] = total - ends[cell];
    }
    uint32_t *sorted = memory_zeroed((size_t)total + 1, sizeof *sorted);
    const Placing *list = placings.data;
    for (size_t i = 0; i < total; i++) sorted[ends[list[i].cell]++] = list[i].member;
    buffer_free(&placings);
    return sorted;
}

// NOLINTNEXTLINE(misc-no-recursion): to a depth of MOST_LEVELS.
static void fill(Builder *builder, size_t place, Square square, const uint32_t *members,
                 size_t count) {
    const size_t first = BUFFER_COUNT(builder->items, GridItem);
    const int cuts = square.cuts = cuts_for(builder, &square, members, count);
    ((GridItem *)builder->items.data)[place].cell =
        (GridCell){(int32_t)(first - place), cuts == 1 ? (int32_t)count : -cuts};
    if (cuts == 1) {
        list_entries(builder, members, count);
        return;
    }
    const size_t cell_count = (size_t)cuts * (size_t)cuts;
    buffer_extend(&builder->items, cell_count * sizeof(GridItem));
    uint32_t *ends = memory_zeroed(cell_count, sizeof *ends);
    uint32_t *sorted = sort_into_cells(builder, &square, members, count, ends);
    const double size = square.size / cuts;
    for (int cell = 0; cell < cuts * cuts; cell++) {
        const int row = cell / cuts, column = cell % cuts;
        const uint32_t start = cell ? ends[cell - 1] : 0;
        const Square part = {
            {square.low[0] + column * size, square.low[1] + row * size}, size, square.level + 1, 1};
        fill(builder, first + (size_t)cell, part, sorted + start, ends[cell] - start);
    }
    free(sorted);
    free(ends);
}

Buffer light_grid_finish(LightGrid *grid) {
    const size_t count = BUFFER_COUNT(grid->outlines, Outline);
    Builder builder = {
        grid->outlines.data, grid->slack, count * 2 * MOST_COPIES + (1 << 20), 0, {0}};
    uint32_t *members = memory_zeroed(count + 1, sizeof *members);
    for (size_t i = 0; i < count; i++) members[i] = (uint32_t)i;
    buffer_extend(&builder.items, sizeof(GridItem));
    fill(&builder, 0, (Square){{0, 0}, 1, 0, 1}, members, count);
    free(members);
    grid->longest = builder.longest;
    buffer_free(&grid->outlines);
    return builder.items;
}
