#include "image/codec/inspect/jpeg_scan.h"

#include <stdlib.h>
#include <string.h>

enum { SIXTEEN_ZEROS = 0xF0 };

typedef struct {
    const uint8_t *at, *end;
    uint64_t bits;  // from the top down, and zeros past the data
    int count;      // negative once more has been taken than there is
    uint32_t empty; // blocks to come that get no new coefficient in this scan
    bool broken;
} Bits;

bool jpeg_read_table(Cursor *segment, JpegTable *table) {
    Cursor counts = cursor_take(segment, JPEG_LONGEST_CODE);
    *table = (JpegTable){.defined = true};
    uint32_t code = 0, place = 0;
    for (uint32_t length = 1; length <= JPEG_LONGEST_CODE; length++, code *= 2) {
        table->offsets[length] = (int32_t)place - (int32_t)code;
        for (int left = cursor_byte(&counts); left; left--, code++) {
            if (place == sizeof table->symbols || code >> length) return false;
            const uint8_t symbol = table->symbols[place++] = cursor_byte(segment);
            if (length > JPEG_QUICK_BITS) continue;
            const uint32_t spare = JPEG_QUICK_BITS - length;
            for (uint32_t i = code << spare; i < (code + 1) << spare; i++)
                table->quick[i] = (uint16_t)(length << 8 | symbol);
        }
        table->limits[length] = code;
    }
    return !segment->overran;
}

