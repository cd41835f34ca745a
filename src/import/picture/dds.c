// Reads DDS textures: plain pixels directly, and compressed blocks through ffmpeg.
#include "base/buffer.h"
#include "import/picture/ffmpeg.h"
#include "import/picture/formats.h"
#include "import/picture/samples.h"

#include <math.h>
#include <string.h>

// The offsets of the header's fields, and then its flags.
enum { HEIGHT = 12, WIDTH = 16, RESERVED = 32, FLAGS = 80, CODE = 84, BITS = 88, MASKS = 92 };
enum {
    CAPS2 = 112,
    HEADER_SIZE = 128,
    DXGI = 128,
    MISC = 136,
    LAYERS = 140,
    ALPHA_MODE = 144,
    DX10_SIZE = 148
};
enum { HAS_ALPHA = 1, HAS_CODE = 4, IS_RGB = 0x40, IS_GREY = 0x20000, CUBE_OR_VOLUME = 0x200200 };
enum { DX10_CUBE = 4, DX10_PREMULTIPLIED = 2, DX10_OPAQUE = 3 };

typedef struct {
    const char *codes;    // the four-character codes that mean it; ffmpeg is told the first
    uint32_t first, last; // its DXGI formats
    uint32_t size;        // of a pixel, or of a block of 4x4
    PixelFormat format;
    bool blocks, floats;
    uint32_t masks[4]; // none where each channel takes a quarter
} Layout;

static const Layout layouts[] = {
    {"DXT1", 70, 72, 8, .blocks = true},
    {"DXT3DXT2", 73, 75, 16, .blocks = true},
    {"DXT5DXT4", 76, 78, 16, .blocks = true},
    {"BC4UATI1", 79, 80, 8, .blocks = true},
    {"BC5UATI2", 82, 83, 16, .blocks = true},
    {"", 27, 29, 4, .format = PIXELS_8},
    {"", 87, 87, 4, .masks = {0xFF0000, 0xFF00, 0xFF, 0xFF000000}},
    {"", 91, 91, 4, .masks = {0xFF0000, 0xFF00, 0xFF, 0xFF000000}},
    {"", 88, 88, 4, .masks = {0xFF0000, 0xFF00, 0xFF}},
    {"", 61, 61, 1, .masks = {0xFF, 0xFF, 0xFF}},
    {"", 56, 56, 2, PIXELS_16, .masks = {0xFFFF, 0xFFFF, 0xFFFF}},
    {"$", 11, 11, 8, .format = PIXELS_16},
    {"q", 10, 10, 8, PIXELS_FLOAT, .floats = true},
    {"t", 2, 2, 16, PIXELS_FLOAT, .floats = true},
};

static uint32_t field(Cursor file, size_t offset) {
    cursor_skip(&file, offset);
    return cursor_little_endian(&file, 4);
}

static bool has_code(Cursor file, const char *codes) {
    if (!(field(file, FLAGS) & HAS_CODE)) return false;
    for (size_t i = 0; i < strlen(codes); i += 4)
        if (strncmp((const char *)file.at + CODE, codes + i, 4) == 0) return true;
    return false;
}

static bool read_masks(Cursor file, Layout *layout, Error *error) {
    const uint32_t flags = field(file, FLAGS), bits = field(file, BITS);
    if (!(flags & (IS_RGB | IS_GREY)) || !bits || bits > 32 || bits % 8 || !field(file, MASKS))
        return UNREAD(error, "its pixel format");
    *layout = (Layout){.codes = "", .size = bits / 8};
    for (size_t c = 0; c < (flags & HAS_ALPHA ? 4 : 3); c++) {
        layout->masks[c] = field(file, MASKS + (flags & IS_GREY && c < 3 ? 0 : 4 * c));
        if (__builtin_popcount(layout->masks[c]) > 8) layout->format = PIXELS_16;
    }
    return true;
}

static bool find_layout(Cursor file, Layout *layout, Error *error) {
    const bool extended = has_code(file, "DX10");
    if (field(file, CAPS2) & CUBE_OR_VOLUME ||
        (extended && (field(file, MISC) & DX10_CUBE || field(file, LAYERS) > 1)))
        return UNREAD(error, "a cube map, volume or array");
    if (!(field(file, FLAGS) & HAS_CODE)) return read_masks(file, layout, error);
    const uint32_t dxgi = extended ? field(file, DXGI) : 0;
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        *layout = layouts[i];
        if (has_code(file, layout->codes) || (dxgi >= layout->first && dxgi <= layout->last))
            return true;
    }
    if (dxgi >= 94 && dxgi <= 99)
        return UNREAD(error, dxgi < 97 ? "BC6H compression" : "BC7 compression");
    const bool is_signed = dxgi == 81 || dxgi == 84 || has_code(file, "BC4SBC5S");
    return UNREAD(error, is_signed ? "signed BC4 or BC5" : "its pixel format");
}

