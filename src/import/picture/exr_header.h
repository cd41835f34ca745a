#pragma once
#include "import/picture/formats.h"

typedef enum {
    EXR_PLAIN,
    EXR_RLE,
    EXR_ZIPS,
    EXR_ZIP,
    EXR_PIZ,
    EXR_PXR24,
    EXR_B44,
    EXR_B44A,
    EXR_DWAA,
    EXR_DWAB
} ExrCompression;

typedef struct {
    int64_t x, y, width, height;
    size_t place; // in the file
} ExrWindow;

// A run of scan lines counts as a tile that is as wide as the data.
typedef struct {
    ExrWindow data, display;
    ExrCompression compression;
    bool tiled, grey, has_alpha, has_others;
    int64_t tile_width, tile_height;
    size_t pixel_size, pxr24_pixel_size; // of all the channels
    size_t level_mode_place;
    char layer[256]; // the one that has the picture
    Cursor channels, offsets;
} Exr;

// Fails unless the file is of a kind that ffmpeg reads rightly.
bool exr_read_header(Cursor file, Exr *exr, Error *error);
// In a copy of the file, renames the channels that are not shown, lest ffmpeg take Z for blue.
void exr_hide_other_channels(Cursor file, const Exr *exr, uint8_t *copy);