// Takes four bytes at once, if there is room for them and none is 0xFF.
static inline bool refill_quickly(Bits *bits) {
    const uint8_t *at = bits->at;
    if (bits->end - at < 4 || bits->count < 0 || bits->count > 32) return false;
    const uint32_t word =
        (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
    if ((~word - 0x01010101U) & word & 0x80808080U) return false;
    bits->bits |= (uint64_t)word << (32 - bits->count);
    bits->count += 32;
    bits->at += 4;
    return true;
}

// 0xFF in the data is followed by 0. With anything else it is a marker, which ends the data.
static inline void refill(Bits *bits) {
    if (refill_quickly(bits)) return;
    while (bits->count >= 0 && bits->count <= 56 && bits->at < bits->end) {
        const uint8_t byte = *bits->at, *next = bits->at + 1;
        if (byte == 0xFF) {
            while (next < bits->end && *next == 0xFF) next++;
            if (next == bits->end || *next++) {
                bits->end = bits->at;
                return;
            }
        }
        bits->at = next;
        bits->bits |= (uint64_t)byte << (56 - bits->count);
        bits->count += 8;
    }
}

// At most 16, and at most once after each symbol.
static inline void drop(Bits *bits, int count) {
    bits->bits <<= count;
    bits->count -= count;
}

static inline void drop_many(Bits *bits, int count) {
    for (; count > 0; count -= JPEG_LONGEST_CODE) {
        if (bits->count < JPEG_LONGEST_CODE) refill(bits);
        drop(bits, count < JPEG_LONGEST_CODE ? count : JPEG_LONGEST_CODE);
    }
}

static inline int next_symbol(Bits *bits, const JpegTable *table) {
    if (bits->count < 2 * JPEG_LONGEST_CODE) refill(bits);
    const uint16_t quick = table->quick[bits->bits >> (64 - JPEG_QUICK_BITS)];
    drop(bits, quick >> 8);
    if (quick) return quick & 0xFF;
    for (int length = JPEG_QUICK_BITS + 1; length <= JPEG_LONGEST_CODE; length++) {
        const uint32_t code = (uint32_t)(bits->bits >> (64 - length));
        if (code >= table->limits[length]) continue;
        drop(bits, length);
        return table->symbols[(int32_t)code + table->offsets[length]];
    }
    bits->broken = true;
    return 0;
}

static inline int read_dc_step(Bits *bits, const JpegTable *table) {
    const int symbol = next_symbol(bits, table), size = symbol & 15;
    bits->broken |= symbol > 15;
    const int value = (int)(bits->bits >> 32 >> (32 - size));
    const bool positive = bits->bits >> 63;
    drop(bits, size);
    return positive ? value : value + 1 - (1 << size);
}

static inline void skip_sequential_ac(Bits *bits, const JpegTable *table) {
    for (int k = 1; k < 64; k++) {
        const int symbol = next_symbol(bits, table);
        if (!(symbol & 15) && symbol != SIXTEEN_ZEROS) return;
        drop(bits, symbol & 15);
        k += symbol >> 4;
    }
}

// Whether the symbol ends the block. If so it says how many are ended, counting this one.
static inline bool ends_blocks(Bits *bits, int symbol) {
    if (symbol & 15 || symbol == SIXTEEN_ZEROS) return false;
    const int size = symbol >> 4;
    bits->empty = (1U << size) + (uint32_t)(bits->bits >> 32 >> (32 - size));
    drop(bits, size);
    return true;
}

static inline void skip_first_ac(Bits *bits, const JpegScan *scan, uint64_t *nonzero) {
    for (int k = scan->first; !bits->empty && k <= scan->last; k++) {
        const int symbol = next_symbol(bits, scan->parts[0].ac);
        if (ends_blocks(bits, symbol)) break;
        drop(bits, symbol & 15);
        k += symbol >> 4;
        if (symbol & 15) *nonzero |= (uint64_t)1 << (k < 63 ? k : 63);
    }
    bits->empty -= bits->empty > 0;
}

// Runs count only the coefficients that are still zero. Each other one on the way takes a bit.
static inline void skip_refined_ac(Bits *bits, const JpegScan *scan, uint64_t *nonzero) {
    uint64_t ahead = UINT64_MAX << scan->first & UINT64_MAX >> (63 - scan->last);
    while (ahead && !bits->empty) {
        const int symbol = next_symbol(bits, scan->parts[0].ac);
        if (ends_blocks(bits, symbol)) break;
        drop(bits, symbol & 15 ? 1 : 0);
        uint64_t zeros = ahead & ~*nonzero;
        for (int run = symbol >> 4; run; run--) zeros &= zeros - 1;
        const uint64_t reached = zeros & -zeros, passed = ahead & (reached | (reached - 1));
        drop_many(bits, __builtin_popcountll(passed & *nonzero));
        if (symbol & 15) *nonzero |= reached;
        ahead &= ~passed;
    }
    drop_many(bits, __builtin_popcountll(ahead & *nonzero));
    bits->empty -= bits->empty > 0;
}

static inline void skip_unit(Bits *bits, const JpegScan *scan, uint32_t unit) {
    if (scan->progressive && scan->first) {
        uint64_t *nonzero = scan->parts[0].nonzero + unit;
        scan->refines ? skip_refined_ac(bits, scan, nonzero) : skip_first_ac(bits, scan, nonzero);
        return;
    }
    for (const JpegScanPart *part = scan->parts; part < scan->parts + scan->part_count; part++) {
        for (uint32_t i = 0; i < part->blocks; i++) {
            scan->refines ? drop_many(bits, 1) : (void)read_dc_step(bits, part->dc);
            if (!scan->progressive) skip_sequential_ac(bits, part->ac);
        }
    }
}

uint8_t jpeg_next_marker(Cursor *file) {
    uint8_t byte = 0;
    while (!byte && !file->overran) {
        while (cursor_byte(file) != 0xFF && !file->overran) continue;
        while ((byte = cursor_byte(file)) == 0xFF) continue;
    }
    return byte;
}

// `start` is where the bits began.
static JpegPlace place_of(Bits bits, const uint8_t *start, const JpegRowNotes *notes) {
    const uint8_t *at = bits.at;
    for (int unread = bits.count; unread > 0; unread -= 8)
        if (*--at == 0)
            while (at > start && at[-1] == 0xFF) at--;
    return (JpegPlace){(size_t)(at - notes->file), -bits.count & 7};
}

static bool skip_units(Cursor *file, const JpegScan *scan, uint32_t first, uint32_t end) {
    Bits bits = {.at = file->at, .end = file->end};
    for (uint32_t unit = first; unit < end; unit++) {
        skip_unit(&bits, scan, unit);
        if (bits.count < 0 || bits.broken) return false;
    }
    file->at = bits.at;
    return true;
}

static bool note_units(Cursor *file, const JpegScan *scan, uint32_t first, uint32_t end,
                       JpegRowNotes *notes) {
    Bits bits = {.at = file->at, .end = file->end};
    int dc[JPEG_MAX_COMPONENTS] = {0};
    for (uint32_t unit = first; unit < end; unit++) {
        JpegRow *row = &notes->rows[unit / notes->units_across];
        const uint32_t column = unit % notes->units_across;
        if (column == 0) {
            row->start = place_of(bits, file->at, notes);
            memcpy(row->dc, dc, sizeof dc);
        }
        for (int p = 0; p < scan->part_count; p++) {
            const JpegScanPart *part = &scan->parts[p];
            for (uint32_t i = 0; i < part->blocks; i++) {
                dc[p] += read_dc_step(&bits, part->dc);
                if (abs(dc[p]) > part->largest_dc) {
                    notes->regular = false;
                    dc[p] = 0;
                }
                skip_sequential_ac(&bits, part->ac);
            }
        }
        if (bits.count < 0 || bits.broken) return false;
        if (column == notes->units_across - 1) row->end = place_of(bits, file->at, notes);
    }
    refill(&bits);
    notes->regular &= bits.count < 8;
    file->at = bits.at;
    return true;
}

bool jpeg_skip_scan(Cursor *file, const JpegScan *scan, JpegRowNotes *notes) {
    const uint32_t interval = scan->restart_interval ? scan->restart_interval : scan->units;
    for (uint32_t start = 0; start < scan->units; start += interval) {
        const uint32_t end = start + interval < scan->units ? start + interval : scan->units;
        if (start && !jpeg_is_restart(jpeg_next_marker(file))) return false;
        if (!(notes ? note_units(file, scan, start, end, notes)
                    : skip_units(file, scan, start, end)))
            return false;
    }
    return true;
}
