// Recognises a TGA, and checks that it holds every pixel.
#include "image/codec/inspect/inspect.h"

#include <string.h>

enum { HEADER = 18, PALETTE_FIELDS = 3, INDEXED = 1, TRUE_COLOR = 2, GREY = 3, RUN_LENGTH = 8 };

typedef struct {
    uint8_t id_size, has_palette, type, entry_bits, pixel_bits;
    uint32_t first_entry, entry_count, width, height;
} Header;

static Header read_header(Cursor *file) {
    Header header;
    header.id_size = cursor_byte(file);
    header.has_palette = cursor_byte(file);
    header.type = cursor_byte(file);
    header.first_entry = cursor_little_endian(file, 2);
    header.entry_count = cursor_little_endian(file, 2);
    header.entry_bits = cursor_byte(file);
    cursor_skip(file, 4);
    header.width = cursor_little_endian(file, 2);
    header.height = cursor_little_endian(file, 2);
    header.pixel_bits = cursor_byte(file);
    cursor_skip(file, 1);
    return header;
}

static bool is_depth(uint8_t bits) {
    return bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

bool looks_like_tga(Cursor file) {
    const Header header = read_header(&file);
    const int kind = header.type & ~RUN_LENGTH;
    if (!header.width || !header.height) return false;
    if (header.has_palette == 0)
        return (kind == TRUE_COLOR || kind == GREY) && is_depth(header.pixel_bits);
    return header.has_palette == 1 && kind == INDEXED && is_depth(header.entry_bits) &&
           (header.pixel_bits == 8 || header.pixel_bits == 16);
}

static bool skip_packets(Cursor *file, uint64_t pixels, uint64_t pixel_size) {
    while (pixels && !file->overran) {
        const uint8_t packet = cursor_byte(file);
        const uint64_t stated = (packet & 127U) + 1, count = stated < pixels ? stated : pixels;
        cursor_skip(file, pixel_size * (packet & 128 ? 1 : count));
        pixels -= count;
    }
    return !file->overran;
}

// stb_image takes the index of the palette's first entry for a count of bytes to skip.
static bool start_palette_at_zero(Cursor file, const Header *header, Buffer *mended) {
    const uint32_t count = header->first_entry + header->entry_count;
    const size_t before = HEADER + (size_t)header->id_size;
    const size_t unused = (size_t)header->first_entry * ((header->entry_bits + 7U) / 8);
    const uint8_t fields[4] = {0, 0, (uint8_t)count, (uint8_t)(count >> 8)};
    buffer_append(mended, file.at, before);
    memcpy((uint8_t *)mended->data + PALETTE_FIELDS, fields, sizeof fields);
    memset(buffer_extend(mended, unused), 0, unused);
    buffer_append(mended, file.at + before, cursor_left(&file) - before);
    return count <= UINT16_MAX;
}

bool inspect_tga(Cursor file, Inspection *found, Error *error) {
    const Cursor whole = file;
    const Header header = read_header(&file);
    if (!inspect_size(found, header.width, header.height, error)) return false;
    cursor_skip(&file, header.id_size);
    if (header.has_palette)
        cursor_skip(&file, (uint64_t)header.entry_count * ((header.entry_bits + 7U) / 8));
    const uint64_t pixels = inspect_pixels(found), pixel_size = (header.pixel_bits + 7U) / 8;
    if (header.type & RUN_LENGTH ? !skip_packets(&file, pixels, pixel_size)
                                 : !cursor_skip(&file, pixels * pixel_size))
        return false;
    return !header.has_palette || !header.first_entry ||
           start_palette_at_zero(whole, &header, &found->mended);
}
