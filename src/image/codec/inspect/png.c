// Checks that a PNG holds every pixel undamaged, and decompresses it for stb_image.
#include "image/codec/inspect/inspect.h"

#include "image/codec/deflate.h"
#include "image/codec/float_chunk.h"

#include <libdeflate.h>
#include <string.h>

// Every PNG is rewritten. stb_image copies unset memory for some damaged deflate streams, so it
// gets the rows already inflated. It checks no checksum, so those are left at 0.

enum { SIGNATURE = 8, CHECKSUM = 4, FULL_PALETTE = 3 * 256, BEST_DEFLATE_RATIO = 1032 };

// A checksum that is absent counts as neither right nor wrong.
typedef struct {
    bool real_crc;      // some chunk's CRC is right, so the writer does compute them
    bool wrong_crc;     // in any chunk
    bool doubtful_data; // an IDAT chunk seems to have changed since its CRC was computed
    // The type of such a chunk that says what the data means, as the palette does; or NULL.
    const uint8_t *doubtful_type;
    bool right_adler, wrong_adler;
} Checksums;

typedef struct {
    uint64_t pixel_bits;
    bool from_apple; // its stream has no zlib header
    bool has_end;
    Checksums checksums;
    Buffer stream;
} Png;

static bool read_header(Cursor chunk, Png *png, Inspection *found, Error *error) {
    static const uint8_t channels[8] = {1, 0, 3, 1, 2, 0, 4, 0};
    const uint32_t width = cursor_big_endian(&chunk, 4), height = cursor_big_endian(&chunk, 4);
    const uint8_t depth = cursor_byte(&chunk), color_type = cursor_byte(&chunk);
    png->pixel_bits = (uint64_t)depth * channels[color_type % 8];
    found->format = depth == 16 ? PIXELS_16 : PIXELS_8;
    return !chunk.overran && inspect_size(found, width, height, error);
}

static void append_zeros(Buffer *file, size_t count) {
    memset(buffer_extend(file, count), 0, count);
}

static void set_length(Buffer *file, size_t chunk_start) {
    const size_t length = file->size - chunk_start - 8;
    for (size_t i = 0; i < 4; i++)
        ((uint8_t *)file->data)[chunk_start + i] = (uint8_t)(length >> (24 - 8 * i));
}

static void copy_chunk(Buffer *file, const uint8_t *type, Cursor chunk) {
    const size_t start = file->size, size = cursor_left(&chunk);
    buffer_append(file, type - 4, 8 + size);
    // An index past the palette is opaque black, says the standard.
    if (memcmp(type, "PLTE", 4) == 0 && size && size % 3 == 0 && size < FULL_PALETTE)
        append_zeros(file, FULL_PALETTE - size);
    set_length(file, start);
    append_zeros(file, CHECKSUM);
}

// Reads the CRC that follows a chunk.
static void check_crc(Cursor *file, const uint8_t *type, Checksums *checksums) {
    const uint32_t computed = libdeflate_crc32(0, type, (size_t)(file->at - type));
    const uint32_t stored = cursor_big_endian(file, CHECKSUM);
    if (file->overran) return;
    checksums->real_crc |= stored == computed;
    checksums->wrong_crc |= stored != computed;
    // A change to the chunk alters many bits of its CRC. If one bit differs, the CRC itself was
    // hit.
    const bool placeholder = stored == 0 || stored == UINT32_MAX;
    if (placeholder || __builtin_popcount(stored ^ computed) <= 1) return;
    checksums->doubtful_data |= memcmp(type, "IDAT", 4) == 0;
    static const char *const vital[] = {"IHDR", "PLTE", "tRNS", FLOAT_CHUNK};
    for (size_t i = 0; i < COUNT_OF(vital); i++)
        if (memcmp(type, vital[i], 4) == 0) checksums->doubtful_type = type;
}

