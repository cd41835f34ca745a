// ffmpeg misreads tiles, halves, orientation and premultiplied alpha. So it is asked only to
// decompress: each plane goes to it relabelled as strips of bytes, whose meaning is applied here.
#include "base/buffer.h"
#include "image/codec/deflate.h"
#include "import/picture/ffmpeg.h"
#include "import/picture/samples.h"
#include "import/picture/tiff_directory.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_CHANNELS = 4, TYPE_LONG = 4 };

// Of a plane with its tiles one above the other.
static size_t stacked_rows(const Tiff *tiff) {
    return tiff->tiled ? tiff->across * tiff->down * tiff->tile_height : tiff->height;
}

// ffmpeg pads a Deflate stream that is too short.
static bool inflates_whole(const Tiff *tiff, size_t plane) {
    const size_t count = tiff->across * tiff->down, full = tiff->tile_height * tiff->row_size;
    const size_t last = stacked_rows(tiff) * tiff->row_size - (count - 1) * full;
    const size_t best_ratio = 1032;
    if (last / best_ratio > cursor_left(&tiff->file) ||
        (count > 1 && full / best_ratio > cursor_left(&tiff->file)))
        return false;
    void *scratch = memory_alloc(full, 1);
    bool sound = true;
    for (size_t i = 0; sound && i < count; i++) {
        const uint8_t *stream = tiff->file.at + tiff_item(tiff, &tiff->offsets, plane * count + i);
        const size_t size = tiff_item(tiff, &tiff->sizes, plane * count + i);
        sound = deflate_expand(stream, size, scratch, full) ||
                (i == count - 1 && deflate_expand(stream, size, scratch, last));
    }
    free(scratch);
    return sound;
}

static void append_long(Buffer *file, uint64_t value) {
    put_little_endian(buffer_extend(file, 4), (uint32_t)value);
}

// Returns what a directory entry holds for the list: its place, or its only value.
static size_t append_list(Buffer *file, const Tiff *tiff, const TiffList *list, size_t plane) {
    const size_t count = tiff->across * tiff->down, place = file->size;
    for (size_t i = 0; i < count; i++) append_long(file, tiff_item(tiff, list, plane * count + i));
    return count == 1 ? tiff_item(tiff, list, plane) : place;
}

static uint8_t *decompress(const Tiff *tiff, size_t plane, Error *error) {
    if (tiff->compression == TIFF_DEFLATE && !inflates_whole(tiff, plane)) return NULL;
    // Wide pixels, since ffmpeg limits their number.
    const size_t unit = tiff->row_size % 4 == 0 ? 4 : tiff->row_size % 3 == 0 ? 3 : 1;
    const size_t count = tiff->across * tiff->down;
    Buffer file = {0};
    buffer_append(&file, tiff->file.at, cursor_left(&tiff->file));
    const size_t offsets = append_list(&file, tiff, &tiff->offsets, plane);
    const size_t sizes = append_list(&file, tiff, &tiff->sizes, plane);
    const size_t entries[][3] = {{TIFF_WIDTH, 1, tiff->row_size / unit},
                                 {TIFF_HEIGHT, 1, stacked_rows(tiff)},
                                 {TIFF_BITS, 1, 8},
                                 {TIFF_COMPRESSION, 1, tiff->compression},
                                 {TIFF_COLORS, 1, unit == 1 ? TIFF_BLACK_IS_ZERO : TIFF_RGB},
                                 {TIFF_STRIP_OFFSETS, count, offsets},
                                 {TIFF_SAMPLES, 1, unit},
                                 {TIFF_STRIP_ROWS, 1, tiff->tile_height},
                                 {TIFF_STRIP_SIZES, count, sizes}};
    memcpy(file.data, "II*", 4);
    put_little_endian((char *)file.data + 4, (uint32_t)file.size);
    buffer_append(&file, (const uint8_t[]){COUNT_OF(entries), 0}, 2);
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        append_long(&file, entries[i][0] | TYPE_LONG << 16);
        append_long(&file, entries[i][1]);
        append_long(&file, entries[i][2]);
    }
    append_long(&file, 0);
    const char *layout = unit == 4 ? "+rgba" : unit == 3 ? "+rgb24" : "+gray";
    const FfmpegFrame frame = {"tiff",    layout,    NULL,
                               file.data, file.size, stacked_rows(tiff) * tiff->row_size};
    uint8_t *bytes = ffmpeg_decode(&frame, error);
    buffer_free(&file);
    return bytes;
}

