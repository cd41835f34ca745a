// Turns corners that index positions, UVs and normals separately, as an OBJ's do, into vertices.
#pragma once
#include "base/intern.h"

#define NO_INDEX UINT32_MAX

// One corner of a face, as indices into separate lists.
typedef struct {
    uint32_t position, uv, normal;
} Corner;

typedef struct {
    Corner corner;
    uint32_t next; // another entry at the same position
} CornerEntry;

// Numbers distinct corners in the order first seen, which turns them into a mesh's vertices.
typedef struct {
    uint32_t *first; // by position: an entry, or NO_INDEX
    CornerEntry *entries;
    uint32_t count, capacity;
    Intern crowded; // corners at positions that have too many to search one by one
    Buffer crowded_numbers;
} CornerIndex;

CornerIndex corner_index_create(uint32_t position_count);
// Forgets the corners, in time that depends on their number alone.
void corner_index_clear(CornerIndex *index);
void corner_index_free(CornerIndex *index);
uint32_t corner_index_search(CornerIndex *index, Corner corner);

static inline uint32_t corner_index_add(CornerIndex *index, Corner corner) {
    const uint32_t first = index->first[corner.position];
    if (first != NO_INDEX && index->entries[first].corner.uv == corner.uv &&
        index->entries[first].corner.normal == corner.normal)
        return first;
    return corner_index_search(index, corner);
}
