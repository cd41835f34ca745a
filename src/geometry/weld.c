// Snaps each position to a fine grid, and numbers the grid's cells with a hash table.
#include "geometry/weld.h"

#include "base/intern.h"
#include "base/memory.h"
#include "geometry/vector.h"

uint32_t *weld_vertices(const float *positions, uint32_t count) {
    uint32_t *welded = memory_alloc(count, sizeof *welded);
    float largest = 0;
    for (size_t i = 0; i < (size_t)3 * count; i++)
        if (fabsf(positions[i]) > largest) largest = fabsf(positions[i]);
    // The grid is finer than single precision except near zero, where it makes sin(2 pi) equal
    // sin(0).
    const double cells = largest > 0 ? (double)(1 << 30) / largest : 0;
    Intern occupied = {0};
    for (uint32_t i = 0; i < count; i++) {
        const Vector p = vector_scale(vector_of(positions + (size_t)3 * i), cells);
        const int32_t cell[3] = {(int32_t)p.x, (int32_t)p.y, (int32_t)p.z};
        welded[i] = intern_add(&occupied, cell, sizeof cell);
    }
    intern_free(&occupied);
    return welded;
}
