// A hash table that numbers byte strings 0, 1, 2... in the order first seen.
#pragma once
#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

// A zeroed Intern is empty. A struct used as a key must have no padding.
typedef struct {
    Buffer keys, ends;
    uint64_t *slots; // the hash in the high half, the number plus one in the low
    uint32_t count, slot_count;
} Intern;

// A new key gets the number that `count` had before the call.
uint32_t intern_add(Intern *table, const void *key, size_t size);
bool intern_find(const Intern *table, const void *key, size_t size, uint32_t *number);
// Valid until the next addition, and not aligned.
const void *intern_key(const Intern *table, uint32_t number, size_t *size);
void intern_free(Intern *table);
