// Checks that a Softimage PIC holds every pixel.
#include "image/codec/inspect/inspect.h"

enum { SIZE_AT = 92, PACKETS_AT = 104, MIXED = 2, LONG_RUN = 128 };

typedef struct {
    uint8_t packing, pixel_size;
} Packet;

static bool skip_row(Cursor *file, Packet packet, int64_t left) {
    if (!packet.packing) return cursor_skip(file, (uint64_t)left * packet.pixel_size);
    while (left > 0 && !file->overran) {
        const uint32_t code = cursor_byte(file);
        const bool literal = packet.packing == MIXED && code < LONG_RUN;
        uint32_t count = literal ? code + 1 : code;
        if (packet.packing == MIXED && !literal)
            count = code == LONG_RUN ? cursor_big_endian(file, 2) : code - (LONG_RUN - 1);
        cursor_skip(file, (uint64_t)packet.pixel_size * (literal ? count : 1));
        left -= count;
    }
    return !file->overran;
}

// Softimage's format. Each row comes in packets, and each of those holds some of the channels.
bool inspect_pic(Cursor file, Inspection *found, Error *error) {
    cursor_skip(&file, SIZE_AT);
    const uint32_t width = cursor_big_endian(&file, 2), height = cursor_big_endian(&file, 2);
    if (!cursor_skip(&file, PACKETS_AT - SIZE_AT - 4) || !inspect_size(found, width, height, error))
        return false;
    Packet packets[4];
    size_t count = 0;
    for (bool more = true; more; count++) {
        if (count == COUNT_OF(packets)) return false;
        more = cursor_byte(&file) != 0;
        cursor_skip(&file, 1);
        packets[count].packing = cursor_byte(&file);
        packets[count].pixel_size = (uint8_t)__builtin_popcount(cursor_byte(&file) & 0xF0U);
        if (!packets[count].pixel_size) return false;
    }
    for (size_t i = 0; i < height * count; i++)
        if (!skip_row(&file, packets[i % count], width)) return false;
    return true;
}
