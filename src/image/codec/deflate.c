// Compresses and decompresses Deflate streams with libdeflate.
#include "image/codec/deflate.h"

#include "base/memory.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum { LEVEL = 3, BLOCK_HEADER = 5, LARGEST_BLOCK = 65535, TRAILER_ROOM = 64 };

void deflate_append(Buffer *stream, const void *bytes, size_t size) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(LEVEL);
    if (!compressor) memory_exhausted();
    const size_t bound = libdeflate_zlib_compress_bound(compressor, size);
    void *room = buffer_extend(stream, bound);
    stream->size -= bound - libdeflate_zlib_compress(compressor, bytes, size, room, bound);
    libdeflate_free_compressor(compressor);
}

static struct libdeflate_decompressor *new_decompressor(void) {
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    if (!decompressor) memory_exhausted();
    return decompressor;
}

bool deflate_expand(const void *stream, size_t stream_size, void *bytes, size_t size) {
    struct libdeflate_decompressor *decompressor = new_decompressor();
    const enum libdeflate_result result =
        libdeflate_zlib_decompress(decompressor, stream, stream_size, bytes, size, NULL);
    libdeflate_free_decompressor(decompressor);
    return result == LIBDEFLATE_SUCCESS;
}

bool deflate_is_sound(const void *stream, size_t stream_size, size_t limit) {
    struct libdeflate_decompressor *decompressor = new_decompressor();
    void *bytes = memory_alloc(limit, 1);
    size_t size = 0;
    const enum libdeflate_result result =
        libdeflate_zlib_decompress(decompressor, stream, stream_size, bytes, limit, &size);
    free(bytes);
    libdeflate_free_decompressor(decompressor);
    return result == LIBDEFLATE_SUCCESS;
}

bool deflate_unpack(Buffer *unpacked, const void *stream, size_t stream_size, size_t limit,
                    DeflateEnd *end) {
    // Inflated further along in the buffer, and then moved back a block at a time.
    const size_t headers = BLOCK_HEADER * (limit / LARGEST_BLOCK + 1);
    buffer_reserve(unpacked, headers + limit + TRAILER_ROOM);
    uint8_t *bytes = (uint8_t *)unpacked->data + unpacked->size + headers;
    size_t left = 0;
    struct libdeflate_decompressor *decompressor = new_decompressor();
    const enum libdeflate_result result = libdeflate_deflate_decompress_ex(
        decompressor, stream, stream_size, bytes, limit, &end->offset, &left);
    libdeflate_free_decompressor(decompressor);
    if (result != LIBDEFLATE_SUCCESS) return false;
    end->adler = 1;
    do {
        const size_t size = left < LARGEST_BLOCK ? left : LARGEST_BLOCK;
        left -= size;
        const uint8_t header[BLOCK_HEADER] = {left == 0, (uint8_t)size, (uint8_t)(size >> 8),
                                              (uint8_t)~size, (uint8_t)(~size >> 8)};
        buffer_append(unpacked, header, sizeof header);
        end->adler = libdeflate_adler32(end->adler, bytes, size);
        memmove(buffer_extend(unpacked, size), bytes, size);
        bytes += size;
    } while (left);
    return true;
}
