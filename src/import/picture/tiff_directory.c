#include "import/picture/tiff_directory.h"

enum { MAX_SAMPLES = 16, BIG_TIFF = 43, UNSIGNED = 1, FLOATING = 3, UNDEFINED = 4 };

typedef struct {
    Tiff *tiff;
    Cursor entries;
    int offset_size;
    bool damaged;
} Directory;

static uint64_t take_number(const Tiff *tiff, Cursor *cursor, int size) {
    uint64_t value = 0;
    for (int i = 0; i < size; i++)
        value |= (uint64_t)cursor_byte(cursor) << 8 * (tiff->big_endian ? size - 1 - i : i);
    return value;
}

uint64_t tiff_item(const Tiff *tiff, const TiffList *list, uint64_t index) {
    Cursor item = cursor_from(list->values, index * (uint64_t)list->size);
    return take_number(tiff, &item, list->size);
}

static TiffList find(Directory *directory, uint64_t tag) {
    static const int type_sizes[] = {[1] = 1, [3] = 2, [4] = 4, [16] = 8};
    const Tiff *tiff = directory->tiff;
    const int width = directory->offset_size;
    for (Cursor rest = directory->entries; cursor_left(&rest);) {
        Cursor entry = cursor_take(&rest, 4 + 2 * (uint64_t)width);
        if (take_number(tiff, &entry, 2) != tag) continue;
        const uint64_t type = take_number(tiff, &entry, 2),
                       count = take_number(tiff, &entry, width);
        const int size = type < COUNT_OF(type_sizes) ? type_sizes[type] : 0;
        const uint64_t total = count * (uint64_t)size;
        if (total > (uint64_t)width)
            entry = cursor_from(tiff->file, take_number(tiff, &entry, width));
        const Cursor values = cursor_take(&entry, total);
        directory->damaged |= !size || count > INT32_MAX || entry.overran;
        return (TiffList){values, directory->damaged ? 0 : count, size};
    }
    return (TiffList){{tiff->file.at, tiff->file.at, false}, 0, 0};
}

static size_t number(Directory *directory, uint64_t tag, size_t otherwise) {
    const TiffList list = find(directory, tag);
    const uint64_t value = list.count ? tiff_item(directory->tiff, &list, 0) : otherwise;
    return value < UINT32_MAX ? value : UINT32_MAX;
}

static bool is_uniform(Directory *directory, uint64_t tag) {
    const TiffList list = find(directory, tag);
    for (uint64_t i = 1; i < list.count; i++)
        if (tiff_item(directory->tiff, &list, i) != tiff_item(directory->tiff, &list, 0))
            return false;
    return true;
}

static bool read_compression(Directory *directory, Tiff *tiff, Error *error) {
    const size_t method = number(directory, TIFF_COMPRESSION, TIFF_PLAIN);
    tiff->compression = method == TIFF_OLD_DEFLATE ? TIFF_DEFLATE : method;
    const bool predicts = method == TIFF_LZW || tiff->compression == TIFF_DEFLATE;
    tiff->predictor = predicts ? number(directory, TIFF_PREDICTOR, 1) : 1;
    if (method == 6 || method == 7) return UNREAD(error, "JPEG compression");
    if (!predicts && method != TIFF_PLAIN && method != TIFF_PACKBITS)
        return UNREAD(error, "compression other than LZW, Deflate or PackBits");
    if (number(directory, TIFF_FILL_ORDER, 1) != 1) return UNREAD(error, "reversed bit order");
    return tiff->predictor <= TIFF_FLOAT_DIFFERENCES;
}

// Some writers fill the palette's 16 bits with bytes, and libtiff reads them so.
static float white_of_palette(const Tiff *tiff) {
    for (uint64_t i = 0; i < tiff->palette.count; i++)
        if (tiff_item(tiff, &tiff->palette, i) > UINT8_MAX) return UINT16_MAX;
    return UINT8_MAX;
}

