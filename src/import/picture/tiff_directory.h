#pragma once
#include "import/picture/formats.h"

typedef enum { TIFF_WHITE_IS_ZERO, TIFF_BLACK_IS_ZERO, TIFF_RGB, TIFF_PALETTE } TiffColors;
enum {
    TIFF_WIDTH = 256,
    TIFF_HEIGHT,
    TIFF_BITS,
    TIFF_COMPRESSION,
    TIFF_COLORS = 262,
    TIFF_FILL_ORDER = 266,
    TIFF_STRIP_OFFSETS = 273,
    TIFF_ORIENTATION,
    TIFF_SAMPLES = 277,
    TIFF_STRIP_ROWS,
    TIFF_STRIP_SIZES,
    TIFF_PLANAR = 284,
    TIFF_PREDICTOR = 317,
    TIFF_COLOR_MAP = 320,
    TIFF_TILE_WIDTH = 322,
    TIFF_TILE_HEIGHT,
    TIFF_TILE_OFFSETS,
    TIFF_TILE_SIZES,
    TIFF_EXTRA_SAMPLES = 338,
    TIFF_SAMPLE_FORMAT
};
enum {
    TIFF_PLAIN = 1,
    TIFF_LZW = 5,
    TIFF_DEFLATE = 8,
    TIFF_PACKBITS = 32773,
    TIFF_OLD_DEFLATE = 32946
};
enum { TIFF_DIFFERENCES = 2, TIFF_FLOAT_DIFFERENCES };

// The values of a tag.
typedef struct {
    Cursor values;
    uint64_t count;
    int size;
} TiffList;

// The first image of a TIFF. A strip counts as a tile that is as wide as the image.
typedef struct {
    Cursor file;
    bool big_endian, tiled, floats, has_alpha, premultiplied;
    size_t width, height, tile_width, tile_height, across, down;
    size_t bits, samples, planes, row_size; // the last of one plane of one tile
    uint64_t compression, predictor, orientation;
    TiffColors colors;
    TiffList offsets, sizes, palette;
    float palette_white;
} Tiff;

// Fails unless it is of a kind that is read, and all its tiles lie within the file.
bool tiff_read_directory(Cursor file, Tiff *tiff, Error *error);
uint64_t tiff_item(const Tiff *tiff, const TiffList *list, uint64_t index);
