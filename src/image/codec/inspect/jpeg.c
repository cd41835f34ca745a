#include "image/codec/inspect/inspect.h"
#include "image/codec/inspect/jpeg_scan.h"

#include <stdlib.h>

enum {
    BASELINE = 0xC0,
    PROGRESSIVE = 0xC2,
    LAST_FRAME_KIND = 0xCF,
    SCAN = 0xDA,
    QUANTISERS = 0xDB,
    RESTART_INTERVAL = 0xDD,
};
// A scan of a few bytes can cost a pass over the whole picture. Encoders write about ten.
enum { TABLES = 4, MAX_SAMPLING = 4, MAX_SCANS = 500, LARGEST_DC = 2047 };

typedef struct {
    uint8_t id, quantiser;
    uint32_t across, down; // blocks in a unit that has every component
    bool begun;            // some scan has given each of its blocks a value
    uint64_t *nonzero;
} Component;

typedef struct {
    Inspection *found;
    const uint8_t *start, *frame; // of the file, and of that segment's contents
    uint32_t dc_steps[TABLES];
    JpegTable tables[2][TABLES]; // DC, AC
    bool quantisers[TABLES], progressive;
    Component components[JPEG_MAX_COMPONENTS];
    int component_count, scan_count;
    uint32_t most_across, most_down, restart_interval;
} Jpeg;

static bool read_tables(Jpeg *jpeg, Cursor segment) {
    while (cursor_left(&segment)) {
        const uint8_t number = cursor_byte(&segment);
        if (number >> 4 > 1 || (number & 15) >= TABLES ||
            !jpeg_read_table(&segment, &jpeg->tables[number >> 4][number & 15]))
            return false;
    }
    return true;
}

// The quality at which the usual table for brightness would have steps like these. The first ones
// count, since they hold most of a picture and are the last to reach the limit of a byte.
static int quality_of(Cursor steps, int step_size) {
    enum { COUNTED = 15, SUM_AT_50 = 209 };
    uint32_t sum = 0;
    for (int i = 0; i < COUNTED; i++) sum += cursor_big_endian(&steps, step_size);
    const uint32_t percent = 100 * sum / SUM_AT_50;
    return (int)(percent <= 100 ? 100 - percent / 2 : percent < 5000 ? 5000 / percent : 1);
}

static bool read_quantisers(Jpeg *jpeg, Cursor segment) {
    while (cursor_left(&segment)) {
        const uint8_t number = cursor_byte(&segment);
        if ((number & 15) == 0 || !jpeg->found->quality)
            jpeg->found->quality = quality_of(segment, number >> 4 ? 2 : 1);
        Cursor steps = cursor_take(&segment, number >> 4 ? 128 : 64);
        if ((number & 15) >= TABLES || segment.overran) return false;
        jpeg->dc_steps[number & 15] = cursor_big_endian(&steps, number >> 4 ? 2 : 1);
        jpeg->quantisers[number & 15] = true;
    }
    return true;
}

static bool read_frame(Jpeg *jpeg, uint8_t kind, Cursor segment, Error *error) {
    jpeg->frame = segment.at;
    const uint8_t precision = cursor_byte(&segment);
    if (kind > PROGRESSIVE || precision == 12)
        return FAIL(error, "it is a lossless, arithmetic or 12-bit JPEG image, which is not read");
    const uint32_t height = cursor_big_endian(&segment, 2), width = cursor_big_endian(&segment, 2);
    const int count = cursor_byte(&segment);
    if (jpeg->component_count || count < 1 || count > JPEG_MAX_COMPONENTS) return false;
    jpeg->component_count = count;
    jpeg->progressive = kind == PROGRESSIVE;
    for (Component *component = jpeg->components; component < jpeg->components + count;
         component++) {
        component->id = cursor_byte(&segment);
        const uint32_t sampling = cursor_byte(&segment);
        component->across = sampling >> 4;
        component->down = sampling & 15;
        component->quantiser = cursor_byte(&segment);
        if (component->across - 1 >= MAX_SAMPLING || component->down - 1 >= MAX_SAMPLING ||
            component->quantiser >= TABLES)
            return false;
        if (component->across > jpeg->most_across) jpeg->most_across = component->across;
        if (component->down > jpeg->most_down) jpeg->most_down = component->down;
    }
    return inspect_size(jpeg->found, width, height, error);
}

// The blocks of a component with this sampling. With 1 by 1, the units of an interleaved scan.
static uint32_t count_blocks(const Jpeg *jpeg, uint32_t across, uint32_t down) {
    const uint32_t width = (uint32_t)jpeg->found->width, height = (uint32_t)jpeg->found->height;
    return ((width * across - 1) / (8 * jpeg->most_across) + 1) *
           ((height * down - 1) / (8 * jpeg->most_down) + 1);
}