static bool read_samples(Directory *directory, Tiff *tiff, Error *error) {
    const size_t samples = tiff->samples = number(directory, TIFF_SAMPLES, 1);
    const size_t bits = tiff->bits = number(directory, TIFF_BITS, 1);
    const size_t colors =
        number(directory, TIFF_COLORS, samples < 3 ? TIFF_BLACK_IS_ZERO : TIFF_RGB);
    if (colors > TIFF_PALETTE) return UNREAD(error, "CMYK, YCbCr, Lab or raw colour");
    tiff->colors = (TiffColors)colors;
    const size_t format = number(directory, TIFF_SAMPLE_FORMAT, UNSIGNED);
    tiff->floats = format == FLOATING;
    const bool whole = (format == UNSIGNED || format == UNDEFINED) && bits && bits <= 16;
    if (!(whole || (tiff->floats && (bits == 16 || bits == 32))) ||
        !is_uniform(directory, TIFF_BITS) || !is_uniform(directory, TIFF_SAMPLE_FORMAT))
        return UNREAD(error, "a sample that is signed, very wide or unlike the others");
    // An extra sample of no stated meaning is not alpha.
    const size_t channels = colors == TIFF_RGB ? 3 : 1,
                 extra = number(directory, TIFF_EXTRA_SAMPLES, 2);
    tiff->has_alpha = samples > channels && extra != 0;
    tiff->premultiplied = tiff->has_alpha && extra == 1;
    tiff->palette = find(directory, TIFF_COLOR_MAP);
    if (colors == TIFF_PALETTE && (!whole || tiff->palette.count != (uint64_t)3 << bits))
        return false;
    tiff->palette_white = white_of_palette(tiff);
    return samples >= channels && samples <= MAX_SAMPLES && (tiff->predictor < 2 || bits % 8 == 0);
}

static bool read_tiles(Directory *directory, Tiff *tiff, Error *error) {
    const bool tiled = tiff->tiled = find(directory, TIFF_TILE_WIDTH).count > 0;
    tiff->tile_width = number(directory, TIFF_TILE_WIDTH, tiff->width);
    tiff->tile_height = number(directory, tiled ? TIFF_TILE_HEIGHT : TIFF_STRIP_ROWS, tiff->height);
    if (!tiled && tiff->tile_height > tiff->height) tiff->tile_height = tiff->height;
    if (!tiff->tile_width || !tiff->tile_height) return false;
    tiff->across = (tiff->width + tiff->tile_width - 1) / tiff->tile_width;
    tiff->down = (tiff->height + tiff->tile_height - 1) / tiff->tile_height;
    if (tiled && !image_check_size((int64_t)(tiff->across * tiff->tile_width),
                                   (int64_t)(tiff->down * tiff->tile_height), error))
        return false;
    tiff->planes = number(directory, TIFF_PLANAR, 1) == 2 ? tiff->samples : 1;
    tiff->row_size = (tiff->tile_width * tiff->samples / tiff->planes * tiff->bits + 7) / 8;
    tiff->offsets = find(directory, tiled ? TIFF_TILE_OFFSETS : TIFF_STRIP_OFFSETS);
    tiff->sizes = find(directory, tiled ? TIFF_TILE_SIZES : TIFF_STRIP_SIZES);
    const size_t count = tiff->across * tiff->down * tiff->planes;
    if (tiff->offsets.count < count || tiff->sizes.count < count) return false;
    for (size_t i = 0; i < count; i++) {
        const uint64_t offset = tiff_item(tiff, &tiff->offsets, i),
                       size = tiff_item(tiff, &tiff->sizes, i);
        Cursor tile = cursor_from(tiff->file, offset);
        if (offset < 8 || !size || !cursor_skip(&tile, size)) return false;
    }
    return true;
}

bool tiff_read_directory(Cursor file, Tiff *tiff, Error *error) {
    *tiff = (Tiff){.file = file, .big_endian = *file.at == 'M'};
    Cursor rest = cursor_from(file, 2);
    const bool big = take_number(tiff, &rest, 2) == BIG_TIFF;
    Directory directory = {.tiff = tiff, .offset_size = big ? 8 : 4};
    cursor_skip(&rest, big ? 4 : 0);
    rest = cursor_from(file, take_number(tiff, &rest, directory.offset_size));
    const uint64_t count = take_number(tiff, &rest, big ? 8 : 2);
    directory.entries = cursor_take(&rest, count * (big ? 20 : 12));
    tiff->width = number(&directory, TIFF_WIDTH, 0);
    tiff->height = number(&directory, TIFF_HEIGHT, 0);
    tiff->orientation = number(&directory, TIFF_ORIENTATION, 1);
    if (tiff->orientation < 1 || tiff->orientation > 8) tiff->orientation = 1;
    return !rest.overran && tiff->width &&
           image_check_size((int64_t)tiff->width, (int64_t)tiff->height, error) &&
           read_compression(&directory, tiff, error) && read_samples(&directory, tiff, error) &&
           read_tiles(&directory, tiff, error) && !directory.damaged;
}
