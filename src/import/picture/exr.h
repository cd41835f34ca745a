// What the two ways of reading an EXR's pixels share: OpenEXR's core, the header, and the output.
#pragma once
#include "base/loader.h"
#include "import/picture/formats.h"

#include <openexr.h>

// clang-format off
#define EXR_FUNCTIONS(X)                                                                         \
    X(exr_start_read) X(exr_finish) X(exr_get_storage) X(exr_get_channels)                       \
    X(exr_get_compression) X(exr_get_data_window) X(exr_get_display_window)                      \
    X(exr_get_tile_descriptor) X(exr_get_scanlines_per_chunk) X(exr_read_tile_chunk_info)        \
    X(exr_read_scanline_chunk_info) X(exr_decoding_initialize)                                   \
    X(exr_decoding_update) X(exr_decoding_choose_default_routines) X(exr_decoding_run)           \
    X(exr_decoding_destroy) X(exr_start_write) X(exr_add_part) X(exr_add_channel)                \
    X(exr_initialize_required_attr_simple) X(exr_set_data_window) X(exr_write_header)            \
    X(exr_write_scanline_chunk) X(exr_attr_get_chromaticities)
// clang-format on

typedef struct {
    EXR_FUNCTIONS(LOADER_POINTER)
} ExrCore;

typedef struct {
    int64_t x, y, width, height;
} ExrWindow;

// What a channel means. The first four are its place in a pixel.
typedef enum { EXR_RED, EXR_GREEN, EXR_BLUE, EXR_ALPHA, EXR_LUMA, EXR_CHROMA, EXR_UNUSED } ExrRole;

// The first part of a file. A chunk is a tile, or a run of scan lines as wide as the data.
typedef struct {
    const ExrCore *core;
    exr_context_t context;
    Cursor file;
    ExrWindow data, display;
    int64_t chunk_width, chunk_height;
    exr_compression_t compression;
    const exr_attr_chlist_t *channels;
    char prefix[256]; // of the channels that hold the picture: empty, or a layer's name and a dot
    bool tiled, subsampled, grey, has_alpha;
    Image *image; // of the display window
} Exr;

ExrRole exr_role(const Exr *exr, const char *channel);

// The image's pixel at this place in the data window, or NULL if the display window leaves it out.
static inline float *exr_pixel(const Exr *exr, int64_t x, int64_t y) {
    x += exr->data.x - exr->display.x;
    y += exr->data.y - exr->display.y;
    if (x < 0 || y < 0 || x >= exr->display.width || y >= exr->display.height) return NULL;
    return (float *)exr->image->pixels + 4 * (y * exr->display.width + x);
}

// Fills the image through OpenEXR's older RGBA interface.
bool exr_read_as_rgba(const Exr *exr, Error *error);
