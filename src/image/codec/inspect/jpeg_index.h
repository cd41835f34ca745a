#pragma once
#include "image/codec/inspect/jpeg_scan.h"

// What it takes to start decoding a JPEG at any row of its units. Only a sequential file has one,
// whose one scan is followed at once by the end marker and has no byte to spare.

typedef struct {
    JpegTable dc, ac;
    uint8_t dc_number; // of its table
    uint32_t blocks;   // in each unit
} JpegIndexPart;

typedef struct {
    size_t frame, scan, data; // offsets of the markers of those two segments, and of what follows
    JpegIndexPart parts[JPEG_MAX_COMPONENTS];
    int part_count;
    uint32_t units_across, unit_height, restart_interval, row_count;
    JpegRow rows[];
} JpegIndex;

static inline size_t jpeg_index_size(uint32_t row_count) {
    return sizeof(JpegIndex) + row_count * sizeof(JpegRow);
}
