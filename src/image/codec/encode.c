// Encodes images as PNG, JPEG and PFM.
#include "image/codec/encode.h"

#include "image/codec/deflate.h"
#include "image/codec/float_chunk.h"

#include <libdeflate.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { PNG_FILTER_UP = 2, JPEG_QUALITY = 95 };

typedef struct {
    size_t channels, sample_size;
} PngLayout;

// Each pixel is copied as four bytes, so `out` needs one byte more than the row.
static void pack_row(const Image *image, int y, PngLayout layout, uint8_t *scratch, uint8_t *out) {
    const size_t width = (size_t)image->width, channels = layout.channels;
    if (layout.sample_size == 1) {
        const uint8_t *row = image_row_8(image, y, scratch);
        for (size_t x = 0; x < width; x++) memcpy(out + channels * x, row + 4 * x, 4);
        return;
    }
    const uint16_t *row = image_row(image, y);
    for (size_t i = 0; i < channels * width; i++) {
        const uint16_t sample = row[i / channels * 4 + i % channels];
        out[2 * i] = (uint8_t)(sample >> 8);
        out[2 * i + 1] = (uint8_t)sample;
    }
}

static void put_big_endian(uint8_t *bytes, uint32_t value) {
    for (int i = 0; i < 4; i++) bytes[i] = (uint8_t)(value >> (24 - 8 * i));
}

static void append_chunk(Buffer *file, const char *type, const void *data, size_t size) {
    put_big_endian(buffer_extend(file, 4), (uint32_t)size);
    const size_t start = file->size;
    buffer_append(file, type, 4);
    buffer_append(file, data, size);
    const uint32_t crc = libdeflate_crc32(0, (const char *)file->data + start, size + 4);
    put_big_endian(buffer_extend(file, 4), crc);
}

static uint8_t *filter_rows(const Image *image, PngLayout layout, size_t *size) {
    const size_t stride = layout.channels * layout.sample_size * (size_t)image->width;
    uint8_t *filtered = memory_alloc((size_t)image->height, stride + 1);
    uint8_t *scratch = memory_alloc((size_t)image->width, 4);
    uint8_t *rows[2] = {memory_zeroed(stride + 1, 1), memory_zeroed(stride + 1, 1)};
    for (int y = 0; y < image->height; y++) {
        uint8_t *restrict row = rows[y % 2], *restrict out = filtered + (size_t)y * (stride + 1);
        const uint8_t *restrict above = rows[(y + 1) % 2];
        pack_row(image, y, layout, scratch, row);
        *out++ = PNG_FILTER_UP;
        for (size_t i = 0; i < stride; i++) out[i] = (uint8_t)(row[i] - above[i]);
    }
    free(scratch);
    free(rows[0]);
    free(rows[1]);
    *size = (size_t)image->height * (stride + 1);
    return filtered;
}

// Not stb's PNG writer, whose own deflate takes eight times as long as libdeflate.
static void write_png(const Image *image, bool exact, Buffer *file) {
    const PngLayout layout = {image->opaque ? 3 : 4, exact && image->format == PIXELS_16 ? 2 : 1};
    size_t size = 0;
    uint8_t *filtered = filter_rows(image, layout, &size);
    Buffer chunk = {0};
    deflate_append(&chunk, filtered, size);
    free(filtered);

    uint8_t header[13] = {[8] = (uint8_t)(8 * layout.sample_size), [9] = image->opaque ? 2 : 6};
    put_big_endian(header, (uint32_t)image->width);
    put_big_endian(header + 4, (uint32_t)image->height);
    buffer_append(file, "\x89PNG\r\n\x1A\n", 8);
    append_chunk(file, "IHDR", header, sizeof header);
    append_chunk(file, "IDAT", chunk.data, chunk.size);
    if (exact && image->format == PIXELS_FLOAT) {
        chunk.size = 0;
        float_chunk_encode(image, &chunk);
        append_chunk(file, FLOAT_CHUNK, chunk.data, chunk.size);
    }
    append_chunk(file, "IEND", NULL, 0);
    buffer_free(&chunk);
}

static void encode_png(const Image *image, Buffer *file) {
    write_png(image, false, file);
}

void image_encode_exactly(const Image *image, Buffer *file) {
    write_png(image, true, file);
}

static void append_to_buffer(void *buffer, void *bytes, int size) {
    buffer_append(buffer, bytes, (size_t)size);
}

// JPEG has no alpha, so a transparent picture is laid over white.
void image_encode_jpeg(const Image *image, int quality, Buffer *file) {
    const size_t width = (size_t)image->width;
    uint8_t *rgb = memory_alloc(width * (size_t)image->height, 3), *next = rgb;
    uint8_t *scratch = memory_alloc(width, 4);
    for (int y = 0; y < image->height; y++) {
        const uint8_t *pixel = image_row_8(image, y, scratch);
        for (size_t x = 0; x < width; x++, pixel += 4) {
            const int alpha = image->opaque ? 255 : pixel[3];
            for (int c = 0; c < 3; c++)
                *next++ = (uint8_t)((pixel[c] * alpha + 255 * (255 - alpha) + 127) / 255);
        }
    }
    stbi_write_jpg_to_func(append_to_buffer, file, image->width, image->height, 3, rgb, quality);
    free(scratch);
    free(rgb);
}

static void encode_jpeg(const Image *image, Buffer *file) {
    image_encode_jpeg(image, JPEG_QUALITY, file);
}

static void encode_pfm(const Image *image, Buffer *file) {
    const bool little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    buffer_printf(file, "PF\n%d %d\n%s\n", image->width, image->height,
                  little_endian ? "-1.0" : "1.0");
    float *row = memory_alloc((size_t)image->width, sizeof(float[4]));
    for (int y = image->height - 1; y >= 0; y--) {
        image_read(image, 0, y, image->width, row);
        for (size_t x = 0; x < (size_t)image->width; x++)
            buffer_append(file, row + 4 * x, sizeof(float[3]));
    }
    free(row);
}

ImageEncoder image_encoder_for(const char *path, Error *error) {
    static const struct {
        const char *extension;
        ImageEncoder encode;
    } formats[] = {
        {".png", encode_png}, {".jpg", encode_jpeg}, {".jpeg", encode_jpeg}, {".pfm", encode_pfm}};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(formats); i++)
        if (strcasecmp(extension, formats[i].extension) == 0) return formats[i].encode;
    error_set(error, "cannot write %s: an image's name must end in .png, .jpg or .pfm", path);
    return NULL;
}
