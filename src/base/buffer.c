// Grows a Buffer by doubling, so that appending takes constant time on average.
#include "base/buffer.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void buffer_reserve(Buffer *buffer, size_t more) {
    if (buffer->data && buffer->capacity - buffer->size >= more) return;
    const size_t needed = buffer->size + more, doubled = buffer->capacity * 2 + 64;
    buffer->capacity = needed > doubled ? needed : doubled;
    buffer->data = memory_resize(buffer->data, buffer->capacity, 1);
}

void buffer_append(Buffer *buffer, const void *bytes, size_t count) {
    if (count) memcpy(buffer_extend(buffer, count), bytes, count);
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    buffer_reserve(buffer, length + 1);
    va_start(arguments, format);
    vsnprintf(buffer_extend(buffer, length), length + 1, format, arguments);
    va_end(arguments);
}

char *buffer_text(Buffer *buffer) {
    *BUFFER_PUSH(*buffer, char) = '\0';
    buffer->size--;
    return buffer->data;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
