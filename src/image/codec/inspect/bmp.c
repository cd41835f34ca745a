// Checks that a BMP holds every pixel.
#include "image/codec/inspect/inspect.h"

#include "image/codec/guess.h"

#include <stdlib.h>
#include <string.h>

enum { FILE_HEADER = 14, OS2_HEADER = 12, WINDOWS_HEADER = 40, COLORS = 256, BIT_FIELDS = 3 };

typedef struct {
    uint32_t file_size, offset, size, bits, compression, pixels_size;
    int32_t width, height; // the height is negative if rows run from the top
} Header;

static Header read_header(Cursor *file) {
    Header header;
    cursor_skip(file, 2);
    header.file_size = cursor_little_endian(file, 4);
    cursor_skip(file, 4);
    header.offset = cursor_little_endian(file, 4);
    header.size = cursor_little_endian(file, 4);
    const bool os2 = header.size == OS2_HEADER;
    header.width = (int32_t)cursor_little_endian(file, os2 ? 2 : 4);
    header.height = (int32_t)cursor_little_endian(file, os2 ? 2 : 4);
    cursor_skip(file, 2);
    header.bits = cursor_little_endian(file, 2);
    header.compression = os2 ? 0 : cursor_little_endian(file, 4);
    header.pixels_size = os2 ? 0 : cursor_little_endian(file, 4);
    return header;
}

static void append_words(Buffer *file, const uint32_t *words, size_t count) {
    for (size_t i = 0; i < 4 * count; i++)
        *BUFFER_PUSH(*file, uint8_t) = (uint8_t)(words[i / 4] >> 8 * (i % 4));
}

// stb_image leaves unset the colours that a palette lacks, and the last four of an OS/2 one. They
// become black, under a plain Windows header.
static bool fill_palette(Cursor file, const Header *header, Buffer *mended) {
    const uint32_t offset = FILE_HEADER + WINDOWS_HEADER + 4 * COLORS;
    const uint32_t fields[(FILE_HEADER - 2 + WINDOWS_HEADER) / 4] = {
        [2] = offset,           WINDOWS_HEADER, (uint32_t)header->width, (uint32_t)header->height,
        1 | header->bits << 16,
    };
    const size_t entry_size = header->size == OS2_HEADER ? 3 : 4;
    Cursor palette = cursor_take(&file, header->offset);
    cursor_skip(&palette, FILE_HEADER + (uint64_t)header->size);
    if (cursor_left(&palette) < entry_size) return false;
    buffer_append(mended, "BM", 2);
    append_words(mended, fields, COUNT_OF(fields));
    for (int i = 0; i < COLORS; i++)
        append_words(mended, &(uint32_t){cursor_little_endian(&palette, (int)entry_size)}, 1);
    buffer_append(mended, file.at, cursor_left(&file));
    return true;
}

// Home-made writers forget to pad each row to four bytes. A file that was cut could have the same
// length by chance, but its header would then claim more bytes than there are.
static bool pad_rows(Cursor file, const Header *header, size_t row, Inspection *found) {
    const uint64_t size = row * (uint64_t)found->height;
    if (cursor_left(&file) != header->offset + size || header->file_size > cursor_left(&file) ||
        header->pixels_size > size)
        return false;
    found->warning = "its rows are not padded to a multiple of 4 bytes, and are read without "
                     "padding" GUESS_ADVICE;
    Buffer padded = {0};
    buffer_append(&padded, cursor_take(&file, header->offset).at, header->offset);
    while (cursor_left(&file)) {
        buffer_append(&padded, cursor_take(&file, row).at, row);
        buffer_append(&padded, "\0\0\0", -row % 4);
    }
    if (header->bits >= 16) {
        found->mended = padded;
        return true;
    }
    const uint8_t *bytes = padded.data;
    const bool filled =
        fill_palette((Cursor){bytes, bytes + padded.size, false}, header, &found->mended);
    buffer_free(&padded);
    return filled;
}

bool inspect_bmp(Cursor file, Inspection *found, Error *error) {
    const Cursor whole = file;
    const Header header = read_header(&file);
    const uint32_t bits = header.bits;
    if (file.overran || (header.size != OS2_HEADER && header.size < WINDOWS_HEADER) ||
        header.offset < FILE_HEADER + (uint64_t)header.size ||
        (bits != 1 && bits != 4 && bits != 8 && bits != 16 && bits != 24 && bits != 32))
        return false;
    if (header.compression && (header.compression != BIT_FIELDS || bits < 16))
        return FAIL(error, "it is a compressed BMP image, and only plain ones are read");
    if (!inspect_size(found, header.width, llabs(header.height), error)) return false;
    // The last row needs no padding.
    const uint64_t row = ((uint64_t)found->width * bits + 7) / 8, padded = (row + 3) / 4 * 4;
    if (cursor_left(&whole) < header.offset + padded * (uint64_t)(found->height - 1) + row)
        return guess_is_allowed() && pad_rows(whole, &header, row, found);
    return bits >= 16 || fill_palette(whole, &header, &found->mended);
}
