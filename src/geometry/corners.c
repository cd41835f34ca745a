// Keeps a short linked list of corners for each position, and a hash table for any overflow.
#include "geometry/corners.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_CHAIN = 12 };

CornerIndex corner_index_create(uint32_t position_count) {
    CornerIndex index = {.first = memory_alloc(position_count, sizeof(uint32_t)),
                         .capacity = position_count + position_count / 8 + 16};
    index.entries = memory_alloc(index.capacity, sizeof *index.entries);
    memset(index.first, 0xFF, position_count * sizeof(uint32_t));
    return index;
}

static uint32_t append(CornerIndex *index, Corner corner, uint32_t next) {
    if (index->count == index->capacity) {
        index->capacity *= 2;
        index->entries = memory_resize(index->entries, index->capacity, sizeof *index->entries);
    }
    index->entries[index->count] = (CornerEntry){corner, next};
    return index->count++;
}

uint32_t corner_index_search(CornerIndex *index, Corner corner) {
    uint32_t *first = &index->first[corner.position];
    unsigned length = 0;
    for (uint32_t at = *first; at != NO_INDEX; at = index->entries[at].next, length++) {
        const Corner *other = &index->entries[at].corner;
        if (other->uv == corner.uv && other->normal == corner.normal) return at;
    }
    if (length < LONGEST_CHAIN) {
        *first = append(index, corner, *first);
        return *first;
    }
    const uint32_t known = index->crowded.count;
    const uint32_t number = intern_add(&index->crowded, &corner, sizeof corner);
    if (number == known)
        *BUFFER_PUSH(index->crowded_numbers, uint32_t) = append(index, corner, NO_INDEX);
    return ((const uint32_t *)index->crowded_numbers.data)[number];
}

void corner_index_clear(CornerIndex *index) {
    for (uint32_t i = 0; i < index->count; i++)
        index->first[index->entries[i].corner.position] = NO_INDEX;
    index->count = 0;
    intern_free(&index->crowded);
    index->crowded_numbers.size = 0;
}

void corner_index_free(CornerIndex *index) {
    free(index->first);
    free(index->entries);
    intern_free(&index->crowded);
    buffer_free(&index->crowded_numbers);
}