static bool add_part(Jpeg *jpeg, Cursor *selectors, JpegScan *scan, JpegScanPart *part) {
    const uint8_t id = cursor_byte(selectors), tables = cursor_byte(selectors);
    Component *component = jpeg->components, *end = component + jpeg->component_count;
    while (component < end && component->id != id) component++;
    if (component == end || tables >> 4 >= TABLES || (tables & 15) >= TABLES) return false;
    const bool alone = scan->part_count == 1, begins = !scan->first && !scan->refines;
    const uint32_t across = component->across, down = component->down;
    scan->units = alone ? count_blocks(jpeg, across, down) : count_blocks(jpeg, 1, 1);
    if (jpeg->progressive && component->begun == begins) return false;
    if (scan->first && !component->nonzero)
        component->nonzero = memory_zeroed(scan->units, sizeof *component->nonzero);
    component->begun = true;
    // Some releases of stb_image refuse a DC that overflows 16 bits when it is scaled.
    const int step = (int)jpeg->dc_steps[component->quantiser];
    const int largest_dc = step * LARGEST_DC > INT16_MAX ? INT16_MAX / step : LARGEST_DC;
    *part = (JpegScanPart){&jpeg->tables[0][tables >> 4], &jpeg->tables[1][tables & 15],
                           alone ? 1 : across * down, component->nonzero, largest_dc};
    return (jpeg->progressive || jpeg->quantisers[component->quantiser]) &&
           (!begins || part->dc->defined) &&
           ((jpeg->progressive && !scan->first) || part->ac->defined);
}

// For a sequential scan of every component. `contents` are those of its segment.
static bool index_scan(Jpeg *jpeg, const JpegScan *scan, const uint8_t *contents, Cursor *file) {
    enum { MARKER_AND_LENGTH = 4 };
    const uint32_t unit_height = scan->part_count == 1 ? 8 : 8 * jpeg->most_down;
    const uint32_t row_count = ((uint32_t)jpeg->found->height - 1) / unit_height + 1;
    JpegIndex *index = memory_alloc(1, jpeg_index_size(row_count));
    *index = (JpegIndex){.frame = (size_t)(jpeg->frame - jpeg->start) - MARKER_AND_LENGTH,
                         .scan = (size_t)(contents - jpeg->start) - MARKER_AND_LENGTH,
                         .data = (size_t)(file->at - jpeg->start),
                         .part_count = scan->part_count,
                         .units_across = scan->units / row_count,
                         .unit_height = unit_height,
                         .restart_interval = scan->restart_interval,
                         .row_count = row_count};
    for (int p = 0; p < scan->part_count; p++) {
        const JpegScanPart *part = &scan->parts[p];
        index->parts[p] = (JpegIndexPart){*part->dc, *part->ac,
                                          (uint8_t)(part->dc - jpeg->tables[0]), part->blocks};
    }
    JpegRowNotes notes = {jpeg->start, index->rows, index->units_across, .regular = true};
    const bool whole = jpeg_skip_scan(file, scan, &notes);
    Cursor next = *file;
    if (whole && notes.regular && cursor_big_endian(&next, 2) == (0xFF00 | JPEG_END_OF_IMAGE))
        jpeg->found->jpeg_index = index;
    else
        free(index);
    return whole;
}

static bool read_scan(Jpeg *jpeg, Cursor segment, Cursor *file) {
    const uint8_t *contents = segment.at;
    JpegScan scan = {.progressive = jpeg->progressive, .restart_interval = jpeg->restart_interval};
    scan.part_count = cursor_byte(&segment);
    Cursor selectors = cursor_take(&segment, 2 * (uint64_t)scan.part_count);
    scan.first = cursor_byte(&segment);
    scan.last = cursor_byte(&segment);
    scan.refines = cursor_byte(&segment) >> 4;
    const bool sound = !jpeg->progressive ? !scan.first && !scan.refines
                       : scan.first
                           ? scan.part_count == 1 && scan.first <= scan.last && scan.last < 64
                           : !scan.last;
    if (!sound || segment.overran || scan.part_count < 1 ||
        scan.part_count > jpeg->component_count || ++jpeg->scan_count > MAX_SCANS)
        return false;
    for (int i = 0; i < scan.part_count; i++)
        if (!add_part(jpeg, &selectors, &scan, &scan.parts[i])) return false;
    if (jpeg->progressive || jpeg->scan_count > 1 || scan.part_count < jpeg->component_count)
        return jpeg_skip_scan(file, &scan, NULL);
    return index_scan(jpeg, &scan, contents, file);
}

static bool read_segment(Jpeg *jpeg, uint8_t marker, Cursor *file, Error *error) {
    // The length counts its own two bytes, so a smaller one wraps round and overruns.
    Cursor segment = cursor_take(file, cursor_big_endian(file, 2) - 2U);
    if (file->overran) return false;
    switch (marker) {
    case JPEG_HUFFMAN_TABLES: return read_tables(jpeg, segment);
    case QUANTISERS: return read_quantisers(jpeg, segment);
    case SCAN: return read_scan(jpeg, segment, file);
    case RESTART_INTERVAL: jpeg->restart_interval = cursor_big_endian(&segment, 2); return true;
    default:
        return marker < BASELINE || marker > LAST_FRAME_KIND ||
               read_frame(jpeg, marker, segment, error);
    }
}

static bool read_segments(Jpeg *jpeg, Cursor file, Error *error) {
    jpeg_next_marker(&file);
    for (uint8_t marker = 0; (marker = jpeg_next_marker(&file)) != JPEG_END_OF_IMAGE;)
        if (!jpeg_is_restart(marker) && !read_segment(jpeg, marker, &file, error)) return false;
    for (int i = 0; i < jpeg->component_count; i++)
        if (!jpeg->components[i].begun || !jpeg->quantisers[jpeg->components[i].quantiser])
            return false;
    return jpeg->component_count > 0;
}

bool inspect_jpeg(Cursor file, Inspection *found, Error *error) {
    Jpeg jpeg = {.found = found, .start = file.at};
    const bool whole = read_segments(&jpeg, file, error);
    for (int i = 0; i < jpeg.component_count; i++) free(jpeg.components[i].nonzero);
    return whole;
}