// The file may end anywhere, since inflating the stream shows whether every pixel is there.
static bool read_chunks(Cursor file, Png *png, Inspection *found, Error *error) {
    const Cursor signature = cursor_take(&file, SIGNATURE);
    buffer_append(&found->mended, signature.at, cursor_left(&signature));
    while (!file.overran) {
        const uint32_t size = cursor_big_endian(&file, 4);
        const uint8_t *type = cursor_take(&file, 4).at;
        png->has_end = !file.overran && memcmp(type, "IEND", 4) == 0;
        if (file.overran || png->has_end) break;
        const Cursor chunk = cursor_take(&file, size);
        if (memcmp(type, "IHDR", 4) == 0 && !read_header(chunk, png, found, error)) return false;
        png->from_apple |= memcmp(type, "CgBI", 4) == 0;
        if (memcmp(type, "IDAT", 4) == 0)
            buffer_append(&png->stream, chunk.at, cursor_left(&chunk));
        else if (memcmp(type, FLOAT_CHUNK, 4) == 0)
            found->floats = chunk;
        else if (!file.overran)
            copy_chunk(&found->mended, type, chunk);
        check_crc(&file, type, &png->checksums);
    }
    return png->pixel_bits > 0;
}

static bool append_rows(Png *png, Inspection *found) {
    // stb_image counts the rows, but only after it has made room for them all.
    const uint64_t least = inspect_pixels(found) * png->pixel_bits / 8;
    const size_t header = png->from_apple ? 0 : 2;
    if (png->stream.size <= header || png->stream.size * BEST_DEFLATE_RATIO < least) return false;
    Buffer *file = &found->mended;
    const size_t start = file->size, size = png->stream.size - header;
    const uint8_t *stream = (const uint8_t *)png->stream.data + header;
    buffer_append(file, "\0\0\0\0IDAT\x78\x01", 8 + header);
    // Each row adds a filter byte and pads its last byte. Interlacing at most doubles the rows.
    const size_t most = least + 4 * (size_t)found->height + 16;
    DeflateEnd end;
    // Some writers put more in the stream than the picture needs.
    if (!deflate_unpack(file, stream, size, most, &end) &&
        !deflate_unpack(file, stream, size, 2 * most + UINT16_MAX, &end))
        return false;
    Cursor trailer = {stream + end.offset, stream + size, false};
    const bool same = cursor_big_endian(&trailer, CHECKSUM) == end.adler;
    png->checksums.right_adler = !trailer.overran && same;
    png->checksums.wrong_adler = !trailer.overran && !same && !png->from_apple;
    set_length(file, start);
    append_zeros(file, CHECKSUM);
    buffer_append(file, "\0\0\0\0IEND", 8);
    return true;
}

// Home-made writers often leave out the CRCs, the Adler-32 or both, and get every pixel right.
// Damage shows as a wrong CRC among right ones, and in the data it spoils the Adler-32 as well.
static bool judge(const Png *png, Inspection *found, Error *error) {
    const Checksums *sums = &png->checksums;
    if (sums->real_crc && sums->doubtful_type)
        return FAIL(error,
                    "it is a PNG image, but damaged: its %.4s chunk does not match its checksum",
                    (const char *)sums->doubtful_type);
    if (sums->real_crc && sums->doubtful_data && !sums->right_adler)
        return FAIL(error,
                    "it is a PNG image, but damaged: its pixel data does not match its checksum");
    if (sums->wrong_crc && !sums->right_adler)
        found->warning = "its checksums are wrong, so damage to its pixels would go unseen";
    else if (sums->wrong_crc)
        found->warning = "a chunk's CRC is wrong, but the pixel data matches its Adler-32 checksum";
    else if (sums->wrong_adler)
        found->warning =
            "the Adler-32 checksum of its pixel data is wrong, so the pixels may be too";
    else if (!png->has_end)
        found->warning = "it ends without an IEND chunk, but every pixel is there";
    return true;
}

bool inspect_png(Cursor file, Inspection *found, Error *error) {
    Png png = {0};
    const bool whole = read_chunks(file, &png, found, error) && append_rows(&png, found) &&
                       judge(&png, found, error);
    buffer_free(&png.stream);
    return whole;
}
