// Checks that a GIF's first frame holds every pixel.
#include "image/codec/inspect/inspect.h"

enum { EXTENSION = 0x21, FRAME = 0x2C, GRAPHIC_CONTROL = 0xF9, HAS_PALETTE = 0x80 };
// The format has 4096 codes. stb_image goes on counting to twice that before it gives up.
enum { MAX_CODE_BITS = 12, MAX_CODES = 8192 };
// An empty canvas takes memory but no bytes of the file, so a larger one must be mostly filled.
enum { MAX_BARE_PIXELS = 4096 * 4096 };

typedef struct {
    Cursor file, block;
    uint32_t bits;
    int count;
} Codes;

static void skip_palette(Cursor *file, uint8_t flags) {
    if (flags & HAS_PALETTE) cursor_skip(file, 6U << (flags & 7));
}

// Negative at the end of the data.
static int next_code(Codes *codes, int width) {
    for (; codes->count < width; codes->count += 8) {
        if (!cursor_left(&codes->block))
            codes->block = cursor_take(&codes->file, cursor_byte(&codes->file));
        if (!cursor_left(&codes->block)) return -1;
        codes->bits |= (uint32_t)cursor_byte(&codes->block) << codes->count;
    }
    const uint32_t code = codes->bits & ((1U << width) - 1);
    codes->bits >>= width;
    codes->count -= width;
    return (int)code;
}

// Follows the LZW codes, keeping only how many pixels each one stands for.
static bool holds_pixels(Cursor file, int64_t pixels) {
    const int root_bits = cursor_byte(&file);
    if (root_bits > MAX_CODE_BITS) return false;
    const int clear = 1 << root_bits;
    Codes codes = {.file = file, .block = {file.at, file.at, false}};
    uint16_t lengths[MAX_CODES] = {0};
    for (int i = 0; i < clear; i++) lengths[i] = 1;
    int width = root_bits + 1, next = clear + 2, previous = -1;
    while (pixels > 0) {
        const int code = next_code(&codes, width);
        if (code == clear) {
            width = root_bits + 1, next = clear + 2, previous = -1;
            continue;
        }
        if (code < 0 || code == clear + 1 || next == MAX_CODES) return false;
        if (previous >= 0) lengths[next++] = (uint16_t)(lengths[previous] + 1);
        if (code >= next) return false;
        pixels -= lengths[code];
        if (next % (1 << width) == 0 && next < 1 << MAX_CODE_BITS) width++;
        previous = code;
    }
    return true;
}

static bool skip_extension(Cursor *file) {
    const uint8_t label = cursor_byte(file);
    uint8_t size = cursor_byte(file);
    if (label == GRAPHIC_CONTROL && size != 4) return false;
    for (; size; size = cursor_byte(file)) cursor_skip(file, size);
    return true;
}

// Only the first frame is read.
bool inspect_gif(Cursor file, Inspection *found, Error *error) {
    cursor_skip(&file, 6);
    const uint32_t width = cursor_little_endian(&file, 2), height = cursor_little_endian(&file, 2);
    const uint8_t flags = cursor_byte(&file);
    if (!cursor_skip(&file, 2) || !inspect_size(found, width, height, error)) return false;
    skip_palette(&file, flags);
    for (uint8_t tag = cursor_byte(&file); tag != FRAME; tag = cursor_byte(&file))
        if (tag != EXTENSION || !skip_extension(&file)) return false;
    cursor_skip(&file, 4);
    const int64_t frame_width = cursor_little_endian(&file, 2);
    const int64_t pixels = frame_width * cursor_little_endian(&file, 2);
    skip_palette(&file, cursor_byte(&file));
    const int64_t bare = found->width * found->height - pixels;
    return pixels && (bare <= MAX_BARE_PIXELS || bare <= pixels) && holds_pixels(file, pixels);
}
