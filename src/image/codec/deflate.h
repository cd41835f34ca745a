#pragma once
#include "base/buffer.h"

#include <stdbool.h>

// Appends a zlib stream.
void deflate_append(Buffer *stream, const void *bytes, size_t size);
// Fails unless the zlib stream is sound and holds just `size` bytes.
bool deflate_expand(const void *stream, size_t stream_size, void *bytes, size_t size);