static uint32_t stored_sample(const Tiff *tiff, const uint8_t *row, size_t index) {
    const size_t bits = tiff->bits, size = bits / 8;
    uint32_t value = 0;
    if (bits % 8) {
        for (size_t bit = index * bits; bit < (index + 1) * bits; bit++)
            value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    } else if (tiff->predictor == TIFF_FLOAT_DIFFERENCES) {
        // The row has the highest byte of every sample first, and so on.
        for (size_t i = 0; i < size; i++)
            value = value << 8 | row[i * (tiff->row_size / size) + index];
    } else {
        for (size_t i = 0; i < size; i++)
            value = value << 8 | row[index * size + (tiff->big_endian ? i : size - 1 - i)];
    }
    return value;
}

static void unpack_row(const Tiff *tiff, uint8_t *row, uint32_t *values) {
    const size_t step = tiff->planes > 1 ? 1 : tiff->samples, count = tiff->tile_width * step;
    if (tiff->predictor == TIFF_FLOAT_DIFFERENCES)
        for (size_t i = step; i < tiff->row_size; i++) row[i] = (uint8_t)(row[i] + row[i - step]);
    for (size_t i = 0; i < count; i++) values[i] = stored_sample(tiff, row, i);
    if (tiff->predictor != TIFF_DIFFERENCES) return;
    const uint32_t mask = UINT32_MAX >> (32 - tiff->bits);
    for (size_t i = step; i < count; i++) values[i] = (values[i] + values[i - step]) & mask;
}

static float level(const Tiff *tiff, uint32_t value) {
    return tiff->floats ? samples_float(value, tiff->bits / 8)
                        : (float)value / (float)((1U << tiff->bits) - 1);
}

// The samples of the pixel are `stride` apart.
static void to_color(const Tiff *tiff, const uint32_t *values, size_t stride, float *rgba) {
    const size_t step = tiff->colors == TIFF_RGB ? stride : 0;
    for (size_t c = 0; c < 3; c++) {
        rgba[c] = level(tiff, values[c * step]);
        if (tiff->colors == TIFF_WHITE_IS_ZERO) rgba[c] = 1 - rgba[c];
        if (tiff->colors == TIFF_PALETTE)
            rgba[c] = (float)tiff_item(tiff, &tiff->palette, (c << tiff->bits) + values[0]) /
                      tiff->palette_white;
    }
    rgba[3] = tiff->has_alpha ? level(tiff, values[2 * step + stride]) : 1;
    if (tiff->premultiplied) samples_unpremultiply(rgba);
}

static void store_upright(const Tiff *tiff, Image *image, size_t x, size_t y, const float *rgba) {
    const uint64_t turn = tiff->orientation;
    if (turn == 2 || turn == 3 || turn == 7 || turn == 8) x = tiff->width - 1 - x;
    if (turn == 3 || turn == 4 || turn == 6 || turn == 7) y = tiff->height - 1 - y;
    samples_store(image, turn > 4 ? y : x, turn > 4 ? x : y, rgba);
}

static Image *assemble(const Tiff *tiff, uint8_t *const *planes, size_t plane_count) {
    const bool turned = tiff->orientation > 4;
    const PixelFormat whole = 8 % tiff->bits ? PIXELS_16 : PIXELS_8;
    Image *image = image_create((int)(turned ? tiff->height : tiff->width),
                                (int)(turned ? tiff->width : tiff->height),
                                tiff->floats ? PIXELS_FLOAT : whole);
    uint32_t *values = memory_zeroed(tiff->tile_width * tiff->samples, sizeof *values);
    const size_t step = tiff->planes > 1 ? 1 : tiff->samples,
                 stride = tiff->planes > 1 ? tiff->tile_width : 1;
    for (size_t row = 0; row < stacked_rows(tiff); row++) {
        const size_t tile = row / tiff->tile_height, left = tile % tiff->across * tiff->tile_width;
        const size_t y = tile / tiff->across * tiff->tile_height + row % tiff->tile_height;
        if (y >= tiff->height) continue;
        for (size_t i = 0; i < plane_count; i++)
            unpack_row(tiff, planes[i] + row * tiff->row_size, values + i * stride);
        for (size_t x = 0; x < tiff->tile_width && left + x < tiff->width; x++) {
            float rgba[4];
            to_color(tiff, values + x * step, stride, rgba);
            store_upright(tiff, image, left + x, y, rgba);
        }
    }
    free(values);
    return samples_finish(image);
}

Image *tiff_read(Cursor file, Error *error) {
    Tiff tiff;
    if (!tiff_read_directory(file, &tiff, error)) return NULL;
    uint8_t *planes[MAX_CHANNELS] = {0};
    const size_t count = tiff.planes < MAX_CHANNELS ? tiff.planes : MAX_CHANNELS;
    size_t done = 0;
    for (; done < count; done++) {
        planes[done] = decompress(&tiff, done, error);
        if (!planes[done]) break;
    }
    Image *image = done == count ? assemble(&tiff, planes, count) : NULL;
    for (size_t i = 0; i < done; i++) free(planes[i]);
    return image;
}
