#include "image/codec/jpeg_cut.h"

#include <stdlib.h>

// Each block's DC is stored as a step from the last, and a decoder starts from 0, as it does at a
// restart. So a cut starts at a restart if the file has them. If not, it gets a made-up first row
// that steps to the right values. The file's tables may lack a code for such a step, so one of each
// size is added in the room that every table leaves at its end.

enum { DC_SIZES = 12, FRAME_HEIGHT_AT = 5, END_OF_BLOCK = 0 };

typedef struct {
    uint32_t bits;
    int length;
} Code;

// Of length 0 if the table has none.
static Code code_of(const JpegTable *table, uint8_t symbol) {
    for (int length = 1; length <= JPEG_LONGEST_CODE; length++)
        for (uint32_t code = 2 * table->limits[length - 1]; code < table->limits[length]; code++)
            if (table->symbols[(int32_t)code + table->offsets[length]] == symbol)
                return (Code){code, length};
    return (Code){0, 0};
}

static size_t symbol_count(const JpegTable *table) {
    const int32_t count =
        (int32_t)table->limits[JPEG_LONGEST_CODE] + table->offsets[JPEG_LONGEST_CODE];
    return (size_t)count;
}

uint32_t jpeg_cut_step(const JpegIndex *index) {
    if (index->restart_interval) {
        uint32_t rows = 1;
        while (rows * index->units_across % index->restart_interval) rows++;
        return rows;
    }
    for (const JpegIndexPart *part = index->parts; part < index->parts + index->part_count; part++)
        if (part->dc.limits[JPEG_LONGEST_CODE] + DC_SIZES >= 1U << JPEG_LONGEST_CODE ||
            symbol_count(&part->dc) + DC_SIZES > UINT8_MAX ||
            !code_of(&part->ac, END_OF_BLOCK).length)
            return 0;
    return 1;
}

static void append_extended_table(const JpegIndexPart *part, Buffer *out) {
    const JpegTable *table = &part->dc;
    const size_t size = 3 + JPEG_LONGEST_CODE + symbol_count(table) + DC_SIZES;
    const uint8_t start[] = {0xFF, JPEG_HUFFMAN_TABLES, (uint8_t)(size >> 8), (uint8_t)size,
                             part->dc_number};
    buffer_append(out, start, sizeof start);
    for (int length = 1; length <= JPEG_LONGEST_CODE; length++)
        *BUFFER_PUSH(*out, uint8_t) =
            (uint8_t)(table->limits[length] - 2 * table->limits[length - 1] +
                      (length == JPEG_LONGEST_CODE ? DC_SIZES : 0));
    buffer_append(out, table->symbols, symbol_count(table));
    for (int dc_size = 0; dc_size < DC_SIZES; dc_size++)
        *BUFFER_PUSH(*out, uint8_t) = (uint8_t)dc_size;
}

typedef struct {
    uint8_t *at;
    uint32_t bits; // the lowest `count` of them are still to be written
    int count;
} Writer;

static inline void put(Writer *writer, Code code) {
    writer->bits = writer->bits << code.length | (code.bits & ((1U << code.length) - 1));
    for (writer->count += code.length; writer->count >= 8; writer->count -= 8) {
        const uint8_t byte = (uint8_t)(writer->bits >> (writer->count - 8));
        *writer->at++ = byte;
        if (byte == 0xFF) *writer->at++ = 0;
    }
}

static void put_leading_row(Writer *writer, const JpegIndex *index, const JpegRow *next) {
    Code ends[JPEG_MAX_COMPONENTS];
    for (int p = 0; p < index->part_count; p++)
        ends[p] = code_of(&index->parts[p].ac, END_OF_BLOCK);
    for (uint32_t unit = 0; unit < index->units_across; unit++) {
        for (int p = 0; p < index->part_count; p++) {
            const JpegIndexPart *part = &index->parts[p];
            for (uint32_t block = 0; block < part->blocks; block++) {
                const int step = unit || block ? 0 : next->dc[p];
                const int size = step ? 32 - __builtin_clz((unsigned)abs(step)) : 0;
                put(writer,
                    (Code){part->dc.limits[JPEG_LONGEST_CODE] + (uint32_t)size, JPEG_LONGEST_CODE});
                put(writer, (Code){(uint32_t)(step < 0 ? step - 1 : step), size});
                put(writer, ends[p]);
            }
        }
    }
}

static inline const uint8_t *past_data_byte(const uint8_t *at) {
    while (*at == 0xFF) at++;
    return at + 1;
}

static void put_data(Writer *shared, const uint8_t *file, JpegPlace from, JpegPlace to) {
    Writer writer = *shared; // in registers, which the bytes written cannot alias
    const uint8_t *at = file + from.byte, *last = file + to.byte;
    for (int left = 8 - from.bit; at < last; at = past_data_byte(at), left = 8)
        put(&writer, (Code){*at, left});
    if (to.bit)
        put(&writer,
            (Code){(uint32_t)*at >> (8 - to.bit), to.bit - (to.byte == from.byte ? from.bit : 0)});
    put(&writer, (Code){UINT32_MAX, (8 - writer.count) % 8});
    *shared = writer;
}

static void append_shifted_data(const uint8_t *file, const JpegIndex *index, JpegCut cut,
                                Buffer *out) {
    enum { MOST_BYTES_A_BLOCK = 6, MOST_BLOCKS_A_UNIT = 64 };
    const JpegRow *first = &index->rows[cut.first];
    const JpegPlace end = index->rows[cut.end - 1].end;
    const size_t most = (size_t)index->units_across * MOST_BLOCKS_A_UNIT * MOST_BYTES_A_BLOCK +
                        (end.byte - first->start.byte) + 2;
    buffer_reserve(out, 2 * most);
    Writer writer = {.at = (uint8_t *)out->data + out->size};
    put_leading_row(&writer, index, first);
    put_data(&writer, file, first->start, end);
    out->size = (size_t)(writer.at - (uint8_t *)out->data);
}

uint32_t jpeg_cut(const uint8_t *file, const JpegIndex *index, JpegCut cut, Buffer *out) {
    const bool led = cut.first && !index->restart_interval;
    const uint32_t above = led ? index->unit_height : 0;
    buffer_append(out, file, index->scan);
    uint8_t *height = (uint8_t *)out->data + index->frame + FRAME_HEIGHT_AT;
    height[0] = (uint8_t)((cut.height + above) >> 8);
    height[1] = (uint8_t)(cut.height + above);
    for (int p = 0; led && p < index->part_count; p++) append_extended_table(&index->parts[p], out);
    buffer_append(out, file + index->scan, index->data - index->scan);
    if (led) {
        append_shifted_data(file, index, cut, out);
    } else {
        const uint8_t *start = file + index->rows[cut.first].start.byte;
        const JpegPlace end = index->rows[cut.end - 1].end;
        const uint8_t *past = end.bit ? past_data_byte(file + end.byte) : file + end.byte;
        buffer_append(out, start, (size_t)(past - start));
    }
    buffer_append(out, (const uint8_t[]){0xFF, JPEG_END_OF_IMAGE}, 2);
    return above;
}