static void read_pixel(Cursor *data, const Layout *layout, float *rgba) {
    const bool packed = layout->masks[0] != 0;
    const uint32_t whole = packed ? cursor_little_endian(data, (int)layout->size) : 0;
    const uint32_t size = layout->size / 4;
    for (size_t c = 0; c < 4; c++) {
        const uint32_t mask = layout->masks[c];
        const uint32_t bits = packed ? whole & mask : cursor_little_endian(data, (int)size);
        if (layout->floats)
            rgba[c] = samples_float(bits, size);
        else if (packed)
            rgba[c] = mask ? (float)bits / (float)mask : (float)(c == 3);
        else
            rgba[c] = (float)bits / (size == 1 ? 255.0F : 65535.0F);
    }
}

// Plain pixels need no decoder, and ffmpeg knows few of their layouts.
static Image *read_plain(Cursor data, const Layout *layout, uint32_t width, uint32_t height) {
    Image *image = image_create((int)width, (int)height, layout->format);
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++) {
            float rgba[4];
            read_pixel(&data, layout, rgba);
            samples_store(image, x, y, rgba);
        }
    }
    return image;
}

static void put_little_endian(uint8_t *place, uint32_t value) {
    for (int i = 0; i < 4; i++) place[i] = (uint8_t)(value >> 8 * i);
}

// ffmpeg gets a bare header: from the other codes and flags it would swap and rescale channels.
static Image *read_blocks(Cursor file, Cursor data, const Layout *layout, Error *error) {
    Buffer bare = {0};
    buffer_append(&bare, file.at, HEADER_SIZE);
    buffer_append(&bare, data.at, cursor_left(&data));
    uint8_t *header = bare.data;
    memset(header + RESERVED, 0, HEADER_SIZE - RESERVED);
    put_little_endian(header + FLAGS - 4, 32);
    put_little_endian(header + FLAGS, HAS_CODE);
    memcpy(header + CODE, layout->codes, 4);
    Image *image = ffmpeg_decode_rgba("dds", header, bare.size, field(file, WIDTH),
                                      field(file, HEIGHT), error);
    buffer_free(&bare);
    return image;
}

// BC5 keeps just x and y of a normal. The z that ffmpeg adds is not that of a unit vector.
static void complete_normal(float *rgba) {
    const float x = 2 * rgba[0] - 1, y = 2 * rgba[1] - 1;
    rgba[2] = (sqrtf(fmaxf(1 - x * x - y * y, 0)) + 1) / 2;
}

static void drop_alpha(float *rgba) {
    rgba[3] = 1;
}

static void change_pixels(Image *image, void (*change)(float *rgba)) {
    image->opaque = false;
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            float rgba[4];
            image_read(image, x, y, 1, rgba);
            change(rgba);
            samples_store(image, (size_t)x, (size_t)y, rgba);
        }
    }
}

Image *dds_read(Cursor file, Error *error) {
    if (cursor_left(&file) < HEADER_SIZE) return NULL;
    const bool extended = has_code(file, "DX10");
    Cursor rest = cursor_from(file, extended ? DX10_SIZE : HEADER_SIZE);
    const uint32_t width = field(file, WIDTH), height = field(file, HEIGHT);
    Layout layout;
    if (rest.overran || !image_check_size(width, height, error) ||
        !find_layout(file, &layout, error))
        return NULL;
    const uint64_t count = layout.blocks ? (width + 3) / 4 * ((height + 3) / 4) : width * height;
    const Cursor data = cursor_take(&rest, count * layout.size);
    if (rest.overran) return NULL;
    Image *image = layout.blocks ? read_blocks(file, data, &layout, error)
                                 : read_plain(data, &layout, width, height);
    if (!image) return NULL;
    const uint32_t alpha_mode = extended ? field(file, ALPHA_MODE) & 7 : 0;
    if (strncmp(layout.codes, "BC5U", 4) == 0) change_pixels(image, complete_normal);
    if (alpha_mode == DX10_PREMULTIPLIED || has_code(file, "DXT2DXT4"))
        change_pixels(image, samples_unpremultiply);
    if (alpha_mode == DX10_OPAQUE) change_pixels(image, drop_alpha);
    return samples_finish(image);
}
