// Open addressing with linear probing. The table doubles when it is half full.
#include "base/intern.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 29);
}

static uint32_t hash_of(const unsigned char *bytes, size_t size) {
    uint64_t hash = size;
    for (; size >= 4; bytes += 4, size -= 4) {
        uint32_t word = 0;
        memcpy(&word, bytes, 4);
        hash = mix(hash, word);
    }
    for (; size; bytes++, size--) hash = mix(hash, *bytes);
    return (uint32_t)(mix(hash, 0) >> 32);
}

const void *intern_key(const Intern *table, uint32_t number, size_t *size) {
    const size_t *ends = table->ends.data;
    const size_t start = number ? ends[number - 1] : 0;
    *size = ends[number] - start;
    return (const char *)table->keys.data + start;
}

// The key's slot, or the empty one where it belongs.
static uint64_t *slot_for(const Intern *table, const void *key, size_t size, uint32_t hash) {
    for (uint32_t at = hash;; at++) {
        uint64_t *slot = &table->slots[at & (table->slot_count - 1)];
        if (!*slot) return slot;
        if (*slot >> 32 != hash) continue;
        size_t other_size = 0;
        const void *other = intern_key(table, (uint32_t)*slot - 1, &other_size);
        if (other_size == size && memcmp(other, key, size) == 0) return slot;
    }
}

static void grow(Intern *table) {
    const uint32_t slot_count = table->slot_count ? table->slot_count * 2 : 16;
    uint64_t *slots = memory_zeroed(slot_count, sizeof *slots);
    for (uint32_t i = 0; i < table->slot_count; i++) {
        if (!table->slots[i]) continue;
        uint32_t at = (uint32_t)(table->slots[i] >> 32);
        while (slots[at & (slot_count - 1)]) at++;
        slots[at & (slot_count - 1)] = table->slots[i];
    }
    free(table->slots);
    table->slots = slots;
    table->slot_count = slot_count;
}

uint32_t intern_add(Intern *table, const void *key, size_t size) {
    if (table->count >= table->slot_count / 2) grow(table);
    const uint32_t hash = hash_of(key, size);
    uint64_t *slot = slot_for(table, key, size, hash);
    if (!*slot) {
        memcpy(buffer_extend(&table->keys, size), key, size);
        *BUFFER_PUSH(table->ends, size_t) = table->keys.size;
        *slot = (uint64_t)hash << 32 | ++table->count;
    }
    return (uint32_t)*slot - 1;
}

bool intern_find(const Intern *table, const void *key, size_t size, uint32_t *number) {
    if (!table->count) return false;
    const uint64_t slot = *slot_for(table, key, size, hash_of(key, size));
    *number = (uint32_t)slot - 1;
    return slot != 0;
}

void intern_free(Intern *table) {
    buffer_free(&table->keys);
    buffer_free(&table->ends);
    free(table->slots);
    *table = (Intern){0};
}
