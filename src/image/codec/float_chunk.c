// Writes and reads the PNG chunk that holds an image's floats.
#include "image/codec/float_chunk.h"

#include "image/codec/deflate.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_ENCODED = 1 };

// Between big-endian and this machine's order, either way.
static void reorder(void *floats, size_t size) {
    for (uint8_t *at = floats, *end = at + size; at < end; at += sizeof(float)) {
        uint32_t bits = 0;
        memcpy(&bits, at, sizeof bits);
        bits = htobe32(bits);
        memcpy(at, &bits, sizeof bits);
    }
}

void float_chunk_encode(const Image *image, Buffer *chunk) {
    Image *copy = image_create(image->width, image->height, PIXELS_FLOAT);
    for (int y = 0; y < image->height; y++)
        image_read(image, 0, y, image->width, image_row(copy, y));
    reorder(copy->pixels, image_bytes(copy));
    *BUFFER_PUSH(*chunk, uint8_t) = image->encoded ? FLAG_ENCODED : 0;
    deflate_append(chunk, copy->pixels, image_bytes(copy));
    image_release(copy);
}

static bool rounds_to(const Image *exact, const Image *rounded) {
    const float *floats = exact->pixels;
    const uint8_t *bytes = rounded->pixels;
    // One level of difference is allowed, since a machine with fused multiply-add rounds otherwise.
    for (size_t i = 0, count = image_bytes(rounded); i < count; i++)
        if (abs(to_byte(floats[i]) - bytes[i]) > 1) return false;
    return true;
}

Image *float_chunk_apply(Image *rounded, const uint8_t *chunk, size_t size) {
    if (rounded->format != PIXELS_8) return rounded;
    Image *exact = image_create(rounded->width, rounded->height, PIXELS_FLOAT), *chosen = NULL;
    exact->opaque = rounded->opaque;
    if (size && deflate_expand(chunk + 1, size - 1, exact->pixels, image_bytes(exact))) {
        reorder(exact->pixels, image_bytes(exact));
        exact->encoded = chunk[0] & FLAG_ENCODED;
        chosen = image_retain(rounds_to(exact, rounded) ? exact : rounded);
    }
    image_release(exact);
    image_release(rounded);
    return chosen;
}
