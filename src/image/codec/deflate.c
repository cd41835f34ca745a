#include "image/codec/deflate.h"

#include "base/memory.h"

#include <libdeflate.h>

enum { LEVEL = 3 };

void deflate_append(Buffer *stream, const void *bytes, size_t size) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(LEVEL);
    if (!compressor) memory_exhausted();
    const size_t bound = libdeflate_zlib_compress_bound(compressor, size);
    void *room = buffer_extend(stream, bound);
    stream->size -= bound - libdeflate_zlib_compress(compressor, bytes, size, room, bound);
    libdeflate_free_compressor(compressor);
}

bool deflate_expand(const void *stream, size_t stream_size, void *bytes, size_t size) {
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    if (!decompressor) memory_exhausted();
    const enum libdeflate_result result =
        libdeflate_zlib_decompress(decompressor, stream, stream_size, bytes, size, NULL);
    libdeflate_free_decompressor(decompressor);
    return result == LIBDEFLATE_SUCCESS;
}
