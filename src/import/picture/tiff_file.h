// Opens a TIFF in memory with libtiff, and notes the damage that libtiff reports.
#pragma once
#include "base/loader.h"
#include "import/picture/formats.h"

#include <tiffio.h>

// clang-format off
#define TIFF_FUNCTIONS(X)                                                                     \
    X(TIFFSetErrorHandler) X(TIFFSetWarningHandler) X(TIFFClientOpen) X(TIFFClose)            \
    X(TIFFGetField) X(TIFFSetField) X(TIFFIsCODECConfigured)                                  \
    X(TIFFIsTiled) X(TIFFNumberOfStrips) X(TIFFNumberOfTiles) X(TIFFGetStrileOffset)          \
    X(TIFFGetStrileByteCount) X(TIFFComputeStrip) X(TIFFComputeTile) X(TIFFReadEncodedStrip)  \
    X(TIFFReadEncodedTile) X(TIFFRGBAImageOK) X(TIFFReadRGBAImageOriented)                    \
    X(TIFFStripSize) X(TIFFTileSize)
// clang-format on

typedef struct {
    TIFF_FUNCTIONS(LOADER_POINTER)
} Libtiff;

// Its functions can be called once a file has been opened.
extern const Libtiff *const libtiff;

// Only one file can be open at a time, since libtiff reports to the whole process.
TIFF *tiff_open(Cursor file, Error *error);
// Whether every strip or tile of the first image lies within the file.
bool tiff_has_all_data(TIFF *tiff);
// For a file that has all its data, in Deflate: whether every strip or tile is a sound stream.
bool tiff_inflates_whole(TIFF *tiff);
// Whether libtiff has found pixels to be missing or wrong. If so, its words are added to DAMAGED.
bool tiff_is_damaged(Error *error);
