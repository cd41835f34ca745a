#include "image/codec/encode.h"

#include <libdeflate.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { PNG_LEVEL = 3, PNG_FILTER_UP = 2, JPEG_QUALITY = 95 };

// Packs a row into 3 or 4 bytes a pixel. `out` needs one byte to spare.
static void pack_row(const Image *image, int y, size_t channels, uint8_t *scratch, uint8_t *out) {
    const uint8_t *row = image_row_8(image, y, scratch);
    for (size_t x = 0, width = (size_t)image->width; x < width; x++)
        memcpy(out + channels * x, row + 4 * x, 4);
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

static uint8_t *filter_rows(const Image *image, size_t channels, size_t *size) {
    const size_t stride = channels * (size_t)image->width;
    uint8_t *filtered = memory_alloc((size_t)image->height, stride + 1);
    uint8_t *scratch = memory_alloc((size_t)image->width, 4);
    uint8_t *rows[2] = {memory_zeroed(stride + 1, 1), memory_zeroed(stride + 1, 1)};
    for (int y = 0; y < image->height; y++) {
        uint8_t *restrict row = rows[y % 2], *restrict out = filtered + (size_t)y * (stride + 1);
        const uint8_t *restrict above = rows[(y + 1) % 2];
        pack_row(image, y, channels, scratch, row);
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
static void encode_png(const Image *image, Buffer *file) {
    size_t size = 0;
    uint8_t *filtered = filter_rows(image, image->opaque ? 3 : 4, &size);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(PNG_LEVEL);
    if (!compressor) memory_exhausted();
    const size_t bound = libdeflate_zlib_compress_bound(compressor, size);
    void *compressed = memory_alloc(bound, 1);
    size = libdeflate_zlib_compress(compressor, filtered, size, compressed, bound);
    libdeflate_free_compressor(compressor);
    free(filtered);

    uint8_t header[13] = {[8] = 8, [9] = image->opaque ? 2 : 6};
    put_big_endian(header, (uint32_t)image->width);
    put_big_endian(header + 4, (uint32_t)image->height);
    buffer_append(file, "\x89PNG\r\n\x1A\n", 8);
    append_chunk(file, "IHDR", header, sizeof header);
    append_chunk(file, "IDAT", compressed, size);
    append_chunk(file, "IEND", NULL, 0);
    free(compressed);
}

static void append_to_buffer(void *buffer, void *bytes, int size) {
    buffer_append(buffer, bytes, (size_t)size);
}

// JPEG has no alpha, so a transparent picture is laid over white.
static void encode_jpeg(const Image *image, Buffer *file) {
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
    stbi_write_jpg_to_func(append_to_buffer, file, image->width, image->height, 3, rgb,
                           JPEG_QUALITY);
    free(scratch);
    free(rgb);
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
