#pragma once
#include "image/codec/inspect/cursor.h"

// Follows the Huffman codes of one scan of a JPEG (ITU-T T.81, annexes F and G) and computes no
// pixels. Nothing else tells how many pixels its bytes hold.

enum { JPEG_MAX_COMPONENTS = 4, JPEG_QUICK_BITS = 10, JPEG_LONGEST_CODE = 16 };
enum { JPEG_HUFFMAN_TABLES = 0xC4, JPEG_END_OF_IMAGE = 0xD9 };

typedef struct {
    bool defined;
    uint16_t quick[1 << JPEG_QUICK_BITS]; // by the next bits: length << 8 | symbol, or 0 if longer
    uint32_t limits[17];                  // by length: the first code past those of that length
    int32_t offsets[17];                  // by length: from a code to its symbol's place
    uint8_t symbols[256];
} JpegTable;

typedef struct {
    const JpegTable *dc, *ac;
    uint32_t blocks;   // in each unit of the scan
    uint64_t *nonzero; // of a progressive scan of AC: for each block, a bit for each coefficient
    int largest_dc;    // that a sound file can have
} JpegScanPart;

typedef struct {
    size_t byte; // from the start of the file
    int bit;     // how many of that byte's lie before the place
} JpegPlace;

// A row of the units of a sequential scan.
typedef struct {
    JpegPlace start, end;
    int dc[JPEG_MAX_COMPONENTS]; // of each part's last block before it
} JpegRow;

typedef struct {
    const uint8_t *file;
    JpegRow *rows;
    uint32_t units_across;
    bool regular; // no byte lies between the data and a marker, and no DC is out of range
} JpegRowNotes;

typedef struct {
    JpegScanPart parts[JPEG_MAX_COMPONENTS];
    int part_count;
    uint32_t units, restart_interval;
    bool progressive, refines;
    int first, last; // coefficients
} JpegScan;

// Passes over any data to the next marker, and returns its code; or 0 at the end of the file.
uint8_t jpeg_next_marker(Cursor *file);

static inline bool jpeg_is_restart(uint8_t marker) {
    return marker >= 0xD0 && marker <= 0xD7;
}

// Reads the counts and symbols that follow a table's number.
bool jpeg_read_table(Cursor *segment, JpegTable *table);
// Whether the data holds every block. It stops at the marker that follows them, or before.
// `notes` may be NULL, and must be for a progressive scan.
bool jpeg_skip_scan(Cursor *file, const JpegScan *scan, JpegRowNotes *notes);
