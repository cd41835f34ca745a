// Deflate and zlib streams, as PNG files hold them.
#pragma once
#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

// What is needed to check the trailer that zlib puts after a bare deflate stream.
typedef struct {
    size_t offset;  // where the stream ended
    uint32_t adler; // the Adler-32 of the bytes that the stream held
} DeflateEnd;

// Appends a zlib stream.
void deflate_append(Buffer *stream, const void *bytes, size_t size);
// Fails unless the zlib stream is sound and holds just `size` bytes.
bool deflate_expand(const void *stream, size_t stream_size, void *bytes, size_t size);
// Whether the zlib stream is sound, checksum and all, and holds at most `limit` bytes.
bool deflate_is_sound(const void *stream, size_t stream_size, size_t limit);
// Appends a bare deflate stream over again, in blocks that are not compressed. Fails, and appends
// nothing, unless it is sound and holds at most `limit` bytes.
bool deflate_unpack(Buffer *unpacked, const void *stream, size_t stream_size, size_t limit,
                    DeflateEnd *end);
