#include "image/codec/deflate.h"
#include "import/picture/exr_header.h"
#include "import/picture/ffmpeg.h"
#include "import/picture/samples.h"

#include <stdlib.h>
#include <string.h>

enum { BEST_DEFLATE_RATIO = 1032 };

typedef struct {
    int64_t x, y, width, height; // within the data window
    size_t place;
    Cursor data;
} Tile;

static int64_t tiles_across(const Exr *exr) {
    return (exr->data.width + exr->tile_width - 1) / exr->tile_width;
}

// Of the largest level, whose tiles are listed first.
static int64_t tile_count(const Exr *exr) {
    return tiles_across(exr) * ((exr->data.height + exr->tile_height - 1) / exr->tile_height);
}

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static bool find_tile(Cursor file, const Exr *exr, int64_t index, Tile *tile) {
    const int64_t column = index % tiles_across(exr), row = index / tiles_across(exr);
    *tile = (Tile){.x = column * exr->tile_width, .y = row * exr->tile_height};
    tile->width = least(exr->tile_width, exr->data.width - tile->x);
    tile->height = least(exr->tile_height, exr->data.height - tile->y);
    Cursor entry = cursor_from(exr->offsets, 8 * (uint64_t)index);
    tile->place = cursor_little_endian(&entry, 4);
    if (cursor_little_endian(&entry, 4) || entry.overran || !tile->place) return false;
    Cursor rest = cursor_from(file, tile->place);
    const int64_t label[] = {exr->tiled ? column : exr->data.y + tile->y, row, 0, 0};
    for (size_t i = 0; i < (exr->tiled ? 4 : 1); i++)
        if ((int32_t)cursor_little_endian(&rest, 4) != label[i]) return false;
    tile->data = cursor_take(&rest, cursor_little_endian(&rest, 4));
    return !rest.overran && cursor_left(&tile->data);
}

static bool inflates_to(Cursor data, size_t size) {
    if (size / BEST_DEFLATE_RATIO > cursor_left(&data)) return false;
    void *scratch = memory_alloc(size, 1);
    const bool sound = deflate_expand(data.at, cursor_left(&data), scratch, size);
    free(scratch);
    return sound;
}

static bool runs_to(Cursor data, size_t size) {
    size_t total = 0;
    while (cursor_left(&data)) {
        const size_t code = cursor_byte(&data);
        total += code < 128 ? code + 1 : 256 - code;
        cursor_skip(&data, code < 128 ? 1 : 256 - code);
    }
    return !data.overran && total == size;
}

static size_t plain_size(const Exr *exr, const Tile *tile) {
    return (size_t)(tile->width * tile->height) * exr->pixel_size;
}

// Checked before ffmpeg takes memory for a size that the file cannot fill.
static bool is_whole(const Exr *exr, const Tile *tile) {
    const size_t size = plain_size(exr, tile), stored = cursor_left(&tile->data);
    if (stored >= size) return stored == size;
    switch (exr->compression) {
    case EXR_PLAIN: return false;
    case EXR_RLE: return runs_to(tile->data, size);
    case EXR_ZIPS:
    case EXR_ZIP: return inflates_to(tile->data, size);
    case EXR_PXR24:
        return inflates_to(tile->data,
                           (size_t)(tile->width * tile->height) * exr->pxr24_pixel_size);
    default: return true;
    }
}

static size_t plane_count(const Exr *exr) {
    return exr->grey ? 1 : exr->has_alpha ? 4 : 3;
}

// ffmpeg is shown the plainest case: one level, at the origin, that fills the display window.
static bool simplify(Cursor file, const Exr *exr, uint8_t *copy) {
    const int64_t edges[] = {0, 0, exr->data.width - 1, exr->data.height - 1};
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        put_little_endian(copy + exr->data.place + 4 * i, (uint32_t)edges[i]);
        put_little_endian(copy + exr->display.place + 4 * i, (uint32_t)edges[i]);
    }
    exr_hide_other_channels(file, exr, copy);
    if (exr->tiled) copy[exr->level_mode_place] = 0;
    for (int64_t i = 0; i < tile_count(exr); i++) {
        Tile tile;
        if (!find_tile(file, exr, i, &tile) || !is_whole(exr, &tile)) return false;
        if (!exr->tiled) put_little_endian(copy + tile.place, (uint32_t)tile.y);
    }
    return true;
}

static float *decode_planes(Cursor file, const Exr *exr, Error *error) {
    const size_t size = cursor_left(&file), area = (size_t)(exr->data.width * exr->data.height);
    uint8_t *copy = memory_copy(file.at, size, 1);
    const char *layout = exr->grey ? "+grayf32" : exr->has_alpha ? "+gbrapf32" : "+gbrpf32";
    const FfmpegFrame frame = {"exr", layout, exr->layer,
                               copy,  size,   area * plane_count(exr) * sizeof(float)};
    float *planes = simplify(file, exr, copy) ? ffmpeg_decode(&frame, error) : NULL;
    free(copy);
    return planes;
}

// At a place in the display window.
static void read_pixel(const Exr *exr, const float *planes, int64_t x, int64_t y, float *rgba) {
    x += exr->display.x - exr->data.x;
    y += exr->display.y - exr->data.y;
    rgba[0] = rgba[1] = rgba[2] = 0;
    rgba[3] = exr->has_alpha ? 0 : 1;
    if (x < 0 || y < 0 || x >= exr->data.width || y >= exr->data.height) return;
    const float *green = planes + y * exr->data.width + x;
    const int64_t step = exr->grey ? 0 : exr->data.width * exr->data.height;
    rgba[0] = green[2 * step];
    rgba[1] = green[0];
    rgba[2] = green[step];
    if (!exr->has_alpha) return;
    rgba[3] = green[3 * step];
    samples_unpremultiply(rgba);
}

Image *exr_read(Cursor file, Error *error) {
    Exr exr;
    float *planes = exr_read_header(file, &exr, error) ? decode_planes(file, &exr, error) : NULL;
    if (!planes) return NULL;
    Image *image = image_create((int)exr.display.width, (int)exr.display.height, PIXELS_FLOAT);
    float *rgba = image->pixels;
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++, rgba += 4) read_pixel(&exr, planes, x, y, rgba);
    free(planes);
    return samples_finish(image);
}
