// A cursor over the bytes of a file, which never reads past their end.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Reads bytes in order. Past the end it gives zeros and sets `overran`, which can be checked later.
typedef struct {
    const uint8_t *at, *end;
    bool overran;
} Cursor;

static inline size_t cursor_left(const Cursor *cursor) {
    return (size_t)(cursor->end - cursor->at);
}

// Returns whether all that was asked for so far has been there.
static inline bool cursor_skip(Cursor *cursor, uint64_t count) {
    cursor->overran |= count > cursor_left(cursor);
    cursor->at = cursor->overran ? cursor->end : cursor->at + count;
    return !cursor->overran;
}

// A cursor over just the next `count` bytes.
static inline Cursor cursor_take(Cursor *cursor, uint64_t count) {
    const uint8_t *start = cursor->at;
    cursor_skip(cursor, count);
    return (Cursor){start, cursor->at, false};
}

static inline uint8_t cursor_byte(Cursor *cursor) {
    return cursor_skip(cursor, 1) ? cursor->at[-1] : 0;
}

static inline uint32_t cursor_big_endian(Cursor *cursor, int size) {
    uint32_t value = 0;
    for (int i = 0; i < size; i++) value = value << 8 | cursor_byte(cursor);
    return value;
}

static inline uint32_t cursor_little_endian(Cursor *cursor, int size) {
    uint32_t value = 0;
    for (int i = 0; i < size; i++) value |= (uint32_t)cursor_byte(cursor) << 8 * i;
    return value;
}
