// What a Netpbm file's header says, shared by the readers of text and binary pixels.
#pragma once
#include "image/image.h"

#define SPACES " \t\r\n\v\f"
#define RECODED                                                                                    \
    "its binary pixels were recoded as text, as PowerShell's > does, and are lost; have the "      \
    "program write the file itself, or redirect in cmd.exe"

// What follows a Netpbm header, and what the header says of it.
typedef struct {
    const char *header, *at, *end;
    bool text, bitmap, floats, little_endian;
    int width, height;
    size_t channels; // grey or RGB, and perhaps alpha
    long largest;
} Raster;

Image *raster_read_text(const Raster *raster, Error *warning, Error *error);
Image *raster_read_binary(const Raster *raster, Error *warning, Error *error);

Image *raster_create_image(const Raster *raster);
// Stores the pixel at that place in the file, from samples in which 1 is white.
void raster_store(const Raster *raster, Image *image, size_t place, const float *samples);
const char *raster_skip_blanks(const char *at);
void raster_warn(Error *warning, const char *text);
