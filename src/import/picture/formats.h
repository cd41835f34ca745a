#pragma once
#include "image/codec/inspect/cursor.h"
#include "image/image.h"

#define DAMAGED "it is damaged or cut short"
// Says what a sound file has that is not read.
#define UNREAD(error, what) FAIL(error, "%s is not read; convert the file to PNG or PFM", what)

// Checks a file, and has ffmpeg unpack it. The error says DAMAGED unless a reader knows better.
typedef Image *PictureReader(Cursor file, Error *error);
PictureReader tiff_read, webp_read, exr_read, dds_read, qoi_read;

static inline Cursor cursor_from(Cursor file, uint64_t offset) {
    cursor_skip(&file, offset);
    return file;
}

static inline void put_little_endian(void *place, uint32_t value) {
    for (int i = 0; i < 4; i++) ((uint8_t *)place)[i] = (uint8_t)(value >> 8 * i);
}
